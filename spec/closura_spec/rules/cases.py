"""The nodes of a tree, of `closura_spec.cases`; and the constraints behind `clauses`."""

from typing import Any

from closura_spec.rules.rule import Rule, condition
from closura_spec.rules.setting import Setting
from closura_spec.symbolic.logic import (
    Agent,
    Formula,
    Relation,
    both,
    either,
    every,
    iff,
    implies,
    no,
    some,
)
from closura_spec.symbolic.universes import Set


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


class Cases(Narrowing):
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


class Demanded(Narrowing):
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


class Stuck(Rule):
    """A case has no matching if one of its placed doctors has no pair left."""

    id = "rule-stuck"
    assumed = ("R1", "placed")

    @condition("stuck")
    def a_placed_doctor_has_nothing(self) -> Formula:
        return no(self.s.places_all(self.s.left, self.s.placed))


class Exhausted(Rule):
    """If no doctor has two pairs left, or can stay out, those pairs are the only candidate."""

    id = "rule-exhausted"
    assumed = ("stable", "R1", "placed")

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.candidate = u.relation("candidate", s.D, s.H)

    def is_candidate(self, m: Relation) -> Formula:
        return every(self.s.D, self.s.H, lambda d, h: iff(m(d, h), self.candidate(d, h)))

    @condition("whole")
    def candidate_is_all_that_is_left(self) -> Formula:
        return self.is_candidate(self.s.left)

    @condition("single")
    def no_doctor_has_two_pairs(self) -> Formula:
        return self.s.places_once(self.s.left)

    @condition("open")
    def only_placed_doctors_have_closable_hospitals(self) -> Formula:
        s = self.s
        return s.within(s.left, lambda d, h: either(s.placed(d), no(s.closable(h))))

    @condition("fits")
    def all_are_placed_or_have_seats(self) -> Formula:
        s = self.s
        return either(s.within(s.left, lambda d, _: s.placed(d)), s.is_matching(s.left))

    def conclusion(self, sigma: Set) -> Formula:
        return self.is_candidate(sigma)


class Clauses(Rule):
    """A matching that no guarded pair blocks meets the constraints behind the clauses.

    So if μ breaks one, it is no such matching. The counters and adders that spell the constraints
    out are not part of this, and nor are the clauses for demands.
    """

    id = "rule-clauses"
    assumed = ()

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.guarded, self.mu = u.relation("guarded", s.D, s.H), u.unknown("mu", s.D, s.H)
        self.is_met = u.set(s.D, s.H, lambda d, h: s.of_quota(h, lambda q: self.guard(d, h, q)))
        self.blocks = u.set(s.D, s.H, lambda d, h: s.blocks_under(s.notion, self.mu, d, h))

    def is_filled(self, among: Set, h: Agent, q: Agent, quota_counts: Formula) -> Formula:
        """These doctors fill the hospital, or its quota."""
        s = self.s
        is_quota_full = s.joined_among(self.mu, among, q).size >= s.shared(q)
        is_full = s.held_among(self.mu, among, h).size >= s.seats(h)
        return either(is_full, both(quota_counts, is_quota_full))

    def guard(self, d: Agent, h: Agent, q: Agent) -> Formula:
        """The constraint of a pair, whose hospital is in this quota."""
        s, mu, notion = self.s, self.mu, self.s.notion
        doctor_better = no(s.as_good_for_doctor(mu, d, h))
        doctor_as_good = no(s.better_for_doctor(mu, d, h))
        hospital_better = self.is_filled(s.above(q, d), h, q, True)
        hospital_as_good = self.is_filled(s.down_to(q, d), h, q, no(s.joined(mu, q)(d)))
        weak = either(doctor_as_good, hospital_as_good)
        strong = both(
            either(doctor_as_good, hospital_better), either(doctor_better, hospital_as_good)
        )
        super_ = either(doctor_better, hospital_better)
        is_strong = no(either(notion.is_weak, notion.is_super))
        is_content = both(
            implies(notion.is_weak, weak),
            implies(is_strong, strong),
            implies(notion.is_super, super_),
        )
        is_closed = both(s.closable(h), no(s.has_hospital(mu, h)))
        return either(is_closed, mu(d, h), is_content)

    @condition("listed")
    def guarded_pairs_are_pairs(self) -> Formula:
        return self.s.within(self.guarded, self.s.edge)

    @condition("broken")
    def mu_breaks_a_constraint(self) -> Formula:
        return no(self.s.within(self.guarded, self.is_met))

    def conclusion(self, sigma: Set) -> Formula:
        return no(self.s.disjoint(self.guarded, self.blocks))
