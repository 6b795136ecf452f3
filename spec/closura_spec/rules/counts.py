"""Refutations by counting: `closura_spec.shortage`, `combs` and `prices`."""

from typing import Any, ClassVar, NamedTuple

from closura_spec.rules.rule import Rule, condition
from closura_spec.rules.setting import Setting
from closura_spec.symbolic.logic import (
    Agent,
    Formula,
    Relation,
    Sort,
    both,
    either,
    every,
    implies,
    no,
    some,
    times,
    when,
)
from closura_spec.symbolic.universes import Number, Set


class Shortage(Rule):
    """There is no stable matching if some quotas need more doctors than could go to them."""

    id = "rule-shortage"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.named = named = u.relation("named", s.Q)
        self.needs = u.set(s.Q, lambda q: when(named(q), s.need(q)))
        self.pool = u.set(s.D, self._could_go)

    def _could_go(self, d: Agent) -> Formula:
        s = self.s
        return some(s.H, s.Q, lambda h, q: both(self.named(q), s.inside(h, q), s.is_able(d, h)))

    @condition("short")
    def doctors_are_too_few(self) -> Formula:
        return self.needs.size > self.pool.size


class Comb(Rule):
    """A stable matching has at least as many of a comb's pairs as the comb has teeth."""

    id = "rule-comb"
    assumed: ClassVar[tuple[str, ...]] = ("stable",)

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.K = K = u.index("combs")
        """The combs. One without teeth says nothing."""
        self.handle = u.relation("handle", K, s.H)
        self.teeth = u.family([K], s.D, u.relation("tooth", K, s.D))
        self.doctors_strict = u.relation("doctors_strict", K)
        self.hospital_strict = u.relation("hospital_strict", K)
        self.has = u.set(K, s.D, s.H, self._has)
        self.used = u.family([s.edge_sets, K], s.D, self._uses)
        """The doctors whose pair in a matching is one of the comb's."""

    def _has(self, k: Agent, d: Agent, g: Agent) -> Formula:
        """The pair is one of the comb's."""
        s, teeth = self.s, self.teeth(k)

        def is_down_to(tooth: Agent) -> Formula:
            is_tied = both(self.hospital_strict(k), s.hospital_likes(g, tooth, d))
            return both(teeth(tooth), s.hospital_likes(g, d, tooth), no(is_tied))

        def is_liked_as(h: Agent) -> Formula:
            is_tied = both(self.doctors_strict(k), s.doctor_likes(d, h, g))
            return both(self.handle(k, h), s.doctor_likes(d, g, h), no(is_tied))

        at_handle = both(self.handle(k, g), either(teeth(d), some(s.D, is_down_to)))
        return either(at_handle, both(teeth(d), some(s.H, is_liked_as)))

    def _uses(self, m: Set, k: Agent, d: Agent) -> Formula:
        return some(self.s.H, lambda h: both(m(d, h), self.has(k, d, h)))

    def each_handle(self, claim: Relation) -> Formula:
        """Something holds of each comb and its hospital."""
        return every(self.K, self.s.H, lambda k, h: implies(self.handle(k, h), claim(k, h)))

    @condition("listed")
    def a_hospital_lists_the_teeth(self) -> Formula:
        s = self.s

        def is_listed(k: Agent, d: Agent) -> Formula:
            return some(s.H, lambda h: both(self.handle(k, h), s.edge(d, h)))

        return every(self.K, s.D, lambda k, d: implies(self.teeth(k)(d), is_listed(k, d)))

    @condition("open")
    def hospitals_cannot_close(self) -> Formula:
        return self.each_handle(lambda _, h: no(self.s.closable(h)))

    @condition("alone")
    def hospitals_are_in_no_group(self) -> Formula:
        return self.each_handle(lambda _, h: self.s.is_alone(h))

    @condition("few-teeth")
    def teeth_fit_the_seats(self) -> Formula:
        return self.each_handle(lambda k, h: self.teeth(k).size <= self.s.seats(h))

    @condition("ties-count")
    def strictness_fits_the_notion(self) -> Formula:
        """A side that is strict may only be indifferent, and the pair must block all the same."""
        is_enough = self.s.notion.is_enough
        return every(
            self.K, lambda k: is_enough(no(self.doctors_strict(k)), no(self.hospital_strict(k)))
        )

    def conclusion(self, sigma: Set) -> Formula:
        return every(self.K, lambda k: self.used(sigma, k).size >= self.teeth(k).size)

    def subject(self) -> Formula:
        return some(self.K, self.s.D, lambda k, d: self.teeth(k)(d))


class Rows(NamedTuple):
    """Inequalities of one kind, each times its multiplier.

    Row i says that `fixed(i)`, and the `earnings` of a solution's pairs, add up to 0 or more.
    """

    sort: Sort
    earnings: Any
    """For a doctor and a hospital, a weighting of the rows."""
    fixed: Any


