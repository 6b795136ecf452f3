"""The count behind a cut on a group.

A pair is *keen* if its doctor has nothing better left. If a stable matching σ gives a group
somebody of rank k or worse, then the group's being full excuses no keen pair above k. So each of
its hospitals that cannot close holds its keen doctors above k, or is full of better ones; and one
that has lost a keen doctor is full. If those fill the group, σ has no room for that somebody.

A pair of rank k is not excused either, under super stability or if nobody is tied with its doctor.
But then that doctor may be the somebody, so one more is needed.
"""

from bisect import bisect_left, bisect_right
from collections import Counter

from closura_spec.paper.model import Doctor, Group, Hospital, Instance


class GroupRivals:
    """The keen pairs that a log has named for one group, and the seats that they are sure of."""

    def __init__(self, instance: Instance, group: Group) -> None:
        self.instance, self.group, self.members = instance, group, frozenset(group.hospitals)
        self.uncut, self.ranks = list(group.ranks), list(group.ranks.values())
        self.named: list[tuple[int, Doctor, Hospital, int]] = []
        """Each pair once, best first, with the seats that it claims."""
        self.claims: Counter[Hospital] = Counter()
        self.total = 0
        """The sum of the hospitals' claims, each up to its seats."""

    def count(self, rival: Doctor, hospital: Hospital, is_lost: bool) -> None:
        """Add a keen pair. A closable hospital adds nothing, as it may close instead."""
        seats = self.instance.seats(hospital) if is_lost else 1
        entry = self.group.ranks[rival], rival, hospital, seats
        place = bisect_left(self.named, entry)
        if hospital not in self.instance.closable and entry not in self.named[place : place + 1]:
            self.named.insert(place, entry)
            self._claim(hospital, seats)

    def drop_from(self, rank: int) -> None:
        """Forget the pairs of this rank or worse."""
        while self.named and self.named[-1][0] >= rank:
            _, _, hospital, seats = self.named.pop()
            self._claim(hospital, -seats)

    def is_untied(self, rank: int) -> bool:
        """Whether at most one doctor has the rank."""
        return bisect_right(self.ranks, rank) - bisect_left(self.ranks, rank) < 2

    def _claim(self, hospital: Hospital, more: int) -> None:
        seats, before = self.instance.seats(hospital), self.claims[hospital]
        self.claims[hospital] = before + more
        self.total += min(seats, before + more) - min(seats, before)
