"""Weak, strong and super stability, with capacities and groups.

This goes beyond the paper, whose lemmas are not claimed for it. With every capacity 1,
strong stability here is `closura_spec.paper.stability`. To see whether a pair blocks, the doctor
first leaves their seat. The hospital's gain is then the lesser of its own and its group's.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from math import inf
from typing import Literal

from closura_spec.paper.envy import is_house_market
from closura_spec.paper.model import (
    UNMATCHED,
    Doctor,
    Edge,
    Group,
    Hospital,
    Instance,
    Matching,
    doctor_rank,
)

Notion = Literal["weak", "strong", "super"]

STRICT_GAINS: dict[Notion, int] = {"weak": 2, "strong": 1, "super": 0}
"""A pair blocks when neither side loses and at least this many sides strictly gain."""


def is_papers_model(instance: Instance, notion: Notion) -> bool:
    """Whether this is strong stability, one to one."""
    return notion == "strong" and not instance.capacities and not instance.groups


def is_house_allocation(instance: Instance, notion: Notion) -> bool:
    """Whether this is the problem by which section 5.1 decides envy."""
    return is_papers_model(instance, notion) and is_house_market(instance)


def blocks(notion: Notion, doctor_gain: float, hospital_gain: float) -> bool:
    """Whether a pair outside the matching blocks, given how many ranks each side would rise."""
    nobody_loses = doctor_gain >= 0 and hospital_gain >= 0
    return nobody_loses and (doctor_gain > 0) + (hospital_gain > 0) >= STRICT_GAINS[notion]


def hospital_thresholds(instance: Instance, matching: Matching) -> dict[Hospital, float]:
    """The rank that each hospital compares a newcomer with.

    With a free seat it is that of ∅, and without one that of its worst doctor. A hospital
    that is closed or has no seats takes nobody, and is left out.
    """
    held, worst = Counter(hospital for _, hospital in matching), dict[Hospital, float]()
    for doctor, hospital in matching:
        worst[hospital] = max(instance.hospitals[hospital][doctor], worst.get(hospital, 0))
    for hospital in instance.hospitals:
        is_open = hospital in worst or hospital not in instance.closable
        if is_open and held[hospital] < instance.seats(hospital):
            worst[hospital] = UNMATCHED
    return worst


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


def blocking_pairs(instance: Instance, matching: Matching, notion: Notion) -> Iterator[Edge]:
    """The edges outside the matching that block it under a notion."""
    doctor_has = doctor_rank(instance, matching)
    hospital_has = hospital_thresholds(instance, matching)
    group_gain = group_gains(instance, matching) if instance.groups else None
    for doctor, ranks in instance.doctors.items():
        for hospital, rank in ranks.items():
            if (doctor_gain := doctor_has[doctor] - rank) < 0:
                break
            hospital_gain = hospital_has.get(hospital, -inf) - instance.hospitals[hospital][doctor]
            if hospital_gain >= 0 and (doctor, hospital) not in matching:
                if group_gain:
                    hospital_gain = min(hospital_gain, group_gain(doctor, hospital))
                if blocks(notion, doctor_gain, hospital_gain):
                    yield doctor, hospital
