"""`audit` and `assert_correct`."""

import sys
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from math import isinf
from typing import Any

from closura.answers.solving import deadline_of
from closura.auditing.cases import CASE_TIMEOUT, Plan
from closura.auditing.coverage import tabulate
from closura.auditing.faults import Investigation
from closura.auditing.planning import FileFormat, Source, fit_scope, name_solver, own_instances
from closura.auditing.report import Report
from closura.auditing.searching import Results, search, search_shard
from closura.auditing.solvers import Connection
from closura.auditing.worker import Function, Role
from closura.errors import InputError
from closura.generating.scope import Problem, Scope
from closura.running.workers import Workers
from closura_spec.notions import Notion

SHARD = 2000
"""Cases for which a worker starts the solver once."""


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
    complete: bool = False,
    equal_sides: bool = False,
    max_size: int = 60,
    doctor_optimal: bool = False,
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
            "separated", "degree-two", "no-closures", "envy-free" or "strict".
        notion: "strong", "weak" or "super".
        capacities: Give hospitals any number of seats.
        complete: Give complete lists only.
        equal_sides: Give as many doctors as hospitals.
        max_size: The most agents a side.
        doctor_optimal: Demand the doctor-optimal matching wherever there is one.
        instances: Instances, files or folders to try instead of Closura's own cases.
        known_failures: Patterns for the case names and fault kinds to excuse.
        seed: The seed of the generators.
        time: Seconds to search; by default 30, unless `cases` or `instances` bounds the search.
        cases: How many cases to try.
        case_timeout: Seconds that the solver has for one case.
        fail_fast: Stop searching at the first fault.
        jobs: Local processes to search on.
        scheduler: The address of a Dask scheduler to search on instead.
        progress: Called with a remark and the share of the search that is done.

    Raises:
        InputError: If the solver cannot be started.
    """
    named = name_solver(solver, command, peer, role, file_format)
    scope = fit_scope(named, Scope.among(locals()), problem_given=problem is not None)
    if (cases is not None and cases < 1) or not case_timeout > 0:
        raise InputError("the number of cases and the time for each must be positive")
    plan = Plan(
        solver=named,
        scope=scope,
        seed=seed,
        doctor_optimal=doctor_optimal,
        case_timeout=case_timeout,
        fail_fast=fail_fast,
        known_failures=tuple(known_failures),
        instances=None if instances is None else own_instances(instances, scope),
    )
    if instances is not None:
        cases = min(cases or sys.maxsize, len(plan.fixed))
    seconds = 30 if time is None and cases is None else time
    return _run(plan, seconds, cases, Workers(jobs, scheduler), progress or (lambda *_: None))


def _run(
    plan: Plan,
    seconds: float | None,
    cases: int | None,
    workers: Workers,
    progress: Callable[[str, float], None],
) -> Report:
    results, numbers, interrupted = Results(), range(cases or sys.maxsize), False
    investigations: dict[str, Investigation] = {}

    def show() -> None:
        share = max(results.cases / len(numbers), 1 - deadline.left / seconds if seconds else 0)
        progress(f"{results.cases:,} cases, {results.failures.total():,} wrong", share)

    def shard(start: int) -> Callable[[], Results]:
        left = None if isinf(deadline.left) else deadline.left
        return partial(search_shard, plan, numbers[start : start + SHARD], left)

    try:
        with Connection(plan.solver, plan.scope) as connection:
            connection.require_start(plan.case_timeout)
            deadline = deadline_of(seconds)
            if workers.is_serial:
                search(plan, connection, numbers, deadline, results, show)
            else:
                with closing(workers.run(map(shard, numbers[::SHARD]))) as shards:
                    for later in shards:
                        results.extend(later)
                        show()
                        if results.final:
                            break
            for kind, sighting in results.first.items():
                progress(f"shrinking a fault: {kind}", 1)
                investigations[kind] = Investigation(plan, sighting)
                investigations[kind].run(connection)
    except KeyboardInterrupt:
        interrupted = True
    return Report(
        solver=plan.solver.name,
        problem=plan.scope.problem,
        notion=plan.scope.notion,
        seed=plan.seed,
        cases=results.cases,
        skipped=results.skipped,
        faults=tuple(
            investigations.get(kind, Investigation(plan, sighting)).fault(results.failures[kind])
            for kind, sighting in results.first.items()
        ),
        known_failures={entry: results.known[entry] for entry in plan.known_failures},
        coverage=tabulate(results.tally),
        interrupted=interrupted,
    )


def assert_correct(solver: Function | str | None = None, **options: Any) -> Report:
    """Audit a solver inside a test, and fail with the minimal counterexample.

    The arguments are those of `audit`. By default it tries 3,000 cases and stops at the first
    fault, so that the test does the same on every machine.
    """
    __tracebackhide__ = True
    bounded = options.keys() & {"time", "instances"}
    report = audit(solver, **{"fail_fast": True, "cases": None if bounded else 3000, **options})
    if report.interrupted:
        raise KeyboardInterrupt
    if not report.passed:
        raise AssertionError(f"\n{report}")
    return report
