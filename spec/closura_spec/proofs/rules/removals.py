"""The steps of a log."""

from typing import Any

from closura_spec.proofs.counting import fewer_everywhere, loads
from closura_spec.proofs.proof import Known, Proof
from closura_spec.proofs.rules.blocking import (
    IN_A_QUOTA,
    PREORDERS,
    claims_are_met,
    displaces,
    doctor_side,
    only_able,
    sigma,
    welcomes,
)
from closura_spec.rules.removals import Cut, GroupCut, Outnumbered, Overfull
from closura_spec.symbolic.logic import both, every, implies, no, some


def rule_outnumbered(p: Proof, _: Outnumbered) -> list[Any]:
    return [only_able(p), p.given("outnumbered")]


def rule_cut(p: Proof, rule: Cut) -> list[Any]:
    s = p.s
    d, h = p.any(s.D, s.H)
    rivals, words = s.rivals(d, h), [s.keen, s.threatens, p.given(PREORDERS)]
    better = p.add("Keen doctors above d are rivals of d", [rule.better(d, h)], [rivals], words)
    with p.suppose("the notion is super stability", s.notion.is_super):
        itself = p.u.set(s.D, lambda c: c == d)
        tied = p.add(
            "So are those tied with d, but d", [rule.as_good(d, h)], [rivals, itself], words
        )
    one = p.have("d is one doctor", itself.size <= 1, p.small(itself), itself)
    below = p.have(
        "So a pair below the cut is outnumbered",
        implies(rule.has_no_room(d, h), s.is_outnumbered(d, h)),
        better,
        tied,
        one,
        p.of(s.is_outnumbered, d, h),
        forall=[d, h],
    )
    return [below, only_able(p), p.given("no-room")]


def rule_group_cut(p: Proof, rule: GroupCut) -> list[Any]:
    s, m, all_ = p.s, p.s.sigma, p.s.everyone
    d, h, q = p.any(s.D, s.H, s.Q)
    joined, above, pressing = s.joined(m, q), s.above(q, d), rule.pressing(q, d)
    order, met = _quota_order(p, q, h), claims_are_met(p)[1]
    with p.suppose("σ has (d, h), and q is the quota of h", m(d, h), s.inside(h, q)):
        has_d = p.have("q holds d", joined(d), p.of(joined, d))
        takes = p.have(
            "It would take anybody better", welcomes(s, above, above, q), has_d, above, order
        )
        fewer = p.add(
            "It holds those, and d besides", [s.joined_among(m, above, q)], [joined], at=[d]
        )
        first = p.have(
            "So their claims leave a seat",
            s.claims(above, q).size < s.shared(q),
            takes,
            met(above, above, q),
            fewer,
            has_d,
            p.of(s.joined_among(m, above, q), d),
            p.of(above, d),
            order,
            sigma(p).shared(q),
        )
        takes = p.have(
            "It would take anybody who presses against d",
            welcomes(s, pressing, all_, q),
            has_d,
            pressing,
            all_,
            order,
        )
        fewer = p.add(
            "It has at least its doctors of any set", [s.joined_among(m, all_, q)], [joined]
        )
        second = p.have(
            "So their claims fit its seats",
            s.claims(pressing, q).size <= s.shared(q),
            takes,
            met(pressing, all_, q),
            fewer,
            sigma(p).shared(q),
        )
        room = p.have(
            "The pair is not below the cut",
            no(rule.has_no_room(d, q)),
            first,
            second,
            forall=[d, h, q],
        )
    return [room, p.given("no-room", IN_A_QUOTA)]


def _quota_order(p: Proof, q: Any, h: Any) -> Known:
    """A quota that has a hospital ranks by a total preorder."""
    s, likes = p.s, p.s.quota_likes
    total = every(s.D, s.D, lambda d, c: implies(no(likes(q, d, c)), likes(q, c, d)))
    transitive = every(
        s.D, s.D, s.D, lambda d, c, r: implies(both(likes(q, d, c), likes(q, c, r)), likes(q, d, r))
    )
    return p.have(
        "A quota's ranking is a total preorder, as its hospitals' are",
        implies(s.inside(h, q), both(total, transitive)),
        p.given(PREORDERS, "a hospital ranks as its quota does"),
    )


