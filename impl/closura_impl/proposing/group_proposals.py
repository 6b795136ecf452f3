"""Markets with groups, under super stability or with strict lists, in near-linear time.

After Abraham, Irving and Manlove, and Olaosebikan and Manlove. Doctors propose to a whole tie at
once. A hospital, and then its group, drops its last tie for as long as it is over its seats. A
hospital that is left with a free seat that way still counts as full in its group.
"""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from math import inf

from closura_spec.checker.steps.removals import Step
from closura_spec.paper.model import (
    Doctor,
    Edge,
    Group,
    Hospital,
    Instance,
    Matching,
    Ranking,
    edge_set,
)


class _Doctor:
    __slots__ = ("ahead", "live", "name", "rest")

    def __init__(self, name: Doctor, ranks: Ranking) -> None:
        self.name = name
        self.rest: Iterator[tuple[str, int]] = iter(ranks.items())
        self.ahead = next(self.rest, None)  # the first entry not yet proposed to
        self.live: list[_Hospital] = []


class _Group:
    __slots__ = ("claimed", "cutoff", "heap", "name", "ranks", "seats", "ties", "unnamed")

    def __init__(self, group: Group) -> None:
        self.name, self.ranks, self.seats = group.name, group.ranks, group.seats
        self.cutoff, self.claimed = inf, 0
        self.ties: dict[int, list[tuple[_Doctor, _Hospital]]] = {}  # some may have gone since
        self.heap: list[int] = []  # the ties' ranks, negated
        self.unnamed: list[tuple[int, Edge]] = []  # keen pairs that the log has yet to name


class _Hospital:
    __slots__ = (
        "claim",
        "cutoff",
        "group",
        "heap",
        "holders",
        "is_sure",
        "lost",
        "name",
        "ranks",
        "seats",
        "ties",
        "unnamed",
    )

    def __init__(self, instance: Instance, name: Hospital, group: _Group | None) -> None:
        self.name, self.ranks, self.seats = name, instance.hospitals[name], instance.seats(name)
        self.group, self.is_sure = group, name not in instance.closable
        self.cutoff, self.holders, self.claim = inf, 0, 0
        self.lost: _Doctor | None = None  # a keen doctor for whose sake it counts as full
        self.ties: dict[int, list[_Doctor]] = {}
        self.heap: list[int] = []
        self.unnamed: list[tuple[int, Doctor]] = []

    def recount(self) -> None:
        """Bring its claim on the group's seats up to date."""
        if self.group and self.is_sure:
            claim = self.seats if self.lost else self.holders
            self.group.claimed += claim - self.claim
            self.claim = claim


def propose_in_groups(
    instance: Instance, lists: Mapping[Doctor, Ranking]
) -> tuple[list[Step], Matching]:
    """The log of removals from the doctors' `lists`, and a best remaining pair of each doctor.

    Without closures, that is a stable matching, or else there is a shortage.
    """
    run = _Run(instance, lists)
    while run.idle:
        run.propose()
    return run.log, edge_set((d.name, d.live[0].name) for d in run.doctors if d.live)


class _Run:
    def __init__(self, instance: Instance, lists: Mapping[Doctor, Ranking]) -> None:
        members = instance.group_of
        groups = {group: _Group(group) for group in dict.fromkeys(members.values())}
        self.hospitals = {
            h: _Hospital(instance, h, groups[members[h]] if h in members else None)
            for h in instance.hospitals
        }
        self.doctors = [_Doctor(doctor, ranks) for doctor, ranks in lists.items()]
        self.idle = list(self.doctors)  # those with no live pair
        self.log: list[Step] = []

    def propose(self) -> None:
        """One round: each idle doctor moves down to a tie with a live pair, and quotas cut."""
        hospitals, idle, self.idle = self.hospitals, self.idle, []
        touched: dict[_Hospital, None] = {}
        for doctor in idle:
            name, live, entry = doctor.name, doctor.live, doctor.ahead
            while entry and not live:
                level = entry[1]
                while entry and entry[1] == level:
                    hospital = hospitals[entry[0]]
                    entry = next(doctor.rest, None)
                    if (rank := hospital.ranks[name]) < hospital.cutoff and _admit(
                        doctor, hospital, rank
                    ):
                        touched[hospital] = None
            doctor.ahead = entry
        for hospital in touched:
            if hospital.holders > hospital.seats:
                self.trim_hospital(hospital)
            hospital.recount()
        for hospital in touched:
            if (group := hospital.group) and group.claimed > group.seats:
                self.trim_group(group)

    def release(self, doctor: _Doctor, hospital: _Hospital) -> None:
        if hospital in doctor.live:
            doctor.live.remove(hospital)
            hospital.holders -= 1
            if not doctor.live:
                self.idle.append(doctor)

    def trim_hospital(self, hospital: _Hospital) -> None:
        """Ties that its group has cut are at the end, so those that it keeps are whole."""
        while hospital.holders > hospital.seats:
            dropped = hospital.ties.pop(rank := -heappop(hospital.heap))
            for doctor in dropped:
                self.release(doctor, hospital)
        is_full = hospital.holders == hospital.seats
        hospital.lost = None if is_full else dropped[0]
        if is_full:
            rank = 1 - hospital.heap[0] if hospital.seats else 0
        elif group := hospital.group:
            group.unnamed.append((group.ranks[dropped[0].name], (dropped[0].name, hospital.name)))
        hospital.cutoff, unnamed, hospital.unnamed = rank, hospital.unnamed, []
        above = rank if is_full else rank + 1
        self.log.append(("cut", hospital.name, rank, [d for k, d in unnamed if k < above]))

    def trim_group(self, group: _Group) -> None:
        while group.claimed > group.seats:
            for doctor, hospital in group.ties.pop(rank := -heappop(group.heap)):
                self.release(doctor, hospital)
                if hospital.lost is doctor:
                    hospital.lost = None
                hospital.recount()
        is_full = group.claimed == group.seats
        if is_full:
            rank = 1 - group.heap[0] if group.seats else 0
        group.cutoff, unnamed, group.unnamed = rank, group.unnamed, []
        above = rank if is_full else rank + 1
        self.log.append(("group-cut", group.name, rank, [e for k, e in unnamed if k < above]))


def _admit(doctor: _Doctor, hospital: _Hospital, rank: int) -> bool:
    """Let the hospital hold the doctor, unless its group has cut them."""
    if group := hospital.group:
        if (shared := group.ranks[doctor.name]) >= group.cutoff:
            return False
        if (pairs := group.ties.get(shared)) is None:
            pairs = group.ties[shared] = []
            heappush(group.heap, -shared)
        pairs.append((doctor, hospital))
        group.unnamed.append((shared, (doctor.name, hospital.name)))
    if (tie := hospital.ties.get(rank)) is None:
        tie = hospital.ties[rank] = []
        heappush(hospital.heap, -rank)
    tie.append(doctor)
    hospital.unnamed.append((rank, doctor.name))
    hospital.holders += 1
    doctor.live.append(hospital)
    return True
