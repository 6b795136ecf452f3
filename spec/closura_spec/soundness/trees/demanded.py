"""The node `demanded`."""

from collections.abc import Iterator
from typing import Any

from closura_spec.checker.steps.trees import Demanded
from closura_spec.extension.demands import Demands
from closura_spec.extension.objectives import REGRET
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Agent, Formula, both, either, every, implies, no, some
from closura_spec.prover.universes import Set
from closura_spec.soundness.rule import condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trees.narrowing import (
    Narrowing,
    is_narrowed,
    stays_stable,
    values_below,
)
from closura_spec.soundness.trial import Situation, Trial, sequences


class DemandedRule(Narrowing):
    """A stable matching with the forced pairs, and only allowed ones, is in the case below."""

    id = "rule-demanded"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.forced, self.allowed = u.relation("forced", s.D, s.H), u.relation("allowed", s.D, s.H)

    @condition("removes")
    def only_barred_pairs_go(self) -> Formula:
        def is_barred(d: Agent, h: Agent) -> Formula:
            is_elsewhere = some(self.s.H, lambda g: both(self.forced(d, g), g != h))
            return either(no(self.allowed(d, h)), is_elsewhere)

        return self.s.within(self.gone, is_barred)

    @condition("places")
    def only_forced_doctors_are_placed(self) -> Formula:
        return self.s.places_all(self.forced, self.seated)

    @condition("opens")
    def only_forced_hospitals_open(self) -> Formula:
        s = self.s
        return every(s.H, lambda h: implies(self.opened(h), s.has_hospital(self.forced, h)))

    def conclusion(self, sigma: Set) -> Formula:
        s = self.s
        meets_demands = both(s.within(self.forced, sigma), s.within(sigma, self.allowed))
        return implies(meets_demands, self.is_below(sigma))


def rule_demanded(p: Proof, rule: DemandedRule) -> list[Any]:
    s, m = p.s, p.s.sigma
    with p.suppose("σ meets the demands", s.within(rule.forced, m), s.within(m, rule.allowed)):
        narrowed = is_narrowed(p, rule)
    return [narrowed, stays_stable(p, rule)]


def demanded_trials(at: Situation) -> Iterator[Trial]:
    few = list(map(frozenset, sequences(at.edges, 1)))
    for forced, forbidden, worst in at.candidates(few, few, [None, 1], share=0.1):
        demands = Demands(forced, forbidden, worst_rank=worst)
        [case] = at.below(Demanded(), demands) or []
        allowed = set(at.edges) - forbidden
        allowed -= {
            e for e in allowed if worst and REGRET.score(at.instance, frozenset([e])) < -worst
        }
        values = {"forced": at.of_pairs(forced), "allowed": at.of_pairs(allowed)}
        yield Trial(at, demands, values_below(at, case) | values, [case], demands)
