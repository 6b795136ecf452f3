"""The unknowns that the statements speak of, and their hypotheses by name."""

from collections.abc import Callable
from functools import cache, cached_property

from closura_spec.prover.logic import Formula, both, every, implies, no
from closura_spec.prover.universes import Set
from closura_spec.symbolic.digraph import Components
from closura_spec.symbolic.runs import Algorithm
from closura_spec.symbolic.state import Unknowns


class Paper(Unknowns):
    """The unknowns, with the words of sections 6 and 7."""

    @cached_property
    def x(self) -> Components:
        return Components(self)

    @cached_property
    def algorithm(self) -> Algorithm:
        return Algorithm(self)

    @cached_property
    def is_safe(self) -> Set:
        """R ⊆ E, with (R1) and (R5)."""
        is_stable = cache(self.is_stable)

        def body(r: Set) -> Formula:
            r1 = self.every_matching(lambda m: implies(is_stable(m), self.disjoint(m, r)))
            return both(self.within(r, self.edge), r1, self.in_order(r))

        return self.u.set(self.edge_sets, body)

    @cached_property
    def is_settled(self) -> Set:
        """R meets (R4), and some μ meets (R2) and (R3) with it."""
        return self.u.set(
            self.edge_sets,
            lambda r: both(self.is_calm(r), self.some_matching(lambda m: self.fits(r, m))),
        )

    @cached_property
    def ends_well(self) -> Set:
        """If Algorithm 2 halts at P, having found N and μ, then P and μ meet (R2)-(R5)."""

        def body(p: Set, n: Set) -> Formula:
            is_output = both(self.algorithm.halts(p, n), self.algorithm.is_maximum(p, self.mu))
            return implies(
                is_output, both(self.fits(p, self.mu), self.is_calm(p), self.in_order(p))
            )

        return self.u.set(self.edge_sets, self.doctor_sets, body)


HYPOTHESES: dict[str, Callable[[Paper], Formula]] = {
    "separated": lambda s: s.is_separated(),
    "degree-two": lambda s: every(s.D, s.has_at_most_two),
    "R1": lambda s: s.avoids(s.sigma, s.removed),
    "R2": lambda s: s.within(s.mu, s.chosen),
    "R3": lambda s: s.covers(s.mu, s.left),
    "R4": lambda s: s.is_calm(s.removed),
    "R5": lambda s: s.in_order(s.removed),
    "critical": lambda s: s.has_critical(),
    "no-critical": lambda s: no(s.has_critical()),
    "paths": lambda s: s.x.has_paths,
    "no-dominated": lambda s: s.within(s.top, s.chosen),
    "full-size": lambda s: s.doctors_of(s.left).size <= s.doctors_of(s.mu).size,
}
