"""Shortages and combs."""

from typing import Any

from closura_spec.proofs.proof import Known, Proof
from closura_spec.proofs.rules.blocking import (
    ONE_QUOTA,
    PREORDERS,
    full_if_refusing,
    needs_are_met,
    only_able,
    sigma,
)
from closura_spec.rules.counts import Comb, Shortage
from closura_spec.symbolic.logic import both, every, implies, no, some, when


def rule_shortage(p: Proof, rule: Shortage) -> list[Any]:
    s, u, m = p.s, p.u, p.s.sigma
    d, q = p.any(s.D, s.Q)
    rows = u.family([s.Q], s.D, lambda q, d: both(rule.named(q), s.joined(m, q)(d)))
    columns = u.family([s.D], s.Q, lambda d, q: both(rule.named(q), s.joined(m, q)(d)))
    with p.suppose("q is named", rule.named(q)):
        counted = p.add("Count its doctors", [s.joined(m, q)], [rows(q)])
    needed = p.have(
        "Each named quota has its need",
        rule.needs(q) <= rows(q).size,
        counted,
        needs_are_met(p)[0](q),
        p.of(rule.needs, q),
        p.small(rows(q)),
        forall=[q],
    )
    own = columns(d)
    able = p.have(
        "A doctor of a named quota is one who could go there",
        implies(some(s.Q, own), rule.pool(d)),
        own,
        s.joined,
        p.of(rule.pool, d),
        only_able(p),
    )
    once = p.have(
        "And is in no other",
        every(s.Q, s.Q, lambda q, r: implies(both(own(q), own(r)), q == r)),
        own,
        s.joined,
        sigma(p).once,
        p.given(ONE_QUOTA),
    )
    each = p.have(
        "So each of those counts once at most",
        own.size <= when(rule.pool(d), 1),
        able,
        once,
        p.small(own),
        forall=[d],
    )
    total = p.swap(
        "The needs add up to no more than those doctors",
        rule.needs,
        rule.pool,
        rows,
        columns,
        needed,
        each,
        rows,
        columns,
    )
    return [total, p.given("short")]


def rule_comb(p: Proof, rule: Comb) -> Known:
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
