"""The best that a search for an optimum has found so far, as a claim for the judge."""

from dataclasses import replace

from closura_impl.optimum.optimiser import Bound
from closura_spec.checker import claims
from closura_spec.checker.certificates import Certificate, Support
from closura_spec.checker.claims import Assertion, Claim, Figure, Question
from closura_spec.checker.facts import Grounds
from closura_spec.extension.objectives import Objective
from closura_spec.paper.model import Matching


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

    def claim(self, is_optimal: bool) -> Claim:
        """That these are the matching's values and bounds, with the evidence."""
        objectives, matching = self.question.objectives, self.matching
        assertions: list[Assertion] = [claims.Stable(matching)]
        if objectives:
            values = [_figure(o, o.score(self.instance, matching)) for o in objectives]
            bounds = list(map(_figure, objectives, (bound.score for bound in self.bounds)))
            assertions.append(claims.Scores(matching, values, bounds, is_optimal))
        if self.question.cost is not None:
            assertions.append(claims.Costs(matching, None, is_optimal))
        return Claim(assertions, self._evidence())

    def _evidence(self) -> Certificate:
        bounds = self.certificate.bounds
        if any(refutations := [bound.refutation for bound in self.bounds]):
            bounds = replace(bounds, refutations=refutations)
        supports = {} if self.listing is None else {"cost": self.listing}
        return replace(self.certificate, bounds=bounds, supports=supports)


def _figure(objective: Objective, score: int) -> Figure:
    return Figure(objective.value(score), objective.value(score))
