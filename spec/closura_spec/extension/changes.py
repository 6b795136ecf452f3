"""Markets that are made from another."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import TypeVar

from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, GroupRanks, Hospital, Instance, Ranking

T = TypeVar("T")

LONGEST_LIST = 7
"""The lies about a longer list are not spelled out."""


def restricted(instance: Instance, edges: Iterable[Edge]) -> Instance:
    """The instance that has only these edges, the agents on them, and their groups."""
    doctors: dict[Doctor, dict[Hospital, int]] = {}
    hospitals: dict[Hospital, dict[Doctor, int]] = {}
    for doctor, hospital in sorted(edges):
        doctors.setdefault(doctor, {})[hospital] = instance.doctors[doctor][hospital]
        hospitals.setdefault(hospital, {})[doctor] = instance.hospitals[hospital][doctor]
    seats = {hospital: instance.seats(hospital) for hospital in hospitals}
    groups: dict[str, GroupRanks] = {}
    for name, group in instance.groups.items():
        if members := [hospital for hospital in group.hospitals if hospital in hospitals]:
            groups[name] = members, group.seats, group.ranks
    closable = instance.closable & hospitals.keys()
    return Instance.from_ranks(doctors, hospitals, closable, seats, groups)


def with_closable(instance: Instance, closable: frozenset[Hospital]) -> Instance:
    """The same instance, in which just these hospitals may close."""
    sides = instance.doctors, instance.hospitals
    return Instance(*sides, closable, instance.capacities, instance.groups)


def without(instance: Instance, removed: Iterable[Edge]) -> Reduction:
    """The reduction of an instance by a set of its edges."""
    gone = frozenset(removed)
    remaining = {
        doctor: {h: rank for h, rank in ranks.items() if (doctor, h) not in gone}
        for doctor, ranks in instance.doctors.items()
    }
    return Reduction(instance, gone, remaining)


def with_lists(instance: Instance, lists: Mapping[Doctor, Ranking]) -> Instance:
    """The instance in which these doctors list some of their hospitals, with these ranks."""
    doctors = {**instance.doctors, **lists}
    hospitals = {
        hospital: {doctor: rank for doctor, rank in ranks.items() if hospital in doctors[doctor]}
        for hospital, ranks in instance.hospitals.items()
    }
    groups = {name: (g.hospitals, g.seats, g.ranks) for name, g in instance.groups.items()}
    return Instance.from_ranks(doctors, hospitals, instance.closable, instance.capacities, groups)


def rankings_of_some(items: Sequence[T], with_ties: bool) -> Iterator[dict[T, int]]:
    """Every way to rank some of the items, the empty ranking first."""
    yield {}
    for size in range(1, len(items) + 1 if with_ties else 2):
        for best in combinations(items, size):
            for rest in rankings_of_some([own for own in items if own not in best], with_ties):
                yield dict.fromkeys(best, 0) | {own: rank + 1 for own, rank in rest.items()}
