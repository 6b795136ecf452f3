"""Trying a range of cases. The result of a range does not depend on who ran it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

from closura.auditing.cases import Plan
from closura.auditing.coverage import Tally, features
from closura.auditing.judging import Finding, Kind, Skipped, try_case
from closura.auditing.solvers import Connection
from closura.generating.edits import Case
from closura_impl.deadline import Deadline
from closura_spec.model import Matching


@dataclass(frozen=True)
class Sighting:
    """A case on which the solver went wrong."""

    name: str
    case: Case
    reply: dict[str, Any] | None
    finding: Finding
    right: Matching | None
    """The oracle's own stable matching, if there is one."""


@dataclass
class Results:
    """What some consecutive cases showed."""

    cases: int = 0
    skipped: int = 0
    tally: Tally = field(default_factory=Counter)
    first: dict[Kind, Sighting] = field(default_factory=dict)
    failures: Counter[Kind] = field(default_factory=Counter)
    known: Counter[str] = field(default_factory=Counter)
    """Failures that the known-failures list excuses, by its entry."""
    final: bool = False
    """Whether later cases are not to count."""

    def extend(self, later: "Results") -> None:
        """Take in the results of the cases that come next."""
        self.cases += later.cases
        self.skipped += later.skipped
        self.tally += later.tally
        self.first |= {kind: seen for kind, seen in later.first.items() if kind not in self.first}
        self.failures += later.failures
        self.known += later.known
        self.final = later.final


def search(
    plan: Plan,
    connection: Connection,
    numbers: range,
    deadline: Deadline,
    results: Results,
    after_case: Callable[[], None] = lambda: None,
) -> None:
    """Try the cases in order, adding to `results`. A time-out ends the search: each costs dear."""
    for number in numbers:
        if number and not deadline.left:
            results.final = True
            return
        name, case = plan.case(number)
        try:
            trial = try_case(connection, case, plan.case_timeout, plan.doctor_optimal)
        except Skipped:
            results.skipped += 1
            continue
        results.cases += 1
        results.tally.update(features(name.partition("/")[0], trial.truth))
        if finding := trial.finding:
            labels = name, name.partition("/")[2], finding.kind
            excuses = [e for e in plan.known_failures if any(fnmatchcase(x, e) for x in labels)]
            results.known.update(excuses)
            if not excuses:
                results.failures[finding.kind] += 1
                sighting = Sighting(name, case, trial.reply, finding, trial.truth.matching)
                results.first.setdefault(finding.kind, sighting)
                if plan.fail_fast or finding.kind == "timeout":
                    results.final = True
                    return
        after_case()


def search_shard(plan: Plan, numbers: range, seconds: float | None) -> Results:
    """Start the solver here and try a range of cases."""
    results = Results()
    with Connection(plan.solver, plan.scope) as connection:
        search(plan, connection, numbers, Deadline(seconds), results)
    return results
