"""A child process that exchanges lines, cannot stall us, and leaves nothing running.

A keeper process stands between us and the child. On Linux it adopts the child's orphans. When
the child ends, or we close it, or we die, the keeper kills all that the child started.
"""

import _imp
import ctypes
import faulthandler
import os
import select
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import NoReturn

from closura.errors import InputError
from closura.running.crashes import KEPT, crash
from closura.running.server import Failure
from closura_impl.processes.deadline import Deadline
from closura_impl.processes.threads import STARTING

LONGEST_REPLY = 16 * 2**20
IMPORT_PATIENCE = 10
"""The seconds that a fork waits for other threads' imports."""

_SET_CHILD_SUBREAPER = 36
_SIGNALS = {signal.SIGINT, signal.SIGTERM}


class Child:
    """Runs `main` in a new process whose standard streams are pipes to us."""

    def __init__(self, main: Callable[[], object]) -> None:
        if not hasattr(os, "fork"):
            raise InputError("an audit needs Linux, macOS or WSL")
        self._unsent, self._unread, self._complaints = b"", bytearray(), b""
        self._status: int | None = None
        sys.stdout.flush()
        sys.stderr.flush()
        with STARTING:
            (stdin, self._input), (self._output, stdout), (self._errors, stderr) = (
                os.pipe() for _ in range(3)
            )
            self._ending, ending = os.pipe()
            parent, mask = os.getpid(), signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
            if (keeper := _fork()) == 0:
                ours = self._input, self._output, self._errors, self._ending
                _keep(main, parent, (stdin, stdout, stderr), ours, ending)
            for descriptor in stdin, stdout, stderr, ending:
                os.close(descriptor)
        self._keeper, self._open = keeper, [self._output, self._errors]
        os.set_blocking(self._input, False)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def send(self, request: bytes) -> None:
        """Send as much as the pipe takes. `receive` sends the rest."""
        request = self._unsent + request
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
            watched = select.poll()  # `select` itself takes no descriptor above 1,023
            for descriptor in self._open:
                watched.register(descriptor, select.POLLIN)
            if self._unsent:
                watched.register(self._input, select.POLLOUT)
            ready = dict(watched.poll(1000 * min(deadline.left, 60)))
            if self._input in ready:
                self.send(b"")
            for descriptor in self._open[::-1]:
                if descriptor in ready and not self._read(descriptor):
                    self._open.remove(descriptor)
        line = bytes(self._unread[: self._unread.find(b"\n", searched)])
        del self._unread[: len(line) + 1]
        return line

    def _read(self, descriptor: int) -> bool:
        data = os.read(descriptor, 2**16)
        if descriptor == self._errors:
            self._complaints = (self._complaints + data)[-KEPT:]
        elif data:
            self._unread += data
        elif self._unread:  # a last line without its ending
            self._unread += b"\n"
            return True
        else:
            status = self.close()
            raise crash(status, self._complaints)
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
                ended = select.poll()
                ended.register(self._ending, select.POLLIN)
                if not ended.poll(0):
                    with suppress(ProcessLookupError):
                        os.kill(self._keeper, signal.SIGTERM)
                self._status = (os.read(self._ending, 1) or b"\1")[0]
                with suppress(ChildProcessError):  # where SIGCHLD is ignored, it is gone
                    os.waitpid(self._keeper, 0)
                os.set_blocking(self._errors, False)
                with suppress(BlockingIOError):
                    self._read(self._errors)
                for descriptor in self._input, self._output, self._errors, self._ending:
                    os.close(descriptor)
            return self._status
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _fork() -> int:
    """Fork while no other thread is importing, as the child could never finish such an import.

    A function is audited as it is in memory, which only a fork shows to another process.
    """
    warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning, __name__)
    patience = Deadline(IMPORT_PATIENCE)
    while True:
        _imp.acquire_lock()  # so that no import begins
        try:
            others = sys._current_frames()
            del others[threading.get_ident()]
            if not (patience.left and any(map(_is_importing, others.values()))):
                return os.fork()
        finally:
            _imp.release_lock()
        time.sleep(0.01)


def _is_importing(frame: FrameType) -> bool:
    names = (own.f_code.co_filename for own, _ in traceback.walk_stack(frame))
    return any(name.startswith("<frozen importlib") for name in names)


def _keep(
    main: Callable[[], object],
    parent: int,
    streams: tuple[int, ...],
    ours: tuple[int, ...],
    ending: int,
) -> NoReturn:
    """The keeper's whole life. It writes the child's status to `ending`, as a shell counts it."""
    status = 1
    try:
        os.setsid()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
        for target, descriptor in enumerate(streams):
            os.dup2(descriptor, target)
        for descriptor in *streams, *ours:
            os.close(descriptor)
        if (child := os.fork()) == 0:
            os.close(ending)
            _become(main)
        os.closerange(3, ending)  # somebody may be waiting for the last copy of a pipe to close
        os.closerange(ending + 1, os.sysconf("SC_OPEN_MAX"))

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
        with suppress(OSError):
            os.write(ending, bytes([status]))
        os._exit(status)


def _kill_the_rest(group: int) -> None:
    with suppress(OSError):
        os.killpg(group, signal.SIGKILL)
    with suppress(ChildProcessError):  # raised once no child is left
        while True:
            os.waitpid(-1, os.WNOHANG)
            import psutil  # seldom needed

            for process in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    process.kill()


def _become(main: Callable[[], object]) -> NoReturn:
    status = 1
    try:
        os.setpgid(0, 0)
        faulthandler.disable()  # it would write to the caller's own streams
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        main()
        status = 0
    except BaseException as error:
        os.write(2, "".join(traceback.format_exception_only(error)).encode())
    finally:
        os._exit(status)
