"""Seats that hospitals share, as a lecturer's projects do.

This goes beyond the paper. A hospital is in at most one group, and ranks doctors as its group does.
To see whether a pair blocks, the doctor first leaves their seat. The hospital's gain is then the
lesser of its own and its group's.
"""

from collections import defaultdict
from collections.abc import Callable
from math import inf

from closura_spec.paper.classes import has_ties
from closura_spec.paper.model import UNMATCHED, Doctor, Group, Hospital, Instance, Matching


def group_gains(instance: Instance, matching: Matching) -> Callable[[Doctor, Hospital], float]:
    """How many ranks a hospital's group would rise by taking a doctor who has left their seat."""
    members, place = instance.group_of, dict(matching)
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


def has_any_ties(instance: Instance) -> bool:
    """Whether a doctor, a hospital or a group ranks two partners alike."""
    rankings = {name: group.ranks for name, group in instance.groups.items()}
    return has_ties(instance.doctors, instance.hospitals, rankings)


def with_closable(instance: Instance, closable: frozenset[Hospital]) -> Instance:
    """The same instance, in which just these hospitals may close."""
    sides = instance.doctors, instance.hospitals
    return Instance(*sides, closable, instance.capacities, instance.groups)
