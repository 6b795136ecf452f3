"""Running independent tasks here, on local processes or on a Dask cluster, in a fixed order."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from closura.errors import InputError, Undecided

T = TypeVar("T")

ATTEMPTS = 3
"""How often local workers may be lost in a row, with no task finished, before giving up."""


@dataclass(frozen=True)
class Workers:
    """Where tasks run: on `jobs` local processes, or on the cluster of a Dask scheduler."""

    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs < 1:
            raise InputError(f"the number of jobs must be positive, not {self.jobs}")

    @property
    def is_serial(self) -> bool:
        """Whether tasks run in this process."""
        return self.jobs == 1 and self.scheduler is None

    def run(self, tasks: Iterable[Callable[[], T]]) -> Generator[T, None, None]:
        """Each task's result, in the order of the tasks. A lost worker's tasks are run again."""
        if self.is_serial:
            yield from (task() for task in tasks)
            return
        import cloudpickle

        waiting = map(cloudpickle.dumps, tasks)
        unfinished: deque[bytes] = deque()
        losses = 0
        while losses < ATTEMPTS:
            try:
                with self._executor() as (executor, width):
                    futures: deque[Future[T]] = deque(executor.submit(_run, t) for t in unfinished)
                    while True:
                        for task in islice(waiting, max(0, 8 * width - len(futures))):
                            unfinished.append(task)
                            futures.append(executor.submit(_run, task))
                        if not futures:
                            return
                        yield futures.popleft().result()
                        unfinished.popleft()
                        losses = 0
            except BrokenExecutor:
                losses += 1
        raise Undecided(f"the workers were lost {ATTEMPTS} times on the same task")

    def _executor(self) -> AbstractContextManager[tuple[Executor, int]]:
        return _cluster(self.scheduler) if self.scheduler else _local(self.jobs)


def _run(task: bytes) -> Any:
    return pickle.loads(task)()


@contextmanager
def _local(jobs: int) -> Iterator[tuple[Executor, int]]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool, jobs
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()  # their tasks are no longer wanted
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """Dask itself moves a lost worker's tasks to the others."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Closura's extra [dask]") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False), max(2, sum(client.nthreads().values()))
        except KilledWorker as error:
            raise BrokenExecutor from error
