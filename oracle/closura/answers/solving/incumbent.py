"""The best that a search for an optimum has found so far, as a claim for the judge."""

from dataclasses import replace

from closura_impl.optimum.optimiser import Bound
from closura_spec.extension.objectives import Objective
from closura_spec.paper.model import Matching
from closura_spec.rewriting.assertions import (
    Assertion,
    Brief,
    Costs,
    Figure,
    Question,
    Scores,
    Stable,
)
from closura_spec.rewriting.certificates import Certificate, Support
from closura_spec.rewriting.grounds import Grounds


class Incumbent:
    """A stable matching, and a bound on each objective. None of it is believed."""

    def __init__(
        self, question: Question, matching: Matching, certificate: Certificate, grounds: Grounds
    ) -> None:
        self.question, self.matching, self.certificate = question, matching, certificate
        self.instance = grounds.reduction.instance
        self.bounds = [Bound(grounds.ceiling(objective), None) for objective in question.objectives]
        self.listing: Support | None = None
        """For the cost: all that do as well by the objectives, and why there are no more."""

    def claim(self, is_optimal: bool) -> Brief:
        """That these are the matching's values and bounds, with the evidence."""
        objectives, matching = self.question.objectives, self.matching
        assertions: list[Assertion] = [Stable(matching)]
        if objectives:
            values = [_figure(o, o.score(self.instance, matching)) for o in objectives]
            bounds = list(map(_figure, objectives, (bound.score for bound in self.bounds)))
            assertions.append(Scores(matching, values, bounds, is_optimal))
        if self.question.cost is not None:
            assertions.append(Costs(matching, None, is_optimal))
        return Brief(assertions, self._evidence())

    def _evidence(self) -> Certificate:
        bounds = self.certificate.bounds
        if any(refutations := [bound.refutation for bound in self.bounds]):
            bounds = replace(bounds, refutations=refutations)
        supports = {} if self.listing is None else {"cost": self.listing}
        return replace(self.certificate, bounds=bounds, supports=supports)


def _figure(objective: Objective, score: int) -> Figure:
    return Figure(objective.value(score), objective.value(score))
