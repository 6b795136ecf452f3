"""The step `undersupplied`."""

from typing import Any

from closura_spec.checker.steps.offers import Offers
from closura_spec.prover.counting import fewer_everywhere, loads
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import (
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
from closura_spec.soundness.lemmas import PREORDERS, full_if_refusing, sigma
from closura_spec.soundness.logs.candidates import offered_steps, undersupplied_steps
from closura_spec.soundness.logs.stepping import Stepping, as_offers
from closura_spec.soundness.rule import Removal, condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation
from closura_spec.symbolic.notions import Values


class UndersuppliedRule(Removal):
    """Hospitals whose last ties are too few to fill them all would each take any of its tie."""

    id = "rule-undersupplied"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.tie, self.tree = u.relation("tie", s.D, s.H), u.unknown("tree", s.D, s.H)
        self.turn = u.numbers("turn", s.H)
        """A hospital's place in the order of the tree."""
        self.seniors = u.family(
            [s.H], s.D, lambda h, c: both(s.left(c, h), s.better_for_hospital(self.tie, c, h))
        )

    def each_hospital(self, claim: Relation) -> Formula:
        """Something holds of each hospital that has a tie."""
        return every(self.s.H, lambda h: implies(self.s.has_hospital(self.tie, h), claim(h)))

    def taken(self, h: Agent) -> Any:
        """The seats that the tree and the doctors above the tie would take."""
        return self.s.held(self.tree, h).size + self.seniors(h).size

    @condition("not-weak")
    def ties_can_block(self) -> Formula:
        return no(self.s.notion.is_weak)

    @condition("open")
    def hospitals_cannot_close(self) -> Formula:
        return self.each_hospital(lambda h: no(self.s.closable(h)))

    @condition("alone")
    def hospitals_are_in_no_group(self) -> Formula:
        return self.each_hospital(self.s.is_alone)

    @condition("ties")
    def each_is_what_is_left_of_a_tie(self) -> Formula:
        s, likes = self.s, self.s.hospital_likes

        def is_whole(d: Agent, h: Agent, c: Agent) -> Formula:
            is_tied = both(s.left(c, h), likes(h, c, d), likes(h, d, c))
            return implies(self.tie(d, h), iff(self.tie(c, h), is_tied))

        return every(s.D, s.H, s.D, is_whole)

    @condition("indifferent")
    def doctors_tie_the_hospitals(self) -> Formula:
        return self.s.within(self.tie, lambda d, h: self.s.as_good_for_doctor(self.tie, d, h))

    @condition("shared-out")
    def tree_has_all_the_doctors(self) -> Formula:
        return both(self.s.within(self.tree, self.tie), self.s.covers(self.tree, self.tie))

    @condition("room")
    def tree_fits_the_seats(self) -> Formula:
        return self.each_hospital(lambda h: self.taken(h) <= self.s.seats(h))

    @condition("rooted")
    def each_is_short_or_follows_an_earlier_one(self) -> Formula:
        s = self.s

        def follows(h: Agent, d: Agent, g: Agent) -> Formula:
            return both(self.tree(d, h), self.tie(d, g), self.turn(g) < self.turn(h))

        def is_rooted(h: Agent) -> Formula:
            return either(self.taken(h) < s.seats(h), some(s.D, s.H, lambda *x: follows(h, *x)))

        return self.each_hospital(is_rooted)

    @condition("outbid")
    def a_tie_outbids_each_pair(self) -> Formula:
        s = self.s

        def is_outbid(d: Agent, g: Agent) -> Formula:
            return some(s.H, lambda h: both(self.tie(d, h), h != g, s.doctor_likes(d, h, g)))

        return self.each(is_outbid)


def rule_undersupplied(p: Proof, rule: UndersuppliedRule) -> list[Any]:
    s, u, m, tie = p.s, p.u, p.s.sigma, rule.tie
    d, c, h, g = p.any(s.D, s.D, s.H, s.H)

    def is_sated(h: Any) -> Any:
        is_good = every(s.D, lambda c: implies(m(c, h), either(tie(c, h), rule.seniors(h)(c))))
        return both(s.has_hospital(tie, h), s.held(m, h).size >= s.seats(h), is_good)

    sated, doctors = u.set(s.H, is_sated), loads(p).doctors
    used = u.set(s.D, s.H, lambda d, h: both(m(d, h), tie(d, h), sated(h)))
    branch = u.set(s.D, s.H, lambda d, h: both(rule.tree(d, h), doctors(used)(d)))
    with p.suppose(
        "d is of the tie of h, and σ does not fill h down to that tie", tie(d, h), no(sated(h))
    ):
        own = s.own_gain(m, d, h)
        good = p.have(
            "Whoever is left to h, and is as good as d, is of the tie or above it",
            implies(
                both(s.left(c, h), s.hospital_likes(h, c, d)), either(tie(c, h), rule.seniors(h)(c))
            ),
            p.of(rule.seniors(h), c),
            p.given("ties", PREORDERS),
            forall=[c],
        )
        gains = p.have("So h would gain by d", own.gains, good, p.of(sated, h), sigma(p).left)
        keeps = p.have("A gain is no loss", own.keeps, gains, p.given(PREORDERS))
        edge = p.have("They list each other", s.edge(d, h), p.given("ties"), s.left)
        hungry = p.have(
            "So d is at no other hospital that they like no more",
            implies(both(m(d, g), g != h), no(s.doctor_likes(d, h, g))),
            gains,
            keeps,
            edge,
            full_if_refusing(p)(d, h),
            sigma(p).once,
            p.given("not-weak", "open", "alone"),
            forall=[d, h, g],
        )
    only_sated = p.have(
        "If σ uses d's tie at a hospital that it so fills, it so fills all that want d",
        implies(both(doctors(used)(d), tie(d, h)), sated(h)),
        hungry,
        p.of(doctors(used), d),
        used,
        p.given("indifferent"),
        forall=[d, h],
    )
    own_branch, own_tree, own_used = (s.held(f, h) for f in (branch, rule.tree, used))
    with p.suppose("σ so fills h", sated(h)):
        split = p.add(
            "Its doctors are of the tie or above it",
            [s.held(m, h)],
            [own_used, rule.seniors(h)],
            p.of(sated, h),
            used,
        )
        part = p.add(
            "Those doctors' pairs in the tree are part of it",
            [own_branch],
            [own_tree],
            branch,
            at=[c],
        )
        missing = both(rule.tree(c, h), no(doctors(used)(c)))
        is_short = either(rule.taken(h) < s.seats(h), missing)
        each = p.have(
            "So they are no more than σ uses there, and fewer if h is short or one is missing",
            both(
                own_branch.size <= own_used.size, implies(is_short, own_branch.size < own_used.size)
            ),
            split,
            part,
            p.of(sated, h),
            p.of(own_branch, c),
            p.of(own_tree, c),
            p.of(branch, c, h),
            [room(h) for room in p.given("room")],
            forall=[h, c],
        )
    elsewhere = p.have(
        "At any other hospital there are none",
        implies(some(s.D, own_branch), sated(h)),
        own_branch,
        branch,
        only_sated,
        p.given("shared-out"),
    )
    everywhere = p.have(
        "So nowhere are they more",
        own_branch.size <= own_used.size,
        each(h, c),
        elsewhere,
        p.small(own_branch, own_used),
        forall=[h],
    )
    covered = p.add(
        "But the tree has all those doctors",
        [doctors(used)],
        [doctors(branch)],
        branch,
        used,
        p.given("shared-out"),
    )
    once = p.have("And σ has each once", s.places_once(used), used, sigma(p).once)
    level = p.have(
        "So nowhere are they fewer",
        own_branch.size >= own_used.size,
        fewer_everywhere(p)(branch, used, h),
        everywhere,
        covered,
        once,
    )
    is_first = every(s.H, lambda f: implies(sated(f), rule.turn(h) <= rule.turn(f)))
    with p.suppose("h is the earliest that σ so fills", sated(h), is_first):
        rooted = p.have(
            "It is short, or its tree has a doctor whom an earlier one wants, and who is missing",
            either(
                rule.taken(h) < s.seats(h),
                some(s.D, lambda c: both(rule.tree(c, h), no(doctors(used)(c)))),
            ),
            p.of(sated, h),
            only_sated,
            [rooted(h) for rooted in p.given("rooted")],
        )
        none = p.have("That cannot be", False, rooted, each, each(h, c), level, forall=[h])
    first = p.best(
        "If σ so fills any, one is the earliest",
        s.H,
        sated,
        lambda h, g: rule.turn(h) <= rule.turn(g),
    )
    return [
        p.have("So it fills none", no(some(s.H, sated)), first, none),
        hungry,
        p.given("outbid"),
    ]


def _shortfall(at: Situation, step: Any) -> Values:
    _, root, tree = step
    order, state = [root, *(hospital for _, hospital in tree)], Offers(at.case.reduction, at.notion)
    ties = {(doctor, hospital) for hospital in order for doctor in state.last_tie(hospital)[1]}
    return {
        "tie": at.of_pairs(ties),
        "tree": at.of_pairs(ties.intersection(tree)),
        "turn": lambda h: [*order, at.hospitals[h]].index(at.hospitals[h]),
    }


undersupplied_trials = Stepping(as_offers, undersupplied_steps, [offered_steps], _shortfall)
