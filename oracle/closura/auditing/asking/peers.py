"""Published solvers, behind the interface of an audited function.

This file also runs in a peer's own environment, beside `running.server`. So it imports nothing
else of Closura, and keeps to what Python 3.8 has.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from closura.running.server import Unloadable

if TYPE_CHECKING:
    from closura.generating.scope import Problem
    from closura_spec.extension.notions import Notion
    from closura_spec.paper.model import Edge

    Lists = dict[int, list[list[int]]]
    Lecturers = dict[int, tuple[list[int], int, list[list[int]]]]
    """Each one's projects, seats and list."""

    Numbered = list[tuple[int, int]] | None


@dataclass(frozen=True)
class Peer:
    """A solver from PyPI, and what it accepts."""

    package: str
    run: Callable[..., Numbered]
    """Takes the doctors' lists, the hospitals' or the `Lecturers`, the seats and the notion."""
    problems: tuple[Problem, ...] = ("strict",)
    """The first is its default."""
    notions: tuple[Notion, ...] = ("strong", "weak", "super")
    """The first is its default."""
    capacities: bool = False
    groups: bool = False
    """Whether it is for project allocation."""
    objective: tuple[str, ...] = ()
    """What it promises to make best."""
    balanced: bool = False
    """Whether it needs complete lists and equal sides."""
    one_sided: bool = False
    """Whether it drops the entries that the other side does not return."""

    def load(self, notion: Notion) -> Callable[[dict[str, Any]], list[Edge] | None]:
        """The peer as a function of an instance."""
        try:
            import_module(self.package)
        except ImportError as error:
            raise Unloadable(f"{error}; install it, or Closura with its extra [peers]") from None
        return partial(self._solve, notion)

    def _solve(self, notion: Notion, instance: dict[str, Any]) -> list[Edge] | None:
        """Number the agents from 1. No peer claims to take zero seats, so those hospitals go."""
        seats = instance.get("capacities", {})
        doctors = list(instance["doctors"])
        hospitals = [h for h in instance["hospitals"] if seats.get(h, 1)]

        ds, hs = ({name: i for i, name in enumerate(side, 1)} for side in (doctors, hospitals))
        others: Lists | Lecturers = {hs[h]: _numbered(instance["hospitals"][h], ds) for h in hs}
        if self.groups:
            others = _lecturers(instance, ds, hs)
        lists = {ds[d]: _numbered(instance["doctors"][d], hs) for d in ds}
        pairs = self.run(lists, others, {hs[h]: seats.get(h, 1) for h in hs}, notion)
        return None if pairs is None else [(doctors[i - 1], hospitals[j - 1]) for i, j in pairs]


def _numbered(entries: list[list[str]], numbers: dict[str, int]) -> list[list[int]]:
    ties = ([numbers[name] for name in tie if name in numbers] for tie in entries)
    return list(filter(None, ties))


def _lecturers(instance: dict[str, Any], ds: dict[str, int], hs: dict[str, int]) -> Lecturers:
    """A hospital in no group gets a lecturer of its own. A lecturer lists just its applicants."""
    groups = list(instance.get("groups", {}).values())
    grouped = {hospital for group in groups for hospital in group["hospitals"]}
    for hospital in (hospital for hospital in hs if hospital not in grouped):
        seats = instance.get("capacities", {}).get(hospital, 1)
        own = instance["hospitals"][hospital]
        groups.append({"hospitals": [hospital], "capacity": seats, "ranking": own})
    lecturers: Lecturers = {}
    for group in groups:
        if projects := [hospital for hospital in group["hospitals"] if hospital in hs]:
            applicants = {
                d: ds[d] for h in projects for tie in instance["hospitals"][h] for d in tie
            }
            ranking = _numbered(group["ranking"], applicants)
            lecturers[len(lecturers) + 1] = [hs[h] for h in projects], group["capacity"], ranking
    return lecturers


def algmatch_dictionary(
    students: Lists, lecturers: Lecturers, seats: dict[int, int]
) -> dict[str, Any]:
    """With a lone name bare, as algmatch's solvers for strict lists need it."""

    def plain(own: list[list[int]]) -> list[int | list[int]]:
        return [tie if tie[1:] else tie[0] for tie in own]

    return {
        "students": {student: plain(own) for student, own in students.items()},
        "projects": {
            project: {"capacity": seats[project], "lecturer": lecturer}
            for lecturer, (projects, _, _) in lecturers.items()
            for project in projects
        },
        "lecturers": {
            lecturer: {"capacity": capacity, "preferences": plain(own)}
            for lecturer, (_, capacity, own) in lecturers.items()
        },
    }


