"""Strong and super stability with seats and groups, in polynomial time.

After Irving, Manlove and Scott; with groups, after Abraham, Irving and Manlove, and Olaosebikan and
Manlove. Doctors propose to a whole tie at once. A hospital, and then its group, drops its last tie
for as long as it is over its seats. A hospital that is left with a free seat that way still counts
as full in its group.

Under strong stability a hospital may keep a last tie that overflows. The doctors in such ties are
seated along augmenting paths, and a failed search is an overfull crowd.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from math import inf
from typing import Generic, TypeVar

from closura_spec.checker.steps.removals import Step
from closura_spec.extension.notions import Notion
from closura_spec.paper.classes import has_any_ties
from closura_spec.paper.edge_sets import edge_set
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance, Matching, Ranking

Held = TypeVar("Held")
Rival = TypeVar("Rival")


def propose(
    instance: Instance, notion: Notion, lists: Mapping[Doctor, Ranking]
) -> tuple[list[Step], Matching]:
    """Remove edges from the doctors' `lists` until all who have one can get a best one.

    Return the log and that assignment. If it is blocked, the hospitals are short of doctors.
    Under strong stability with ties the groups are ignored, and left for `cuts` to see to.
    """
    may_overflow = notion == "strong" and (not instance.groups or has_any_ties(instance))
    run = _Run(instance, lists, may_overflow)
    while run.idle:
        run.propose()
        if may_overflow and not run.idle:
            run.seat_standing()
    placed = ((d.name, (d.seat or d.live[0]).hospital.name) for d in run.doctors if d.live)
    return run.log, edge_set(placed)


class _Doctor:
    __slots__ = ("ahead", "live", "name", "rest", "seat")

    def __init__(self, name: Doctor, ranks: Ranking) -> None:
        self.name = name
        self.rest: Iterator[tuple[str, int]] = iter(ranks.items())
        self.ahead = next(self.rest, None)  # the first entry not yet proposed to
        self.live: list[_Tie] = []
        self.seat: _Tie | None = None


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
        others = hospital.claimed - len(self.doctors)
        return hospital.seats - others if self is hospital.last else len(self.doctors)


class _Quota(Generic[Held, Rival]):
    """A hospital or a group: what it holds at each rank, and the rank from which it takes none."""

    __slots__ = ("claimed", "cutoff", "heap", "name", "ranks", "seats", "ties", "unnamed")

    def __init__(self, name: str, ranks: Ranking, seats: int) -> None:
        self.name, self.ranks, self.seats = name, ranks, seats
        self.cutoff, self.claimed = inf, 0
        self.ties: dict[int, Held] = {}
        self.heap: list[int] = []  # the ties' ranks, negated
        self.unnamed: list[tuple[int, Rival]] = []  # those whom the log has yet to name

    @property
    def last(self) -> Held:
        return self.ties[-self.heap[0]]

    def rivals(self, above: int) -> list[Rival]:
        """Those better than a rank whom no step has named so far."""
        unnamed, self.unnamed = self.unnamed, []
        return [rival for rank, rival in unnamed if rank < above]

    def cut(self, dropped: int) -> tuple[int, list[Rival]]:
        """Cut at the rank just dropped or, if it is full, below its last tie; with the rivals."""
        if self.claimed < self.seats:
            self.cutoff = dropped
            return dropped, self.rivals(dropped + 1)
        self.cutoff = rank = 1 - self.heap[0] if self.seats else 0
        return rank, self.rivals(rank)


_Group = _Quota[list[tuple[_Doctor, _Tie]], Edge]
"""Its ties keep the pairs that their hospitals have since dropped."""


class _Hospital(_Quota[_Tie, Doctor]):
    __slots__ = ("claim", "group", "is_sure", "lost")

    def __init__(self, instance: Instance, name: Hospital) -> None:
        super().__init__(name, instance.hospitals[name], instance.seats(name))
        self.group: _Group | None = None
        self.is_sure, self.claim = name not in instance.closable, 0
        self.lost: _Doctor | None = None  # a keen doctor for whose sake it counts as full

    def recount(self) -> None:
        """Bring its claim on the group's seats up to date."""
        if self.group and self.is_sure:
            claim = self.seats if self.lost else self.claimed
            self.group.claimed += claim - self.claim
            self.claim = claim


