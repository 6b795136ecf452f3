"""Turning the arguments of `audit` into a plan, or into a clear refusal."""

import shutil
import subprocess
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, get_args

from closura.auditing.asking.connection import Function, Role, Solver
from closura.auditing.asking.peers import PEERS
from closura.auditing.judging.promises import Promise
from closura.errors import InputError, require_one_of
from closura.formats.files.storage import PathLike
from closura.formats.markets.bracketed import Dialect
from closura.formats.markets.readers import read_lists, reading
from closura.generating.one_sided import case_as_written
from closura.generating.scope import Scope, size_of
from closura.generating.shrinking.edits import AuditCase
from closura.generating.sweeps import Size, require_sweepable
from closura.instance import Instance, as_instance
from closura.instance.load import load
from closura.lists.documents import lists_of
from closura.running.imports import reference_to
from closura_spec.paper.model import matching_defects

FileFormat = Literal["json", Dialect, "partition"]
Source = Instance | Mapping[str, Any] | PathLike

CASE_TIMEOUT = 5.0
"""The seconds that a solver has for one case, by default."""

OLDEST_PYTHON = 3, 8
"""For the solver's own environment, in which `running.server` runs."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """All that decides what an audit asks and accepts."""

    solver: Solver
    scope: Scope
    seed: int
    promise: Promise
    cases: int | None
    case_timeout: float
    fail_fast: bool
    known_failures: tuple[str, ...]
    one_sided: bool
    sweep: Size | None
    instances: dict[str, AuditCase] | None = field(repr=False)
    """The user's own, by name. They replace all other cases, and so does a sweep."""

    def __post_init__(self) -> None:
        solver, scope, promise = self.solver, self.scope, self.promise
        if solver.role != "solver" and promise and not promise.doctor_optimal:
            raise InputError(
                f"only a solver can promise the best matching; this is audited as {solver.role}"
            )
        if solver.weighted and (solver.flag == "peer" or solver.file_format != "json"):
            raise InputError("weights reach a solver only in JSON")
        if (self.cases is not None and self.cases < 1) or not self.case_timeout > 0:
            raise InputError("the number of cases and the time for each must be positive")
        if self.one_sided and (scope.groups or scope.complete or scope.is_housing):
            raise InputError("one-sided lists do not go with groups, complete lists or houses")
        if self.one_sided and solver.flag == "peer" and not PEERS[solver.name].one_sided:
            raise InputError(f"{solver.name} does not take one-sided lists")
        if self.sweep is not None:
            require_sweepable(self.sweep)
            if self.instances is not None or max(self.sweep) > scope.max_size:
                raise InputError("a sweep makes its own instances, within the largest size allowed")

    def admits(self, case: AuditCase, most: int | None = None) -> bool:
        """Whether the solver may be asked about a case, of at most so many agents a side."""
        scope = self.scope
        if size_of(case.instance) > (most or scope.max_size) or scope.objection(case.instance):
            return False
        if case.unreturned and scope.objection(case.market):
            return False
        return not case.matching or not matching_defects(case.market, case.matching)


def name_solver(
    solver: Function | str | None,
    command: str | None,
    peer: str | None,
    role: Role,
    file_format: FileFormat,
    python: PathLike | None,
) -> Solver:
    """The one solver that the arguments point at."""
    require_one_of("role", role, get_args(Role))
    require_one_of("file_format", file_format, get_args(FileFormat))
    if [solver, command, peer].count(None) != 2:
        raise InputError("name exactly one of a solver, a command and a peer")
    if peer is not None:
        require_one_of("peer", peer, PEERS)
        named = Solver(flag="peer", name=peer)
    elif command is not None:
        named = Solver(flag="command", name=command)
        if not shutil.which(program := named.words[0]):
            raise InputError(f"the solver cannot be started: {program} is not a program")
    elif callable(solver):
        named = Solver(flag="solver", name=reference_to(solver), function=solver)
    else:
        named = Solver(flag="solver", name=str(solver))
    if role != "solver" and (peer or named.is_one_shot):
        raise InputError(f"only a function or a long-lived command can be audited as {role}")
    if file_format != "json" and not named.is_one_shot:
        raise InputError("a file format goes with a command that has {} for the file")
    if python is not None and not (peer or isinstance(solver, str)):
        raise InputError(
            "--python goes with a peer, or a solver named as FILE.py:NAME or MODULE:NAME"
        )
    interpreter = None if python is None else _interpreter(python)
    return replace(named, role=role, file_format=file_format, python=interpreter)


