"""Another process that works for us, and ends when we close it or die.

It is a fresh interpreter, so it inherits no lock that another thread holds. Unlike a child of
`multiprocessing`, it can be started by a daemon, and does not run the caller's script again.
"""

import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any, NoReturn, Self, TypeVar

from closura_impl.processes.deadline import Deadline
from closura_impl.processes.threads import STARTING, is_only_thread

T = TypeVar("T")
Job = Callable[[], Iterable[T]]

_MAIN = (
    "import sys; sys.path[:] = sys.argv[1:]; from closura_impl.processes.helper import main; main()"
)
_GREETING = b"closura's helper\n"
"""Its replies begin after this. What the environment prints at start-up is passed over."""


class Lost(Exception):
    """The helper ended before its work did."""


class Helper:
    """Does one piece of work at a time. The process starts with the first.

    Args:
        may_fork: Whether to save the start and the copying where a fork is safe.
    """

    def __init__(self, may_fork: bool = False) -> None:
        self._may_fork, self._is_closed = may_fork and hasattr(os, "fork"), False
        self._stop: Callable[[], None] | None = None
        self._requests: IO[bytes]
        self._replies: IO[bytes]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def run(self, work: Job[T], deadline: Deadline) -> Iterator[T]:
        """What the work yields or raises; or `Lost`, or `OutOfTime`."""
        request = b""
        if self._stop is None and self._may_fork and is_only_thread():
            self._fork(work)
        else:
            import cloudpickle  # slow to import

            request = cloudpickle.dumps(work)
        while True:
            kind, value = _within(deadline, partial(self._exchange, request))
            if kind == "end":
                return
            if kind == "error":
                raise value
            yield value
            request = b""
            deadline.tick()

    def _exchange(self, request: bytes) -> Any:
        """The next reply, after the request if there is one."""
        is_new = self._stop is None and self._spawn()
        try:
            if is_new and not any(line.endswith(_GREETING) for line in self._replies):
                raise Lost
            if request:
                _send(request, self._requests)
            reply = pickle.load(self._replies)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise Lost from None
        return pickle.loads(reply)

    def _spawn(self) -> bool:
        from subprocess import PIPE, Popen  # slow to import

        words = [sys.executable, "-c", _MAIN, *map(str, sys.path)]
        with STARTING:
            if self._is_closed:
                raise Lost
            # In a session of its own, it leaves Ctrl-C to us.
            process = Popen(words, stdin=PIPE, stdout=PIPE, start_new_session=True)
            assert process.stdin and process.stdout

            def stop() -> None:
                process.kill()
                process.wait()

            self._requests, self._replies, self._stop = process.stdin, process.stdout, stop
        return True

    def _fork(self, work: Job[Any]) -> None:
        (requests, our_requests), (our_replies, replies) = os.pipe(), os.pipe()
        if (child := os.fork()) == 0:
            os.close(our_requests)
            _serve(requests, replies, work)

        def stop() -> None:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)

        self._requests, self._replies = os.fdopen(our_requests, "wb"), os.fdopen(our_replies, "rb")
        self._stop = stop
        os.close(requests)
        os.close(replies)

    def close(self) -> None:
        """Kill the process. Any thread may do that."""
        with STARTING:
            was_closed, self._is_closed = self._is_closed, True
        if self._stop and not was_closed:
            self._stop()
            with suppress(OSError):
                self._requests.close()
            self._replies.close()


def _within(deadline: Deadline, call: Callable[[], T]) -> T:
    """The result of a call that may block. Not every system can wait for a pipe with a limit."""
    outcomes: SimpleQueue[list[T] | BaseException] = SimpleQueue()

    def make() -> None:
        try:
            outcomes.put([call()])
        except BaseException as error:
            outcomes.put(error)

    (thread := Thread(target=make, daemon=True)).start()
    while True:
        try:
            outcome = outcomes.get(timeout=min(deadline.left, 1))
        except Empty:
            deadline.tick()
            continue
        thread.join()
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome[0]


def _send(message: bytes, stream: IO[bytes]) -> None:
    pickle.dump(message, stream)
    stream.flush()


def main() -> NoReturn:
    """The fresh interpreter's whole life. What its work prints goes to standard error."""
    sys.stdout.flush()
    requests, replies = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    with suppress(OSError):
        os.dup2(2, 1)
    sys.stdout = sys.stderr
    os.write(replies, _GREETING)
    _serve(requests, replies, None)


def _serve(requests: int, replies: int, first: Job[Any] | None) -> NoReturn:
    waiting: SimpleQueue[Job[Any]] = SimpleQueue()

    def listen() -> None:
        try:
            stream = os.fdopen(requests, "rb")
            while True:
                waiting.put(partial(_unpickled, pickle.load(stream)))
        finally:  # the parent is gone
            os._exit(1)

    try:
        Thread(target=listen, daemon=True).start()
        stream, work = os.fdopen(replies, "wb"), first
        while True:
            try:
                for value in (work or waiting.get())():
                    _send(pickle.dumps(("value", value)), stream)
                _send(pickle.dumps(("end", None)), stream)
            except BaseException as error:
                _send(pickle.dumps(("error", error)), stream)
            work = None
    finally:
        os._exit(1)


def _unpickled(work: bytes) -> Any:
    return pickle.loads(work)()
