"""From the first sighting of a fault to a minimal, reproducible one."""

import json
from contextlib import suppress
from typing import Any

from closura.answers.solving import solve
from closura.auditing.cases import Plan
from closura.auditing.judging import Skipped, try_case
from closura.auditing.replaying import regression_test, replay_command
from closura.auditing.report import Fault
from closura.auditing.searching import Sighting
from closura.auditing.solvers import Connection
from closura.generating.edits import Case
from closura.generating.shrinking import Shrinker
from closura.running.process import Failure
from closura_impl.deadline import Deadline

SHRINK_SECONDS = 15


class Investigation:
    """Holds the least sighting of one fault, so that an interruption loses nothing."""

    def __init__(self, plan: Plan, sighting: Sighting) -> None:
        self.plan, self.original = plan, sighting
        self.least = sighting
        self.minimal = False
        self.deterministic: bool | None = None

    def run(self, connection: Connection) -> None:
        """Shrink the case, and see whether the solver always treats it alike."""
        plan = self.plan
        hurried = min(plan.case_timeout, max(0.2, 5 * connection.slowest))

        def fails(case: Case, seconds: float = hurried) -> bool:
            sighting = self._sighting(connection, case, seconds)
            if sighting and case.weight <= self.least.case.weight:
                self.least = sighting
            return sighting is not None

        start = self.original.case
        shrinker = Shrinker(start, fails, Deadline(SHRINK_SECONDS))
        case = shrinker.shrink(self.original.right or frozenset())
        self.minimal = shrinker.minimal
        if self.original.finding.kind != "timeout":
            fails(case, plan.case_timeout)
            self.deterministic = self._is_repeatable(connection)
        elif case == start:
            self.least = self.original
        elif not fails(case, plan.case_timeout):
            self.least, self.minimal = self.original, False  # slow, but inside the real limit

    def _sighting(self, connection: Connection, case: Case, seconds: float) -> Sighting | None:
        """The same fault on another case, if it shows there."""
        if self.plan.scope.objection(case.instance):
            return None
        with suppress(Skipped):
            trial = try_case(connection, case, seconds, self.plan.doctor_optimal)
            old, new = self.original.finding, trial.finding
            if new and (new.kind, new.signature) == (old.kind, old.signature):
                return Sighting(self.original.name, case, trial.reply, new, trial.truth.matching)
        return None

    def _is_repeatable(self, connection: Connection) -> bool:
        """Ask again, in this process and in fresh ones with other hash seeds."""
        plan, seen = self.plan, {_gist(self.least.reply)}

        def ask(solver: Connection) -> None:
            try:
                seen.add(_gist(solver.ask(self.least.case, plan.case_timeout)))
            except Failure:
                seen.add(_gist(None))

        for _ in range(8):
            ask(connection)
        for hash_seed in 1, 2:
            with Connection(plan.solver, plan.scope, hash_seed) as fresh:
                ask(fresh)
        return len(seen) == 1

    def fault(self, count: int) -> Fault:
        """The fault, as far as it is known, which `count` cases showed."""
        plan, least = self.plan, self.least
        instance = least.case.instance
        return Fault(
            kind=least.finding.kind,
            instance=instance,
            explanation=least.finding.explanation,
            reply=least.reply,
            expected=solve(instance, notion=plan.scope.notion, doctor_optimal=plan.doctor_optimal),
            asked=least.case.matching,
            case=least.name,
            count=count,
            minimal=self.minimal,
            deterministic=self.deterministic,
            replay=replay_command(plan, instance),
            test=regression_test(plan, instance, least.finding.kind),
        )


def _gist(reply: dict[str, Any] | None) -> str:
    """A reply, apart from the order of its pairs and from any extra keys."""
    parts = [(reply or {}).get(key, "") for key in ("matching", "matchings", "stable")]
    return json.dumps(
        [sorted(map(str, p)) if isinstance(p, list) else p for p in parts], sort_keys=True
    )
