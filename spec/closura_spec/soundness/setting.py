"""Where a rule of the checker is applied: any market, any notion, and any case so far.

Doctors are d, c and r, hospitals h and g, and a quota is q. A case has removed any set R of pairs,
for whatever reason, and has placed some doctors. Nothing here depends on how a log got there, so
each rule holds in the middle of a log as at its start.
"""

from functools import cached_property
from typing import Any

from closura_spec.prover.kernel import Kernel
from closura_spec.prover.logic import (
    Agent,
    Formula,
    Relation,
    both,
    either,
    every,
    implies,
    lesser,
    no,
    some,
    when,
)
from closura_spec.prover.universes import Number, Set
from closura_spec.symbolic.groups import Grouped
from closura_spec.symbolic.notions import Strictness, Values


class Setting(Grouped):
    """A case, with the words in which the rules are stated."""

    def __init__(
        self, size: tuple[int, int] | Kernel, capacities: bool = True, values: Values | None = None
    ) -> None:
        super().__init__(size, capacities, values)
        D, H, Q, u = self.D, self.H, self.Q, self.u
        self.notion = Strictness(u.relation("weak")(), u.relation("super")())
        self.removed, self.placed = u.relation("R", D, H), u.relation("placed", D)
        self.left = u.set(D, H, lambda d, h: both(self.edge(d, h), no(self.removed(d, h))))
        """E ∖ R."""
        self.wants = u.set(D, H, self._wants)
        self.longs = u.set(D, H, self._longs)
        self.keen = u.set(D, H, self._is_keen)
        self.threatens = u.set(D, H, D, self._threatens)
        self.rivals = u.family([D, H], D, lambda d, h, r: both(r != d, self.threatens(r, h, d)))
        self.is_outnumbered = u.set(D, H, self._is_outnumbered)
        self.everyone = u.set(D, lambda _: True)
        self.above = u.family([Q, D], D, lambda q, d, c: no(self.quota_likes(q, d, c)))
        """The doctors whom the quota prefers to d."""
        self.down_to = u.family([Q, D], D, lambda q, d, c: self.quota_likes(q, c, d))
        """Those whom it likes at least as well."""
        edges, doctors = self.edge_sets, self.doctor_sets
        self.held_among = u.family([edges, doctors, H], D, lambda m, a, h, d: both(a(d), m(d, h)))
        self.joined_among = u.family(
            [edges, doctors, Q], D, lambda m, a, q, d: both(a(d), self.joined(m, q)(d))
        )
        self.claims = u.family([doctors, Q], H, self._claim_inside)
        """Each hospital's `claim`, within a quota."""
        self.supplies = u.family([doctors, Q], H, self._supply_inside)
        """Each hospital's `supply`, within a quota."""

    def premises(self) -> dict[str, Formula]:
        one_notion = no(both(self.notion.is_weak, self.notion.is_super))
        return super().premises() | {"there is one notion": one_notion}

    @cached_property
    def sigma(self) -> Set:
        """Any set of pairs. The rules speak of it when it is a stable matching of the case."""
        return self.u.unknown("sigma", self.D, self.H)

    def places_all(self, m: Relation, doctors: Relation) -> Formula:
        """Each of these doctors has a pair."""
        return every(self.D, lambda d: implies(doctors(d), self.has_doctor(m, d)))

    def _wants(self, d: Agent, h: Agent) -> Formula:
        """The doctor lists h, and has nothing better left."""
        return both(self.edge(d, h), self.as_good_for_doctor(self.left, d, h))

    def _longs(self, d: Agent, h: Agent) -> Formula:
        """All else that the doctor has left is worse than h."""
        return self.better_for_doctor(lambda _, g: both(self.left(d, g), g != h), d, h)

    def _is_keen(self, d: Agent, h: Agent) -> Formula:
        """Unless placed at h, the doctor blocks with it if the hospitals' side gains."""
        return both(self.wants(d, h), self.notion.is_enough(self.longs(d, h), True))

    def _threatens(self, r: Agent, h: Agent, d: Agent) -> Formula:
        """Unless placed at h, the rival blocks with it if it holds d."""
        enough = self.notion.is_enough(self.longs(r, h), no(self.hospital_likes(h, d, r)))
        return both(self.wants(r, h), self.hospital_likes(h, r, d), enough)

    def has_lost_rival(self, d: Agent, h: Agent) -> Formula:
        """Somebody who threatens d at h can never be placed there."""
        return some(self.D, lambda r: both(self.threatens(r, h, d), self.removed(r, h)))

    def _is_outnumbered(self, d: Agent, h: Agent) -> Formula:
        """The hospital cannot hold both d and all who threaten d there."""
        return either(self.rivals(d, h).size >= self.seats(h), self.has_lost_rival(d, h))

    def is_able(self, d: Agent, h: Agent) -> Formula:
        """The pair is left, and is not outnumbered."""
        return both(self.left(d, h), no(self.is_outnumbered(d, h)))

    def claim(self, among: Set, h: Agent) -> Number:
        """The seats of h that its keen doctors among these are sure of: all, if one has lost it."""
        keen, seats = self.held_among(self.keen, among, h), self.seats(h)
        has_lost = some(self.D, lambda r: both(keen(r), self.removed(r, h)))
        return when(self.closable(h), 0, when(has_lost, seats, lesser(seats, keen.size)))

    def need(self, q: Agent) -> Number:
        """The seats of a quota that every stable matching of the case fills."""
        return lesser(self.shared(q), self.claims(self.everyone, q).size)

    def supply(self, among: Set, h: Agent) -> Number:
        """The most of these doctors that h could hold."""
        return lesser(self.seats(h), self.held_among(self.left, among, h).size)

    def _claim_inside(self, among: Set, q: Agent, h: Agent) -> Any:
        return 0 if self.inside(h, q) is False else when(self.inside(h, q), self.claim(among, h))

    def _supply_inside(self, among: Set, q: Agent, h: Agent) -> Any:
        return 0 if self.inside(h, q) is False else when(self.inside(h, q), self.supply(among, h))