def _interpreter(python: PathLike) -> str:
    """A Python, or the folder of a virtual environment. Links are kept: they pick the latter."""
    if not (found := shutil.which(Path(python, "bin", "python")) or shutil.which(python)):
        raise InputError(f"the solver cannot be started: {python} is not a program")
    test = f"import sys; sys.exit(37 * (sys.version_info < {OLDEST_PYTHON}))"
    with suppress(OSError):  # starting it says why
        if subprocess.run([found, "-c", test], input=b"", capture_output=True).returncode == 37:
            raise InputError(
                "{} is too old; a solver needs Python {}.{}".format(python, *OLDEST_PYTHON)
            )
    return str(found)


def fit_scope(solver: Solver, scope: Scope, problem_given: bool) -> Scope:
    """The scope, narrowed to what a peer or a file format can take."""
    if solver.file_format != "json":
        scope = scope if problem_given else replace(scope, problem="no-closures")
        if scope.has_closures:
            raise InputError(f"{solver.file_format} has no closures; use no-closures or strict")
        if scope.capacities and not solver.file_format.endswith(
            ("-capacities", "-groups", "partition")
        ):
            raise InputError(f"{solver.file_format} has no capacities; use bracketed-capacities")
        if scope.groups and solver.file_format != "bracketed-groups":
            raise InputError(f"{solver.file_format} has no groups; use bracketed-groups")
    if solver.flag != "peer":
        return scope
    peer = PEERS[solver.name]
    scope = scope if problem_given else replace(scope, problem=peer.problems[0])
    scope = replace(scope, notion=peer.notions[0]) if scope.notion == "strong" else scope
    require_one_of(f"for {solver.name}, the problem", scope.problem, peer.problems)
    require_one_of(f"for {solver.name}, the notion", scope.notion, peer.notions)
    if scope.capacities and not peer.capacities:
        raise InputError(f"{solver.name} does not take capacities")
    if scope.groups and not peer.groups:
        raise InputError(f"{solver.name} does not take groups")
    scope = replace(scope, groups=peer.groups)
    return replace(scope, complete=True, equal_sides=True) if peer.balanced else scope


def own_cases(sources: Iterable[Source], scope: Scope, one_sided: bool) -> dict[str, AuditCase]:
    """The user's instances by name. A folder stands for the files in it."""
    named: dict[str, Source] = {}
    for source in sources:
        if isinstance(source, Instance | Mapping):
            named[str(len(named) + 1)] = source
        elif Path(source).is_dir():
            paths = [p for p in sorted(Path(source).iterdir()) if p.is_file() and p.name[0] != "."]
            named |= {str(path): path for path in paths}
        else:
            named[str(source)] = source
    if not named:
        raise InputError("there are no instances to audit on")
    found = {name: _own_case(source, one_sided) for name, source in named.items()}
    for name, case in found.items():
        if objection := scope.objection(case.market):
            raise InputError(f"instance {name} is outside what the audit was told: {objection}")
    return found


def _own_case(source: Source, one_sided: bool) -> AuditCase:
    if isinstance(source, Instance) or (isinstance(source, Mapping) and not one_sided):
        return AuditCase(as_instance(source))
    if isinstance(source, Mapping):
        return case_as_written(lists_of(source))
    if not one_sided:
        return AuditCase(load(source))
    with reading(source):
        return case_as_written(read_lists(source))
