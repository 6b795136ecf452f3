"""The steps in order: try cases until one shows something new, shrink it, and go on."""

import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from fnmatch import fnmatchcase
from functools import partial
from itertools import islice

from closura.auditing.asking.budget import Budget
from closura.auditing.asking.connection import Connection
from closura.auditing.bugs import Bug, Sighting, blame
from closura.auditing.diagnosis import Confirmation, Diagnosis
from closura.auditing.judging.oracle_view import OracleView, Skipped
from closura.auditing.judging.replies import Declined, Examiner, Exchange, Finding
from closura.auditing.ledger import Ending, Ledger
from closura.auditing.plan import Plan
from closura.auditing.reporting.coverage import features
from closura.auditing.sources import Made, cases_of
from closura.errors import Undecided
from closura.generating.scope import USUAL_SIZE, size_of
from closura.running.workers import Workers
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_spec.paper.model import Matching

AHEAD = 24
"""Cases that are made and posted together, while the solver works on those before."""

MOST_WAITING = 60
"""The seconds that a search with no time limit spends on time-outs."""

Posted = tuple[Made, list[Matching] | str]
"""A case, with what an enumerator must list, or with why it is not asked."""


class Loop:
    """One audit, from the solver's start to the end of its time."""

    def __init__(self, plan: Plan, progress: Callable[[str, float], None]) -> None:
        self.plan, self.cases, self.ledger = plan, cases_of(plan), Ledger()
        self.ending = Ending()
        self._progress, self._shown, self._share = progress, 0.0, 0.0
        self._confirming: list[Confirmation] = []

    @property
    def is_finished(self) -> bool:
        """Whether no case is left."""
        return self.ledger.part == self.cases.parts

    def run(self, seconds: float | None, workers: Workers) -> None:
        plan, began = self.plan, time.monotonic()
        try:
            with Connection(plan.solver, plan.scope) as connection:
                connection.require_start(plan.case_timeout)
                self.budget = Budget(seconds, plan.case_timeout, began)
                connection.end = self.budget.end
                while self._goes_on():
                    if news := self._search(connection, workers):
                        self._shrink(news, connection)
                for confirmation in self._confirming:
                    confirmation.settle()
        except OutOfTime:
            pass
        except KeyboardInterrupt:
            self.ending = Ending("it was interrupted", interrupted=True)
        except Undecided as error:
            self.ending = Ending(str(error), complete=False)
        finally:
            for confirmation in self._confirming:
                confirmation.close()
        if plan.sweep and not self._has_swept_all():
            self.ending = self.ending._replace(complete=False)

    def _has_swept_all(self) -> bool:
        left_out = self.ledger.outcomes["skipped"] + self.ledger.outcomes["shunned"]
        return self.is_finished and not left_out

    def _goes_on(self) -> bool:
        plan, ledger = self.plan, self.ledger
        has_waited_long = ledger.milliseconds["waiting"] > 1000 * MOST_WAITING
        if plan.fail_fast and ledger.bugs:
            self.ending = Ending("it was told to stop at the first fault")
        elif self.budget.seconds is None and plan.instances is None and has_waited_long:
            self.ending = Ending(f"time-outs took over {MOST_WAITING} seconds")
        is_late = ledger.tried > 0 and not self.budget.search.left
        return not (self.ending.reason or is_late or self.is_finished or ledger.tried == plan.cases)

    def _search(self, connection: Connection, workers: Workers) -> Sighting | None:
        """Try some more cases. Workers start afresh after any news, and most of it comes early."""
        ledger, is_early = self.ledger, self.cases.is_early(self.ledger)
        is_overdue = is_early and self.budget.share_spent > 1 / 4
        if is_early and ledger.mixed_from is None and (ledger.bugs or is_overdue):
            ledger.mixed_from = ledger.tried
        if not (workers.is_serial or is_early or (self.plan.sweep and self.plan.cases)):
            return self._search_with(workers)

        def goes_on() -> bool:
            self._tend()
            must_mix = ledger.mixed_from is None and self.budget.share_spent > 1 / 4
            must_rethink = is_early and (must_mix or not self.cases.is_early(ledger))
            return self._goes_on() and not must_rethink

        return Pass(self.plan, ledger, connection).run(self.cases.rest_of_part(ledger), goes_on)

    def _search_with(self, workers: Workers) -> Sighting | None:
        def task(part: int) -> Callable[[], tuple[Ledger, Sighting | None]]:
            limits = self.budget.search.left, self.budget.end.left
            sent = None if workers.scheduler else time.time()
            return partial(_try_part, self.plan, self.ledger.for_part(part), limits, sent)

        parts = range(self.ledger.part, self.cases.parts)
        with closing(workers.run(map(task, parts), self.budget.search)) as results:
            for part, (later, news) in zip(parts, results, strict=True):
                self.ledger.absorb(later)
                self._tend()
                if news or later.part == part or not self._goes_on():
                    return news
        return None

    def _tend(self) -> None:
        """Now and then: show the progress, and settle the hangs that have had their time."""
        if time.monotonic() - self._shown > 0.05:
            self._shown, ledger = time.monotonic(), self.ledger
            self._show(f"{ledger.outcomes['judged']:,} cases, {ledger.blamed.total():,} wrong")
            for confirmation in self._confirming:
                if confirmation.is_due:
                    confirmation.settle()

    def _show(self, remark: str) -> None:
        share = max(self.cases.share_done(self.ledger), self.budget.share_spent)
        self._share = min(1, max(self._share, share))
        self._progress(remark, self._share)

    def _shrink(self, news: Sighting, connection: Connection) -> None:
        plan, ledger, began = self.plan, self.ledger, time.monotonic()
        self._show(f"shrinking a fault: {news.finding.kind}")
        seconds = self.budget.for_shrinking(plan.fail_fast or self.is_finished)
        if (index := blame(ledger.bugs, news.finding, news.case)) is None:
            ledger.blamed[len(ledger.bugs)] = 1
            ledger.bugs.append(bug := Bug(news, news))
            try:
                Diagnosis(plan, ledger, bug, connection, seconds).run()
            finally:
                if bug.is_hang:
                    self._confirming.append(Confirmation(plan, bug, connection))
            if bug.is_hang and size_of(news.case.instance) > USUAL_SIZE:
                self._confirming[-1].settle()
                if bug.only_slow:
                    self._excuse_as_slow(news)
        elif quality := (bug := ledger.bugs[index]).lacks(news):
            bug.keep(news)
            Diagnosis(plan, ledger, bug, connection, seconds).improve(quality)
        self.budget.charge_shrinking(time.monotonic() - began)

    def _excuse_as_slow(self, news: Sighting) -> None:
        """A large case on which the solver is only slow is no fault, and is not judged."""
        ledger, truth = self.ledger, OracleView(news.case.market, self.plan.scope.notion)
        truth.matching = news.right
        del ledger.bugs[-1], ledger.blamed[len(ledger.bugs)]
        ledger.coverage -= Counter(features(news.name, truth))
        ledger.outcomes.update({"judged": -1, "only slow": 1})
        ledger.slow_at = size_of(news.case.instance)


