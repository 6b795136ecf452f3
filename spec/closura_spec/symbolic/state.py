"""An unknown R, μ and σ in a world, and the named hypotheses about them (sections 4 and 7)."""

from functools import cache, cached_property
from itertools import combinations

from closura_spec.symbolic.logic import (
    Agent,
    Formula,
    Relation,
    at_most_as_many,
    both,
    either,
    implies,
    no,
    some,
    unknown,
)
from closura_spec.symbolic.world import World


class Unknowns(World):
    """Any set R of edges, and any two matchings μ and σ.

    σ stands for "any stable matching": (R1) is assumed of it, and conclusions are drawn about it.
    That is sound for a proof. A model, though, may break (R1) for another matching, so it must
    be replayed on the plain predicates before it counts.
    """

    def __init__(self, size: tuple[int, int] | None) -> None:
        super().__init__(size)
        self.removed, self.mu, self.sigma = (
            unknown(x, self.D, self.H) for x in ("R", "mu", "sigma")
        )
        self.left = self.defined(lambda d, h: both(self.edge(d, h), no(self.removed(d, h))))
        self.top = self.doctors_choice(self.left)
        self.chosen = self.hospitals_choice(self.top)
        self.dominated = self.defined(lambda d, h: both(self.top(d, h), no(self.chosen(d, h))))
        blocking = self.block(self.chosen)
        self.blocking = self.defined(lambda d, h: both(self.removed(d, h), blocking(d, h)))
        self.blocked = self.defined(
            lambda d, h: both(self.chosen(d, h), self.has_hospital(self.blocking, h))
        )
        self.in_crowd = cache(self._in_crowd) if size else unknown("N", self.D)
        """N. In a world of every size it is any set, of which an assumption must say more."""
        self.crowded: Relation = lambda d, h: both(self.chosen(d, h), self.in_crowd(d))

    def well_formed(self) -> Formula:
        """The preferences are preorders, R ⊆ E, and μ and σ are matchings."""
        matchings = self.is_matching(self.mu), self.is_matching(self.sigma)
        return both(self.has_preorders(), self.within(self.removed, self.edge), *matchings)

    @cached_property
    def sigma_is_stable(self) -> Formula:
        """σ is stable."""
        return self.is_stable(self.sigma)

    def avoids_removed(self, m: Relation) -> Formula:
        """(R1), of one matching."""
        stable = both(self.within(m, self.edge), self.is_stable(m))
        return implies(stable, self.disjoint(m, self.removed))

    def covers(self, edges: Relation, others: Relation) -> Formula:
        """Every doctor with an edge in the second set has one in the first."""
        return self.within(others, lambda d, _: self.has_doctor(edges, d))

    def in_order(self, removed: Relation) -> Formula:
        """(R5), of a set of edges."""

        def kept(d: Agent, h: Agent) -> Formula:
            return both(self.edge(d, h), no(removed(d, h)))

        return self.within(removed, lambda d, h: self.as_good_for_doctor(kept, d, h))

    def is_sought(self, h: Agent) -> Formula:
        """The hospital cannot close, and has an edge in L or in R."""
        wanted = either(self.has_hospital(self.chosen, h), self.has_hospital(self.removed, h))
        return both(no(self.closable(h)), wanted)

    def has_critical(self) -> Formula:
        """Some hospital is critical."""
        return some(self.H, lambda h: both(self.is_sought(h), no(self.has_hospital(self.mu, h))))

    def has_full_size(self) -> Formula:
        """|μ| ≥ |D[E ∖ R]|."""
        hopeful = [self.has_doctor(self.left, d) for d in self.D]
        return at_most_as_many(hopeful, [self.has_hospital(self.mu, h) for h in self.H])

    @cached_property
    def _minimisers(self) -> dict[tuple[int, ...], Formula]:
        """For each set X of doctors, whether it is a subset of D[L] that minimises ρ_L."""
        sets = [x for size in range(len(self.D) + 1) for x in combinations(self.D, size)]
        inside = {x: both(*(self.has_doctor(self.chosen, d) for d in x)) for x in sets}
        wanted = {x: [either(*(self.chosen(d, h) for d in x)) for h in self.H] for x in sets}

        def no_greater(x: tuple[int, ...], y: tuple[int, ...]) -> Formula:
            return at_most_as_many([True] * len(y) + wanted[x], [True] * len(x) + wanted[y])

        return {
            x: both(inside[x], *(implies(inside[y], no_greater(x, y)) for y in sets)) for x in sets
        }

    def _in_crowd(self, d: int) -> Formula:
        """The one minimal minimiser is the intersection of them all."""
        return no(either(*(least for x, least in self._minimisers.items() if d not in x)))
