"""Weak stability, which needs no search."""

from heapq import heappush, heappushpop

from closura_spec.model import Doctor, Hospital, Instance, Matching, edge_set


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
    return edge_set((doctor, h) for h, entries in held.items() for _, _, doctor in entries)
