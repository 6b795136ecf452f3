"""The hospitals' steps, and each side's optimum."""

from typing import Any

from closura_spec.proofs.counting import fewer_everywhere, loads
from closura_spec.proofs.proof import Proof
from closura_spec.proofs.rules.blocking import (
    ALIKE,
    IN_A_QUOTA,
    PREORDERS,
    full_if_refusing,
    sigma,
    supplies_bound,
    unblocked,
)
from closura_spec.rules.offers import DoctorOptimal, HospitalOptimal, Offered, Undersupplied
from closura_spec.symbolic.logic import both, either, every, implies, no, some


def rule_offered(p: Proof, rule: Offered) -> list[Any]:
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


def rule_undersupplied(p: Proof, rule: Undersupplied) -> list[Any]:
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


def rule_doctor_optimal(p: Proof, _: DoctorOptimal) -> list[Any]:
    return [sigma(p).left, p.given("nothing-better")]


def rule_hospital_optimal(p: Proof, rule: HospitalOptimal) -> Any:
    s, m = p.s, p.s.sigma
    d, h, q = p.any(s.D, s.H, s.Q)
    among = s.down_to(q, d)
    got = s.joined_among(m, among, q)
    seated = p.add("A quota's doctors down to d take its seats", [got], [s.joined(m, q)])
    return p.have(
        "And are within its supply, so they are no more than in μ",
        implies(
            both(s.edge(d, h), s.inside(h, q)), got.size <= s.joined_among(rule.mu, among, q).size
        ),
        seated,
        sigma(p).shared(q),
        supplies_bound(p)[1](among, q),
        [known(d, h, q) for known in p.given("nothing-better")],
        forall=[d, h, q],
    )
