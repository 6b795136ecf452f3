"""What all the rules share: whom a stable matching σ of the case must hold, and how many."""

from typing import Any, NamedTuple

from closura_spec.prover.counting import shares
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, either, every, iff, implies, no

PREORDERS, MATCHING = "preferences are preorders", "σ is a matching"
IN_A_QUOTA, ONE_QUOTA, ALIKE = (
    "each hospital is in a quota",
    "no hospital is in two quotas",
    "a hospital ranks as its quota does",
)


class Sigma(NamedTuple):
    """What a matching of the case is like."""

    left: Known
    once: Known
    seats: Known
    shared: Known


@shared
def sigma(p: Proof) -> Sigma:
    s, m, given = p.s, p.s.sigma, p.given(MATCHING)
    h, q = p.any(s.H, s.Q)
    return Sigma(
        p.have("σ ⊆ E ∖ R", s.within(m, s.left), given, p.given("R1"), s.left),
        p.have("σ places no doctor twice", s.places_once(m), given),
        p.have("σ keeps to a hospital's seats", s.held(m, h).size <= s.seats(h), given, forall=[h]),
        p.have("σ keeps to a quota's seats", s.joined(m, q).size <= s.shared(q), given, forall=[q]),
    )


@shared
def unblocked(p: Proof) -> Known:
    """Stability, for a doctor, a hospital and its quota."""
    s, m = p.s, p.s.sigma
    d, h, q = p.any(s.D, s.H, s.Q)
    own, quota = s.own_gain(m, d, h), s.quota_gain(m, d, q)
    is_open = implies(s.closable(h), s.has_hospital(m, h))
    with p.suppose(
        "(d, h) is outside σ, h is open, and q is its quota",
        both(s.edge(d, h), no(m(d, h)), is_open, s.inside(h, q)),
    ):
        side = s.hospital_gain(m, d, h)
        lesser = p.have(
            "The hospitals' side fares as the worse of h and q",
            both(
                implies(both(own.keeps, quota.keeps), side.keeps),
                implies(both(own.gains, quota.gains), side.gains),
            ),
            p.given(ONE_QUOTA),
        )
        enough = s.notion.is_enough(s.better_for_doctor(m, d, h), both(own.gains, quota.gains))
        return p.have(
            "One of d, h and q would lose by the pair, or they would not gain enough",
            no(both(s.as_good_for_doctor(m, d, h), own.keeps, quota.keeps, enough)),
            lesser,
            [stable(d, h) for stable in p.given("stable")],
            forall=[d, h, q],
        )


@shared
def doctor_side(p: Proof) -> Known:
    s, m = p.s, p.s.sigma
    d, h = p.any(s.D, s.H)
    wants = implies(s.wants(d, h), both(s.edge(d, h), s.as_good_for_doctor(m, d, h)))
    longs = implies(both(s.longs(d, h), no(m(d, h))), s.better_for_doctor(m, d, h))
    return p.have(
        "σ gives a doctor nothing better than what they have left",
        both(wants, longs),
        p.of(s.wants, d, h),
        p.of(s.longs, d, h),
        sigma(p).left,
        forall=[d, h],
    )


@shared
def displaces(p: Proof) -> Known:
    """For r, h and d: stability, where h holds a doctor d whom it likes no more than r."""
    s, m = p.s, p.s.sigma
    r, h, d, q = p.any(s.D, s.H, s.D, s.Q)
    is_better = no(s.hospital_likes(h, d, r))
    enough = s.notion.is_enough(s.better_for_doctor(m, r, h), is_better)
    with p.suppose(
        "σ has (d, h), h likes r as well, and r would gain enough there",
        both(m(d, h), s.edge(r, h), s.hospital_likes(h, r, d)),
        both(s.as_good_for_doctor(m, r, h), enough),
    ):
        with p.suppose("q is the quota of h", s.inside(h, q)):
            in_quota = p.have(
                "It holds d too, and ranks the two as h does",
                both(
                    s.joined(m, q)(d),
                    s.quota_likes(q, r, d),
                    iff(is_better, no(s.quota_likes(q, d, r))),
                ),
                p.of(s.joined(m, q), d),
                p.given(ALIKE),
            )
            blocks = p.have(
                "So r blocks unless placed at h",
                m(r, h),
                in_quota,
                unblocked(p)(r, h, q),
                forall=[q],
            )
        return p.have("σ has (r, h)", m(r, h), blocks, p.given(IN_A_QUOTA), forall=[r, h, d])


