"""Prices: weak duality. Each row holds of a solution, so their sum does."""

from functools import partial
from typing import Any

from closura_spec.proofs.counting import loads
from closura_spec.proofs.proof import Known, Proof, shared
from closura_spec.proofs.rules.blocking import needs_are_met, only_able, sigma
from closura_spec.proofs.rules.counts import rule_comb
from closura_spec.rules.counts import Overpriced, Prices, Rows
from closura_spec.symbolic.logic import both, iff, implies, no, when
from closura_spec.symbolic.universes import INTEGERS


class _Argument:
    """Each doctor whom σ places has one `place`, and earns what that pair does."""

    def __init__(self, p: Proof, rule: Prices) -> None:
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


def rule_prices(p: Proof, rule: Prices) -> list[Any]:
    d, h = p.any(p.s.D, p.s.H)
    return [_Argument(p, rule).loss_is_within_surplus()(d, h), p.given("short")]


def rule_overpriced(p: Proof, rule: Overpriced) -> list[Any]:
    s, m, (d, h) = p.s, p.s.sigma, p.any(p.s.D, p.s.H)
    loss = _Argument(p, rule).loss_is_within_surplus()(d, h)
    with p.suppose("σ meets the demands", rule.meets_demands(m)):
        avoids = p.have(
            "It has no dear pair",
            no(both(m(d, h), rule.gone(d, h))),
            loss,
            p.given("short"),
            [known(d, h) for known in p.given("dear")],
            forall=[d, h],
        )
        places = p.have(
            "And leaves out nobody who would lose more than the slack",
            implies(rule.seated(d), s.has_doctor(m, d)),
            loss,
            p.given("short"),
            [known(d) for known in p.given("needed")],
            forall=[d],
        )
    return [avoids, places]
