"""The nodes of a tree, the constraints behind the clauses, and closures as cases."""

from typing import Any

from closura_spec.proofs.proof import Known, Proof
from closura_spec.proofs.rules.blocking import (
    ALIKE,
    IN_A_QUOTA,
    MATCHING,
    ONE_QUOTA,
    PREORDERS,
    sigma,
    unblocked,
)
from closura_spec.rules.cases import Cases, Clauses, Demanded, Exhausted, Narrowing, Stuck
from closura_spec.symbolic.logic import both, either, every, implies, no


def _stays_stable(p: Proof, rule: Narrowing) -> Known:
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


def _is_narrowed(p: Proof, rule: Narrowing) -> Known:
    s, m = p.s, p.s.sigma
    are_filled = every(s.H, lambda h: implies(rule.opened(h), s.has_hospital(m, h)))
    return p.have(
        "It avoids the pairs that go, places the doctors, and fills the hospitals that open",
        both(s.disjoint(m, rule.gone), s.places_all(m, rule.seated), are_filled),
        p.given(MATCHING, "removes", "places", "opens"),
    )


def rule_cases(p: Proof, rule: Cases) -> list[Any]:
    with p.suppose("σ has one of the pairs", no(p.s.disjoint(p.s.sigma, rule.pairs))):
        narrowed = _is_narrowed(p, rule)
    return [narrowed, _stays_stable(p, rule), p.given("avoids")]


def rule_demanded(p: Proof, rule: Demanded) -> list[Any]:
    s, m = p.s, p.s.sigma
    with p.suppose("σ meets the demands", s.within(rule.forced, m), s.within(m, rule.allowed)):
        narrowed = _is_narrowed(p, rule)
    return [narrowed, _stays_stable(p, rule)]


def rule_stuck(p: Proof, _: Stuck) -> list[Any]:
    return [sigma(p).left, p.given("placed", "stuck")]


def rule_exhausted(p: Proof, _: Exhausted) -> list[Any]:
    s, m, left = p.s, p.s.sigma, p.s.left
    d, h, q = p.any(s.D, s.H, s.Q)
    held, joined = s.held(m, h), s.joined(m, q)
    with p.suppose("(d, h) is left, and is not in σ", left(d, h), no(m(d, h))):
        out = p.have(
            "Then d has no pair in σ", no(s.has_doctor(m, d)), sigma(p).left, p.given("single")
        )
        may_leave = p.have(
            "So d is not placed, h cannot close, and what is left fits the seats",
            both(s.edge(d, h), no(s.closable(h)), s.is_matching(left)),
            out,
            p.of(left, d, h),
            p.given("placed", "open", "fits"),
        )
        fewer = p.add("h holds only what is left", [held], [s.held(left, h)], sigma(p).left, at=[d])
        free = p.have(
            "So it has a free seat",
            held.size < s.seats(h),
            fewer,
            may_leave,
            p.of(held, d),
            p.of(s.held(left, h), d),
        )
        with p.suppose("q is its quota", s.inside(h, q)):
            fewer = p.add("So does q", [joined], [s.joined(left, q)], sigma(p).left, at=[d])
            quota = p.have(
                "And it has a free seat too",
                joined.size < s.shared(q),
                fewer,
                may_leave,
                out,
                p.of(joined, d),
                p.of(s.joined(left, q), d),
            )
            blocks = p.have(
                "The pair blocks",
                False,
                out,
                may_leave,
                free,
                quota,
                unblocked(p)(d, h, q),
                forall=[q],
            )
        none = p.have("That cannot be", False, blocks, p.given(IN_A_QUOTA), forall=[d, h])
    return [none, sigma(p).left, p.given("whole")]


def rule_clauses(p: Proof, rule: Clauses) -> list[Any]:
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
