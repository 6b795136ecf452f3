"""A cut on a group: the one removal that groups add.

A pair is *keen* if its doctor has nothing better left. If a stable matching σ gives a group
somebody of rank k or worse, then the group's being full excuses no keen pair above k. So each of
its hospitals that cannot close holds its keen doctors above k, or is full of better ones; and one
that has lost a keen doctor is full. If those fill the group, σ has no room for that somebody.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from heapq import heappop, heappush

from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Doctor, Edge, Group, Hospital, Instance


class GroupQueue:
    """The keen pairs that a log has named for one group, and the seats that they are sure of."""

    def __init__(self, instance: Instance, group: Group) -> None:
        self.instance, self.group, self.members = instance, group, frozenset(group.hospitals)
        self.named: set[tuple[Doctor, Hospital, int]] = set()
        self.worst_first: list[tuple[int, Doctor, Hospital, int]] = []
        self.claims: Counter[Hospital] = Counter()
        self.total = 0
        """The sum of the hospitals' claims, each up to its seats."""
        self.uncut, self.ranks = list(group.ranks), list(group.ranks.values())

    def join(self, rival: Doctor, hospital: Hospital, is_lost: bool) -> None:
        """Count a keen pair, once. A closable hospital adds nothing, as it may close instead."""
        seats = self.instance.seats(hospital) if is_lost else 1
        if hospital not in self.instance.closable and (rival, hospital, seats) not in self.named:
            self.named.add((rival, hospital, seats))
            heappush(self.worst_first, (-self.group.ranks[rival], rival, hospital, seats))
            self._claim(hospital, seats)

    def _claim(self, hospital: Hospital, more: int) -> None:
        seats, before = self.instance.seats(hospital), self.claims[hospital]
        self.claims[hospital] = before + more
        self.total += min(seats, before + more) - min(seats, before)

    def above(self, rank: int) -> int:
        """The seats that the pairs better than the rank are sure of. The others are forgotten."""
        while self.worst_first and -self.worst_first[0][0] >= rank:
            _, rival, hospital, seats = heappop(self.worst_first)
            self.named.remove((rival, hospital, seats))
            self._claim(hospital, -seats)
        return self.total

    def allows_cut(self, rank: int, notion: Notion) -> bool:
        """Whether no stable matching gives the group anybody of that rank or worse.

        A pair of that very rank is not excused either, under super stability or if nobody is tied
        with its doctor. But then that doctor may be the somebody, so one more is needed.
        """
        is_untied = bisect_right(self.ranks, rank) - bisect_left(self.ranks, rank) < 2
        as_good, seats = self.above(rank + 1), self.group.seats
        return self.above(rank) >= seats or ((notion == "super" or is_untied) and as_good > seats)

    def remove_tail(self, left: dict[Doctor, dict[Hospital, int]], rank: int) -> list[Edge]:
        """Remove the group's pairs of that rank and worse. Each doctor is looked at only once."""
        edges, members = [], self.members
        while self.uncut and self.ranks[len(self.uncut) - 1] >= rank:
            own = left[doctor := self.uncut.pop()]
            fewer = self.group.hospitals if len(members) < len(own) else list(own)
            for hospital in fewer:
                if hospital in own and hospital in members:
                    del own[hospital]
                    edges.append((doctor, hospital))
        return edges
