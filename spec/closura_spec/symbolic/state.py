"""An unknown R, μ and σ in a world, and what any set of removed edges leaves (section 4)."""

from functools import cached_property

from closura_spec.prover.kernel import Kernel
from closura_spec.prover.logic import Agent, Formula, Relation, both, either, implies, no, some
from closura_spec.prover.universes import Set
from closura_spec.symbolic.world import World


class Unknowns(World):
    """Any set R of edges, and any two matchings μ and σ.

    σ stands for "any stable matching": (R1) is assumed of it, and conclusions are drawn about it.
    That is sound for a proof. A model, though, may break (R1) for another matching, so it must
    be replayed on the plain predicates before it counts.
    """

    def __init__(self, size: tuple[int, int] | Kernel) -> None:
        super().__init__(size)
        D, H, family, sets = self.D, self.H, self.u.family, [self.edge_sets]
        self.removed, self.mu, self.sigma = (self.u.unknown(x, D, H) for x in ("R", "mu", "sigma"))
        self.edges = self.u.set(D, H, self.edge)
        self.doctors_of = family(sets, D, self.has_doctor)
        """D[F]. For a matching, its size is the matching's."""
        self.left_by = left = family(sets, D, H, lambda r, d, h: both(self.edge(d, h), no(r(d, h))))
        """E ∖ P."""
        self.top_after = top = family(
            sets, D, H, lambda r, d, h: both(left(r)(d, h), self.as_good_for_doctor(left(r), d, h))
        )
        """Ch_D(E ∖ P)."""
        self.chosen_after = family(
            sets, D, H, lambda r, d, h: both(top(r)(d, h), self.as_good_for_hospital(top(r), d, h))
        )
        """Ch(E ∖ P)."""
        self.blocking_after = family(
            sets, D, H, lambda r, d, h: both(r(d, h), self.in_block(self.chosen_after(r), d, h))
        )
        """P ∩ block(Ch(E ∖ P))."""
        self.left, self.top = left(self.removed), top(self.removed)
        self.chosen = self.chosen_after(self.removed)
        self.blocking = self.blocking_after(self.removed)

    def in_block(self, flat: Relation, d: Agent, h: Agent) -> Formula:
        """(d, h) ∈ block(F)."""
        return both(self.has_hospital(flat, h), self.improves_on(flat, d, h))

    def premises(self) -> dict[str, Formula]:
        """What makes the unknowns an instance, a set of its edges and two matchings."""
        return {
            "preferences are preorders": self.has_preorders(),
            "R ⊆ E": self.within(self.removed, self.edge),
            "μ is a matching": self.is_matching(self.mu),
            "σ is a matching": self.is_matching(self.sigma),
        }

    @cached_property
    def sigma_is_stable(self) -> Formula:
        """σ is stable."""
        return self.is_stable(self.sigma)

    def avoids(self, m: Relation, removed: Relation) -> Formula:
        """(R1), of one matching."""
        stable = both(self.within(m, self.edge), self.is_stable(m))
        return implies(stable, self.disjoint(m, removed))

    def in_order(self, removed: Relation) -> Formula:
        """(R5), of a set of edges."""

        def kept(d: Agent, h: Agent) -> Formula:
            return both(self.edge(d, h), no(removed(d, h)))

        return self.within(removed, lambda d, h: self.as_good_for_doctor(kept, d, h))

    def fits(self, removed: Set, mu: Relation) -> Formula:
        """(R2) and (R3)."""
        return both(
            self.within(mu, self.chosen_after(removed)), self.covers(mu, self.left_by(removed))
        )

    def is_calm(self, removed: Set) -> Formula:
        """(R4)."""
        return no(some(self.D, self.H, self.blocking_after(removed)))

    def is_sought(self, h: Agent) -> Formula:
        """The hospital cannot close, and has an edge in L or in R."""
        wanted = either(self.has_hospital(self.chosen, h), self.has_hospital(self.removed, h))
        return both(no(self.closable(h)), wanted)

    def is_critical(self, h: Agent) -> Formula:
        """It is also empty in μ."""
        return both(self.is_sought(h), no(self.has_hospital(self.mu, h)))

    def has_critical(self) -> Formula:
        """Some hospital is critical."""
        return some(self.H, self.is_critical)
