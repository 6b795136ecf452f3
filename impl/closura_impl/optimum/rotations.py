"""Rotations, which show that most of the pairs between the two sides' optima are in no solution.

Take a stable matching, and for each hospital the comb whose teeth are its doctors. No pair is in
two of those combs, and together they ask for every doctor. So a pair that is in none of them,
because both its ends do better, is in no stable matching. With strict lists, a chain of matchings
from one optimum to the other leaves just the stable pairs, by one set of prices.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from closura_impl.processes.deadline import Deadline
from closura_impl.proposing.both_sides import Depth, narrow
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.prices import Comb
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import best_rank, best_tie
from closura_spec.paper.model import Doctor, Hospital, Matching


def chain_combs(case: Case, notion: Notion, deadline: Deadline) -> list[tuple[Comb, int]]:
    """The combs of a chain's matchings, each with how often it occurs. No hospital may close."""
    combs: Counter[Comb] = Counter()
    for matching in _chain(case, notion, deadline):
        for hospital, doctors in _rosters(matching).items():
            combs[Comb(hospital, frozenset(doctors), doctors_strict=notion != "weak")] += 1
    return sorted(combs.items(), key=lambda entry: (entry[0].hospital, sorted(entry[0].teeth)))


def _rosters(matching: Matching) -> dict[Hospital, list[Doctor]]:
    rosters = defaultdict(list)
    for doctor, hospital in matching:
        rosters[hospital].append(doctor)
    return rosters


def _chain(case: Case, notion: Notion, deadline: Deadline) -> Iterator[Matching]:
    """From the doctors' optimum down. With strict lists the notions agree."""
    case = replace(case, notion="strong" if notion == "weak" else notion)
    parent, loads = case.reduction, None
    while True:
        narrowed = narrow(case, Depth.CUTS, deadline, parent)
        case, matching, parent = narrowed.case, narrowed.doctors_choice, narrowed.case.reduction
        loads = loads or Counter(hospital for _, hospital in matching)
        if loads != Counter(hospital for _, hospital in matching):
            return  # every stable matching fills the same seats, so this is past the last
        yield matching
        if not (movers := _on_rotations(case, matching)):
            return
        case = case.without((d, h) for d in movers for h in best_tie(parent.remaining[d]))


def _on_rotations(case: Case, matching: Matching) -> list[Doctor]:
    """One doctor of each cycle in which each would displace the next by stepping down."""
    ranks, rosters = case.instance.hospitals, _rosters(matching)
    worst = {h: max(own, key=lambda d: (ranks[h][d], d)) for h, own in rosters.items()}
    displaces = {}
    for doctor, left in case.reduction.remaining.items():
        best = best_rank(left)
        if (hospital := next((h for h, rank in left.items() if rank > best), None)) in worst:
            displaces[doctor] = worst[hospital]
    reached_from: dict[Doctor, Doctor] = {}
    found = []
    for start in displaces:
        doctor = start
        while doctor in displaces and doctor not in reached_from:
            reached_from[doctor], doctor = start, displaces[doctor]
        if reached_from.get(doctor) == start:
            found.append(doctor)
    return found or list(displaces)[:1]  # ties may hide a cycle
