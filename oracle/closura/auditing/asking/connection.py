"""The solver under audit: how it is named, started and asked."""

import json
import os
import shlex
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Any, Literal, Self
from zlib import crc32

from closura.auditing.asking import peers
from closura.auditing.asking.one_shot import PLACEHOLDER, run_once
from closura.errors import InputError
from closura.formats.markets.readers import Format
from closura.generating.scope import Scope
from closura.generating.shrinking.edits import AuditCase
from closura.instance import Instance
from closura.running import server
from closura.running.child import Child
from closura.running.server import Failure
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_spec.paper.model import Edge

Role = Literal["solver", "enumerator", "checker"]
Function = Callable[..., Any]

IMPORT_SECONDS = 60
"""The time that a Python solver has for its imports."""

START_SECONDS = 5
"""The time that a command has to start, beyond that for its first case."""

_COULD_NOT_START = ("not run", "exit 2", "exit 126", "exit 127")
"""How shells and interpreters report a missing program or bad usage."""

_ENCODER = json.JSONEncoder(check_circular=False)


@dataclass(frozen=True, kw_only=True)
class Solver:
    """What the user pointed at: the value of --solver, --command or --peer, or a function."""

    flag: Literal["solver", "command", "peer"]
    name: str
    function: Function | None = None
    role: Role = "solver"
    file_format: Format = "json"
    python: str | None = None
    weighted: bool = False
    """Whether a request carries weights."""

    @property
    def words(self) -> list[str]:
        """A command, split as a shell would. No shell runs it."""
        try:
            words = shlex.split(self.name)
        except ValueError as error:
            raise InputError(f"the command cannot be read: {error}") from None
        if not words:
            raise InputError("the command is empty")
        return words

    @property
    def is_one_shot(self) -> bool:
        """Whether it is a command that is run once for each file."""
        return self.flag == "command" and PLACEHOLDER in self.name