class _Run:
    def __init__(
        self, instance: Instance, lists: Mapping[Doctor, Ranking], may_overflow: bool
    ) -> None:
        self.may_overflow = may_overflow
        self.hospitals = {name: _Hospital(instance, name) for name in instance.hospitals}
        for group in () if may_overflow else instance.groups.values():
            quota: _Group = _Quota(group.name, group.ranks, group.seats)
            for name in group.hospitals:
                self.hospitals[name].group = quota
        self.doctors = [_Doctor(doctor, ranks) for doctor, ranks in lists.items()]
        self.idle = list(self.doctors)  # those with no live edge
        self.standing: list[_Doctor] = []  # those who may have live edges and no seat
        self.to_reseat: dict[_Hospital, None] = {}  # with new holders since the last seating
        self.log: list[Step] = []

    def propose(self) -> None:
        """One round: each idle doctor moves down to a tie with a live edge, and quotas cut."""
        hospitals, idle, self.idle = self.hospitals, self.idle, []
        touched: dict[_Hospital, None] = {}
        for doctor in idle:
            name, live, entry = doctor.name, doctor.live, doctor.ahead
            while entry and not live:
                level = entry[1]
                while entry and entry[1] == level:
                    hospital = hospitals[entry[0]]
                    entry = next(doctor.rest, None)
                    if (rank := hospital.ranks[name]) >= hospital.cutoff:
                        continue
                    if (group := hospital.group) and (shared := group.ranks[name]) >= group.cutoff:
                        continue
                    if (tie := hospital.ties.get(rank)) is None:
                        tie = hospital.ties[rank] = _Tie(hospital, rank)
                        heappush(hospital.heap, -rank)
                    tie.doctors.append(doctor)
                    live.append(tie)
                    hospital.claimed += 1
                    hospital.unnamed.append((rank, name))
                    touched[hospital] = None
                    if group:
                        if (pairs := group.ties.get(shared)) is None:
                            pairs = group.ties[shared] = []
                            heappush(group.heap, -shared)
                        pairs.append((doctor, tie))
                        group.unnamed.append((shared, (name, hospital.name)))
            doctor.ahead = entry
        if self.may_overflow:
            self.standing += idle
            self.to_reseat |= touched
        self.trim(touched)

    def trim(self, hospitals: Iterable[_Hospital]) -> None:
        """Cut the ties for which there is no room: in these hospitals, and then in their groups."""
        groups: dict[_Group, None] = {}
        for hospital in hospitals:
            if hospital.claimed > hospital.seats:
                self.trim_hospital(hospital)
            if hospital.group:
                hospital.recount()
                groups[hospital.group] = None
        for group in groups:
            if group.claimed > group.seats:
                self.trim_group(group)

    def trim_hospital(self, hospital: _Hospital) -> None:
        dropped = None
        while hospital.claimed > hospital.seats:
            if self.may_overflow and hospital.last.room > 0:
                break
            dropped = hospital.ties.pop(-heappop(hospital.heap))
            self.release(dropped, dropped.doctors)
        if dropped is None:
            return
        rank, rivals = hospital.cut(dropped.rank)
        self.log.append(("cut", hospital.name, rank, rivals))
        if group := hospital.group:
            hospital.lost = lost = dropped.doctors[0] if hospital.claimed < hospital.seats else None
            if lost:
                group.unnamed.append((group.ranks[lost.name], (lost.name, hospital.name)))

    def trim_group(self, group: _Group) -> None:
        """A hospital ranks as its group does, so it loses whole ties, and from the end."""
        while group.claimed > group.seats:
            for doctor, tie in group.ties.pop(dropped := -heappop(group.heap)):
                hospital = tie.hospital
                if tie in doctor.live:
                    self.release(tie, (doctor,))
                    tie.doctors.clear()
                elif hospital.lost is doctor:
                    hospital.lost = None
                else:
                    continue
                hospital.recount()
        rank, rivals = group.cut(dropped)
        self.log.append(("group-cut", group.name, rank, rivals))

    def release(self, tie: _Tie, doctors: Sequence[_Doctor]) -> None:
        """Remove these doctors' edges to the tie's hospital."""
        tie.hospital.claimed -= len(doctors)
        for doctor in doctors:
            doctor.live.remove(tie)
            if not doctor.live:
                doctor.seat = None
                self.idle.append(doctor)
            elif doctor.seat is tie:
                doctor.seat = None
                self.standing.append(doctor)

    def seat_standing(self) -> None:
        """Seat each doctor who has live edges, or remove the crowd that leaves no seat."""
        for hospital in self.to_reseat:
            while (
                hospital.claimed > hospital.seats and len((tie := hospital.last).seated) > tie.room
            ):
                doctor, _ = tie.seated.popitem()
                doctor.seat = None
                self.standing.append(doctor)
        self.to_reseat.clear()
        while self.standing:
            doctor = self.standing.pop()
            if doctor.live and not doctor.seat:
                self.seat(doctor)

    def seat(self, root: _Doctor) -> None:
        """Search the full ties that the root could enter if others moved, breadth first."""
        via: dict[_Tie, _Doctor] = {}
        movers: list[Mapping[_Doctor, None]] = [{root: None}]
        for doctor in (doctor for seated in movers for doctor in seated):
            for tie in doctor.live:
                if tie not in via:
                    via[tie] = doctor
                    if tie.hospital.claimed <= tie.hospital.seats or len(tie.seated) < tie.room:
                        return _shift(tie, via)
                    movers.append(tie.seated)
        tree = [(doctor.name, tie.hospital.name) for tie in via for doctor in tie.seated]
        senior = [(d, tie.hospital.name) for tie in via for d in tie.hospital.rivals(tie.rank)]
        self.log.append(("overfull", root.name, tree, senior))
        for tie, doctor in via.items():
            hospital = tie.hospital
            hospital.cutoff = tie.rank
            self.log.append(("cut", hospital.name, tie.rank, [doctor.name]))
            self.release(hospital.ties.pop(-heappop(hospital.heap)), tie.doctors)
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
