"""The nodes that split a case in two."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.trees import Choice, Closure, cases_below
from closura_spec.enumeration.brute_force import subsets
from closura_spec.paper.model import Edge
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Agent, Formula, both, either, every, implies, no
from closura_spec.prover.universes import Set
from closura_spec.soundness.rule import condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trees.narrowing import (
    Narrowing,
    is_narrowed,
    stays_stable,
    values_below,
)
from closura_spec.soundness.trial import Situation, Trial, pairs_left


class CasesRule(Narrowing):
    """A stable matching has one of some pairs, or none; and so is in one of the two cases below.

    The pairs are a closable hospital's for a split, and some of a doctor's for a choice.
    """

    id = "rule-cases"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.pairs, self.avoided = u.relation("pairs", s.D, s.H), u.relation("avoided", s.D, s.H)

    def is_only_doctor(self, d: Agent) -> Formula:
        return self.s.within(self.pairs, lambda c, _: c == d)

    @condition("avoids")
    def second_case_loses_only_those_pairs(self) -> Formula:
        return self.s.within(self.avoided, self.pairs)

    @condition("removes")
    def first_case_loses_only_their_doctors_others(self) -> Formula:
        return self.s.within(
            self.gone, lambda d, h: both(self.is_only_doctor(d), no(self.pairs(d, h)))
        )

    @condition("places")
    def first_case_places_only_their_doctor(self) -> Formula:
        return every(self.s.D, lambda d: implies(self.seated(d), self.is_only_doctor(d)))

    @condition("opens")
    def first_case_opens_only_their_hospital(self) -> Formula:
        def is_only_hospital(h: Agent) -> Formula:
            return self.s.within(self.pairs, lambda _, g: g == h)

        return every(self.s.H, lambda h: implies(self.opened(h), is_only_hospital(h)))

    def conclusion(self, sigma: Set) -> Formula:
        return either(self.is_below(sigma), self.s.disjoint(sigma, self.avoided))

    def subject(self) -> Formula:
        return no(self.s.disjoint(self.s.left, self.avoided))


def rule_cases(p: Proof, rule: CasesRule) -> list[Any]:
    with p.suppose("σ has one of the pairs", no(p.s.disjoint(p.s.sigma, rule.pairs))):
        narrowed = is_narrowed(p, rule)
    return [narrowed, stays_stable(p, rule), p.given("avoids")]


def _division(at: Situation, node: object, pairs: set[Edge], some: Case, none: Case) -> Trial:
    """The case with `none` of the pairs must differ from this one only by its pairs."""
    is_plain = none.placed == at.case.placed and none.instance == at.instance
    avoided = at.of_pairs(at.left - pairs_left(none.reduction)) if is_plain else lambda *_: True
    values = values_below(at, some) | {"pairs": at.of_pairs(pairs), "avoided": avoided}
    return Trial(at, node, values, [some, none])


def cases_trials(at: Situation) -> Iterator[Trial]:
    for hospital in at.hospitals:
        if below := at.below(Closure(hospital)):
            pairs = {edge for edge in at.left if edge[1] == hospital}
            closed, opened = below
            yield _division(at, Closure(hospital), pairs, opened, closed)
    for doctor, hospitals in at.candidates(at.doctors, list(subsets(at.hospitals)), share=0.1):
        node, pairs = Choice(doctor, hospitals), set(product([doctor], hospitals))
        yield _division(at, node, pairs, *cases_below(at.case, node))
