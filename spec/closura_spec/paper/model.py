"""Instances and matchings (section 2)."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from types import MappingProxyType
from typing import Any, Self

Doctor = str
Hospital = str
Edge = tuple[Doctor, Hospital]
Matching = frozenset[Edge]

Ranking = Mapping[str, int]
"""One agent's ≿: each partner's rank, best first. Ranks count ties from 0; lower is better."""

FixedRanking = MappingProxyType[str, int]

UNMATCHED = inf
"""The rank of ∅, which is worse than every edge."""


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
class Instance:
    """The graph (D, H; E) with its preferences, and the closable hospitals S.

    The lists are mutual: h is in `doctors[d]` exactly when d is in `hospitals[h]`. Each side
    has its own names. In the paper's model there are no `capacities`, which holds those other than
    1, and no `groups`. A hospital is in at most one group, and ranks doctors as its group does.
    """

    doctors: Mapping[Doctor, FixedRanking]
    hospitals: Mapping[Hospital, FixedRanking]
    closable: frozenset[Hospital] = frozenset()
    capacities: Mapping[Hospital, int] = field(default_factory=dict)
    groups: Mapping[str, Group] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for side in ("doctors", "hospitals", "capacities", "groups"):
            object.__setattr__(self, side, MappingProxyType(dict(getattr(self, side))))

    @classmethod
    def from_ranks(
        cls,
        doctors: Mapping[Doctor, Mapping[Hospital, float]],
        hospitals: Mapping[Hospital, Mapping[Doctor, float]],
        closable: Iterable[Hospital] = (),
        capacities: Mapping[Hospital, int] = MappingProxyType({}),
        groups: Mapping[str, GroupRanks] = MappingProxyType({}),
    ) -> Self:
        """Build an instance from mutual ranks on any scale. A group's replace its hospitals'."""
        built, lists = {}, dict(hospitals)
        for name, (members, seats, scores) in groups.items():
            members = tuple(sorted(members))
            listed = {doctor for hospital in members for doctor in hospitals[hospital]}
            shared = ranking({d: score for d, score in scores.items() if d in listed})
            lists |= {h: {doctor: shared[doctor] for doctor in hospitals[h]} for h in members}
            built[name] = Group(name, members, seats, shared)
        instance = object.__new__(cls)
        Instance.__init__(
            instance,
            {doctor: ranking(ranks) for doctor, ranks in doctors.items()},
            {hospital: ranking(ranks) for hospital, ranks in lists.items()},
            frozenset(closable),
            {hospital: seats for hospital, seats in capacities.items() if seats != 1},
            built,
        )
        return instance

    def edges(self) -> Iterator[Edge]:
        """E, doctor by doctor, best first."""
        return ((doctor, hospital) for doctor, ranks in self.doctors.items() for hospital in ranks)

    def seats(self, hospital: Hospital) -> int:
        """The capacity of a hospital."""
        return self.capacities.get(hospital, 1)

    @cached_property
    def group_of(self) -> Mapping[Hospital, Group]:
        """The group of each hospital that is in one."""
        return {hospital: group for group in self.groups.values() for hospital in group.hospitals}

    def quota(self, hospital: Hospital) -> Group:
        """The hospital's group; or, if it is in none, the hospital as a group of its own."""
        if group := self.group_of.get(hospital):
            return group
        return Group(hospital, (hospital,), self.seats(hospital), self.hospitals[hospital])

    def head(self, hospital: Hospital) -> Hospital:
        """The hospital that stands for its quota. Groups have their own names, which may clash."""
        group = self.group_of.get(hospital)
        return hospital if group is None else group.hospitals[0]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._parts() == other._parts()

    def __hash__(self) -> int:
        return hash((frozenset(self.edges()), self.closable))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_ranks, self._parts()

    def _parts(self) -> tuple[Any, ...]:
        return (
            {doctor: dict(ranks) for doctor, ranks in self.doctors.items()},
            {hospital: dict(ranks) for hospital, ranks in self.hospitals.items()},
            self.closable,
            dict(self.capacities),
            {name: (g.hospitals, g.seats, dict(g.ranks)) for name, g in self.groups.items()},
        )


def ranking(scores: Mapping[str, float]) -> FixedRanking:
    """The ranking in which a lower score is better and equal scores are tied."""
    ranks, rank, previous = {}, -1, None
    for name in sorted(scores, key=scores.__getitem__):
        rank += scores[name] != previous
        ranks[name], previous = rank, scores[name]
    return MappingProxyType(ranks)


def ties(ranks: Ranking) -> list[list[str]]:
    """A ranking as a list of ties, best first."""
    groups: dict[int, list[str]] = {}
    for partner, rank in ranks.items():
        groups.setdefault(rank, []).append(partner)
    return list(groups.values())


def matching_defects(instance: Instance, pairs: Collection[Edge]) -> list[str]:
    """Why these pairs are not a matching, a sentence for each reason."""
    defects = []
    for doctor, hospital in pairs:
        if doctor not in instance.doctors:
            defects.append(f"There is no doctor {doctor}.")
        elif hospital not in instance.hospitals:
            defects.append(f"There is no hospital {hospital}.")
        elif hospital not in instance.doctors[doctor]:
            defects.append(f"Doctor {doctor} and hospital {hospital} do not both list each other.")
    for doctor, count in Counter(doctor for doctor, _ in pairs).items():
        if count > 1:
            defects.append(f"Doctor {doctor} is matched {count} times.")
    given = Counter(hospital for _, hospital in pairs)
    for hospital, count in given.items():
        if count > (seats := instance.seats(hospital)):
            defects.append(f"Hospital {hospital} has room for {seats} and is given {count}.")
    defects.sort()
    for name, group in sorted(instance.groups.items()):
        if (count := sum(given[hospital] for hospital in group.hospitals)) > group.seats:
            defects.append(f"Group {name} has room for {group.seats} and is given {count}.")
    return defects


def doctor_rank(instance: Instance, matching: Matching) -> dict[str, float]:
    """The rank of μ(d) for every doctor d."""
    held = {doctor: instance.doctors[doctor][hospital] for doctor, hospital in matching}
    return {doctor: held.get(doctor, UNMATCHED) for doctor in instance.doctors}
