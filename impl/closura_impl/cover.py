"""Witnesses from augmenting paths: König's bound on a matching, and a breach of Hall's condition.

The search is written out because a library's flow cannot be stopped at a time limit.
"""

from collections.abc import Iterator, Mapping, Sequence

from closura_impl.deadline import Deadline
from closura_spec.certificates import Shortage
from closura_spec.invariants import Reduction
from closura_spec.model import Doctor, Hospital
from closura_spec.notions import Notion
from closura_spec.shortage import need

Wishes = Mapping[Hospital, tuple[int, Sequence[Doctor]]]
"""How many doctors each hospital wants, and from among which."""


def covering_hospitals(reduction: Reduction, deadline: Deadline) -> frozenset[Hospital]:
    """The hospitals of a least cover of the remaining edges, each weighing its seats."""
    instance = reduction.instance
    wishes = {
        h: (instance.seats(h), [d for d in ranks if h in reduction.remaining[d]])
        for h, ranks in instance.hospitals.items()
    }
    return frozenset(wishes).difference(*_deficient_sets(wishes, deadline))


def shortage(reduction: Reduction, notion: Notion, deadline: Deadline) -> Shortage | None:
    """Hospitals that cannot all get the doctors they must have, if there are such."""
    needs = {h: need(reduction, notion, h) for h in reduction.instance.hospitals}
    return next(map(Shortage, _deficient_sets(needs, deadline)), None)


def _deficient_sets(wishes: Wishes, deadline: Deadline) -> Iterator[frozenset[Hospital]]:
    """Grant the wishes one by one. Where that fails, give the hospitals that the search reached."""
    placed: dict[Doctor, Hospital] = {}
    for root, (count, _) in wishes.items():
        for _ in range(count):
            deadline.tick()
            if reached := _augment(root, wishes, placed):
                yield reached
                break


def _augment(root: Hospital, wishes: Wishes, placed: dict[Doctor, Hospital]) -> frozenset[Hospital]:
    """Find the root one more doctor, or return the hospitals that have none to spare."""
    taken_by: dict[Hospital, tuple[Doctor, Hospital] | None] = {root: None}
    queue = [root]
    for hospital in queue:
        for doctor in wishes[hospital][1]:
            if doctor not in placed:
                move: tuple[Doctor, Hospital] | None = doctor, hospital
                while move:
                    placed[move[0]], move = move[1], taken_by[move[1]]
                return frozenset()
            if placed[doctor] not in taken_by:
                taken_by[placed[doctor]] = doctor, hospital
                queue.append(placed[doctor])
    return frozenset(queue)
