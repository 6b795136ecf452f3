"""A child process that exchanges lines, cannot stall us, and leaves nothing running.

A keeper process stands between us and the child. On Linux it adopts the child's orphans. When
the child ends, or we close it, or we die, the keeper kills all that the child started.
"""

import ctypes
import os
import select
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Literal, NoReturn

import psutil

from closura.errors import InputError
from closura_impl.deadline import Deadline

LONGEST_REPLY = 16 * 2**20
_SET_CHILD_SUBREAPER = 36
_SIGNALS = {signal.SIGINT, signal.SIGTERM}


class Failure(Exception):
    """The solver gave no usable reply. Failures with one `signature` count as the same fault."""

    def __init__(
        self, kind: Literal["crash", "timeout", "malformed"], message: str, signature: str = ""
    ) -> None:
        super().__init__(message)
        self.kind, self.signature = kind, signature


class Child:
    """Runs `main` in a new process whose standard streams are pipes to us."""

    def __init__(self, main: Callable[[], object]) -> None:
        if not hasattr(os, "fork"):
            raise InputError("an audit needs Linux, macOS or WSL")
        (stdin, self._input), (self._output, stdout), (self._errors, stderr) = (
            os.pipe() for _ in range(3)
        )
        sys.stdout.flush()
        sys.stderr.flush()
        parent, mask = os.getpid(), signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
        self._keeper = os.fork()
        if self._keeper == 0:
            _keep(main, parent, (stdin, stdout, stderr), (self._input, self._output, self._errors))
        self._unsent, self._unread, self._complaints = b"", bytearray(), b""
        self._open = [self._output, self._errors]
        self._status: int | None = None
        for descriptor in stdin, stdout, stderr:
            os.close(descriptor)
        os.set_blocking(self._input, False)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def send(self, request: bytes) -> None:
        """Send as much as the pipe takes. `receive` sends the rest."""
        try:
            self._unsent = request[os.write(self._input, request) :]
        except BlockingIOError:
            self._unsent = request
        except BrokenPipeError:  # its exit shows on the other pipe
            self._unsent = b""

    def receive(self, seconds: float) -> bytes:
        """The next line, or `Failure`."""
        deadline = Deadline(seconds)
        searched = 0
        while self._unread.find(b"\n", searched) < 0:
            searched = len(self._unread)
            if len(self._unread) > LONGEST_REPLY:
                raise Failure("malformed", "The solver flooded its output.")
            if not deadline.left:
                raise Failure("timeout", "The solver did not answer in time.")
            writing = [self._input] if self._unsent else []
            readable, writable, _ = select.select(self._open, writing, [], min(deadline.left, 60))
            if writable:
                self.send(self._unsent)
            for descriptor in reversed(readable):
                if not self._read(descriptor):
                    self._open.remove(descriptor)
        line, _, self._unread = self._unread.partition(b"\n")
        return bytes(line)

    def _read(self, descriptor: int) -> bool:
        data = os.read(descriptor, 2**16)
        if descriptor == self._errors:
            self._complaints = (self._complaints + data)[-1000:]
        elif data:
            self._unread += data
        elif self._unread:  # a last line without its ending
            self._unread += b"\n"
            return True
        else:
            status = self.close()
            raise Failure("crash", describe_exit(status, self._complaints), f"exit {status}")
        return bool(data)

    @property
    def has_more_output(self) -> bool:
        """Whether more than blank space came after the last line that was asked for."""
        return bool(self._unread.strip())

    def close(self) -> int:
        """Stop the child and all that it started. Return its exit status."""
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
        try:
            if self._status is None:
                os.kill(self._keeper, signal.SIGTERM)
                self._status = os.waitstatus_to_exitcode(os.waitpid(self._keeper, 0)[1])
                os.set_blocking(self._errors, False)
                with suppress(BlockingIOError):
                    self._read(self._errors)
                for descriptor in self._input, self._output, self._errors:
                    os.close(descriptor)
            return self._status
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def describe_exit(status: int, complaints: bytes) -> str:
    """A sentence about a solver that ended without an answer."""
    number = -status if status < 0 else status - 128
    how = f"exited with status {status}"
    if number in signal.valid_signals():
        how = f"was stopped by signal {number} ({signal.strsignal(number)})"
    last = complaints[-1000:].decode(errors="replace").strip()
    return f"The solver {how}." + (f" Its last words:\n{last}" if last else "")


def _keep(
    main: Callable[[], object], parent: int, streams: tuple[int, ...], ours: tuple[int, ...]
) -> NoReturn:
    """The keeper's whole life. It exits with the child's status, as a shell would report it."""
    status = 1
    try:
        os.setsid()
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
        for target, descriptor in enumerate(streams):
            os.dup2(descriptor, target)
        for descriptor in *streams, *ours:
            os.close(descriptor)
        if (child := os.fork()) == 0:
            _become(main)

        def stop(number: int, _: object) -> None:
            if number == signal.SIGTERM or os.getppid() != parent:
                with suppress(ProcessLookupError):
                    os.kill(child, signal.SIGKILL)

        signal.signal(signal.SIGTERM, stop)
        signal.signal(signal.SIGALRM, stop)
        signal.setitimer(signal.ITIMER_REAL, 0.2, 0.2)
        signal.pthread_sigmask(signal.SIG_SETMASK, {signal.SIGINT})
        while (ended := os.wait())[0] != child:
            pass
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM, signal.SIGALRM})
        code = os.waitstatus_to_exitcode(ended[1])
        status = code if code >= 0 else 128 - code
        _kill_the_rest(child)
    finally:
        os._exit(status)


def _kill_the_rest(group: int) -> None:
    with suppress(OSError):
        os.killpg(group, signal.SIGKILL)
    with suppress(ChildProcessError):  # raised once no child is left
        while True:
            os.waitpid(-1, os.WNOHANG)
            for process in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    process.kill()


def _become(main: Callable[[], object]) -> NoReturn:
    status = 1
    try:
        os.setpgid(0, 0)
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        main()
        status = 0
    except BaseException as error:
        os.write(2, "".join(traceback.format_exception_only(error)).encode())
    finally:
        os._exit(status)