def _algmatch_projects(
    side: str | None, students: Lists, lecturers: Lecturers, seats: dict[int, int], notion: Notion
) -> Numbered:
    """With no side, it is the solver for ties."""
    import algmatch

    lists = algmatch_dictionary(students, lecturers, seats)
    if side is None:
        problem = algmatch.SPAST(dictionary=lists, stability_type=notion)
    else:
        problem = algmatch.SPAS(dictionary=lists, optimised_side=side)
    if (result := problem.get_stable_matching()) is None:
        return None
    return [(int(s[1:]), int(p[1:])) for s, p in result["student_sided"].items() if p]


def _matching_projects(
    side: str, students: Lists, lecturers: Lecturers, seats: dict[int, int], notion: Notion
) -> Numbered:
    """As in `_matching`, those with an empty list are left out."""
    from matching.games import StudentAllocation

    sys.setrecursionlimit(100_000)
    mine = {f"s{s}": [f"p{p}" for (p,) in own] for s, own in students.items() if own}
    theirs = {f"l{k}": [f"s{s}" for (s,) in own] for k, (_, _, own) in lecturers.items() if own}
    wanted = {project for own in mine.values() for project in own}
    owners = {f"p{p}": f"l{k}" for k, own in lecturers.items() for p in own[0] if f"p{p}" in wanted}
    capacities = {project: seats[int(project[1:])] for project in owners}
    limits = {name: lecturers[int(name[1:])][1] for name in theirs}
    game = StudentAllocation.create_from_dictionaries(mine, theirs, owners, capacities, limits)
    return [
        (int(s.name[1:]), int(p.name[1:])) for p, held in game.solve(side).items() for s in held
    ]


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
    for agents, lists in (sides[0], left), (sides[1], right):
        for name, agent in agents.items():
            agent.preferences = lists[name]
    return MAX_SMTI_IP(Instance(single_agents_left=sides[0], single_agents_right=sides[1]))


def _pyhrtc(doctors: Lists, hospitals: Lists, seats: dict[int, int], notion: Notion) -> Numbered:
    found = pyhrtc_model(doctors, hospitals, seats).solve()
    return [(int(d[1:]), int(h[1:].partition("s")[0])) for d, h in found.items()]


_TIES: tuple[Problem, ...] = "no-closures", "strict"

_ALGMATCH = partial(Peer, "algmatch", problems=_TIES, notions=("strong", "super"), one_sided=True)
_MATCHING = partial(Peer, "matching")
_PROJECTS = partial(Peer, capacities=True, groups=True)

PEERS = {
    "algmatch-smt-men": _ALGMATCH(partial(_algmatch, "men")),
    "algmatch-smt-women": _ALGMATCH(partial(_algmatch, "women")),
    "algmatch-hrt-residents": _ALGMATCH(partial(_algmatch, "residents"), capacities=True),
    "algmatch-hrt-hospitals": _ALGMATCH(partial(_algmatch, "hospitals"), capacities=True),
    "matching": _MATCHING(partial(_matching, "suitor"), balanced=True),
    "matching-hr-residents": _MATCHING(partial(_matching, "resident"), capacities=True),
    "matching-hr-hospitals": _MATCHING(partial(_matching, "hospital"), capacities=True),
    "algmatch-spa-students": _PROJECTS("algmatch", partial(_algmatch_projects, "students")),
    "algmatch-spa-lecturers": _PROJECTS("algmatch", partial(_algmatch_projects, "lecturers")),
    "algmatch-spast-students": _PROJECTS(
        "algmatch", partial(_algmatch_projects, None), problems=_TIES, notions=("super",)
    ),
    "matching-sa-students": _PROJECTS("matching", partial(_matching_projects, "student")),
    "matching-sa-supervisors": _PROJECTS("matching", partial(_matching_projects, "supervisor")),
    "pyhrtc": Peer(
        "pyhrtc", _pyhrtc, problems=_TIES, notions=("weak",), objective=("size",), capacities=True
    ),
}


def load(name: str, notion: Notion) -> Callable[[dict[str, Any]], list[Edge] | None]:
    """What the solver's process calls to get a peer."""
    return PEERS[name].load(notion)
