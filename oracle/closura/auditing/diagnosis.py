"""Step 5: from a sighting of a bug to a minimal, reproducible case, and to what triggers it."""

import json
from contextlib import suppress
from random import Random
from time import monotonic
from typing import Any

from closura.auditing.asking.connection import Connection
from closura.auditing.bugs import QUALITIES, Bug, Quality, Sighting
from closura.auditing.judging.oracle_view import Skipped
from closura.auditing.judging.replies import HANG, Examiner, Exchange
from closura.auditing.ledger import Ledger
from closura.auditing.plan import Plan
from closura.generating.scope import USUAL_SIZE, is_degenerate, size_of
from closura.generating.shrinking.edits import AuditCase
from closura.generating.shrinking.shrinker import MASK, Shrinker
from closura.generating.shrinking.traits import EMPTY, LONG, TRAITS, reordered
from closura.running.server import Failure
from closura_impl.processes.deadline import Deadline, OutOfTime

SHRINK_SECONDS = 15
"""For one bug. A hang gets a third of it, and so does a case that stays large."""


class Diagnosis:
    """One spell of work on a bug, which it improves in place. It may raise `OutOfTime`."""

    def __init__(
        self, plan: Plan, ledger: Ledger, bug: Bug, connection: Connection, seconds: float
    ) -> None:
        self.plan, self.ledger, self.bug, self.connection = plan, ledger, bug, connection
        self.seconds, self.began = min(seconds, SHRINK_SECONDS), monotonic()
        self.others = ledger.bugs[: next(i for i, own in enumerate(ledger.bugs) if own is bug)]

    def run(self) -> None:
        """Shrink without empty lists, see what that case needs, and go on while keeping that."""
        bug = self.bug
        bug.keep(bug.first)
        self._look_for_whole()
        if whole := bug.examples.get("whole"):
            bug.least = whole
            bug.minimal = self._shrink(whole, "whole")
        else:
            bug.minimal = self._shrink(bug.first, None)
            if self._look_for_whole():
                bug.minimal = self._shrink(bug.examples["whole"], "whole")
        bug.needs = self._needs(bug.typical)
        bug.find_floors()
        if "whole" in bug.examples and bug.minimal:
            bug.minimal = self._descend()
        if not bug.is_hang:
            self._try_again()
            if bug.least.right is None and "solvable" in bug.examples:
                self.improve("solvable")

    def improve(self, quality: Quality) -> None:
        """Shrink the bug's example with a quality. Its least case stays as it is."""
        bug, least = self.bug, self.bug.least
        try:
            if quality == "whole":
                bug.needs = []
            self._shrink(bug.examples[quality], quality)
            if quality == "whole":
                bug.needs = self._needs(bug.typical)
        finally:
            bug.least = least

    def _left(self, share: float = 1) -> float:
        return share * self.seconds - (monotonic() - self.began)

    def _look_for_whole(self) -> bool:
        variants = (remove(self.bug.least.case) for remove in TRAITS[EMPTY].removers)
        return "whole" not in self.bug.examples and any(
            not is_degenerate(case.sent) and self._sighting(case) for case in variants
        )

    def _shrink(self, start: Sighting, quality: Quality | None) -> bool:
        """Shrink among the cases with a quality. Return whether that was finished."""

        def fails(case: AuditCase) -> bool:
            is_dear = self.bug.is_hang or shrinker.best.weight[0] > MASK
            if is_dear and monotonic() - self.began > SHRINK_SECONDS / 3:
                raise OutOfTime
            if quality == "whole" and is_degenerate(case.sent):
                return False
            sighting = self._sighting(case)
            return sighting is not None and (quality is None or QUALITIES[quality](sighting))

        deadline = Deadline(max(self._left(), min(1, self.seconds / 3)))
        shrinker = Shrinker(start.case, fails, deadline, tidy=quality == "whole")
        self._settle(shrinker.shrink(start.right or frozenset(), walk=not self.bug.is_hang))
        return shrinker.minimal

    def _descend(self) -> bool:
        """Go on edit by edit, now through empty lists too."""
        deadline = Deadline(self.seconds / 3)
        shrinker = Shrinker(self.bug.least.case, lambda case: bool(self._sighting(case)), deadline)
        self.bug.minimal = False
        with suppress(OutOfTime):
            self._settle(shrinker.descend(walk=False))
        return shrinker.minimal

    def _settle(self, case: AuditCase) -> None:
        """Among cases of one weight, prefer the shrinker's, whose names are plain."""
        kept = self.bug.least, *self.bug.examples.values()
        if any(own.case is not case and own.case.weight == case.weight for own in kept):
            self._sighting(case)

    def _trial(self, case: AuditCase) -> Exchange | None:
        plan, ledger = self.plan, self.ledger
        most = max(plan.scope.max_size, size_of(self.bug.first.case.instance))
        meets_another_hang = not self.bug.is_hang and ledger.hangs[case.shape] > 2
        if meets_another_hang or not plan.admits(case, most):
            return None
        seconds = self.connection.hurried(case, 0.05 if ledger.hanging else 0.2)
        with suppress(Skipped):
            trial = Examiner(self.connection, plan.promise).ask(
                case, min(plan.case_timeout, seconds)
            )
            if not self.bug.is_hang:
                ledger.note_hang(case, trial.hung)
            return trial
        return None

    def _is_ours(self, trial: Exchange) -> bool:
        """Whether it shows the symptom, and no bug that was known before accounts for it."""
        finding = trial.finding
        if finding is None or finding.symptom != self.bug.first.finding.symptom:
            return False
        return not any(other.explains(finding, trial.case) for other in self.others)

    def _shows(self, case: AuditCase) -> bool | None:
        """Whether the bug shows on the case; None if something else is in the way."""
        if (trial := self._trial(case)) is None:
            return None
        return False if trial.finding is None else self._is_ours(trial) or None

    def _sighting(self, case: AuditCase) -> Sighting | None:
        """The bug on this case, if the case has its trigger and shows it. The least are kept."""
        bug = self.bug
        if not all(TRAITS[name].holds(case.sent) for name in bug.needs):
            return None
        trial = self._trial(case)
        if trial is None or trial.finding is None or not self._is_ours(trial):
            return None
        sighting = Sighting(bug.first.name, case, trial.reply, trial.finding, trial.right)
        if case.weight <= bug.least.case.weight:
            bug.least = sighting
        bug.keep(sighting)
        return sighting

    def _needs(self, case: AuditCase) -> list[str]:
        """The traits without which the solver is right about this case."""
        needs: list[str] = []
        for name, trait in TRAITS.items():
            if trait.holds(case.sent) and not (name == LONG and needs):
                variants = (remove(case) for remove in trait.removers)
                shown = {self._shows(own) for own in variants if not trait.holds(own.sent)}
                if True not in shown and (False in shown or name == EMPTY):
                    needs.append(name)
        return needs

    def _try_again(self) -> None:
        """Ask again: in this process, in fresh ones with other hash seeds, and in other orders."""
        plan, bug, case = self.plan, self.bug, self.bug.least.case
        seen, is_large = {_gist(bug.least.reply)}, case.weight[0] > MASK
        is_dear = is_large or 10 * self.connection.slowest > self.seconds

        def ask(solver: Connection) -> None:
            try:
                seen.add(_gist(solver.ask(case, plan.case_timeout)))
            except Failure:
                seen.add(_gist(None))

        for _ in range(1 if is_dear else 8):
            ask(self.connection)
        for hash_seed in (1,) if is_dear else (1, 2):
            with self.connection.another(hash_seed) as fresh:
                ask(fresh)
        bug.deterministic, rng = len(seen) == 1, Random(0)
        tries = range(2 if is_dear else 8) if bug.deterministic else ()
        bug.needs_order = any(self._shows(reordered(case, rng)) is False for _ in tries)


