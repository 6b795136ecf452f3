"""The oracle's checked view of a case, worked out only as far as a verdict needs it."""

from collections.abc import Sequence
from functools import cached_property

from closura.answers.advocacy.advocate import Advocate
from closura.answers.solving.checked_search import CheckedSearch, solution_in
from closura.answers.solving.solve import solve
from closura.generating.scope import ORACLE_SECONDS
from closura.instance import Instance
from closura.lists.goals import Cost, cost_of
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_spec.extension.notions import Notion
from closura_spec.extension.objectives import Objective
from closura_spec.paper.model import Matching
from closura_spec.rewriting.assertions import Assertion, Brief, Question, Unsolvable
from closura_spec.rewriting.rulings import Ruling


class Skipped(Exception):
    """The case is not a fair one to ask, or to judge."""


class OracleView:
    """The removals at once, and the answer on demand. A stable reply saves the search for one."""

    def __init__(self, instance: Instance, notion: Notion) -> None:
        self.instance, self.notion = instance, notion
        self._search = CheckedSearch(Advocate(instance), notion, Deadline(None))
        self.certificate = self._search.certificate
        self.reduction = self._search.removals.reduction

    def rule(
        self,
        assertion: Assertion,
        rivals: Sequence[Matching] = (),
        objectives: tuple[Objective, ...] = (),
        cost: Cost | None = None,
    ) -> Ruling:
        """The judge's ruling on what a solver says, beside stable matchings that are known."""
        question = Question(self.notion, objectives=objectives, cost=cost_of(self.instance, cost))
        ruling = self._search.advocate.argue(question, Brief([assertion], rivals=rivals))
        if ruling.stopped is not None:
            raise Skipped
        return ruling

    @cached_property
    def matching(self) -> Matching | None:
        """A stable matching, or None if there is none. Raises `Skipped` if that takes too long."""
        self._search.allow(ORACLE_SECONDS)
        try:
            ruling = self._search.decide("auto")
        except (OutOfTime, MemoryError):
            raise Skipped from None
        return None if ruling.shown(Unsolvable) else solution_in(ruling)

    @cached_property
    def envy_free(self) -> Matching | None:
        """For a house allocation: one that houses every doctor without envy, if there is one."""
        answer = solve(self.instance)
        return answer.matching if answer.envy_free else None
