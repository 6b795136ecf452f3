"""Seats that hospitals share, as a lecturer's projects do.

This goes beyond the paper. A hospital is in at most one group, and ranks doctors as its group does.
To see whether a pair blocks, the doctor first leaves their seat. The hospital's gain is then the
lesser of its own and its group's.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from types import MappingProxyType
from typing import Any, Self

from closura_spec.paper import model
from closura_spec.paper.classes import has_ties
from closura_spec.paper.model import UNMATCHED, Doctor, Edge, Hospital, Instance, Matching, Ranking


@dataclass(frozen=True, eq=False)
class Group:
    """Hospitals that together take no more than `seats` doctors.

    They are in the order of their names. It ranks all whom they list.
    """

    name: str
    hospitals: tuple[Hospital, ...]
    seats: int
    ranks: Ranking


GroupRanks = tuple[Iterable[Hospital], int, Mapping[Doctor, float]]
"""A group's hospitals, its seats, and its ranks on any scale."""


@dataclass(frozen=True, eq=False)
class GroupedInstance(Instance):
    """An instance that may have groups."""

    groups: Mapping[str, Group] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        groups = vars(self).get("groups", {})  # `Instance.from_ranks` has none yet
        object.__setattr__(self, "groups", MappingProxyType(dict(groups)))

    @classmethod
    def from_ranks(
        cls,
        doctors: Mapping[Doctor, Mapping[Hospital, float]],
        hospitals: Mapping[Hospital, Mapping[Doctor, float]],
        closable: Iterable[Hospital] = (),
        capacities: Mapping[Hospital, int] = MappingProxyType({}),
        groups: Mapping[str, GroupRanks] = MappingProxyType({}),
    ) -> Self:
        """Build an instance from mutual ranks. A group's replace those of its hospitals."""
        built, lists = {}, dict(hospitals)
        for name, (members, seats, scores) in groups.items():
            members = tuple(sorted(members))
            listed = {doctor for hospital in members for doctor in hospitals[hospital]}
            ranks = model.ranking({d: score for d, score in scores.items() if d in listed})
            lists |= {h: {doctor: ranks[doctor] for doctor in hospitals[h]} for h in members}
            built[name] = Group(name, members, seats, ranks)
        instance = super().from_ranks(doctors, lists, closable, capacities)
        object.__setattr__(instance, "groups", MappingProxyType(built))
        return instance

    @cached_property
    def _membership(self) -> dict[Hospital, Group]:
        return {hospital: group for group in self.groups.values() for hospital in group.hospitals}

    def _parts(self) -> tuple[Any, ...]:
        groups = {n: (g.hospitals, g.seats, dict(g.ranks)) for n, g in self.groups.items()}
        return (*super()._parts(), groups) if groups else super()._parts()


def groups_of(instance: Instance) -> Mapping[str, Group]:
    """The groups, by name."""
    return instance.groups if isinstance(instance, GroupedInstance) else {}


def membership(instance: Instance) -> Mapping[Hospital, Group]:
    """The group of each hospital that is in one."""
    return instance._membership if isinstance(instance, GroupedInstance) and instance.groups else {}


def quota_of(instance: Instance, hospital: Hospital) -> Group:
    """The hospital's group; or, if it is in none, the hospital as a group of its own."""
    if group := membership(instance).get(hospital):
        return group
    return Group(hospital, (hospital,), instance.seats(hospital), instance.hospitals[hospital])


def head_of(instance: Instance, hospital: Hospital) -> Hospital:
    """The hospital that stands for its quota. Groups have their own names, which could clash."""
    group = membership(instance).get(hospital)
    return hospital if group is None else group.hospitals[0]


def group_gains(instance: Instance, matching: Matching) -> Callable[[Doctor, Hospital], float]:
    """How many ranks a hospital's group would rise by taking a doctor who has left their seat."""
    members, place = membership(instance), dict(matching)
    held: dict[Group, list[int]] = defaultdict(list)
    for doctor, hospital in matching:
        if group := members.get(hospital):
            held[group].append(group.ranks[doctor])
    worst = {group: max(ranks) for group, ranks in held.items()}

    def gain(doctor: Doctor, hospital: Hospital) -> float:
        group = members.get(hospital)
        if group is None or len(held[group]) < group.seats:
            return UNMATCHED
        if doctor in place and members.get(place[doctor]) is group:
            return UNMATCHED  # their own seat is free
        return worst.get(group, -inf) - group.ranks[doctor]

    return gain


def matching_defects(instance: Instance, pairs: Collection[Edge]) -> list[str]:
    """Why these pairs are not a matching within every hospital's and every group's seats."""
    defects = model.matching_defects(instance, pairs)
    if members := membership(instance):
        given = Counter(members[hospital] for _, hospital in pairs if hospital in members)
        defects += sorted(
            f"Group {group.name} has room for {group.seats} and is given {count}."
            for group, count in given.items()
            if count > group.seats
        )
    return defects


def has_any_ties(instance: Instance) -> bool:
    """Whether a doctor, a hospital or a group ranks two partners alike."""
    rankings = {name: group.ranks for name, group in groups_of(instance).items()}
    return has_ties(instance.doctors, instance.hospitals, rankings)


def with_closable(instance: Instance, closable: frozenset[Hospital]) -> GroupedInstance:
    """The same instance, in which just these hospitals may close."""
    sides = instance.doctors, instance.hospitals
    return GroupedInstance(*sides, closable, instance.capacities, groups_of(instance))


def restricted(instance: Instance, edges: Iterable[Edge]) -> GroupedInstance:
    """The instance that has only these edges, the agents on them, and their groups."""
    part = model.restricted(instance, edges)
    groups = {
        name: (members, group.seats, group.ranks)
        for name, group in groups_of(instance).items()
        if (members := [hospital for hospital in group.hospitals if hospital in part.hospitals])
    }
    sides = part.doctors, part.hospitals
    return GroupedInstance.from_ranks(*sides, part.closable, part.capacities, groups)
