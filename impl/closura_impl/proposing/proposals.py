"""Strong and super stability with capacities, in polynomial time.

After Irving, Manlove and Scott. Doctors propose to a whole tie at once. A hospital cuts the ties
that it has no room for. Under strong stability it may keep a last tie that overflows, and the
doctors in such ties are seated along augmenting paths; a failed search is an overfull crowd.
"""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from math import inf

from closura_spec.checker.steps.removals import Step
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Doctor, Hospital, Instance, Matching, Ranking, edge_set


class _Tie:
    """The doctors of one rank who hold a live edge to a hospital, and those seated there."""

    __slots__ = ("doctors", "hospital", "rank", "seated")

    def __init__(self, hospital: "_Hospital", rank: int) -> None:
        self.hospital, self.rank = hospital, rank
        self.doctors: list[_Doctor] = []
        self.seated: dict[_Doctor, None] = {}

    @property
    def room(self) -> int:
        """The seats that the hospital's other holders leave; enough for any tie but the last."""
        hospital = self.hospital
        others = hospital.holders - len(self.doctors)
        return hospital.seats - others if self is hospital.last else len(self.doctors)


class _Hospital:
    __slots__ = ("cutoff", "heap", "holders", "name", "ranks", "seats", "ties", "unnamed")

    def __init__(self, name: Hospital, ranks: Ranking, seats: int) -> None:
        self.name, self.ranks, self.seats = name, ranks, seats
        self.cutoff, self.holders = inf, 0
        self.ties: dict[int, _Tie] = {}
        self.heap: list[int] = []  # the ties' ranks, negated
        self.unnamed: list[tuple[int, Doctor]] = []  # holders whom the log has yet to name

    @property
    def last(self) -> _Tie:
        return self.ties[-self.heap[0]]

    def rivals(self, above: int) -> list[Doctor]:
        """The holders better than a rank whom no step has named so far."""
        unnamed, self.unnamed = self.unnamed, []
        return [doctor for rank, doctor in unnamed if rank < above]


class _Doctor:
    __slots__ = ("ahead", "live", "name", "rest", "seat")

    def __init__(self, name: Doctor, ranks: Ranking) -> None:
        self.name = name
        self.rest: Iterator[tuple[str, int]] = iter(ranks.items())
        self.ahead = next(self.rest, None)  # the first entry not yet proposed to
        self.live: list[_Tie] = []
        self.seat: _Tie | None = None


def propose(
    instance: Instance, notion: Notion, lists: Mapping[Doctor, Ranking]
) -> tuple[list[Step], Matching]:
    """Remove edges from the doctors' `lists` until all who have one can get a best one.

    Return the log and that assignment. If it is blocked, the hospitals are short of doctors.
    """
    run = _Run(instance, notion, lists)
    while run.idle or run.touched or run.standing:
        if run.idle or run.touched:
            run.propose()
        else:
            run.seat_standing()
    return run.log, edge_set((d.name, d.seat.hospital.name) for d in run.doctors if d.seat)