class Prices(Comb):
    """No stable matching meets the demands if the doctors' best earnings fall short at some prices.

    The demands allow some pairs, and ask that each objective's sum is at least so much.
    """

    id = "rule-prices"
    assumed = ("stable", "R1", "placed")

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        D, H, Q, K = s.D, s.H, s.Q, self.K
        self.O = objectives = u.index("sums")
        self.allowed = u.relation("allowed", D, H)
        self.worth, self.least = (
            u.numbers("worth", objectives, D, H),
            u.numbers("least", objectives),
        )
        self.pair_scores = u.family(
            [s.edge_sets, objectives, D], H, lambda m, o, d, h: when(m(d, h), self.worth(o, d, h))
        )
        self.scores = u.family([s.edge_sets, objectives], D, lambda *x: self.pair_scores(*x).size)
        self.price, self.quota_price = u.multipliers("price", H), u.multipliers("quota_price", Q)
        self.factor, self.reward = u.multipliers("factor", objectives), u.multipliers("reward", K)
        self.best = u.set(D, u.numbers("best", D))
        """At least what the doctor can earn."""
        self.seat_rows = self._rows(H, self._seat_earning, self._seat_fixed)
        self.quota_rows = self._rows(Q, self._quota_earning, self._quota_fixed)
        self.demand_rows = self._rows(objectives, self._demand_earning, self._demand_fixed)
        self.comb_rows = self._rows(K, self._comb_earning, self._comb_fixed)
        self.rows = self.seat_rows, self.quota_rows, self.demand_rows, self.comb_rows

    def _rows(self, sort: Sort, earning: Any, fixed: Any) -> Rows:
        return Rows(
            sort, self.u.family([self.s.D, self.s.H], sort, earning), self.u.set(sort, fixed)
        )

    # A hospital holds no more than its seats; or, at a negative price, no fewer than it must.

    def must(self, h: Agent) -> Number:
        """The seats that a hospital must fill. In a group it may have none."""
        return when(self.s.is_alone(h), self.s.claim(self.s.everyone, h))

    def _seat_earning(self, d: Agent, h: Agent, g: Agent) -> Number:
        return when(g == h, -self.price(g))

    def _seat_fixed(self, h: Agent) -> Number:
        price = self.price(h)
        return times(price, when(price > 0, self.s.seats(h), self.must(h)))

    # The same for a quota.

    def _quota_earning(self, d: Agent, h: Agent, q: Agent) -> Number:
        return when(self.s.inside(h, q), -self.quota_price(q))

    def _quota_fixed(self, q: Agent) -> Number:
        price = self.quota_price(q)
        return times(price, when(price > 0, self.s.shared(q), self.s.need(q)))

    # Each sum is as large as is demanded.

    def _demand_earning(self, d: Agent, h: Agent, o: Agent) -> Number:
        return times(self.factor(o), self.worth(o, d, h))

    def _demand_fixed(self, o: Agent) -> Number:
        return -times(self.factor(o), self.least(o))

    # Each comb has as many pairs as teeth.

    def _comb_earning(self, d: Agent, h: Agent, k: Agent) -> Number:
        return when(self.has(k, d, h), self.reward(k))

    def _comb_fixed(self, k: Agent) -> Number:
        return -times(self.reward(k), self.teeth(k).size)

    def earned(self, d: Agent, h: Agent) -> Number:
        """What a pair earns from all the rows."""
        return sum(rows.earnings(d, h).size for rows in self.rows)

    def surplus(self) -> Number:
        """The most that a matching can earn beyond what a solution must."""
        return sum(rows.fixed.size for rows in self.rows) + self.best.size

    def meets_demands(self, m: Set) -> Formula:
        is_enough = every(self.O, lambda o: self.scores(m, o).size >= self.least(o))
        return both(self.s.within(m, self.allowed), is_enough)

    @condition("signs")
    def multipliers_are_not_negative(self) -> Formula:
        factors = every(self.O, lambda o: self.factor(o) >= 0)
        return both(factors, every(self.K, lambda k: self.reward(k) >= 0))

    @condition("best")
    def no_pair_earns_more(self) -> Formula:
        s = self.s

        def is_within(d: Agent, h: Agent) -> Formula:
            is_possible = both(s.is_able(d, h), self.allowed(d, h))
            return is_possible is False or implies(is_possible, self.earned(d, h) <= self.best(d))

        return every(s.D, s.H, is_within)

    @condition("may-stay-out")
    def staying_out_earns_no_more(self) -> Formula:
        return every(self.s.D, lambda d: either(self.s.placed(d), self.best(d) >= 0))

    @condition("short")
    def surplus_is_low(self) -> Formula:
        return self.surplus() < 0

    def conclusion(self, sigma: Set) -> Formula:
        return no(self.meets_demands(sigma))


class Overpriced(Prices):
    """No solution has a pair that earns more than the slack below its doctor's best.

    Nor does it leave out a doctor who would lose that much.
    """

    id = "rule-overpriced"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.gone, self.seated = u.relation("gone", s.D, s.H), u.relation("seated", s.D)
        self.slack = u.numbers("slack")()

    @condition("short")
    def surplus_is_low(self) -> Formula:
        return self.surplus() <= self.slack

    @condition("dear")
    def pairs_earn_too_little(self) -> Formula:
        return self.s.within(self.gone, lambda d, h: self.best(d) - self.earned(d, h) > self.slack)

    @condition("needed")
    def doctors_would_lose_too_much(self) -> Formula:
        return every(self.s.D, lambda d: implies(self.seated(d), self.best(d) > self.slack))

    def conclusion(self, sigma: Set) -> Formula:
        is_narrowed = both(self.s.disjoint(sigma, self.gone), self.s.places_all(sigma, self.seated))
        return implies(self.meets_demands(sigma), is_narrowed)

    def subject(self) -> Formula:
        return no(self.s.disjoint(self.s.left, self.gone))
