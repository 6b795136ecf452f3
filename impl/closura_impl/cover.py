"""Witnesses from augmenting paths: König's bound on a matching, and a breach of Hall's condition.

The search is written out because a library's flow cannot be stopped at a time limit.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial

from closura_impl.deadline import Deadline
from closura_spec.certificates import Shortage
from closura_spec.invariants import Reduction
from closura_spec.model import Doctor, Hospital
from closura_spec.notions import Notion
from closura_spec.shortage import need

Wishes = Callable[[Hospital], tuple[int, Sequence[Doctor]]]
"""How many doctors a hospital wants, and from among which."""


def covering_hospitals(reduction: Reduction, deadline: Deadline) -> frozenset[Hospital]:
    """The hospitals of a least cover of the remaining edges, each weighing its seats."""
    instance = reduction.instance
    wishes = {
        h: (instance.seats(h), [d for d in ranks if h in reduction.remaining[d]])
        for h, ranks in instance.hospitals.items()
    }
    return frozenset(wishes).difference(*deficient_sets(wishes, wishes.__getitem__, {}, deadline))


def shortage(reduction: Reduction, notion: Notion, deadline: Deadline) -> Shortage | None:
    """Hospitals that cannot all get the doctors they must have, if there are such."""
    sure = [h for h in reduction.instance.hospitals if h not in reduction.instance.closable]
    needs = cache(partial(need, reduction, notion))
    return next(map(Shortage, deficient_sets(sure, needs, {}, deadline)), None)


def deficient_sets(
    roots: Iterable[Hospital], wishes: Wishes, placed: dict[Doctor, Hospital], deadline: Deadline
) -> Iterator[frozenset[Hospital]]:
    """Add to `placed` until the roots are content. Where that fails, give the hospitals reached."""
    held = Counter(placed.values())
    for root in roots:
        for _ in range(wishes(root)[0] - held[root]):
            if reached := _augment(root, wishes, placed):
                yield reached
                break
            deadline.tick()


def _augment(root: Hospital, wishes: Wishes, placed: dict[Doctor, Hospital]) -> frozenset[Hospital]:
    """Find the root one more doctor, or return the hospitals that have none to spare."""
    taken_by: dict[Hospital, tuple[Doctor, Hospital] | None] = {root: None}
    queue = [root]
    for hospital in queue:
        for doctor in wishes(hospital)[1]:
            if doctor not in placed:
                move: tuple[Doctor, Hospital] | None = doctor, hospital
                while move:
                    placed[move[0]], move = move[1], taken_by[move[1]]
                return frozenset()
            if placed[doctor] not in taken_by:
                taken_by[placed[doctor]] = doctor, hospital
                queue.append(placed[doctor])
    return frozenset(queue)