@shared
def holds_rivals(p: Proof) -> Known:
    s, m = p.s, p.s.sigma
    r, h, d = p.any(s.D, s.H, s.D)
    return p.have(
        "A hospital that holds d holds all who threaten d there",
        implies(both(m(d, h), s.threatens(r, h, d)), m(r, h)),
        p.of(s.threatens, r, h, d),
        doctor_side(p)(r, h),
        displaces(p)(r, h, d),
        forall=[r, h, d],
    )


@shared
def only_able(p: Proof) -> Known:
    s, m = p.s, p.s.sigma
    d, h = p.any(s.D, s.H)
    held = s.held(m, h)
    with p.suppose("σ has (d, h)", m(d, h)):
        fewer = p.add(
            "h holds d's rivals, and d besides", [s.rivals(d, h)], [held], holds_rivals(p), at=[d]
        )
        return p.have(
            "So the pair is not outnumbered",
            s.is_able(d, h),
            fewer,
            p.of(s.rivals(d, h), d),
            p.of(held, d),
            p.of(s.is_outnumbered, d, h),
            holds_rivals(p),
            sigma(p).seats(h),
            sigma(p).left,
            s.left,
            forall=[d, h],
        )


@shared
def own_quota(p: Proof) -> Known:
    """For a hospital that is alone, and its quota: they have the same seats and doctors."""
    s, m = p.s, p.s.sigma
    h, q = p.any(s.H, s.Q)
    held, joined = s.held(m, h), s.joined(m, q)
    with p.suppose("h is in no group, and q is its quota", s.is_alone(h), s.inside(h, q)):
        same = p.have(
            "They have the same seats and the same doctors",
            both(s.shared(q) == s.seats(h), every(s.D, lambda d: iff(joined(d), m(d, h)))),
            joined,
            p.given(ONE_QUOTA),
        )
        sizes = [
            p.add("q has no more doctors than h", [joined], [held], same),
            p.add("And no fewer", [held], [joined], same),
        ]
        return p.have(
            "So they are alike",
            both(
                s.shared(q) == s.seats(h),
                joined.size == held.size,
                every(s.D, lambda d: implies(m(d, h), joined(d))),
            ),
            same,
            sizes,
            forall=[h, q],
        )


@shared
def full_if_refusing(p: Proof) -> Known:
    """For d and h: a hospital that is alone, and cannot close, turns d away only for a reason."""
    s, m = p.s, p.s.sigma
    d, h, q = p.any(s.D, s.H, s.Q)
    own = s.own_gain(m, d, h)
    with p.suppose(
        "h is in no group and cannot close, and d is elsewhere and no happier",
        both(s.is_alone(h), no(s.closable(h)), s.edge(d, h), no(m(d, h))),
        s.as_good_for_doctor(m, d, h),
    ):
        claim = no(both(own.keeps, s.notion.is_enough(s.better_for_doctor(m, d, h), own.gains)))
        with p.suppose("q is its quota", s.inside(h, q)):
            quota = s.quota_gain(m, d, q)
            follows = p.have(
                "q fares as well as h",
                both(implies(own.keeps, quota.keeps), implies(own.gains, quota.gains)),
                own_quota(p)(h, q),
                p.given(ALIKE),
            )
            stable = p.have("So h decides", claim, follows, unblocked(p)(d, h, q), forall=[q])
        return p.have(
            "h would lose by d, or they would not gain enough",
            claim,
            stable,
            p.given(IN_A_QUOTA),
            forall=[d, h],
        )


def welcomes(s: Any, among: Any, wider: Any, q: Any) -> Any:
    """The quota would take each of some doctors, and `wider` has all whom it likes as well."""

    def is_welcome(r: Any) -> Any:
        quota = s.quota_gain(s.sigma, r, q)
        return both(quota.keeps, either(quota.gains, s.notion.is_super))

    def is_wider(r: Any, c: Any) -> Any:
        return implies(both(among(r), s.quota_likes(q, c, r)), wider(c))

    return both(every(s.D, lambda r: implies(among(r), is_welcome(r))), every(s.D, s.D, is_wider))


