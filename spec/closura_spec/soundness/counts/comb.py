"""The inequality of a comb."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, ClassVar

from closura_spec.checker.steps.prices import Comb, check_comb
from closura_spec.enumeration.brute_force import subsets
from closura_spec.prover.language import Known, Proof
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
from closura_spec.soundness.lemmas import PREORDERS, full_if_refusing
from closura_spec.soundness.rule import Rule, condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation, Trial, passes
from closura_spec.symbolic.notions import Values


class CombRule(Rule):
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


def rule_comb(p: Proof, rule: CombRule) -> Known:
    s, m = p.s, p.s.sigma
    k, d, h, c = p.any(rule.K, s.D, s.H, s.D)
    teeth, used, order = rule.teeth(k), rule.used(m, k), p.given(PREORDERS)
    with p.suppose(
        "σ gives every tooth a pair of the comb", every(s.D, lambda d: implies(teeth(d), used(d)))
    ):
        content = p.add("Those are enough", [teeth], [used])
    with p.suppose(
        "it gives the tooth d none, and h is the comb's hospital",
        both(teeth(d), no(used(d)), rule.handle(k, h), s.edge(d, h)),
    ):
        own, is_strict = s.own_gain(m, d, h), rule.hospital_strict(k)
        doctor = p.have(
            "d is not at h, and would go there",
            both(
                no(m(d, h)),
                s.as_good_for_doctor(m, d, h),
                implies(no(rule.doctors_strict(k)), s.better_for_doctor(m, d, h)),
            ),
            p.of(used, d),
            rule.has,
            order,
        )
        keeps = p.have("A gain is no loss", implies(own.gains, own.keeps), order)
        refuses = p.have(
            "So h would not gain by d, and would lose if its side is strict",
            both(no(own.gains), implies(is_strict, no(own.keeps))),
            doctor,
            keeps,
            full_if_refusing(p)(d, h),
            [known(k, h) for known in p.given("open", "alone")],
            [known(k) for known in p.given("ties-count")],
        )
        pair = p.have(
            "Each of its pairs is of the comb",
            implies(m(c, h), used(c)),
            refuses,
            p.of(rule.has, k, c, h),
            p.of(used, c),
            forall=[c],
        )
        all_held = p.add("So they all count", [s.held(m, h)], [used], pair)
        full = p.have(
            "And h is full, which is enough",
            used.size >= teeth.size,
            all_held,
            refuses,
            [known(k, h) for known in p.given("few-teeth")],
            forall=[d, h],
        )
    return p.have(
        "Either way σ has as many pairs of the comb as it has teeth",
        used.size >= teeth.size,
        content,
        full,
        p.given("listed"),
        forall=[k],
    )


def every_comb(at: Situation) -> list[Comb]:
    flags = False, True
    return [Comb(*own) for own in product(at.hospitals, subsets(at.doctors), flags, flags)]


def accepted_combs(at: Situation) -> list[Comb]:
    return [own for own in every_comb(at) if passes(check_comb, at.instance, at.notion, own)]


def comb_values(at: Situation, combs: Sequence[Comb]) -> Values:
    return {
        "combs": lambda: len(combs),
        "handle": lambda k, h: combs[k].hospital == at.hospitals[h],
        "tooth": lambda k, d: at.doctors[d] in combs[k].teeth,
        "doctors_strict": lambda k: combs[k].doctors_strict,
        "hospital_strict": lambda k: combs[k].hospital_strict,
    }


def comb_trials(at: Situation) -> Iterator[Trial]:
    for (comb,) in at.candidates(accepted_combs(at), share=0.3):
        yield Trial(at, comb, comb_values(at, [comb]))
