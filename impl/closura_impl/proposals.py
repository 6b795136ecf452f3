"""Doctors' proposals to hospitals with any number of seats."""

from bisect import bisect_left, insort
from heapq import heappush, heappushpop

from closura_spec.model import Doctor, Hospital, Instance, Matching, ties
from closura_spec.notions import Notion, blocks
from closura_spec.removals import Step


def deferred_acceptance(instance: Instance) -> Matching:
    """A weakly stable matching. A hospital keeps the earlier of two tied doctors."""
    rest = {doctor: iter(ranks) for doctor, ranks in instance.doctors.items()}
    held: dict[Hospital, list[tuple[int, int, Doctor]]] = {h: [] for h in instance.hospitals}
    free, time = list(reversed(rest)), 0
    while free:
        doctor = free.pop()
        if (hospital := next(rest[doctor], None)) is not None:
            time += 1
            entry = (-instance.hospitals[hospital][doctor], -time, doctor)  # the worst on top
            if len(held[hospital]) < instance.seats(hospital):
                heappush(held[hospital], entry)
            else:
                free.append(heappushpop(held[hospital], entry)[2])
    return frozenset((doctor, h) for h, entries in held.items() for _, _, doctor in entries)


def outnumbered_removals(instance: Instance, notion: Notion) -> list[Step]:
    """Remove each best remaining edge that has as many would-be blockers as there are seats.

    This leaves the search for a strongly stable or super-stable matching far less to do.
    """
    rest = {doctor: iter(ties(ranks)) for doctor, ranks in instance.doctors.items()}
    live: dict[Doctor, dict[Hospital, None]] = {doctor: {} for doctor in instance.doctors}
    tie: dict[Doctor, list[Hospital]] = {doctor: [] for doctor in instance.doctors}
    # Those who have proposed, best first. Within a rank, those who have moved on come first.
    suitors: dict[Hospital, list[tuple[int, bool, Doctor]]] = {h: [] for h in instance.hospitals}
    holders: dict[Hospital, list[tuple[int, Doctor]]] = {h: [] for h in instance.hospitals}
    log: list[Step] = []
    idle = list(reversed(rest))

    def reject_worst(hospital: Hospital) -> None:
        seats = instance.seats(hospital)
        while holders[hospital]:
            rank, doctor = holders[hospital][-1]
            rivals = [entry for entry in suitors[hospital][: seats + 1] if entry[2] != doctor]
            del rivals[seats:]
            if len(rivals) < seats:
                return
            if not all(blocks(notion, not stays, rank - own) for own, stays, _ in rivals[-1:]):
                return
            log.append(("outnumbered", doctor, hospital, [rival for _, _, rival in rivals]))
            holders[hospital].pop()
            del live[doctor][hospital]
            if not live[doctor]:
                idle.append(doctor)

    while idle:
        doctor = idle.pop()
        left, tie[doctor] = tie[doctor], next(rest[doctor], [])
        for hospital in left:
            rank = instance.hospitals[hospital][doctor]
            del suitors[hospital][bisect_left(suitors[hospital], (rank, True, doctor))]
            insort(suitors[hospital], (rank, False, doctor))
        live[doctor] = dict.fromkeys(tie[doctor])
        for hospital in tie[doctor]:
            rank = instance.hospitals[hospital][doctor]
            insort(suitors[hospital], (rank, True, doctor))
            insort(holders[hospital], (rank, doctor))
        for hospital in left + tie[doctor]:
            reject_worst(hospital)
    return log
