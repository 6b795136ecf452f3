"""Removals that the judge has accepted, and what their remaining pairs show at once."""

from dataclasses import dataclass, field

from closura_spec.checker.claims import Claim, Evidence
from closura_spec.checker.steps.cases import leaves_nothing_better
from closura_spec.checker.steps.prices import Prices
from closura_spec.checker.steps.trees import Exhausted
from closura_spec.extension.demands import Demands
from closura_spec.extension.objectives import Objective
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Matching


def ceiling(reduction: Reduction, objective: Objective) -> int:
    """No stable matching scores more than if each doctor took their worthiest edge, or none."""
    if objective.name not in ("size", "weight"):  # ranks only cost
        return 0
    instance, lists = reduction.instance, reduction.remaining.items()
    return sum(max([0, *(objective.worth(instance, d, h) for h in left)]) for d, left in lists)


@dataclass(frozen=True)
class Grounds:
    """A reduction, with the judge's `number` for it. If there is a `mu`, it came with these."""

    number: int
    reduction: Reduction
    mu: Matching | None = None
    established: tuple[tuple[Claim, Evidence], ...] = ()
    """The claim that they and μ meet (R1)-(R5)."""
    _ceilings: dict[Objective, int] = field(default_factory=dict)

    @property
    def words(self) -> tuple[str, ...]:
        """What was checked of them."""
        if self.established:
            return "R1", "R2", "R3", "R4", "R5"
        return ("removals",) if self.number else ()

    def ceiling(self, objective: Objective) -> int:
        """No stable matching scores more than this."""
        if objective not in self._ceilings:
            self._ceilings[objective] = ceiling(self.reduction, objective)
        return self._ceilings[objective]

    def plain_ending(self, demands: Demands) -> Exhausted | Prices | None:
        """What a certificate need not write down: that nothing better is left, or a ceiling."""
        is_about_mu = self.mu is not None and demands.somewhere_better_than == self.mu
        if is_about_mu or leaves_nothing_better(self.reduction, demands):
            return Exhausted()
        factors = [0] * len(demands.sums)
        for index, (total, least) in enumerate(demands.sums):
            if least > 0 and least > self.ceiling(total):
                factors[index] = 1
                return Prices({}, factors)
        return None
