"""An audit's main loop: search until something is new, look into it, and go on."""

import sys
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from functools import partial
from math import inf
from time import monotonic

from closura.answers.solving import deadline_of
from closura.auditing.bugs import Known
from closura.auditing.cases import Plan
from closura.auditing.coverage import features, tabulate
from closura.auditing.describing import describe
from closura.auditing.faults import Investigation
from closura.auditing.judging import HANG
from closura.auditing.report import Report, numbered
from closura.auditing.searching import Results, Search, Sighting, search_shard
from closura.auditing.solvers import Connection
from closura.auditing.truth import Truth
from closura.errors import Undecided
from closura.formats.storage import PathLike
from closura.generating.scope import USUAL_SIZE, size_of
from closura.running.workers import Workers
from closura_impl.deadline import Deadline

SHARD = 2000
"""Cases for which a worker starts the solver once."""

MOST_WAITING = 60
"""The seconds that a search with no time limit spends on time-outs."""


class Hunt:
    """Holds all that was found so far, so that an interruption loses nothing."""

    def __init__(
        self,
        plan: Plan,
        seconds: float | None,
        cases: int | None,
        progress: Callable[[str, float], None],
    ) -> None:
        self.plan, self.seconds, self.progress = plan, seconds, progress
        self.numbers = range(cases or sys.maxsize)
        self.results, self.known = Results(), Known()
        self.found: list[Investigation] = []
        self.interrupted, self.complete = False, True
        self.stopped: str | None = None
        self._shown = 0.0

    def run(self, workers: Workers) -> None:
        """Shrinking counts against the time limit, but the search keeps at least half of it."""
        try:
            with Connection(self.plan.solver, self.plan.scope) as connection:
                connection.require_start(self.plan.case_timeout)
                self.deadline = deadline_of(self.seconds)
                spare = (self.seconds or 0) / 2
                while not self.stopped:
                    self._search(connection, workers)
                    if (news := self.results.news) is None:
                        return
                    self.results.news, began, left = None, monotonic(), self.deadline.left
                    if news.finding.symptom == HANG:  # the wait for it counts as shrinking does
                        began, left = began - self.plan.case_timeout, left + self.plan.case_timeout
                    self._look_into(news, connection)
                    charged = min(spare, monotonic() - began)
                    spare -= charged
                    self.deadline = Deadline(None if left == inf else max(0, left - charged))
                    if self.plan.fail_fast and self.found:
                        self.stopped = "it was told to stop at the first fault"
        except KeyboardInterrupt:
            self.interrupted, self.stopped = True, "it was interrupted"
        except Undecided as error:
            self.complete, self.stopped = False, str(error)

    def _search(self, connection: Connection, workers: Workers) -> None:
        plan, results = self.plan, self.results
        numbers = self.numbers[results.counts["tried"] :]
        if not numbers or (numbers.start and not self.deadline.left):
            return
        # Most news comes with the first cases, and workers start afresh after each.
        early = len(plan.fixed) if plan.instances is None else 0
        if here := numbers if workers.is_serial else self.numbers[numbers.start : early]:
            Search(plan, connection, self.known, results).run(here, self.deadline, self._go_on)
            numbers = numbers[len(here) :]
        if not numbers or results.news or self.stopped or (here and not self.deadline.left):
            return

        def shard(start: int) -> Callable[[], Results]:
            left = None if self.seconds is None else self.deadline.left
            return partial(
                search_shard, plan, self.known, self.numbers[start : start + SHARD], left
            )

        with closing(workers.run(map(shard, numbers[::SHARD]), self.deadline)) as shards:
            for later in shards:
                results.extend(later)
                if results.news or not self._go_on() or not self.deadline.left:
                    return

    def _go_on(self) -> bool:
        if monotonic() - self._shown > 0.05:
            self._shown, counts = monotonic(), self.results.counts
            spent = 1 - self.deadline.left / self.seconds if self.seconds else 0
            remark = f"{counts['judged']:,} cases, {self.results.failures.total():,} wrong"
            self.progress(remark, max(counts["tried"] / len(self.numbers), spent))
        if (
            self.seconds is None
            and self.plan.instances is None
            and self.results.waited > MOST_WAITING
        ):
            self.stopped = f"time-outs took over {MOST_WAITING} seconds"
        return not self.stopped

    def _look_into(self, news: Sighting, connection: Connection) -> None:
        instance, slow_at = news.case.instance, self.known.slow_at
        self.progress(f"shrinking a fault: {news.finding.kind}", 1)
        if (index := self.known.blame(news.finding, instance)) is not None:
            self.found[index].take_whole(news)
        else:
            self.results.failures[index := len(self.found)] = 1
            self.found.append(Investigation(self.plan, self.known, news))
            self.found[index].run(connection)
            if self.found[index].only_slow and size_of(instance) > USUAL_SIZE:
                del self.found[index], self.results.failures[index]
                truth = Truth(instance, self.plan.scope.notion)
                truth.matching = news.right
                self.results.tally -= Counter(features(news.name.partition("/")[0], truth))
                self.results.counts["judged"] -= 1
                slow_at = size_of(instance)
        self.known = Known(tuple(found.bug for found in self.found), slow_at)

    def report(self, folder: PathLike | None) -> Report:
        """What was found. Cases too large to read are saved in the folder."""
        plan, results = self.plan, self.results
        counts: Counter[Investigation] = Counter()
        for index, found in enumerate(self.found):
            counts[next(filter(found.repeats, counts), found)] += results.failures[index]
        names = numbered(found.original.finding.kind for found in counts)
        return Report(
            solver=plan.solver.name,
            problem=plan.scope.problem,
            notion=plan.scope.notion,
            seed=plan.seed,
            cases=results.counts["judged"],
            skipped=results.counts["skipped"],
            faults=tuple(
                describe(found, count, next(names), folder) for found, count in counts.items()
            ),
            known_failures={entry: results.excused[entry] for entry in plan.known_failures},
            coverage=tabulate(results.tally),
            interrupted=self.interrupted,
            declined=results.counts["declined"],
            shunned=results.counts["shunned"],
            slow_at=self.known.slow_at,
            stopped=self.stopped,
            complete=self.complete,
        )
