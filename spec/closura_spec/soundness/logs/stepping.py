"""How the steps of a log are tried: at its start, and after other steps."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from closura_spec.checker.judge import Judge
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.trees import Removals, cases_below
from closura_spec.extension.demands import NO_DEMANDS
from closura_spec.soundness.trial import Situation, Trial, accepted, pairs_left
from closura_spec.symbolic.notions import Values

Steps = Callable[[Situation], Iterable[Any]]


Replay = Callable[[Situation, Any], Case]


LONGEST = 3
"""The most doctors or pairs that a candidate lists."""


@dataclass(frozen=True)
class Stepping:
    """How to try one kind of step."""

    replay: Replay
    steps: Steps
    earlier: Sequence[Steps]
    """The kinds of step that leave something behind which it may use, beside their removals."""
    witness: Callable[[Situation, Any], Values] = lambda *_: {}

    def __call__(self, start: Situation) -> Iterator[Trial]:
        for log, at in self._logs(start):
            seen = set()
            for step in self.steps(at):
                if after := accepted(self.replay, start, [*log, step]):
                    gone, values = at.left - pairs_left(after.reduction), self.witness(at, step)
                    if gone and (values or gone not in seen):
                        seen.add(gone)
                        yield Trial(at, [*log, step], values | {"gone": at.of_pairs(gone)}, [after])

    def _logs(self, start: Situation) -> Iterator[tuple[list[Any], Situation]]:
        """No log; each of one step, if nothing is removed yet; or, when drawing, a long one."""
        yield [], start
        if start.rng is None and len(start.left) < len(start.edges):
            return
        log: list[Any] = []
        for steps in self.earlier:
            for step in steps(start):
                if after := accepted(self.replay, start, [*log, step]):
                    yield [*log, step], replace(start, case=after)
                    if start.rng is not None:
                        log.append(step)
                        if len(log) == LONGEST:
                            return


def as_log(at: Situation, log: Any) -> Case:
    """As a certificate's own log, if nothing is removed yet; and otherwise inside a case."""
    if len(at.left) < len(at.edges):
        return cases_below(at.case, Removals(log))[0]
    judge = Judge(at.instance, at.notion)
    return judge.case(judge.reduce(0, Removals(log)), NO_DEMANDS)


def as_offers(at: Situation, offers: Any) -> Case:
    """As a node of a tree."""
    return cases_below(at.case, Removals(offers=offers))[0]
