"""Solvers with several bugs, with broken promises, and with bugs that need a large market.

Each bug comes with a test of whether a reported fault shows it.
"""

import os
import signal
from functools import partial

import closura


def ties(instance, side):
    return [tie for own in instance[side].values() for tie in own]


def longest_tie(instance, *sides):
    return max((len(tie) for side in sides for tie in ties(instance, side)), default=0)


def has_empty_list(instance):
    return not all([*instance["doctors"].values(), *instance["hospitals"].values()])


def propose(instance, side="doctors", most_rank=None, seats=int, most_depth=None):
    """Deferred acceptance, with ties broken as they come."""
    other = "hospitals" if side == "doctors" else "doctors"
    lists = {a: [p for tie in own for p in tie][::-1] for a, own in instance[side].items()}
    ranks = {
        a: {p: k % (most_rank or 10**9) for k, p in enumerate(p for tie in own for p in tie)}
        for a, own in instance[other].items()
    }
    room = {h: seats(instance.get("capacities", {}).get(h, 1)) for h in instance["hospitals"]}
    held = {a: [] for a in ranks}
    for first in lists:
        for _ in range(room[first] if side == "hospitals" else 1):
            agent, depth = first, 0
            while agent is not None and lists[agent]:
                held[asked := lists[agent].pop()].append(agent)
                held[asked].sort(key=ranks[asked].get)
                full = len(held[asked]) > (room[asked] if side == "doctors" else 1)
                loser = held[asked].pop() if full else None
                agent, depth = loser, depth + (loser != agent)
                if most_depth and depth > most_depth:
                    raise RecursionError
    pairs = [(a, p) for p, own in held.items() for a in own]
    return pairs if side == "doctors" else [pair[::-1] for pair in pairs]


def nowhere_is_last(instance):
    """Hospitals propose, and a doctor who is nowhere yet is at index -1: the last hospital."""
    hospitals = list(instance["hospitals"])
    ranks = {d: [h for tie in own for h in tie] for d, own in instance["doctors"].items()}
    lists = {h: [d for tie in own for d in tie] for h, own in instance["hospitals"].items()}
    room = {h: instance.get("capacities", {}).get(h, 1) for h in hospitals}
    at = dict.fromkeys(ranks, -1)
    while hospital := next((h for h in hospitals if room[h] > 0 and lists[h]), None):
        doctor = lists[hospital].pop(0)
        old = hospitals[at[doctor]]
        if at[doctor] == -1 or ranks[doctor].index(hospital) < ranks[doctor].index(old):
            room[old] += 1
            room[hospital] -= 1
            at[doctor] = hospitals.index(hospital)
    return [(doctor, hospitals[index]) for doctor, index in at.items() if index >= 0]


def trusts_the_doctors(instance):
    """A doctor whom a hospital does not list is only its last choice."""
    for doctor, own in instance["doctors"].items():
        for hospital in (hospital for tie in own for hospital in tie):
            if not any(doctor in tie for tie in instance["hospitals"][hospital]):
                instance["hospitals"][hospital].append([doctor])
    return propose(instance)


def hang(_):
    while True:
        pass


BUGS = {
    "index": ("crash", has_empty_list, lambda _: [][0]),
    "key": ("crash", lambda i: longest_tie(i, "doctors", "hospitals") > 2, lambda _: {}[3]),
    "key elsewhere": ("crash", lambda i: len(i["hospitals"]) == 7, lambda _: {}[7]),
    "segfault": (
        "crash",
        lambda i: len(i["doctors"]) > len(i["hospitals"]) + 1,
        lambda _: os.kill(os.getpid(), signal.SIGSEGV),
    ),
    "hang on a tie": ("timeout", lambda i: longest_tie(i, "hospitals") > 1, hang),
    "hang on a size": ("timeout", lambda i: len(i["doctors"]) == 3, hang),
    "hang on a closure": ("timeout", lambda i: bool(i["closable"]), hang),
    "none if shared": (
        "missed",
        lambda i: bool(i["doctors"].keys() & i["hospitals"]),
        lambda _: None,
    ),
    "none if tied": ("missed", lambda i: longest_tie(i, "doctors") > 1, lambda _: None),
    "drops if tied": (
        "unstable",
        lambda i: longest_tie(i, "hospitals") > 1,
        lambda i: propose(i)[1:],
    ),
    "drops if idle": ("unstable", has_empty_list, lambda i: propose(i)[1:]),
    "twice": ("not-a-matching", lambda i: len(i["doctors"]) > 5, lambda i: propose(i) * 2),
}
"""The kind of fault, the trigger, and what the solver then does. All are for weak stability."""

MIXTURES = [
    ("index", "key", "hang on a closure", "none if shared"),
    ("hang on a tie", "segfault", "none if tied", "none if shared"),
    ("hang on a size", "key", "key elsewhere"),
    ("drops if idle", "drops if tied", "hang on a closure", "twice"),
]


def with_bugs(names):
    def solve(instance):
        for _, strikes, act in map(BUGS.get, names):
            if strikes(instance):
                return act(instance)
        return propose(instance)

    return solve


def shown(names, report):
    """The bugs that the report's faults show."""
    return {
        next((name for name in names if BUGS[name][1](fault.instance.to_dict())), None)
        for fault in report.faults
    }


def three_halves(instance):
    """Deferred acceptance on three copies of each pair, as in Yokoi's 3/2-approximation."""

    def order(own, first, last):
        early = [(p, copy) for tie in own for copy in (first, "y") for p in tie]
        return early + [(p, last) for tie in own for p in tie]

    lists = {d: order(own, "x", "z") for d, own in instance["doctors"].items()}
    ranks = {h: order(own, "z", "x") for h, own in instance["hospitals"].items()}
    held = {}
    for doctor in lists:
        while doctor is not None and lists[doctor]:
            hospital, copy = lists[doctor].pop(0)
            rank = ranks[hospital].index((doctor, copy))
            if hospital not in held or rank < held[hospital][0]:
                held[hospital], doctor = (rank, doctor), held.get(hospital, (0, None))[1]
    return [(doctor, hospital) for hospital, (_, doctor) in held.items()]


def optimum(objective, instance):
    weights = instance.pop("weights", None)
    return closura.solve(instance, notion="weak", objective=objective, weights=weights)


def nearly_optimum(objective, instance):
    """Right wherever a side has at most three agents, so that no tiny case shows the flaw."""
    if min(len(instance["doctors"]), len(instance["hospitals"])) <= 3:
        return optimum(objective, instance)
    return propose(instance)


WEAK = {"notion": "weak", "problem": "no-closures"}
OBJECTIVES = "size", "rank-sum", "doctor-rank-sum", "regret", "weight"

PROMISES = {
    **{
        name: (WEAK | {"objective": name}, partial(optimum, name), partial(nearly_optimum, name))
        for name in OBJECTIVES
    },
    "ratio 2/3": (WEAK | {"ratio": "2/3"}, three_halves, propose),
    "ratio 3/4": (WEAK | {"ratio": "3/4"}, partial(optimum, "size"), three_halves),
    "hospital-optimal": (
        {"problem": "strict", "capacities": True, "hospital_optimal": True},
        partial(propose, side="hospitals"),
        propose,
    ),
}
"""The options of the audit, a solver that keeps the promise, and one that breaks it."""

LARGE = {
    "ranks of ten bits": partial(propose, most_rank=1024),
    "seats in a byte": partial(propose, seats=lambda seats: seats % 256),
    "a stack of 1,000": partial(propose, most_depth=1000),
}
LARGE_SCOPE = {"problem": "strict", "capacities": True, "max_size": 5000}
