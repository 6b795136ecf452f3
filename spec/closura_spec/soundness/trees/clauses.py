"""The constraints behind the clauses that a DRAT proof refutes."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from closura_spec.checker.sat.clauses import encode
from closura_spec.checker.sat.rup import check_refutation
from closura_spec.enumeration.brute_force import matchings
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Agent, Formula, both, either, every, implies, no
from closura_spec.prover.universes import Set
from closura_spec.soundness.lemmas import ALIKE, ONE_QUOTA, PREORDERS
from closura_spec.soundness.rule import Rule, condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation, Trial, passes


class ClausesRule(Rule):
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


def rule_clauses(p: Proof, rule: ClausesRule) -> list[Any]:
    s, mu = p.s, rule.mu
    d, h, q, among = p.any(s.D, s.H, s.Q, s.doctor_sets)
    held, joined = s.held(mu, h), s.joined(mu, q)
    with p.suppose("h has only doctors of A", every(s.D, lambda c: implies(mu(c, h), among(c)))):
        own = p.add("They all count", [held], [s.held_among(mu, among, h)], forall=[among])
    with p.suppose("q has only doctors of A", every(s.D, lambda c: implies(joined(c), among(c)))):
        quota = p.add("They all count", [joined], [s.joined_among(mu, among, q)], forall=[among])
    above, down_to, side = s.above(q, d), s.down_to(q, d), s.hospital_gain(mu, d, h)
    with p.suppose("q is the quota of h", s.inside(h, q)):
        own_gain, quota_gain = s.own_gain(mu, d, h), s.quota_gain(mu, d, q)
        better = rule.is_filled(above, h, q, True)
        as_good = rule.is_filled(down_to, h, q, no(joined(d)))
        keeps = p.have(
            "Unless better doctors fill h or q, neither would lose by d",
            either(better, both(own_gain.keeps, quota_gain.keeps)),
            own(above),
            quota(above),
            above,
            p.given(ALIKE),
        )
        gains = p.have(
            "Unless doctors as good fill h, or fill q without d, both would gain",
            either(as_good, both(own_gain.gains, quota_gain.gains)),
            own(down_to),
            quota(down_to),
            down_to,
            p.given(ALIKE),
        )
        sides = p.have(
            "So much for the hospitals' side",
            both(either(better, side.keeps), either(as_good, side.gains)),
            keeps,
            gains,
            p.given(ONE_QUOTA),
        )
        no_loss = p.have(
            "A gain is no loss, for either side",
            both(
                implies(side.gains, side.keeps),
                implies(s.better_for_doctor(mu, d, h), s.as_good_for_doctor(mu, d, h)),
            ),
            p.given(PREORDERS, ALIKE),
        )
        guard = p.have(
            "So a pair that does not block meets its constraint",
            implies(s.edge(d, h), either(s.blocks_under(s.notion, mu, d, h), rule.guard(d, h, q))),
            sides,
            no_loss,
            p.given("there is one notion"),
            forall=[q],
        )
    each = p.have(
        "That holds of every guarded pair",
        implies(rule.guarded(d, h), either(rule.blocks(d, h), rule.is_met(d, h))),
        p.of(rule.blocks, d, h),
        p.of(rule.is_met, d, h),
        guard,
        p.given("listed"),
        forall=[d, h],
    )
    return [each, p.given("broken")]


def clauses_trials(at: Situation) -> Iterator[Trial]:
    """The matchings that the clauses exclude. Every gate follows from the pairs by propagation."""
    every = matchings(at.instance, within=at.left)
    encoded = cache(
        lambda edge, widest: encode(at.case.reduction, at.notion, [edge], widest=widest)
    )
    for edge, widest, mu in at.candidates(at.edges, [None, 0], every, share=0.3):
        encoding = encoded(edge, widest)
        units = [[x if pair in mu else -x] for pair, x in encoding.edge_variables.items()]
        if passes(check_refutation, encoding.variables, encoding.clauses + units, ["0"]):
            values = {"guarded": at.of_pairs([edge]), "mu": at.of_pairs(mu)}
            yield Trial(at, {"guarded": edge, "excluded": sorted(mu)}, values)