class Connection:
    """A running solver. After a crash or a time-out, the next question starts it again.

    Questions may be posted ahead of their replies. Closura's own loop gets them at once, and a
    command gets each only when it has answered the last.
    """

    def __init__(self, solver: Solver, scope: Scope, hash_seed: int = 0) -> None:
        self.solver, self.scope = solver, scope
        self.slowest = 0.0
        """The longest that a reply has taken."""
        self.end = Deadline(None)
        """When the audit's time is up. A wait that this cuts short raises `OutOfTime`."""
        self._posted: deque[bytes] = deque()
        self._sent, self._is_fresh = 0, True
        self._environment = os.environ | {"PYTHONHASHSEED": str(hash_seed)}
        self._speaks_itself = solver.flag == "command" and not solver.is_one_shot
        self._child: Child | None = None
        self._start_seconds: float | None = None
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def another(self, hash_seed: int = 0) -> "Connection":
        """The same solver, in a process of its own."""
        other = Connection(self.solver, self.scope, hash_seed)
        other.end = self.end
        return other

    def hurried(self, case: AuditCase, least: float = 0.05) -> float:
        """A short time limit for a case, by the solver's pace so far."""
        return max(least, 3 * self.slowest, case.weight[0] / 20_000)

    def require_start(self, seconds: float) -> None:
        """Raise `InputError` if the solver cannot be started.

        A long-lived command shows that at the first question, and a one-shot command by its
        exit status on the simplest instance.
        """
        if not self._speaks_itself:
            self._start()
        if not self.solver.is_one_shot:
            return
        closable = ["x"] if self.scope.is_housing else []
        try:
            self.ask(AuditCase(Instance({"a": ["x"]}, {"x": ["a"]}, closable)), seconds)
        except Failure as failure:
            if failure.signature.partition(",")[0] in _COULD_NOT_START:
                raise InputError(f"the solver cannot be started. {failure}") from None

    def ask(self, case: AuditCase, seconds: float) -> dict[str, Any]:
        """The solver's reply to a case, or `Failure`. What was posted before is withdrawn."""
        self.withdraw()
        self.post([case])
        return self.reply(seconds)

    def post(self, cases: Iterable[AuditCase]) -> None:
        """Let the solver begin on these cases."""
        self._posted += [_ENCODER.encode(self._request(case)).encode() + b"\n" for case in cases]
        self._send()

    def withdraw(self) -> None:
        """Forget what is posted. A solver that stays busy with it is stopped."""
        while len(self._posted) > self._sent:
            self._posted.pop()
        with suppress(Failure):
            while self._child and self._sent:
                self._child.receive(0.05)
                self._sent -= 1
        if self._sent:
            self.close()
        self._posted.clear()

    def reply(self, seconds: float) -> dict[str, Any]:
        """The reply to the oldest case that is posted, or `Failure`."""
        child, first = self._send(), self._start_seconds is None
        fresh, self._is_fresh, limit = self._is_fresh, False, seconds
        if fresh and self._speaks_itself:
            limit += START_SECONDS if self._start_seconds is None else 2 * self._start_seconds
        self._start_seconds, began = self._start_seconds or 0.0, monotonic()
        self._posted.popleft()
        try:
            reply = _decoded(self._receive(child, limit))
            if self._speaks_itself and child.has_more_output:
                raise Failure("malformed", "The solver wrote more than one line for an instance.")
        except Failure as failure:
            self.close()
            if first and self._speaks_itself and failure.kind == "crash":
                self._require_waiting(monotonic() - began)
            raise
        self._sent -= 1
        self._send()
        took = monotonic() - began if self._speaks_itself else reply.pop("seconds")
        if first and self._speaks_itself:
            self._start_seconds = took
        elif not fresh:
            self.slowest = max(self.slowest, took)
        if "failure" in reply and not self._speaks_itself:
            raise Failure(*reply["failure"])
        return reply

    def _receive(self, child: Child, seconds: float) -> bytes:
        left = self.end.left
        try:
            return child.receive(min(seconds, left))
        except Failure as failure:
            if failure.kind == "timeout" and left < seconds:
                self.close()
                raise OutOfTime from None
            raise

    def _send(self) -> Child:
        child, most = self._child or self._start(), 1 if self._speaks_itself else None
        if self._sent < len(self._posted) and (
            lines := list(islice(self._posted, self._sent, most))
        ):
            child.send(b"".join(lines))
            self._sent += len(lines)
        return child

    def _request(self, case: AuditCase) -> dict[str, Any]:
        document = case.sent.to_dict()
        if self.scope.capacities:
            document["capacities"] = {h: case.instance.seats(h) for h in case.instance.hospitals}
        if self.scope.groups:
            document.setdefault("groups", {})
        if self.solver.weighted:
            document["weights"] = [[*edge, w] for edge, w in weights_of(case.market).items()]
        if case.matching is None:
            return document
        return {"instance": document, "matching": sorted(case.matching)}

    def _start(self) -> Child:
        self._child = child = Child(self._main())
        self._is_fresh = True
        if not self._speaks_itself:
            try:
                problem = _decoded(self._receive(child, IMPORT_SECONDS)).get("error")
            except Failure as failure:
                problem = str(failure)
            if problem:
                raise InputError(f"the solver cannot be started: {problem}")
        return child

    def _main(self) -> Callable[[], object]:
        solver, function = self.solver, self.solver.function
        if solver.is_one_shot:
            folder = self._cleanup.enter_context(TemporaryDirectory(prefix="closura-"))
            function = partial(
                run_once, solver.words, solver.file_format, folder, self._environment
            )
        if function is not None:
            return partial(server.serve, lambda: function, solver.role)
        if solver.flag == "command":
            return partial(_execute, solver.words, self._environment)
        name, arguments = solver.name, []
        if solver.flag == "peer":
            name, arguments = f"{peers.__file__}:load", [solver.name, self.scope.notion]
        path = None if solver.python else sys.path
        told = json.dumps({"name": name, "arguments": arguments, "role": solver.role, "path": path})
        words = [solver.python or sys.executable, server.__file__, told]
        return partial(_execute, words, self._environment)

    def _require_waiting(self, seconds: float) -> None:
        """A command that fails even when it is sent nothing did not crash: it never started."""
        child = self._start()
        try:
            child.receive(2 * seconds + 0.2)
        except Failure as failure:
            if failure.kind == "crash" and child.close() != 0:
                raise InputError(f"the solver cannot be started. {failure}") from None
        finally:
            self.close()

    def close(self) -> None:
        """Stop the solver, and all that it started."""
        child, self._child, self._sent = self._child, None, 0
        if child is not None:
            child.close()
        self._cleanup.close()


def weights_of(instance: Instance) -> dict[Edge, int]:
    """From 0 to 9, by the pair's names alone, so that an instance is enough to replay a fault."""
    return {edge: crc32(ascii(edge).encode()) % 10 for edge in instance.edges()}


def _execute(words: list[str], environment: dict[str, str]) -> None:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        os.execvpe(words[0], words, environment)
    except OSError as error:
        raise OSError(f"{words[0]}: {error.strerror}") from None


def _decoded(line: bytes) -> dict[str, Any]:
    try:
        reply = json.loads(line)
    except (ValueError, RecursionError):
        reply = None
    if not isinstance(reply, dict):
        shown = line[:80].decode(errors="replace")
        raise Failure("malformed", f"The solver wrote {shown!r}, which is not a JSON object.")
    return reply
