"""What a form is, and the shapes that many share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from closura_spec.prover.logic import Formula, both, implies
from closura_spec.symbolic.paper import Paper

Constraint = Callable[[Any], Formula]


@dataclass(frozen=True)
class Form:
    """A statement's conclusion, about the unknowns of a `world`."""

    conclusion: Constraint
    subject: Constraint = lambda _: True
    """There is something for the conclusion to speak of."""
    printed: "Form | None" = None
    one_turn: Constraint | None = None
    """What gives the conclusion by induction over Algorithm 2, and speaks of one turn only.

    If it holds in a bounded world, the conclusion need not be unrolled.
    """
    world: Callable[[Any], Any] = Paper
    given: tuple[str, ...] = ()
    """Hypotheses on R and μ, where the plain statement ranges over those by itself."""
    says_more: bool = False
    """It speaks of every matching like the paper's σ, so it may fail where the statement holds."""


def whenever(
    condition: Constraint, claim: Constraint, subject: Constraint = lambda _: True, **more: Any
) -> Form:
    """The condition implies the claim. There is something to speak of only where it is met."""
    return Form(
        lambda s: implies(condition(s), claim(s)), lambda s: both(condition(s), subject(s)), **more
    )


def if_sigma_is_stable(claim: Constraint, subject: Constraint) -> Form:
    """A claim about any stable matching σ."""
    return whenever(lambda s: s.sigma_is_stable, claim, subject)
