"""The solver under audit: how it is named, started and asked."""

import json
import os
import shlex
import signal
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Any, Literal, Self

from closura.auditing.one_shot import PLACEHOLDER, run_once
from closura.auditing.worker import Function, Role, serve
from closura.errors import InputError
from closura.generating.edits import Case
from closura.generating.scope import Scope
from closura.instance import Instance
from closura.running.process import Child, Failure

IMPORT_SECONDS = 60
"""The time that a Python solver has for its imports."""

START_SECONDS = 5
"""The time that a command has to start, beyond that for its first case."""

_COULD_NOT_START = ("not run", "exit 2", "exit 126", "exit 127")
"""How shells and interpreters report a missing program or bad usage."""


@dataclass(frozen=True, kw_only=True)
class Solver:
    """What the user pointed at: the value of --solver, --command or --peer, or a function."""

    flag: Literal["solver", "command", "peer"]
    name: str
    function: Function | None = None
    role: Role = "solver"
    file_format: str = "json"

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
    """A running solver. After a crash or a time-out, the next question starts it again."""

    def __init__(self, solver: Solver, scope: Scope, hash_seed: int = 0) -> None:
        self.solver, self.scope = solver, scope
        self.slowest = 0.0
        """The longest that a reply has taken."""
        self._environment = os.environ | {"PYTHONHASHSEED": str(hash_seed)}
        self._speaks_itself = solver.flag == "command" and not solver.is_one_shot
        self._child: Child | None = None
        self._start_seconds: float | None = None
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def require_start(self, seconds: float) -> None:
        """Raise `InputError` if the solver cannot be started.

        A long-lived command shows that at the first question, and a one-shot command by its
        exit status on the simplest instance.
        """
        if not self._speaks_itself:
            self._start()
        if not self.solver.is_one_shot:
            return
        closable = ["x"] * (self.scope.problem == "envy-free")
        try:
            self.ask(Case(Instance({"a": ["x"]}, {"x": ["a"]}, closable)), seconds)
        except Failure as failure:
            if failure.signature in _COULD_NOT_START:
                raise InputError(f"the solver cannot be started. {failure}") from None

    def ask(
        self, case: Case, seconds: float, meanwhile: Callable[[], object] = lambda: None
    ) -> dict[str, Any]:
        """The solver's reply to a case, or `Failure`. `meanwhile` runs while the solver works."""
        request = json.dumps(self._request(case)).encode() + b"\n"
        fresh, first = self._child is None, self._start_seconds is None
        child = self._child or self._start()
        if fresh and self._speaks_itself:
            seconds += START_SECONDS if self._start_seconds is None else 2 * self._start_seconds
        child.send(request)
        meanwhile()
        self._start_seconds, began = self._start_seconds or 0.0, monotonic()
        try:
            reply = _decoded(child.receive(seconds))
            if child.has_more_output:
                raise Failure("malformed", "The solver wrote more than one line for an instance.")
        except Failure as failure:
            self._stop()
            if first and self._speaks_itself and failure.kind == "crash":
                self._require_waiting(monotonic() - began)
            raise
        if first and self._speaks_itself:
            self._start_seconds = monotonic() - began
        elif not fresh:
            self.slowest = max(self.slowest, monotonic() - began)
        if "failure" in reply and not self._speaks_itself:
            raise Failure(*reply["failure"])
        return reply

    def _request(self, case: Case) -> dict[str, Any]:
        document = case.instance.to_dict()
        if self.scope.capacities:
            document["capacities"] = {h: case.instance.seats(h) for h in case.instance.hospitals}
        if case.matching is None:
            return document
        return {"instance": document, "matching": sorted(case.matching)}

    def _start(self) -> Child:
        self._child = child = Child(self._main())
        if not self._speaks_itself:
            try:
                problem = _decoded(child.receive(IMPORT_SECONDS)).get("error")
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
            return partial(serve, lambda: function, solver.role)
        if solver.flag == "command":
            return partial(_execute, solver.words, self._environment)
        settings = {"flag": solver.flag, "name": solver.name, "role": solver.role}
        told = json.dumps({**settings, "notion": self.scope.notion, "path": sys.path})
        words = [sys.executable, "-P", "-m", "closura.auditing.worker", told]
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
            self._stop()

    def _stop(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.close()
        self._cleanup.close()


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
