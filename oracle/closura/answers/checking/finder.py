"""Finding the evidence that an answer does not bring. The judge reads it like any other."""

from contextlib import suppress
from functools import cached_property

from closura.answers.solving.checked_search import CheckedSearch, Progress, solution_in
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_spec.checker.certificates import Certificate
from closura_spec.checker.claims import Claim, Question
from closura_spec.checker.judge import Judge
from closura_spec.extension.demands import Demands, Side
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Matching


class EvidenceFinder:
    """The implementation, which does not start until it is asked something."""

    def __init__(
        self, judge: Judge, notion: Notion, deadline: Deadline, progress: Progress | None
    ) -> None:
        self.judge, self.notion, self.deadline, self.progress = judge, notion, deadline, progress

    @cached_property
    def _search(self) -> CheckedSearch:
        return CheckedSearch(self.judge, self.notion, self.deadline)

    def decide(self, demands: Demands) -> Matching | Certificate:
        """A stable matching that meets the demands, or evidence that there is none."""
        return self._search.settle(demands)

    def undominated(self, side: Side, demands: Demands, start: Matching) -> Matching:
        """A solution on which no other improves for the whole side."""
        *_, last = self._search.best_for_side("general", demands, side, start)
        return solution_in(last)

    def best(self, question: Question, start: Matching) -> Claim:
        """The best solution that is found in time, with its scores and their evidence."""
        claim = Claim()
        with suppress(OutOfTime, MemoryError, KeyboardInterrupt):
            for ruling in self._search.optimise("general", question, start, self.progress):
                claim = Claim(ruling.established, ruling.certificate)
        return claim