class Confirmation:
    """A shrunk hang, given its full time in a process of its own, while the search goes on.

    The solver is only slow if it ends on that case. So it is if the case stays large, and a
    smaller one took an eighth of the time allowed.
    """

    def __init__(self, plan: Plan, bug: Bug, beside: Connection) -> None:
        self.bug, self.case = bug, bug.least.case
        self.is_large = size_of(bug.first.case.instance) > USUAL_SIZE
        is_strained = beside.slowest > plan.case_timeout / 8
        self._shrunk = bug.least, bug.examples, bug.minimal
        self._connection: Connection | None = None
        self._due = Deadline(0)
        if size_of(self.case.instance) > USUAL_SIZE and is_strained:
            self._withdraw()
            self._find_slow()
        elif self.case != bug.first.case:
            self._withdraw()
            self._connection = beside.another()
            self._connection.post([self.case])
            self._due = Deadline(plan.case_timeout)

    @property
    def is_due(self) -> bool:
        return not self._due.left

    def settle(self) -> None:
        """Wait out what is left. If the audit's time ends first, the first sighting stands."""
        if self._connection is None:
            return
        try:
            self._connection.reply(max(0.01, self._due.left))
            self._find_slow()
        except Failure as failure:
            if (failure.kind, failure.signature) == HANG:
                self.bug.least, self.bug.examples, self.bug.minimal = self._shrunk
            else:
                self._find_slow()
        finally:
            self.close()

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def _withdraw(self) -> None:
        """Only the first sighting has had the full time so far."""
        self.bug.least, self.bug.examples, self.bug.minimal = self.bug.first, {}, False

    def _find_slow(self) -> None:
        self.bug.only_slow, self.bug.needs = True, []


def _gist(reply: dict[str, Any] | None) -> str:
    """A reply, apart from the order of its pairs and from any extra keys."""
    parts = [(reply or {}).get(key, "") for key in ("matching", "matchings", "stable")]
    return json.dumps(
        [sorted(map(str, p)) if isinstance(p, list) else p for p in parts], sort_keys=True
    )
