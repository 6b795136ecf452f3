"""Finding the evidence that an answer does not bring. The judge reads it like any other."""

from contextlib import suppress
from functools import cached_property

from closura.answers.advocacy.advocate import Advocate
from closura.answers.solving.checked_search import CheckedSearch, Progress, solution_in
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_spec.extension.demands import Demands, Side
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Matching
from closura_spec.rewriting.assertions import Brief, Question
from closura_spec.rewriting.certificates import Certificate


class EvidenceFinder:
    """The implementation, which does not start until it is asked something."""

    def __init__(
        self, advocate: Advocate, notion: Notion, deadline: Deadline, progress: Progress | None
    ) -> None:
        self.advocate, self.notion = advocate, notion
        self.deadline, self.progress = deadline, progress

    @cached_property
    def _search(self) -> CheckedSearch:
        return CheckedSearch(self.advocate, self.notion, self.deadline)

    def decide(self, demands: Demands) -> Matching | Certificate:
        """A stable matching that meets the demands, or evidence that there is none."""
        return self._search.settle(demands)

    def undominated(self, side: Side, demands: Demands, start: Matching) -> Matching:
        """A solution on which no other improves for the whole side."""
        *_, last = self._search.best_for_side("general", demands, side, start)
        return solution_in(last)

    def best(self, question: Question, start: Matching) -> Brief:
        """The best solution that is found in time, with its scores and their evidence."""
        claim = Brief()
        with suppress(OutOfTime, MemoryError, KeyboardInterrupt):
            for ruling in self._search.optimise("general", question, start, self.progress):
                claim = Brief(ruling.established, ruling.certificate)
        return claim
