"""A maximum matching by augmenting paths, and the hospitals that breach Hall's condition.

The search is written out because a library's flow cannot be stopped at a time limit.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from closura_impl.processes.deadline import Deadline
from closura_spec.paper.model import Doctor, Hospital

Wishes = Callable[[Hospital], tuple[int, Sequence[Doctor]]]
"""How many doctors a hospital wants, and from among which."""


def deficient_sets(
    roots: Iterable[Hospital], wishes: Wishes, placed: dict[Doctor, Hospital], deadline: Deadline
) -> Iterator[list[Hospital]]:
    """Add to `placed` until the roots are content. Where that fails, give the hospitals reached.

    They come in the order of the search, and leave out those of earlier failures.
    """
    held, spent = Counter(placed.values()), set[Hospital]()
    unplaced = cache(lambda hospital: (d for d in wishes(hospital)[1] if d not in placed))
    for root in roots:
        for _ in range(wishes(root)[0] - held[root]):
            if root in spent:
                break
            if reached := _augment(root, wishes, placed, unplaced, spent):
                spent.update(reached)
                yield reached
            deadline.tick()


def _augment(
    root: Hospital,
    wishes: Wishes,
    placed: dict[Doctor, Hospital],
    unplaced: Callable[[Hospital], Iterator[Doctor]],
    spent: set[Hospital],
) -> list[Hospital]:
    """Find the root one more doctor, or return the hospitals that have none to spare."""
    taken_by: dict[Hospital, tuple[Doctor, Hospital] | None] = {root: None}
    queue = [root]

    def discovered() -> Iterator[Hospital]:
        yield root
        for hospital in queue:
            for doctor in wishes(hospital)[1]:
                if (holder := placed[doctor]) not in taken_by and holder not in spent:
                    taken_by[holder] = doctor, hospital
                    queue.append(holder)
                    yield holder

    for hospital in discovered():
        if (doctor := next(unplaced(hospital), None)) is not None:
            move: tuple[Doctor, Hospital] | None = doctor, hospital
            while move:
                placed[move[0]], move = move[1], taken_by[move[1]]
            return []
    return queue
