"""Work in another process, where a solver that overruns or runs out of memory can be survived.

Neither CaDiCaL nor Z3 reads the clock while it simplifies a large formula, and CaDiCaL aborts
the process when an allocation fails.
"""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TypeVar

from closura_impl.processes.deadline import Deadline
from closura_impl.processes.helper import Helper, Job, Lost
from closura_impl.processes.work import count_pairs
from closura_spec.paper.model import Instance

T = TypeVar("T")

LARGE = 3000
"""In pairs. Below this, starting a process costs more than it could save."""

_stays_here = not sys.executable or getattr(sys, "frozen", False)
"""Whether there is no interpreter to start, or this process is itself the one apart."""


def apart(instance: Instance, work: Job[T], deadline: Deadline) -> Iterator[T]:
    """What the work yields or raises. For a large instance it runs in another process."""
    if count_pairs(instance.doctors) < LARGE:
        yield from work()
        return
    with Helper(may_fork=True) as helper:
        yield from _by(helper, work, deadline)


def once_apart(instance: Instance, work: Callable[[], T], deadline: Deadline) -> T:
    """The result of one call, as in `apart`."""
    return next(apart(instance, lambda: [work()], deadline))


def once_by(helper: Helper, work: Callable[[], T], deadline: Deadline) -> T:
    """The same for an instance of any size, by a helper that is kept for further calls."""
    [result] = _by(helper, lambda: [work()], deadline)
    return result


def _by(helper: Helper, work: Job[T], deadline: Deadline) -> Iterator[T]:
    try:
        yield from work() if _stays_here else helper.run(partial(_there, work), deadline)
    except Lost:  # aborted, or killed by the system
        raise MemoryError from None


def _there(work: Job[T]) -> Iterable[T]:
    global _stays_here
    _stays_here = True
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 2)  # for a solver's last words
    return work()
