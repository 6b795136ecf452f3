"""Weak stability, which needs no search."""

from collections.abc import Iterable, Mapping
from hashlib import sha256
from heapq import heappop, heappush

from closura_spec.paper.edge_sets import edge_set
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance, Matching, Ranking


def deferred_acceptance(instance: Instance) -> Matching:
    """A weakly stable matching. A hospital keeps the earlier of two tied doctors."""
    return _proposed(instance, instance.doctors, {})


def favouring(
    instance: Instance, lists: Mapping[Doctor, Ranking], favour: Mapping[Edge, float]
) -> Matching:
    """The same, with ties broken by favour. A pair that the doctors' `lists` lack may block it."""
    orders: dict[Doctor, Iterable[Hospital]] = dict(lists)
    for doctor in {doctor for doctor, _ in favour}:
        own = lists[doctor]
        orders[doctor] = sorted(own, key=lambda h: (own[h], -favour.get((doctor, h), 0)))
    return _proposed(instance, orders, favour)


def by_lottery(instance: Instance, seed: int) -> Matching:
    """The same, with every tie broken by one random order of each side."""
    doctors = {doctor: _ticket(seed, "doctor", doctor) for doctor in instance.doctors}
    hospitals = {hospital: _ticket(seed, "hospital", hospital) for hospital in instance.hospitals}
    orders, favour = {}, {}
    for doctor, own in instance.doctors.items():
        orders[doctor] = sorted(own, key=lambda h: (own[h], hospitals[h]))
        favour.update({(doctor, hospital): -doctors[doctor] for hospital in own})
    return _proposed(instance, orders, favour)


def _ticket(seed: int, side: str, name: str) -> int:
    """The least wins. It depends on no order of rows, and anybody can compute it again."""
    text = f"{seed} {side} {name}".encode(errors="surrogatepass")
    return int.from_bytes(sha256(text).digest())


def _proposed(
    instance: Instance, orders: Mapping[Doctor, Iterable[Hospital]], favour: Mapping[Edge, float]
) -> Matching:
    rest = {doctor: iter(order) for doctor, order in orders.items()}
    members = instance.group_of
    own = {hospital: _Seats(instance.seats(hospital)) for hospital in instance.hospitals}
    shared = {group: _Seats(group.seats) for group in instance.groups.values()}
    held: dict[int, Edge] = {}  # by the time of the proposal
    free, time = list(reversed(rest)), 0
    while free:
        doctor = free.pop()
        if (hospital := next(rest[doctor], None)) is None:
            continue
        held[time := time + 1] = doctor, hospital
        liking = favour.get((doctor, hospital), 0) if favour else 0
        evicted = own[hospital].admit(instance.hospitals[hospital][doctor], liking, time, held)
        if group := members.get(hospital):
            shared[group].taken -= evicted is not None
            if further := shared[group].admit(group.ranks[doctor], liking, time, held):
                evicted = further
                own[further[1]].taken -= 1
        if evicted:
            free.append(evicted[0])
    return edge_set(held.values())


class _Seats:
    """Of a hospital or of a group. The heap has the worst on top, and also some who have gone."""

    __slots__ = ("heap", "seats", "taken")

    def __init__(self, seats: int) -> None:
        self.seats, self.taken = seats, 0
        self.heap: list[tuple[int, float, int]] = []

    def admit(self, rank: int, liking: float, time: int, held: dict[int, Edge]) -> Edge | None:
        """Count a proposal. If that is one too many, take the worst out of `held`."""
        heappush(self.heap, (-rank, liking, -time))
        if self.taken < self.seats:
            self.taken += 1
            return None
        while (worst := -heappop(self.heap)[-1]) not in held:
            pass
        return held.pop(worst)
