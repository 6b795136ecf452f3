"""The components of L and the digraph **D** (section 6).

A component is spoken of through any of its hospitals.
"""

from functools import cached_property

from closura_spec.prover.logic import (
    Agent,
    Formula,
    Relation,
    both,
    either,
    every,
    implies,
    no,
    some,
)
from closura_spec.prover.universes import Set
from closura_spec.symbolic.state import Unknowns


class Components:
    """What section 6 defines from (R, μ)."""

    def __init__(self, s: Unknowns) -> None:
        self.s, D, H, L, u = s, s.D, s.H, s.chosen, s.u
        self.linked = u.set(H, H, lambda h, g: some(D, lambda d: both(L(d, h), L(d, g))))
        self.joined = joined = u.reached(self.linked)
        self.hospitals = u.family([H], H, joined)
        """H_X."""
        self.doctors = u.family([H], D, lambda r, d: some(H, lambda g: both(L(d, g), joined(r, g))))
        """D_X."""
        self.is_leaf = u.set(D, self._has_one_edge)
        self.leaves = u.family([H], D, lambda r, d: both(self.doctors(r)(d), self.is_leaf(d)))
        self.in_p = u.set(
            H, lambda r: both(s.has_hospital(L, r), self.doctors(r).size == self.hospitals(r).size)
        )
        self.in_q = u.set(
            H, lambda r: both(s.has_hospital(L, r), self.doctors(r).size < self.hospitals(r).size)
        )
        self.in_r = u.set(H, lambda h: both(no(s.has_hospital(L, h)), s.is_sought(h)))
        self.leads = u.set(
            D,
            H,
            lambda d, h: both(L(d, h), self.is_leaf(d), self.in_p(h), self.leaves(h).size == 1),
        )
        """(d, h) is (d_X, h_X) for an X in P*."""
        self.is_welcome = u.set(D, H, self._is_welcome)
        self.arc = u.set(D, H, H, self._arc)
        self.is_source = u.set(H, self._is_source)
        self.is_sink = u.set(H, lambda h: both(s.closable(h), s.has_hospital(self.leads, h)))
        """The hospital is h_X for an X in V⁻."""
        self.hop = u.set(
            H, H, lambda g, h: either(joined(g, h), some(D, lambda d: self.arc(d, g, h)))
        )
        self.path = u.reached(self.hop)

    def _has_one_edge(self, d: Agent) -> Formula:
        s, L = self.s, self.s.chosen
        return both(
            s.has_doctor(L, d),
            every(s.H, s.H, lambda h, g: implies(both(L(d, h), L(d, g)), h == g)),
        )

    def calms(self, g: Agent, c: Agent, d: Agent) -> Formula:
        """(P4) i) and ii), for the removed edge (c, g) and the newcomer d."""
        s = self.s
        return both(
            implies(s.as_good_for_doctor(s.mu, c, g), s.hospital_likes(g, d, c)),
            implies(s.better_for_doctor(s.mu, c, g), no(s.hospital_likes(g, c, d))),
        )

    def _is_welcome(self, d: Agent, g: Agent) -> Formula:
        """(P2), (P3) or (P4), whichever fits the component of g."""
        s = self.s
        return either(
            both(s.has_hospital(self.leads, g), s.better_for_hospital(s.chosen, d, g)),
            both(self.in_q(g), s.as_good_for_hospital(s.chosen, d, g)),
            both(self.in_r(g), every(s.D, lambda c: implies(s.removed(c, g), self.calms(g, c, d)))),
        )

    def _arc(self, d: Agent, g: Agent, h: Agent) -> Formula:
        """There is an arc X → Y with d_Y = d, h̄_Y = g and h_Y = h."""
        s = self.s
        p1 = both(self.leads(d, h), s.has_at_most_two(d), s.edge(d, g), no(s.doctor_likes(d, g, h)))
        return both(no(self.joined(g, h)), p1, self.is_welcome(d, g))

    def _is_source(self, h: Agent) -> Formula:
        """The component is in V⁺."""
        closes = some(self.s.H, lambda g: both(self.joined(h, g), self.s.closable(g)))
        return either(both(self.in_q(h), no(closes)), self.in_r(h))

    def arrives(self, r: Agent) -> Formula:
        """There is a path from the component to V⁻."""
        return some(self.s.H, lambda h: both(self.path(r, h), self.is_sink(h)))

    @cached_property
    def has_paths(self) -> Formula:
        """Every element of V⁺ has a path to V⁻."""
        return every(self.s.H, lambda r: implies(self.is_source(r), self.arrives(r)))

    def is_taken(self, g: Agent, h: Agent) -> Formula:
        """An arc from g to h is in the A_X of σ (section 6.2)."""
        return some(self.s.D, lambda d: both(self.s.sigma(d, g), self.arc(d, g, h)))

    @cached_property
    def taken_path(self) -> Set:
        """As `path`, by those arcs alone."""
        s = self.s
        return s.u.reached(
            s.u.set(s.H, s.H, lambda g, h: either(self.joined(g, h), self.is_taken(g, h)))
        )

    def is_moved(self, m: Relation) -> Formula:
        """What the σ of section 6.1 is like, whichever paths and hospitals fr_X it takes.

        Its pairs are in L or follow an arc. It places every doctor of L, and fills every
        sought-after hospital. Where d_X has stepped down, no edge of L takes their place.
        """
        s, L = self.s, self.s.chosen
        return both(
            s.within(m, lambda d, g: either(L(d, g), some(s.H, lambda h: self.arc(d, g, h)))),
            s.covers(m, L),
            every(s.H, lambda h: implies(s.is_sought(h), s.has_hospital(m, h))),
            every(
                s.D,
                s.D,
                s.H,
                lambda d, c, h: implies(both(self.leads(d, h), m(c, h), L(c, h)), m(d, h)),
            ),
        )

    def crosses(self, m: Relation, d: Agent, h: Agent) -> Formula:
        """Case 3: the edge is outside the matching, and inside no component."""
        return both(self.s.edge(d, h), no(m(d, h)), no(self.doctors(h)(d)))
