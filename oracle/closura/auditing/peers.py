"""Published solvers, behind the interface of an audited function."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from closura.generating.scope import Problem
from closura.running.serving import Unloadable
from closura_spec.model import Edge
from closura_spec.notions import Notion

Lists = dict[int, list[list[int]]]
Numbered = list[tuple[int, int]] | None


@dataclass(frozen=True, kw_only=True)
class Peer:
    """A solver from PyPI, and what it accepts."""

    package: str
    run: Callable[[Lists, Lists, dict[int, int], Notion], Numbered]
    problems: tuple[Problem, ...]
    """The first is its default."""
    notions: tuple[Notion, ...]
    """The first is its default."""
    capacities: bool = False
    objective: tuple[str, ...] = ()
    """What it promises to make best."""
    balanced: bool = False
    """Whether it needs complete lists and equal sides."""

    def load(self, notion: Notion) -> Callable[[dict[str, Any]], list[Edge] | None]:
        """The peer as a function of an instance."""
        try:
            import_module(self.package)
        except ImportError as error:
            raise Unloadable(f"{error}; install Closura with its extra [peers]") from None
        return partial(self._solve, notion)

    def _solve(self, notion: Notion, instance: dict[str, Any]) -> list[Edge] | None:
        """Number the agents from 1. No peer claims to take zero seats, so those hospitals go."""
        seats = instance.get("capacities", {})
        doctors = list(instance["doctors"])
        hospitals = [h for h in instance["hospitals"] if seats.get(h, 1)]

        def numbered(side: str, own: list[str], others: list[str]) -> Lists:
            number = {name: i for i, name in enumerate(others, start=1)}
            lists = (
                [[number[p] for p in t if p in number] for t in instance[side][a]] for a in own
            )
            return {i: list(filter(None, entries)) for i, entries in enumerate(lists, start=1)}

        pairs = self.run(
            numbered("doctors", doctors, hospitals),
            numbered("hospitals", hospitals, doctors),
            {i: seats.get(h, 1) for i, h in enumerate(hospitals, start=1)},
            notion,
        )
        return None if pairs is None else [(doctors[i - 1], hospitals[j - 1]) for i, j in pairs]


def _algmatch(
    side: str, doctors: Lists, hospitals: Lists, seats: dict[int, int], notion: Notion
) -> Numbered:
    import algmatch

    lists: dict[str, Any]
    if side in ("men", "women"):
        solver, ours, lists = algmatch.SMT, "man_sided", {"men": doctors, "women": hospitals}
    else:
        offers = {h: {"capacity": seats[h], "preferences": own} for h, own in hospitals.items()}
        solver, ours = algmatch.HRT, "resident_sided"
        lists = {"residents": doctors, "hospitals": offers}
    problem = solver(dictionary=lists, optimised_side=side, stability_type=notion)
    if (result := problem.get_stable_matching()) is None:
        return None
    return [(int(d[1:]), int(h[1:])) for d, h in result[ours].items() if h]


def _matching(
    side: str, doctors: Lists, hospitals: Lists, seats: dict[int, int], notion: Notion
) -> Numbered:
    """The package asks for non-empty lists, and deep-copies its players by recursion."""
    from matching.games import HospitalResident, StableMarriage

    sys.setrecursionlimit(100_000)
    mine = {f"d{d}": [f"h{h}" for (h,) in own] for d, own in doctors.items() if own}
    theirs = {f"h{h}": [f"d{d}" for (d,) in own] for h, own in hospitals.items() if own}
    if side == "suitor":
        married = StableMarriage.create_from_dictionaries(mine, theirs).solve()
        pairs = [(doctor, hospital) for doctor, hospital in married.items() if hospital]
    else:
        capacities = {hospital: seats[int(hospital[1:])] for hospital in theirs}
        game = HospitalResident.create_from_dictionaries(mine, theirs, capacities)
        pairs = [(d, hospital) for hospital, held in game.solve(side).items() for d in held]
    return [(int(doctor.name[1:]), int(hospital.name[1:])) for doctor, hospital in pairs]


def pyhrtc_model(doctors: Lists, hospitals: Lists, seats: dict[int, int]) -> Any:
    """Its integer program is one to one, so each seat is a hospital. Weak stability allows that."""
    from pyhrtc.basics import Agent, Instance
    from pyhrtc.models import MAX_SMTI_IP

    copies = {h: [f"h{h}s{k}" for k in range(min(seats[h], len(doctors)))] for h in hospitals}
    left = {
        f"d{d}": [[c for h in tie for c in copies[h]] for tie in own] for d, own in doctors.items()
    }
    right = {c: [[f"d{d}" for d in tie] for tie in hospitals[h]] for h in copies for c in copies[h]}
    sides = [{name: Agent(name) for name in side} for side in (left, right)]
    for agents, lists in zip(sides, (left, right), strict=True):
        for name, agent in agents.items():
            agent.preferences = lists[name]
    return MAX_SMTI_IP(Instance(single_agents_left=sides[0], single_agents_right=sides[1]))


def _pyhrtc(doctors: Lists, hospitals: Lists, seats: dict[int, int], notion: Notion) -> Numbered:
    found = pyhrtc_model(doctors, hospitals, seats).solve()
    return [(int(d[1:]), int(h[1:].partition("s")[0])) for d, h in found.items()]


_ALGMATCH = partial(
    Peer, package="algmatch", problems=("no-closures", "strict"), notions=("strong", "super")
)
_MATCHING = partial(
    Peer, package="matching", problems=("strict",), notions=("strong", "weak", "super")
)

PEERS = {
    "algmatch-smt-men": _ALGMATCH(run=partial(_algmatch, "men")),
    "algmatch-smt-women": _ALGMATCH(run=partial(_algmatch, "women")),
    "algmatch-hrt-residents": _ALGMATCH(run=partial(_algmatch, "residents"), capacities=True),
    "algmatch-hrt-hospitals": _ALGMATCH(run=partial(_algmatch, "hospitals"), capacities=True),
    "matching": _MATCHING(run=partial(_matching, "suitor"), balanced=True),
    "matching-hr-residents": _MATCHING(run=partial(_matching, "resident"), capacities=True),
    "matching-hr-hospitals": _MATCHING(run=partial(_matching, "hospital"), capacities=True),
    "pyhrtc": Peer(
        package="pyhrtc",
        run=_pyhrtc,
        problems=("no-closures", "strict"),
        notions=("weak",),
        objective=("size",),
        capacities=True,
    ),
}


def load(name: str, notion: Notion) -> Callable[[dict[str, Any]], list[Edge] | None]:
    """What the solver's process calls to get a peer."""
    return PEERS[name].load(notion)
