"""Algorithm 2 with all its choices left open (section 7).

A turn is one pass of steps 4 to 20. If that removes nothing, it takes in steps 21 to 28 too.
"""

from typing import Any

from closura_spec.prover.logic import Formula, Relation, both, either, every, iff, implies, no, some
from closura_spec.prover.universes import TURNS, Set
from closura_spec.symbolic.state import Unknowns


class Algorithm:
    """Its tests and steps, for any set P of removed edges; and an unknown run."""

    def __init__(self, s: Unknowns) -> None:
        self.s, D, H, u = s, s.D, s.H, s.u
        self.neighbours = u.family(
            [s.edge_sets, s.doctor_sets], H, lambda f, x, h: some(D, lambda d: both(x(d), f(d, h)))
        )
        """Γ_F(X)."""
        self.dominated = u.family(
            [s.edge_sets],
            D,
            H,
            lambda p, d, h: both(s.top_after(p)(d, h), no(s.chosen_after(p)(d, h))),
        )
        """Q ∖ P."""
        two = [s.doctor_sets, s.doctor_sets]
        self.union = u.family(two, D, lambda x, y, d: either(x(d), y(d)))
        self.intersection = u.family(two, D, lambda x, y, d: both(x(d), y(d)))
        self.is_short = u.set(s.edge_sets, self._is_short)
        self.is_crowd = u.set(s.edge_sets, s.doctor_sets, self._is_crowd)
        self.pruned = u.family([s.edge_sets, s.doctor_sets], D, H, self._pruned)
        self.is_turn = u.set(s.edge_sets, s.doctor_sets, s.edge_sets, self.turn)
        self.repeats = u.set(s.edge_sets, s.doctor_sets, self.goes_on)
        self.stops = u.set(s.edge_sets, s.doctor_sets, self.halts)
        """Names for `turn`, `goes_on` and `halts`, so that a prover need not open them."""
        self.removed_at, self.crowd_at = u.unknown_by_turn("P", D, H), u.unknown_by_turn("N", D)
        self.inner, self.outer = u.numbers("i", TURNS), u.numbers("t", TURNS)
        """At each turn, which pass of its loop it is."""

    def subset(self, x: Set, y: Relation) -> Formula:
        """X ⊆ Y, of doctors."""
        return every(self.s.D, lambda d: implies(x(d), y(d)))

    def rho_at_most(self, f: Set, x: Set, y: Set) -> Formula:
        """ρ_F(X) ≤ ρ_F(Y)."""
        return self.neighbours(f, x).size + y.size <= self.neighbours(f, y).size + x.size

    def is_submodular_at(self, f: Set, x: Set, y: Set) -> Formula:
        """ρ_F(X) + ρ_F(Y) ≥ ρ_F(X ∪ Y) + ρ_F(X ∩ Y), with each subtraction moved across."""
        near, cup, cap = self.neighbours, self.union(x, y), self.intersection(x, y)
        more = near(f, x).size + near(f, y).size + cup.size + cap.size
        return more >= near(f, cup).size + near(f, cap).size + x.size + y.size

    def _is_crowd(self, f: Set, n: Set) -> Formula:
        """N is a minimal minimiser of ρ_F."""

        def beats(x: Set) -> Formula:
            is_proper = both(self.subset(x, n), no(self.subset(n, x)))
            least = implies(self.subset(x, self.s.doctors_of(f)), self.rho_at_most(f, n, x))
            return both(least, implies(is_proper, no(self.rho_at_most(f, x, n))))

        return both(self.subset(n, self.s.doctors_of(f)), every(self.s.doctor_sets, beats))

    def _is_short(self, p: Set) -> Formula:
        """The test of step 13: the matchings in L are all smaller than D[E ∖ P]."""
        s = self.s
        hopeful = s.doctors_of(s.left_by(p)).size
        return s.every_matching(
            lambda m: implies(s.within(m, s.chosen_after(p)), s.doctors_of(m).size < hopeful)
        )

    def is_maximum(self, p: Set, mu: Set) -> Formula:
        """Step 12: the matching μ is a largest one in L."""
        s, L = self.s, self.s.chosen_after(p)
        size = s.doctors_of(mu).size
        return both(
            s.within(mu, L),
            s.every_matching(lambda m: implies(s.within(m, L), s.doctors_of(m).size <= size)),
        )

    def _pruned(self, p: Set, n: Set, d: Any, h: Any) -> Formula:
        """What steps 4 to 20 remove in one pass: the dominated edges, or else L(N) if short."""
        s, dominated = self.s, self.dominated(p)
        crowded = both(self.is_short(p), s.chosen_after(p)(d, h), n(d))
        return either(dominated(d, h), both(no(some(s.D, s.H, dominated)), crowded))

    def goes_on(self, p: Set, n: Set) -> Formula:
        """The test of step 20."""
        return some(self.s.D, self.s.H, self.pruned(p, n))

    def halts(self, p: Set, n: Set) -> Formula:
        """Both loops end."""
        return both(no(self.goes_on(p, n)), self.s.is_calm(p))

    def adds(self, p: Set, more: Relation, q: Set) -> Formula:
        """Q = P ∪ more."""
        return every(self.s.D, self.s.H, lambda d, h: iff(q(d, h), either(p(d, h), more(d, h))))

    def empties(self, p: Set, g: Any, q: Set) -> Formula:
        """Steps 23 and 24, at the hospital g."""
        s = self.s
        return both(
            s.has_hospital(s.blocking_after(p), g),
            self.adds(p, lambda d, h: both(s.chosen_after(p)(d, h), h == g), q),
        )

    def turn(self, p: Set, n: Set, q: Set) -> Formula:
        """A turn that finds N leads from P to Q. After the last, nothing changes."""
        is_blocked = both(no(self.goes_on(p, n)), no(self.s.is_calm(p)))
        return both(
            self.is_crowd(self.s.chosen_after(p), n),
            implies(no(is_blocked), self.adds(p, self.pruned(p, n), q)),
            implies(is_blocked, some(self.s.H, lambda g: self.empties(p, g, q))),
        )

    def counts(self, t: Any) -> Formula:
        """How the turn moves the two counters."""
        p, n, i, k = self.removed_at(t), self.crowd_at(t), self.inner, self.outer
        repeats, stops = self.repeats(p, n), self.stops(p, n)
        return both(
            implies(repeats, both(i(t + 1) == i(t) + 1, k(t + 1) == k(t))),
            implies(stops, both(i(t + 1) == i(t), k(t + 1) == k(t))),
            either(repeats, stops, both(i(t + 1) == 1, k(t + 1) == k(t) + 1)),
        )

    def starts(self, counted: bool = False) -> Formula:
        """Step 1."""
        counters = not counted or both(self.inner(0) == 1, self.outer(0) == 1)
        return both(no(some(self.s.D, self.s.H, self.removed_at(0))), counters)

    def takes_turn(self, t: Any, counted: bool = False) -> Formula:
        """The state after this turn follows from the one before."""
        turn = self.is_turn(self.removed_at(t), self.crowd_at(t), self.removed_at(t + 1))
        return both(turn, not counted or self.counts(t))

    def runs(self, counted: bool = False) -> Formula:
        """The unknown run is one. A turn that does not halt removes an edge, so a bounded world
        has turns enough."""
        return both(
            self.starts(counted), self.s.u.every_turn(lambda t: self.takes_turn(t, counted))
        )
