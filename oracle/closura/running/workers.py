"""Running independent tasks here, on local processes or on a Dask cluster, in a fixed order."""

import pickle
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from closura.errors import InputError, InputWarning, Undecided
from closura_impl.processes.deadline import Deadline
from closura_impl.processes.helper import Helper, Lost

T = TypeVar("T")

Pool = tuple[Executor, int, Callable[[], None]]
"""An executor, its width, and what to call while waiting for it."""

NO_WORKERS_SECONDS = 300
"""How long a cluster may be without workers, where no time limit ends the wait sooner."""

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

    def run(
        self, tasks: Iterable[Callable[[], T]], deadline: Deadline | None = None
    ) -> Generator[T, None, None]:
        """Each task's result, in the order of the tasks. A lost worker's tasks are run again.

        Raises:
            Undecided: If the scheduler is lost, or has no workers until the deadline.
        """
        if self.is_serial:
            yield from (task() for task in tasks)
            return
        import cloudpickle

        waiting = map(cloudpickle.dumps, tasks)
        unfinished: deque[bytes] = deque()
        losses = 0
        while losses < ATTEMPTS:
            try:
                with self._executor(deadline or Deadline(None)) as (executor, width, watch):
                    futures: deque[Future[T]] = deque(executor.submit(_run, t) for t in unfinished)
                    while True:
                        for task in islice(waiting, max(0, 8 * width - len(futures))):
                            unfinished.append(task)
                            futures.append(executor.submit(_run, task))
                        if not futures:
                            return
                        while not futures[0].done() and not wait([futures[0]], timeout=0.5).done:
                            watch()
                        yield futures.popleft().result()
                        unfinished.popleft()
                        losses = 0
            except BrokenExecutor:
                losses += 1
        raise Undecided(f"the workers were lost {ATTEMPTS} times on the same task")

    def _executor(self, deadline: Deadline) -> AbstractContextManager[Pool]:
        return _cluster(self.scheduler, deadline) if self.scheduler else _local(self.jobs)


def _run(task: bytes) -> Any:
    return pickle.loads(task)()


class _Helpers(ThreadPoolExecutor):
    """Each of its threads hands its calls to a process of its own."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self.every = [Helper() for _ in range(jobs)]
        self._idle = list(self.every)

    def submit(self, function: Callable[..., T], /, *arguments: Any, **named: Any) -> Future[T]:
        return super().submit(self._hand_over, partial(function, *arguments, **named))

    def _hand_over(self, call: Callable[[], T]) -> T:
        helper = self._idle.pop()
        try:
            [result] = helper.run(lambda: [call()], Deadline())
        except Lost:
            raise BrokenExecutor from None
        finally:
            self._idle.append(helper)
        return result


@contextmanager
def _local(jobs: int) -> Iterator[Pool]:
    pool = _Helpers(jobs)
    try:
        yield pool, jobs, lambda: None
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for helper in pool.every:
            helper.close()  # its task is no longer wanted
        pool.shutdown()


@contextmanager
def _cluster(address: str, deadline: Deadline) -> Iterator[Pool]:
    """Dask itself moves a lost worker's tasks to the others."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Closura's extra [dask]") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    lost, deserted = Undecided(f"the scheduler at {address} was lost"), None

    def threads() -> int:
        if client.status != "running" or client.scheduler is None:
            raise lost
        return sum(client.sync(client.scheduler.ncores, callback_timeout=15).values())

    def watch() -> None:
        nonlocal deserted
        if threads():
            deserted = None
        elif deserted is None:
            deserted = Deadline(NO_WORKERS_SECONDS)
            warnings.warn(f"the cluster at {address} has no workers; waiting", InputWarning, 2)
        elif not (deserted.left and deadline.left):
            raise Undecided(f"the cluster at {address} had no workers")

    try:
        yield client.get_executor(pure=False), max(2, threads()), watch
    except KilledWorker as error:
        raise BrokenExecutor from error
    except Exception as error:  # Dask reports a lost scheduler in many ways
        is_cancelled = isinstance(error, CancelledError | TimeoutError | ConnectionError)
        if is_cancelled or client.status != "running" or type(error).__name__ == "CommClosedError":
            raise lost from None
        raise
    finally:
        with suppress(Exception):
            client.close(timeout=2)
