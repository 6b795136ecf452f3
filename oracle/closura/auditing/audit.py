"""`audit` and `assert_correct`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from closura.auditing.asking.connection import Function, Role
from closura.auditing.asking.peers import PEERS
from closura.auditing.judging.promises import Promise, Ratio
from closura.auditing.loop import Loop
from closura.auditing.plan import (
    CASE_TIMEOUT,
    FileFormat,
    Plan,
    Source,
    fit_scope,
    name_solver,
    own_cases,
)
from closura.auditing.reporting.from_ledger import report_of
from closura.auditing.reporting.report import Report
from closura.formats.files.storage import PathLike
from closura.generating.scope import Problem, Scope
from closura.lists.goals import Cost
from closura.running.workers import Workers
from closura_spec.extension.notions import Notion


def audit(
    solver: Function | str | None = None,
    *,
    command: str | None = None,
    peer: str | None = None,
    role: Role = "solver",
    file_format: FileFormat = "json",
    problem: Problem | None = None,
    notion: Notion = "strong",
    capacities: bool = False,
    groups: bool = False,
    complete: bool = False,
    equal_sides: bool = False,
    non_empty: bool = False,
    solvable: bool = False,
    max_size: int = 60,
    doctor_optimal: bool = False,
    hospital_optimal: bool = False,
    objective: str | Iterable[str] = (),
    ratio: Ratio | None = None,
    python: PathLike | None = None,
    large_cases: PathLike | None = None,
    instances: Iterable[Source] | None = None,
    known_failures: Iterable[str] = (),
    seed: int = 0,
    time: float | None = None,
    cases: int | None = None,
    case_timeout: float = CASE_TIMEOUT,
    fail_fast: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[str, float], None] | None = None,
    one_sided: bool = False,
    cost: Cost | str | None = None,
    sweep: tuple[int, int] | None = None,
) -> Report:
    """Search for instances on which a solver is wrong, and shrink what is found.

    The solver runs in a process of its own. Ctrl-C ends the search and returns the report.

    Args:
        solver: A function, or its name as "FILE.py:NAME" or "MODULE:NAME".
        command: A program that speaks JSON lines, or one that takes a file where `{}` stands.
        peer: A published solver, such as "algmatch-smt-men".
        role: A "solver" finds one stable matching, an "enumerator" all of them, and a
            "checker" says whether a given matching is stable.
        file_format: The format of the file that a command takes.
        problem: What the solver accepts: "general" (the default, but a peer has its own),
            "separated", "degree-two", "no-closures", "envy-free", "envy-free-complete" or
            "strict".
        notion: "strong", "weak" or "super". A peer that knows only one has that as its default.
        capacities: Give hospitals any number of seats.
        groups: Let hospitals share seats.
        complete: Give complete lists only.
        equal_sides: Give as many doctors as hospitals.
        non_empty: Give no empty list or side.
        solvable: Give only instances that have a stable matching.
        max_size: The most agents a side.
        doctor_optimal: Demand the doctor-optimal matching wherever there is one.
        hospital_optimal: The same for the hospitals.
        objective: Demand a stable matching that is best by these objectives, as in `solve`.
        ratio: Accept this share of the best size or weight, such as "2/3".
        python: The interpreter of the solver's own environment, which need not have Closura.
        large_cases: The folder for cases too large to read; by default a temporary one.
        instances: Instances, files or folders to try instead of Closura's own cases.
        known_failures: Patterns for the case names and fault kinds to excuse.
        seed: The seed of the generators.
        time: Seconds in all; by default 30, unless `cases`, `instances` or `sweep` sets an end.
        cases: How many cases to try.
        case_timeout: Seconds that the solver has for one case.
        fail_fast: Stop searching at the first fault.
        jobs: Local processes to search on.
        scheduler: The address of a Dask scheduler to search on instead.
        progress: Called with a remark and the share of the search that is done.
        one_sided: Leave entries in the lists that the other side does not return.
        cost: Demand the least cost, after any objectives: a function as in `solve`, or its name.
        sweep: Try one instance of each symmetry class, of up to so many doctors and hospitals.

    Raises:
        InputError: If the solver cannot be started.
    """
    named = name_solver(solver, command, peer, role, file_format, python)
    scope = fit_scope(named, Scope.among(locals()), problem is not None)
    promise = Promise.of(doctor_optimal, hospital_optimal, objective, ratio, cost)
    if peer and not promise:
        promise = Promise.of(False, False, PEERS[peer].objective, None, None)
    plan = Plan(
        solver=replace(named, weighted="weight" in promise.objective),
        scope=scope,
        seed=seed,
        promise=promise,
        cases=cases,
        case_timeout=case_timeout,
        fail_fast=fail_fast,
        known_failures=tuple(known_failures),
        one_sided=one_sided,
        sweep=None if sweep is None else (sweep[0], sweep[1]),
        instances=None if instances is None else own_cases(instances, scope, one_sided),
    )
    is_endless = time is None and cases is None and instances is None and sweep is None
    loop = Loop(plan, progress or (lambda *_: None))
    loop.run(30 if is_endless else time, Workers(jobs, scheduler))
    return report_of(plan, loop.ledger, loop.ending, large_cases)


def assert_correct(solver: Function | str | None = None, **options: Any) -> Report:
    """Audit a solver inside a test, and fail with the minimal counterexample.

    The arguments are those of `audit`. By default it tries 3,000 cases and stops at the first
    fault, so that the test does the same on every machine.
    """
    __tracebackhide__ = True
    bounded = options.keys() & {"time", "instances", "sweep"}
    report = audit(solver, **{"fail_fast": True, "cases": None if bounded else 3000, **options})
    if report.interrupted:
        raise KeyboardInterrupt
    if not report.passed:
        raise AssertionError(f"\n{report}")
    return report
