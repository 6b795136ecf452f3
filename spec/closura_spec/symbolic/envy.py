"""House allocation as a market (section 5.1)."""

from closura_spec.prover.kernel import Kernel
from closura_spec.prover.logic import Agent, Formula, Relation, both, every, implies, no, some
from closura_spec.symbolic.paper import Paper


class Houses(Paper):
    """Every house is closable and indifferent.

    An idle doctor cannot be housed. So that a world still covers the smaller markets, only the
    doctors who are `present` belong to the market.
    """

    def __init__(self, size: tuple[int, int] | Kernel) -> None:
        super().__init__(size)
        self.present = self.u.relation("present", self.D)

    def premises(self) -> dict[str, Formula]:
        return super().premises() | {
            "it is a house market": self.is_house_market(),
            "only its doctors have edges": self.within(self.edge, lambda d, _: self.present(d)),
        }

    def houses_all(self, m: Relation) -> Formula:
        """The matching is D-perfect."""
        return every(self.D, lambda d: implies(self.present(d), self.has_doctor(m, d)))

    def envies(self, m: Relation, d: Agent, h: Agent) -> Formula:
        """Somebody has the house h, and d prefers it to their own."""
        is_better = some(self.H, lambda g: both(m(d, g), no(self.doctor_likes(d, g, h))))
        return both(self.edge(d, h), self.has_hospital(m, h), is_better)

    def is_envy_free(self, m: Relation) -> Formula:
        """All are housed, and nobody envies another."""
        return both(self.houses_all(m), no(some(self.D, self.H, lambda d, h: self.envies(m, d, h))))