def rule_overfull(p: Proof, rule: Overfull) -> list[Any]:
    s, u, m, best = p.s, p.u, p.s.sigma, rule.best
    d, c, h, g = p.any(s.D, s.D, s.H, s.H)
    used = u.set(s.D, s.H, lambda d, h: both(best(d, h), m(d, h)))
    branch = u.set(s.D, s.H, lambda d, h: both(rule.tree(d, h), s.has_hospital(used, h)))
    hopeful = u.set(s.D, lambda d: some(s.H, lambda h: both(best(d, h), s.has_hospital(used, h))))
    doctors, order = loads(p).doctors, p.given(PREORDERS, "not-weak")
    with p.suppose("σ has a best pair (d, h) of the crowd", used(d, h)):
        pair = p.have("So it is both", both(best(d, h), m(d, h)), p.of(used, d, h))
        senior = p.have(
            "h holds its seniors, who are not of the crowd",
            implies(rule.seniors(h)(c), both(m(c, h), no(best(c, h)))),
            pair,
            p.of(rule.seniors(h), c),
            doctor_side(p)(c, h),
            displaces(p)(c, h, d),
            order,
            forall=[c],
        )
        fit = p.add(
            "Both fit among its doctors",
            [s.held(used, h), rule.seniors(h)],
            [s.held(m, h)],
            senior,
            used,
        )
        whole = p.add(
            "Its pairs in the tree count", [s.held(rule.tree, h)], [s.held(branch, h)], branch
        )
        each = p.have(
            "So the tree has as many pairs there as σ has of the crowd",
            s.held(used, h).size <= s.held(branch, h).size,
            fit,
            whole,
            pair,
            sigma(p).seats(h),
            [full(h) for full in p.given("full")],
            forall=[d],
        )
        with p.suppose("(c, h) is another", best(c, h)):
            content = p.have(
                "c is at h, or would gain nothing there",
                implies(s.better_for_doctor(m, c, h), m(c, h)),
                pair,
                p.of(best, c, h),
                doctor_side(p)(c, h),
                displaces(p)(c, h, d),
                p.given("tied", "not-weak"),
            )
            placed = p.have(
                "So σ gives c a best pair too",
                s.has_doctor(used, c),
                content,
                best,
                used,
                s.wants,
                sigma(p).left,
                s.left,
                order,
                forall=[d, h, c],
            )
    everywhere = p.have(
        "At every hospital, the tree's pairs at the hospitals that σ uses are as many",
        s.held(used, h).size <= s.held(branch, h).size,
        each,
        p.small(s.held(used, h), s.held(branch, h)),
        s.held(used, h),
        forall=[h],
    )
    once = p.have("They have no doctor twice", s.places_once(branch), branch, p.given("tree"))
    total = p.have(
        "So they have as many doctors",
        doctors(used).size <= doctors(branch).size,
        fewer_everywhere(p)(used, branch, g),
        everywhere,
        everywhere(g),
        once,
    )
    all_placed = p.add("σ places all who want those hospitals", [hopeful], [doctors(used)], placed)
    in_tree = p.add(
        "Those doctors of the tree want them too",
        [doctors(branch)],
        [hopeful],
        branch,
        p.given("tree"),
        at=[c],
    )
    with p.suppose(
        "c is the earliest who wants one",
        hopeful(c),
        every(s.D, lambda r: implies(hopeful(r), rule.turn(c) <= rule.turn(r))),
    ):
        spare = p.have(
            "c is not among those of the tree",
            no(doctors(branch)(c)),
            p.of(doctors(branch), c),
            branch,
            hopeful,
            p.given("rooted"),
        )
        none = p.have("That is one too many", False, spare, in_tree, all_placed, total, forall=[c])
    first = p.best(
        "If anybody wants one, somebody is the earliest",
        s.D,
        hopeful,
        lambda d, c: rule.turn(d) <= rule.turn(c),
    )
    nobody = p.have("So nobody does", no(some(s.D, hopeful)), first, none)
    avoids = p.have("σ has no best pair of the crowd", s.disjoint(m, best), nobody, hopeful, used)
    return [avoids, p.given("best")]