class Pass:
    """A run through consecutive cases: each is posted, judged and entered in the ledger."""

    def __init__(self, plan: Plan, ledger: Ledger, connection: Connection) -> None:
        self.plan, self.ledger, self.connection = plan, ledger, connection
        self.examiner = Examiner(connection, plan.promise)

    def run(self, cases: Iterator[Made], goes_on: Callable[[], bool]) -> Sighting | None:
        """Go on to the end of a part, or to a case that is to be shrunk, which is returned."""
        ledger, last = self.ledger, time.monotonic()
        self.connection.withdraw()
        for made, every in self._posted(cases):
            news, outcome = None, every if isinstance(every, str) else "judged"
            try:
                if not isinstance(every, str):
                    news = self._enter(made, self._hear(made, every))
            except Skipped as reason:
                outcome = "declined" if isinstance(reason, Declined) else "skipped"
            ledger.outcomes[outcome] += 1
            ledger.done += 1
            if (spent := int(1000 * (time.monotonic() - last))) > 0:
                ledger.milliseconds["searching"] += spent
                last += spent / 1000
            if news or not goes_on():
                return news
        ledger.part, ledger.done = ledger.part + 1, 0
        return None

    def _posted(self, cases: Iterator[Made]) -> Iterator[Posted]:
        ahead: deque[Posted] = deque()
        fewest, batch_size = (2, 4) if self.ledger.hanging else (AHEAD, AHEAD)
        while True:
            if len(ahead) < fewest:
                batch = []
                for made in islice(cases, batch_size):
                    batch.append(self._prepared(made))
                    if size_of(made.case.instance) > USUAL_SIZE:
                        break
                self.connection.post(made.case for made, why in batch if not isinstance(why, str))
                ahead += batch
            if not ahead:
                return
            yield ahead.popleft()

    def _prepared(self, made: Made) -> Posted:
        ledger, case = self.ledger, made.case
        if ledger.is_wary and self.plan.instances is None:
            is_doomed = any(bug.needs and bug.may_strike(case) for bug in ledger.hanging)
            if is_doomed or ledger.hangs[case.shape] > 1:
                return made, "shunned"
        try:
            return made, self.examiner.prepare(case)
        except Skipped:
            return made, "skipped"

    def _hear(self, made: Made, every: list[Matching]) -> Exchange:
        """Once any case has hung, the limit is shorter. No new fault rests on that alone."""
        plan, ledger, case, began = self.plan, self.ledger, made.case, time.monotonic()
        seconds = plan.case_timeout
        if (ledger.hanging or ledger.hangs) and plan.instances is None:
            seconds = min(seconds, self.connection.hurried(case))
        try:
            trial = self.examiner.hear(case, every, seconds)
            if trial.hung and seconds < plan.case_timeout and self._is_new(made, trial):
                with self.connection.another() as patient:
                    trial = Examiner(patient, plan.promise).ask(case, plan.case_timeout)
                if trial.reply is not None:
                    self.connection.slowest += seconds
        except OutOfTime:
            if (silence := time.monotonic() - began) > self.connection.hurried(case, 1):
                waited = f"{silence:.0f} s for an answer to {made.name}"
                raise Undecided(f"the time ran out after a wait of {waited}") from None
            raise
        if trial.hung and not self._is_new(made, trial):
            ledger.milliseconds["waiting"] += int(1000 * (time.monotonic() - began))
        ledger.note_hang(case, trial.hung)
        return trial

    def _enter(self, made: Made, trial: Exchange) -> Sighting | None:
        """Count a judged case. Return it if it shows a new bug, or is a wanted example of one."""
        ledger, finding = self.ledger, trial.finding
        ledger.coverage.update(features(made.name, trial.truth))
        if made.labelled:
            shape = made.case.shape
            ledger.swept.update({(shape, "classes"): 1, (shape, "labelled"): made.labelled})
        if finding is None:
            return None
        if excuses := self._excuses(made.name, finding):
            ledger.excused.update(excuses)
            return None
        sighting = Sighting(made.name, made.case, trial.reply, finding, trial.right)
        if (index := blame(ledger.bugs, finding, made.case)) is None:
            return sighting
        ledger.blamed[index] += 1
        return sighting if ledger.bugs[index].lacks(sighting) else None

    def _is_new(self, made: Made, trial: Exchange) -> bool:
        finding = trial.finding
        if finding is None or self._excuses(made.name, finding):
            return False
        return blame(self.ledger.bugs, finding, made.case) is None

    def _excuses(self, name: str, finding: Finding) -> list[str]:
        labels = name, name.partition("/")[2], finding.kind
        return [e for e in self.plan.known_failures if any(fnmatchcase(x, e) for x in labels)]


def _try_part(
    plan: Plan, ledger: Ledger, limits: tuple[float, float], sent: float | None
) -> tuple[Ledger, Sighting | None]:
    """A worker's task. On this machine, the time since it was `sent` counts against its limits."""
    queued = 0 if sent is None else time.time() - sent
    search, end = (Deadline(max(0, limit - queued)) for limit in limits)
    with Connection(plan.solver, plan.scope) as connection, suppress(OutOfTime):
        connection.end = end
        cases = cases_of(plan).rest_of_part(ledger)
        return ledger, Pass(plan, ledger, connection).run(cases, lambda: search.left > 0)
    return ledger, None
