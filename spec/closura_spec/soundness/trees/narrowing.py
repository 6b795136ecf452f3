"""What the rules share that lead from a case to one below it."""

from typing import Any

from closura_spec.checker.steps.cases import Case
from closura_spec.prover.language import Known, Proof
from closura_spec.prover.logic import Formula, both, every, implies, no
from closura_spec.prover.universes import Set
from closura_spec.soundness.lemmas import MATCHING
from closura_spec.soundness.rule import Rule
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation, pairs_left
from closura_spec.symbolic.notions import Values


class Narrowing(Rule):
    """A rule that leads to a case below, which removes more, places more and opens hospitals."""

    assumed = ("stable",)

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.gone, self.seated = u.relation("gone", s.D, s.H), u.relation("seated", s.D)
        self.opened = u.relation("opened", s.H)

    def is_below(self, m: Set) -> Formula:
        """The matching is a stable one of that case."""
        s = self.s
        is_stable = s.is_stable_with(s.notion, m, lambda h: both(s.closable(h), no(self.opened(h))))
        return both(s.disjoint(m, self.gone), s.places_all(m, self.seated), is_stable)


def stays_stable(p: Proof, rule: Narrowing) -> Known:
    s, m = p.s, p.s.sigma
    are_filled = every(s.H, lambda h: implies(rule.opened(h), s.has_hospital(m, h)))
    return p.have(
        "σ stays stable if hospitals that it fills can no longer close",
        implies(
            are_filled,
            s.is_stable_with(s.notion, m, lambda h: both(s.closable(h), no(rule.opened(h)))),
        ),
        p.given("stable"),
    )


def is_narrowed(p: Proof, rule: Narrowing) -> Known:
    s, m = p.s, p.s.sigma
    are_filled = every(s.H, lambda h: implies(rule.opened(h), s.has_hospital(m, h)))
    return p.have(
        "It avoids the pairs that go, places the doctors, and fills the hospitals that open",
        both(s.disjoint(m, rule.gone), s.places_all(m, rule.seated), are_filled),
        p.given(MATCHING, "removes", "places", "opens"),
    )


def values_below(at: Situation, case: Case) -> Values:
    return {
        "gone": at.of_pairs(at.left - pairs_left(case.reduction)),
        "seated": at.of_doctors(case.placed - at.case.placed),
        "opened": at.of_hospitals(at.instance.closable - case.instance.closable),
    }
