"""The components of L and the digraph **D**, in a bounded world (section 6).

A component is spoken of through any of its hospitals.
"""

from functools import cache, cached_property

from closura_spec.symbolic.logic import (
    Formula,
    Relation,
    at_most_as_many,
    both,
    either,
    every,
    exactly,
    implies,
    no,
    some,
)
from closura_spec.symbolic.state import Unknowns


class Components:
    """What section 6 defines from (R, μ)."""

    def __init__(self, s: Unknowns) -> None:
        self.s = s
        D, H, L = s.D, s.H, s.chosen
        joined = {
            (h, g): either(h == g, *(both(L(d, h), L(d, g)) for d in D)) for h in H for g in H
        }
        for f in H:
            joined = {
                (h, g): either(joined[h, g], both(joined[h, f], joined[f, g])) for h, g in joined
            }
        self.joined: Relation = lambda h, g: joined[h, g]
        self.member = cache(lambda d, h: some(H, lambda g: both(L(d, g), self.joined(g, h))))
        self.is_leaf = cache(lambda d: exactly([L(d, h) for h in H], 1))
        self.in_p = cache(lambda h: both(self.fits(h), self._is_full(h)))
        self.in_q = cache(lambda h: both(s.has_hospital(L, h), no(self._is_full(h))))
        self.in_r = cache(lambda h: both(no(s.has_hospital(L, h)), s.is_sought(h)))
        self.leads = cache(self._leads)
        """(d, h) is (d_X, h_X) for an X in P*."""
        self.arc = cache(self._arc)

    def doctors(self, h: int) -> list[Formula]:
        """D_X, as a truth value for each doctor."""
        return [self.member(d, h) for d in self.s.D]

    def hospitals(self, h: int) -> list[Formula]:
        """H_X."""
        return [self.joined(h, g) for g in self.s.H]

    def leaves(self, h: int) -> list[Formula]:
        """Leaf(D_X)."""
        return [both(self.member(d, h), self.is_leaf(d)) for d in self.s.D]

    def fits(self, h: int) -> Formula:
        """|D_X| ≤ |H_X|."""
        return at_most_as_many(self.doctors(h), self.hospitals(h))

    def _is_full(self, h: int) -> Formula:
        return at_most_as_many(self.hospitals(h), self.doctors(h))

    def _leads(self, d: int, h: int) -> Formula:
        return both(self.s.chosen(d, h), self.is_leaf(d), self.in_p(h), exactly(self.leaves(h), 1))

    def _arc(self, g: int, h: int) -> Formula:
        """There is an arc X → Y with h̄_Y = g and h_Y = h."""
        s = self.s

        def through(d: int) -> Formula:
            two = exactly([s.edge(d, f) for f in s.H], 2)
            p1 = both(self.leads(d, h), two, s.edge(d, g), no(s.doctor_likes(d, g, h)))
            p2 = both(s.has_hospital(self.leads, g), s.better_for_hospital(s.chosen, d, g))
            p3 = both(self.in_q(g), s.as_good_for_hospital(s.chosen, d, g))
            p4 = both(self.in_r(g), every(s.D, lambda c: implies(s.removed(c, g), calms(c, d))))
            return both(p1, either(p2, p3, p4))

        def calms(c: int, d: int) -> Formula:
            return both(
                implies(s.as_good_for_doctor(s.mu, c, g), s.hospital_likes(g, d, c)),
                implies(s.better_for_doctor(s.mu, c, g), no(s.hospital_likes(g, c, d))),
            )

        return both(no(self.joined(g, h)), some(s.D, through))

    def is_source(self, h: int) -> Formula:
        """The component is in V⁺."""
        closes = some(self.s.H, lambda g: both(self.joined(h, g), self.s.closable(g)))
        return either(both(self.in_q(h), no(closes)), self.in_r(h))

    @cached_property
    def has_paths(self) -> Formula:
        """Every element of V⁺ has a path to V⁻."""
        s, H = self.s, self.s.H
        sink = [both(s.closable(h), s.has_hospital(self.leads, h)) for h in H]
        arrives = [False for _ in H]
        for _ in H:  # a path has at most one vertex for each hospital
            onward = [either(sink[g], *(both(self.arc(g, f), arrives[f]) for f in H)) for g in H]
            arrives = [either(*(both(self.joined(h, g), onward[g]) for g in H)) for h in H]
        return every(H, lambda h: implies(self.is_source(h), arrives[h]))
