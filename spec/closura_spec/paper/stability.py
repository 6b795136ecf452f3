"""Blocking and stability with closures, one to one (section 2)."""

from collections.abc import Iterator

from closura_spec.paper.model import UNMATCHED, Edge, Instance, Matching


def blocking_pairs(instance: Instance, matching: Matching) -> Iterator[Edge]:
    """The edges that block a matching: weakly on both sides, and strongly on one.

    A closable hospital that is unmatched is closed, and none of its edges blocks. An edge of
    the matching is strictly better for neither side, so it is never reported.
    """
    doctor_holds = {d: instance.doctors[d][h] for d, h in matching}
    hospital_holds = {h: instance.hospitals[h][d] for d, h in matching}
    for doctor, ranks in instance.doctors.items():
        doctor_has = doctor_holds.get(doctor, UNMATCHED)
        for hospital, for_doctor in ranks.items():
            if for_doctor > doctor_has:
                break
            if hospital in instance.closable and hospital not in hospital_holds:
                continue
            hospital_has = hospital_holds.get(hospital, UNMATCHED)
            for_hospital = instance.hospitals[hospital][doctor]
            if for_hospital <= hospital_has and (
                for_doctor < doctor_has or for_hospital < hospital_has
            ):
                yield doctor, hospital


def is_stable(instance: Instance, matching: Matching) -> bool:
    """Whether no edge blocks the matching."""
    return not any(blocking_pairs(instance, matching))
