"""The node `overpriced`."""

from collections.abc import Iterator
from typing import Any

from closura_spec.checker.steps.trees import Overpriced
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Formula, both, every, implies, no
from closura_spec.prover.universes import Set
from closura_spec.soundness.counts.duality import Priced, WeakDuality
from closura_spec.soundness.counts.prices import balances, price_values, with_least
from closura_spec.soundness.rule import condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation, Trial, pairs_left
from closura_spec.symbolic.notions import Values


class OverpricedRule(Priced):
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


def rule_overpriced(p: Proof, rule: OverpricedRule) -> list[Any]:
    s, m, (d, h) = p.s, p.s.sigma, p.any(p.s.D, p.s.H)
    loss = WeakDuality(p, rule).loss_is_within_surplus()(d, h)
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


def overpriced_trials(at: Situation) -> Iterator[Trial]:
    for prices, demands, surplus, best in balances(at):
        for over, slack in (-1, -1), (0, 0), (1, 0), (1, 1):
            raised = with_least(demands, surplus - over)
            node = Overpriced(prices, slack)
            for case in at.below(node, raised) or ():
                below: Values = {
                    "gone": at.of_pairs(at.left - pairs_left(case.reduction)),
                    "seated": at.of_doctors(case.placed - at.case.placed),
                    "slack": lambda slack=slack: slack,
                }
                values = price_values(at, prices, raised, best) | below
                yield Trial(at, (node, raised), values, [case], raised)