class _Run:
    def __init__(self, instance: Instance, notion: Notion, lists: Mapping[Doctor, Ranking]) -> None:
        self.strong = notion == "strong"
        self.hospitals = {
            h: _Hospital(h, ranks, instance.seats(h)) for h, ranks in instance.hospitals.items()
        }
        self.doctors = [_Doctor(doctor, ranks) for doctor, ranks in lists.items()]
        self.idle = list(self.doctors)  # those with no live edge
        self.touched: dict[_Hospital, None] = {}  # those with new holders
        self.to_recount: dict[_Hospital, None] = {}  # the same, since doctors were last seated
        self.standing: list[_Doctor] = []  # those who may have live edges and no seat
        self.log: list[Step] = []

    def propose(self) -> None:
        """One round: each idle doctor moves down to a tie with a live edge, and hospitals cut."""
        hospitals, touched, idle, self.idle = self.hospitals, self.touched, self.idle, []
        for doctor in idle:
            name, live, entry = doctor.name, doctor.live, doctor.ahead
            while entry and not live:
                level = entry[1]
                while entry and entry[1] == level:
                    hospital = hospitals[entry[0]]
                    entry = next(doctor.rest, None)
                    if (rank := hospital.ranks[name]) < hospital.cutoff:
                        if (tie := hospital.ties.get(rank)) is None:
                            tie = hospital.ties[rank] = _Tie(hospital, rank)
                            heappush(hospital.heap, -rank)
                        tie.doctors.append(doctor)
                        live.append(tie)
                        hospital.holders += 1
                        hospital.unnamed.append((rank, name))
                        touched[hospital] = None
            doctor.ahead = entry
        self.standing += idle
        for hospital in touched:
            if hospital.holders > hospital.seats:
                self.trim(hospital)
        self.to_recount |= touched
        touched.clear()

    def trim(self, hospital: _Hospital) -> None:
        """Cut the ties for which there is no room. Under super stability, part of one is none."""
        dropped = None
        while hospital.holders > hospital.seats and not (self.strong and hospital.last.room > 0):
            dropped = self.drop_last(hospital)
        if dropped and hospital.holders < hospital.seats:
            self.cut(hospital, dropped.rank, hospital.rivals(dropped.rank + 1))
        elif dropped:
            rank = hospital.last.rank + 1 if hospital.holders else 0
            self.cut(hospital, rank, hospital.rivals(rank))

    def cut(self, hospital: _Hospital, rank: int, rivals: list[Doctor]) -> None:
        hospital.cutoff = rank
        self.log.append(("cut", hospital.name, rank, rivals))

    def drop_last(self, hospital: _Hospital) -> _Tie:
        tie = hospital.ties.pop(-heappop(hospital.heap))
        hospital.holders -= len(tie.doctors)
        for doctor in tie.doctors:
            doctor.live.remove(tie)
            if not doctor.live:
                doctor.seat = None
                self.idle.append(doctor)
            elif doctor.seat is tie:
                doctor.seat = None
                self.standing.append(doctor)
        return tie

    def seat_standing(self) -> None:
        """Seat each doctor who has live edges, or remove the crowd that leaves no seat."""
        for hospital in self.to_recount:
            while (
                hospital.holders > hospital.seats and len((tie := hospital.last).seated) > tie.room
            ):
                doctor, _ = tie.seated.popitem()
                doctor.seat = None
                self.standing.append(doctor)
        self.to_recount.clear()
        while self.standing:
            doctor = self.standing.pop()
            if doctor.live and not doctor.seat:
                self.seat(doctor)

    def seat(self, root: _Doctor) -> None:
        """Search the full ties that the root could enter if others moved, breadth first."""
        via: dict[_Tie, _Doctor] = {}
        groups: list[Mapping[_Doctor, None]] = [{root: None}]
        for doctor in (doctor for group in groups for doctor in group):
            for tie in doctor.live:
                if tie not in via:
                    via[tie] = doctor
                    if tie.hospital.holders <= tie.hospital.seats or len(tie.seated) < tie.room:
                        return _shift(tie, via)
                    groups.append(tie.seated)
        tree = [(doctor.name, tie.hospital.name) for tie in via for doctor in tie.seated]
        senior = [(d, tie.hospital.name) for tie in via for d in tie.hospital.rivals(tie.rank)]
        self.log.append(("overfull", root.name, tree, senior))
        for tie, doctor in via.items():
            self.cut(tie.hospital, tie.rank, [doctor.name])
            self.drop_last(tie.hospital)
        return None


def _shift(end: _Tie, via: Mapping[_Tie, _Doctor]) -> None:
    """Move each doctor along the path that the search took to a free seat."""
    tie: _Tie | None = end
    while tie:
        doctor = via[tie]
        tie.seated[doctor] = None
        doctor.seat, tie = tie, doctor.seat
        if tie:
            del tie.seated[doctor]
