"""The step `offered`."""

from typing import Any

from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Agent, Formula, both, either, every, implies, no, some
from closura_spec.prover.universes import Set
from closura_spec.soundness.lemmas import ALIKE, IN_A_QUOTA, sigma, supplies_bound, unblocked
from closura_spec.soundness.logs.candidates import offered_steps, undersupplied_steps
from closura_spec.soundness.logs.stepping import Stepping, as_offers
from closura_spec.soundness.rule import Removal, condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation
from closura_spec.symbolic.notions import Values


class OfferedRule(Removal):
    """No stable matching gives a doctor less than a hospital that must have room for them."""

    id = "rule-offered"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.offer = u.relation("offer", s.D, s.H)
        self.others = u.family(
            [s.Q, s.D], s.D, lambda q, d, c: both(c != d, s.quota_likes(q, c, d))
        )
        """The others whom the quota likes at least as well as d."""

    def has_room(self, among: Set, h: Agent, q: Agent) -> Formula:
        """These doctors can fill neither the hospital nor its quota."""
        s = self.s
        return both(s.supply(among, h) < s.seats(h), s.supplies(among, q).size < s.shared(q))

    def outbids(self, d: Agent, h: Agent, g: Agent) -> Formula:
        """The doctor would leave g for h, which would take them."""
        s = self.s

        def takes(q: Agent) -> Formula:
            gains = self.has_room(self.others(q, d), h, q)
            enough = s.notion.is_enough(no(s.doctor_likes(d, g, h)), gains)
            return both(self.has_room(s.above(q, d), h, q), enough)

        return both(s.edge(d, h), h != g, s.doctor_likes(d, h, g), s.of_quota(h, takes))

    @condition("open")
    def hospitals_cannot_close(self) -> Formula:
        return self.s.within(self.offer, lambda _, h: no(self.s.closable(h)))

    @condition("outbid")
    def an_offer_outbids_each_pair(self) -> Formula:
        def is_outbid(d: Agent, g: Agent) -> Formula:
            return some(self.s.H, lambda h: both(self.offer(d, h), self.outbids(d, h, g)))

        return self.each(is_outbid)


def rule_offered(p: Proof, rule: OfferedRule) -> list[Any]:
    s, m = p.s, p.s.sigma
    d, h, g, q, among = p.any(s.D, s.H, s.H, s.Q, s.doctor_sets)
    held, joined, (at_hospital, at_quota) = s.held(m, h), s.joined(m, q), supplies_bound(p)

    def has_other(doctors: Any, seats: Any, among: Any) -> Any:
        return either(doctors.size < seats, some(s.D, lambda c: both(doctors(c), no(among(c)))))

    with p.suppose("the doctors A can fill neither h nor q", rule.has_room(among, h, q)):
        with p.suppose("h has only those", every(s.D, lambda c: implies(held(c), among(c)))):
            own = p.add("It has no more than of them", [held], [s.held_among(m, among, h)])
        with p.suppose("q has only those", every(s.D, lambda c: implies(joined(c), among(c)))):
            quota = p.add("It has no more than of them", [joined], [s.joined_among(m, among, q)])
        room = p.have(
            "So each has a free seat, or somebody else",
            both(has_other(held, s.seats(h), among), has_other(joined, s.shared(q), among)),
            own,
            quota,
            at_hospital(among, h),
            at_quota(among, q),
            forall=[among],
        )
    above, others = s.above(q, d), rule.others(q, d)
    own_gain, quota_gain = s.own_gain(m, d, h), s.quota_gain(m, d, q)
    with p.suppose(
        "σ has (d, g), and an offer of h outbids it",
        m(d, g),
        rule.offer(d, h),
        rule.outbids(d, h, g),
    ):
        doctor = p.have(
            "d is not at h, and would go there",
            both(
                no(m(d, h)),
                s.as_good_for_doctor(m, d, h),
                implies(no(s.doctor_likes(d, g, h)), s.better_for_doctor(m, d, h)),
            ),
            sigma(p).once,
        )
        with p.suppose("q is the quota of h", s.inside(h, q)):
            keeps = p.have(
                "Neither h nor q would lose by d",
                both(own_gain.keeps, quota_gain.keeps),
                room(above),
                above,
                held,
                p.given(ALIKE),
            )
            gains = p.have(
                "Both gain, unless the others who are as good can fill one",
                implies(rule.has_room(others, h, q), both(own_gain.gains, quota_gain.gains)),
                room(others),
                doctor,
                others,
                held,
                p.given(ALIKE),
            )
            blocks = p.have(
                "So (d, h) blocks",
                False,
                doctor,
                keeps,
                gains,
                unblocked(p)(d, h, q),
                p.given("open"),
                forall=[q],
            )
        none = p.have("That cannot be", False, blocks, p.given(IN_A_QUOTA), forall=[d, g, h])
    return [none, p.given("outbid")]


def _offer(at: Situation, step: Any) -> Values:
    return {"offer": at.of_pairs([step[1:]])}


offered_trials = Stepping(as_offers, offered_steps, [undersupplied_steps, offered_steps], _offer)
