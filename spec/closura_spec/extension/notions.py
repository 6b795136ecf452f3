"""Weak, strong and super stability, with capacities and `groups`.

This goes beyond the paper, whose lemmas are not claimed for it. With every capacity 1,
strong stability here is `closura_spec.paper.stability`.
"""

from collections.abc import Iterator
from typing import Literal

from closura_spec.extension.groups import group_gains
from closura_spec.paper import stability
from closura_spec.paper.envy import is_house_market
from closura_spec.paper.model import UNMATCHED, Edge, Hospital, Instance, Matching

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
    held: dict[Hospital, list[int]] = {hospital: [] for hospital in instance.hospitals}
    for doctor, hospital in matching:
        held[hospital].append(instance.hospitals[hospital][doctor])
    return {
        hospital: UNMATCHED if len(ranks) < instance.seats(hospital) else max(ranks)
        for hospital, ranks in held.items()
        if ranks or (instance.seats(hospital) > 0 and hospital not in instance.closable)
    }


def blocking_pairs_with_seats(
    instance: Instance, matching: Matching, notion: Notion
) -> Iterator[Edge]:
    """The edges outside the matching that block it under a notion."""
    doctor_has = stability.doctor_rank(instance, matching)
    hospital_has = hospital_thresholds(instance, matching)
    group_gain = group_gains(instance, matching) if instance.groups else None
    for doctor, ranks in instance.doctors.items():
        for hospital, rank in ranks.items():
            if (doctor_gain := doctor_has[doctor] - rank) < 0:
                break
            if hospital in hospital_has and (doctor, hospital) not in matching:
                hospital_gain = hospital_has[hospital] - instance.hospitals[hospital][doctor]
                if group_gain and hospital_gain >= 0:
                    hospital_gain = min(hospital_gain, group_gain(doctor, hospital))
                if blocks(notion, doctor_gain, hospital_gain):
                    yield doctor, hospital


def blocking_pairs(instance: Instance, matching: Matching, notion: Notion) -> Iterator[Edge]:
    """The blocking pairs, by the paper's own definition wherever it applies."""
    if is_papers_model(instance, notion):
        return stability.blocking_pairs(instance, matching)
    return blocking_pairs_with_seats(instance, matching, notion)
