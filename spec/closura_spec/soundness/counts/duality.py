"""Weak duality, behind both rules of prices: each row holds of a solution, so their sum does."""

from functools import partial
from typing import Any, NamedTuple

from closura_spec.prover.counting import loads
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import (
    Agent,
    Formula,
    Sort,
    both,
    either,
    every,
    iff,
    implies,
    no,
    times,
    when,
)
from closura_spec.prover.universes import INTEGERS, Number, Set
from closura_spec.soundness.counts.comb import CombRule, rule_comb
from closura_spec.soundness.lemmas import needs_are_met, only_able, sigma
from closura_spec.soundness.rule import condition
from closura_spec.soundness.setting import Setting


class Rows(NamedTuple):
    """Inequalities of one kind, each times its multiplier.

    Row i says that `fixed(i)`, and the `earnings` of a solution's pairs, add up to 0 or more.
    """

    sort: Sort
    earnings: Any
    """For a doctor and a hospital, a weighting of the rows."""
    fixed: Any


class Priced(CombRule):
    """What both rules of prices have: the rows, and a bound on what each doctor earns from them.

    The demands allow some pairs, and ask that each objective's sum is at least so much.
    """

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


class WeakDuality:
    """Each doctor whom σ places has one `place`, and earns what that pair does."""

    def __init__(self, p: Proof, rule: Priced) -> None:
        self.p, self.rule, self.s, self.m = p, rule, p.s, p.s.sigma
        s, (d, h) = p.s, p.any(p.s.D, p.s.H)
        self.is_placed = loads(p).doctors(self.m)
        choose, chosen = p.chooser(loads(p).hospitals)
        self.place = partial(choose, self.m)
        self.at = p.have(
            "A doctor whom σ places has one place",
            iff(self.m(d, h), both(self.is_placed(d), h == self.place(d))),
            chosen(self.m, d),
            loads(p).hospitals(self.m, d),
            p.of(self.is_placed, d),
            sigma(p).once,
            forall=[d, h],
        )
        self.is_solution = "σ meets the demands", rule.meets_demands(s.sigma)

    def column(self, rows: Rows) -> Any:
        """For each row, what each doctor earns from it."""

        def earned(i: Any, d: Any) -> Any:
            return when(self.is_placed(d), rows.earnings(d, self.place(d))(i))

        return self.p.u.family([rows.sort], self.s.D, earned)

    def is_multiple(
        self, name: str, rows: Rows, column: Any, i: Any, k: Any, a: Any, *cited: Any
    ) -> Known:
        """The doctors' earnings from row i add up to at least k times the size of A."""
        p, (d,) = self.p, self.p.any(self.s.D)
        place = self.place(d)
        each = p.have(
            name,
            column(i)(d) >= k * p.kernel.weight(a.term, d),
            p.of(column(i), d),
            p.of(rows.earnings(d, place), i),
            p.of(a, d),
            [cite(d) for cite in cited] or self.at,
            self.at(d, place),
            forall=[d],
        )
        return p.add("Add that up over the doctors", [(k, a)], [column(i)], each, bare=True)

    def seats(self, column: Any) -> Known:
        p, s, rule, (h,) = self.p, self.s, self.rule, self.p.any(self.s.H)
        held, price, rows = s.held(self.m, h), rule.price(h), rule.seat_rows
        paid = self.is_multiple(
            "Each doctor of a hospital pays its price", rows, column, h, -price, held
        )
        load = p.have(
            "It holds as many as it must, and no more than its seats",
            both(rule.must(h) <= held.size, held.size <= s.seats(h)),
            needs_are_met(p)[1](h),
            sigma(p).seats(h),
            p.small(held),
        )
        within = _times_price(p)(price, rule.must(h), held.size, s.seats(h))
        return self.holds("So its row holds", rows, column, h, paid, load, within)

    def quotas(self, column: Any) -> Known:
        p, s, rule, (q,) = self.p, self.s, self.rule, self.p.any(self.s.Q)
        joined, price, rows = s.joined(self.m, q), rule.quota_price(q), rule.quota_rows
        paid = self.is_multiple(
            "Each doctor of a quota pays its price", rows, column, q, -price, joined
        )
        within = _times_price(p)(price, s.need(q), joined.size, s.shared(q))
        load = [needs_are_met(p)[0](q), sigma(p).shared(q)]
        return self.holds(
            "It has its need, and keeps to its seats, so its row holds",
            rows,
            column,
            q,
            paid,
            load,
            within,
        )

    def demands(self, column: Any) -> Known:
        p, s, rule = self.p, self.s, self.rule
        o, d = p.any(rule.O, s.D)
        scores, factor, rows = rule.scores(self.m, o), rule.factor(o), rule.demand_rows
        own, pairs = loads(p).hospitals(self.m, d), rule.pair_scores(self.m, o, d)
        worth = rule.worth(o, d, self.place(d))
        summed = p.add(
            "A doctor's pairs are worth no more than their place, each",
            [pairs],
            [(worth, own)],
            self.at,
        )
        one = p.have(
            "They have one pair if placed, and otherwise none",
            own.size == when(self.is_placed(d), 1),
            p.small(own),
            own,
            self.at,
            self.at(d, self.place(d)),
        )
        score = p.have(
            "So that is their score",
            scores(d) <= when(self.is_placed(d), worth),
            summed,
            one,
            p.of(scores, d),
        )
        sign = p.have("A factor is not negative", factor >= 0, p.given("signs"))
        scaled = p.have(
            "Multiply by it",
            factor * scores(d) <= when(self.is_placed(d), factor * worth),
            score,
            sign,
            forall=[d],
        )
        earned = self.is_multiple("Each doctor earns that", rows, column, o, factor, scores, scaled)
        enough = p.have("The sum is as large as is demanded", scores.size >= rule.least(o))
        scaled = _scaled(p)(factor, rule.least(o), scores.size)
        return self.holds("So its row holds", rows, column, o, earned, enough, sign, scaled)

    def combs(self, column: Any) -> Known:
        p, rule, (k,) = self.p, self.rule, self.p.any(self.rule.K)
        used, reward, rows = rule.used(self.m, k), rule.reward(k), rule.comb_rows
        enough = rule_comb(p, rule)(k)
        earned = self.is_multiple(
            "Each pair of a comb earns its reward", rows, column, k, reward, used
        )
        sign = p.have("A reward is not negative", reward >= 0, p.given("signs"))
        scaled = _scaled(p)(reward, rule.teeth(k).size, used.size)
        return self.holds("So its row holds", rows, column, k, earned, enough, sign, scaled)

    def holds(self, name: str, rows: Rows, column: Any, i: Any, *cited: Any) -> Known:
        claim = rows.fixed(i) + column(i).size >= 0
        return self.p.have(name, claim, self.p.of(rows.fixed, i), cited, forall=[i])

    def summed(self, rows: Rows, each_row: Any) -> tuple[Any, Known]:
        """What each doctor earns from these rows; and that this covers their fixed parts."""
        p, s, u, (d,) = self.p, self.s, self.p.u, self.p.any(self.s.D)
        column = self.column(rows)
        held = each_row(column)
        totals = u.set(rows.sort, lambda i: column(i).size)
        row = u.family([s.D], rows.sort, lambda d, i: column(i)(d))
        pair = rows.earnings(d, self.place(d))
        earned = u.set(s.D, lambda d: when(self.is_placed(d), rows.earnings(d, self.place(d)).size))
        by_rows = p.add("Add up those rows", [], [rows.fixed, totals], held, totals, bare=True)
        with p.suppose("σ places d", self.is_placed(d)):
            placed = p.add(
                "They earn from them what their pair does",
                [row(d)],
                [pair],
                row(d),
                column,
                bare=True,
            )
        with p.suppose("σ leaves d out", no(self.is_placed(d))):
            left_out = p.add("They earn nothing", [row(d)], [], column)
        each = p.have(
            "So much for each doctor",
            row(d).size <= earned(d),
            placed,
            left_out,
            p.of(earned, d),
            forall=[d],
        )
        by_doctors = p.swap(
            "Count by doctors instead", totals, earned, column, row, totals, row, each
        )
        claim = rows.fixed.size + earned.size >= 0
        return earned, p.have(
            "The doctors' earnings cover the rows' fixed parts", claim, by_rows, by_doctors
        )

    def loss_is_within_surplus(self) -> Known:
        """For a doctor and a hospital: no doctor of a solution falls further below their best."""
        p, s, rule, m = self.p, self.s, self.rule, self.m
        d, h = p.any(s.D, s.H)
        place, kinds = self.place(d), (self.seats, self.quotas, self.demands, self.combs)
        with p.suppose(*self.is_solution):
            earned, covered = zip(*map(self.summed, rule.rows, kinds), strict=True)
            total = sum(own(d) for own in earned)
            is_earned = p.have(
                "A doctor earns what their pair does, or 0",
                total == when(self.is_placed(d), rule.earned(d, place)),
                [p.of(own, d) for own in earned],
                forall=[d],
            )
            within = p.have(
                "That is at most their best",
                total <= rule.best(d),
                is_earned(d),
                self.at(d, place),
                only_able(p)(d, place),
                p.of(self.is_placed, d),
                [known(d, place) for known in p.given("best")],
                [known(d) for known in p.given("may-stay-out", "placed")],
                forall=[d],
            )
            added = p.add("Add that up", earned, [rule.best], within, at=[d], bare=True)
            return p.have(
                "So the surplus is at least 0, and at least any doctor's loss against their best",
                both(
                    rule.surplus() >= 0,
                    implies(m(d, h), rule.best(d) - rule.earned(d, h) <= rule.surplus()),
                    implies(no(s.has_doctor(m, d)), rule.best(d) <= rule.surplus()),
                ),
                added,
                covered,
                within(d),
                is_earned(d),
                self.at(d, h),
                p.of(self.is_placed, d),
                forall=[d, h],
            )


@shared
def _scaled(p: Proof) -> Known:
    k, x, y = p.any(INTEGERS, INTEGERS, INTEGERS)
    claim = implies(both(k >= 0, x <= y), k * x <= k * y)
    return p.have("If k ≥ 0 and x ≤ y, then kx ≤ ky", claim, forall=[k, x, y])


@shared
def _times_price(p: Proof) -> Known:
    k, low, x, high = p.any(INTEGERS, INTEGERS, INTEGERS, INTEGERS)
    claim = implies(both(low <= x, x <= high), k * when(k > 0, high, low) + -k * x >= 0)
    name = "Between two bounds, kx is largest at the one that the sign of k picks"
    return p.have(name, claim, forall=[k, low, x, high])