@shared
def claims_are_met(p: Proof) -> tuple[Known, Known]:
    """For doctors P and A, and a quota that `welcomes` them: at one hospital, and in all."""
    s, m = p.s, p.s.sigma
    among, wider, q, h, r = p.any(s.doctor_sets, s.doctor_sets, s.Q, s.H, s.D)
    keen, held, got = s.held_among(s.keen, among, h), s.held(m, h), s.held_among(m, wider, h)
    order = p.given(PREORDERS, ALIKE)
    with p.suppose(
        "q would take any of P, and A has all whom it likes as well", welcomes(s, among, wider, q)
    ):
        with p.suppose("h is in q", s.inside(h, q)):
            with p.suppose(
                "h cannot close, and a keen r of P is elsewhere",
                both(no(s.closable(h)), keen(r), no(m(r, h))),
            ):
                own, quota = s.own_gain(m, r, h), s.quota_gain(m, r, q)
                is_keen = p.have(
                    "r is in P, and q would take them",
                    both(
                        among(r), s.keen(r, h), quota.keeps, either(quota.gains, s.notion.is_super)
                    ),
                    p.of(keen, r),
                )
                keeps = p.have(
                    "A gain is no loss", implies(own.gains, own.keeps), p.given(PREORDERS)
                )
                refuses = p.have(
                    "So h would not gain by r",
                    no(own.gains),
                    is_keen,
                    keeps,
                    p.of(s.keen, r, h),
                    doctor_side(p)(r, h),
                    unblocked(p)(r, h, q),
                )
                inside = p.add("h holds only doctors of A", [held], [got], refuses, is_keen, order)
                full = p.have("And is full", s.seats(h) <= got.size, inside, refuses, forall=[r])
            with p.suppose(
                "h holds all the keen of P", every(s.D, lambda c: implies(keen(c), m(c, h)))
            ):
                all_held = p.add("They are of A", [keen], [got], order)
            lost = p.have(
                "h holds nobody who has lost it",
                every(s.D, lambda c: implies(s.removed(c, h), no(m(c, h)))),
                sigma(p).left,
                s.left,
            )
            each = p.have(
                "Either way h meets its claim with doctors of A",
                s.claim(among, h) <= got.size,
                full,
                all_held,
                lost,
                p.small(got),
                forall=[among, wider, q, h],
            )
        share, shares_add = shares(p)
        pointwise = p.have(
            "So does each hospital of q",
            s.claims(among, q)(h) <= share(m, wider, q)(h),
            each(among, wider, q, h),
            p.of(s.claims(among, q), h),
            p.of(share(m, wider, q), h),
            forall=[h],
        )
        total = p.add(
            "Add that up", [s.claims(among, q)], [share(m, wider, q)], pointwise, bare=True
        )
        return each, p.have(
            "q meets all their claims with doctors of A",
            s.claims(among, q).size <= s.joined_among(m, wider, q).size,
            total,
            shares_add(m, wider, q),
            sigma(p).once,
            forall=[among, wider, q],
        )


@shared
def needs_are_met(p: Proof) -> tuple[Known, Known]:
    """For a quota; and for a hospital that is in no group."""
    s, m, all_ = p.s, p.s.sigma, p.s.everyone
    q, h = p.any(s.Q, s.H)
    joined, (each, total) = s.joined(m, q), claims_are_met(p)
    with p.suppose("q has a free seat", joined.size < s.shared(q)):
        takes = p.have("It would take anybody", welcomes(s, all_, all_, q), all_)
    fewer = p.add(
        "A quota has at least its doctors of any set", [s.joined_among(m, all_, q)], [joined]
    )
    of_quota = p.have(
        "So every quota has its need",
        s.need(q) <= joined.size,
        takes,
        total(all_, all_, q),
        fewer,
        forall=[q],
    )
    held = s.held(m, h)
    fewer = p.add("So has a hospital", [s.held_among(m, all_, h)], [held])
    with p.suppose("h is in no group", s.is_alone(h)):
        claim = s.claim(all_, h) <= held.size
        with p.suppose("q is its quota", s.inside(h, q)):
            met = p.have(
                "h is full, or has its claim",
                claim,
                takes,
                each(all_, all_, q, h),
                own_quota(p)(h, q),
                fewer,
                p.small(held),
                forall=[q],
            )
        return of_quota, p.have("h has its claim", claim, met, p.given(IN_A_QUOTA), forall=[h])


@shared
def supplies_bound(p: Proof) -> tuple[Known, Known]:
    """For doctors A: what σ gives of them to a hospital, and to a quota, is within its supply."""
    s, m = p.s, p.s.sigma
    among, h, q = p.any(s.doctor_sets, s.H, s.Q)
    got, (share, shares_add) = s.held_among(m, among, h), shares(p)
    bounds = [
        p.add("A hospital's doctors of A take its seats", [got], [s.held(m, h)]),
        p.add("And are left to it", [got], [s.held_among(s.left, among, h)], sigma(p).left),
    ]
    each = p.have(
        "So they are within its supply",
        got.size <= s.supply(among, h),
        bounds,
        sigma(p).seats(h),
        forall=[among, h],
    )
    total = p.add("Add that up over a quota", [share(m, among, q)], [s.supplies(among, q)], each)
    return each, p.have(
        "A quota's doctors of A are within its supply",
        s.joined_among(m, among, q).size <= s.supplies(among, q).size,
        total,
        shares_add(m, among, q),
        sigma(p).once,
        forall=[among, q],
    )
