"""The seats that must be filled, beside an assignment of keen doctors."""

from collections import Counter
from functools import cache

from closura_impl.bipartite.deficient_sets import deficient_sets
from closura_impl.processes.deadline import Deadline
from closura_spec.checker.steps.prices import need
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Hospital, Matching
from closura_spec.rewriting.certificates import Shortage
from closura_spec.rewriting.shortages import quota_need


class Seats:
    """A group counts as one hospital here, under the name of its head, and does not close."""

    def __init__(
        self, reduction: Reduction, notion: Notion, assignment: Matching, deadline: Deadline
    ) -> None:
        self.instance = instance = reduction.instance
        self.members, self.deadline = instance.group_of, deadline
        seats = {h: instance.seats(h) for h in instance.hospitals if h not in self.members}
        seats |= {group.hospitals[0]: group.seats for group in self.members.values()}
        self.placed = self._by_quota(assignment, seats) if self.members else dict(assignment)
        self.lists, self.assignment = reduction.remaining, assignment
        self.held = held = Counter(self.placed.values())

        @cache
        def needs(head: Hospital) -> tuple[int, list[Doctor]]:
            if head in self.members:
                return quota_need(reduction, notion, self.members[head])
            return need(reduction, notion, head)

        unfilled = [head for head, count in seats.items() if held[head] < count]
        # The emptiest first: they are the likeliest to be closed in a stable matching.
        unfilled.sort(key=lambda head: held[head] / seats[head])
        self.needs, self.wanting = needs, [h for h in unfilled if needs(h)[0] > held[h]]

    def are_filled(self, may_close: frozenset[Hospital]) -> bool:
        """Whether all that want more have closed. Without groups, the assignment is then stable."""
        return all(h in may_close and not self.held[h] for h in self.wanting)

    def _by_quota(self, assignment: Matching, seats: dict[Hospital, int]) -> dict[Doctor, Hospital]:
        """No group gets more doctors than it needs."""
        placed, free = {}, dict(seats)
        for doctor, hospital in sorted(assignment):
            head = self.instance.head(hospital)
            if free[head] and not (hospital in self.members and hospital in self.instance.closable):
                placed[doctor], free[head] = head, free[head] - 1
        return placed

    def shortage(self, may_close: frozenset[Hospital]) -> frozenset[Hospital]:
        """Hospitals that are short, though those that may close give up their doctors; or none."""
        may_close = may_close.difference(self.members)
        placed = {doctor: h for doctor, h in self.placed.items() if h not in may_close}
        roots = [head for head in self.wanting if head not in may_close]
        heads = next(deficient_sets(roots, self.needs, placed, self.deadline), ())
        return frozenset(h for head in heads for h in self.instance.quota(head).hospitals)


def shortage(reduction: Reduction, notion: Notion, deadline: Deadline) -> Shortage | None:
    """Hospitals that cannot all get the doctors they must have, if there are such."""
    short = Seats(reduction, notion, frozenset(), deadline).shortage(reduction.instance.closable)
    return Shortage(short) if short else None
