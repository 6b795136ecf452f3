"""Markets that are made from another."""

from collections.abc import Iterable

from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, GroupRanks, Hospital, Instance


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
