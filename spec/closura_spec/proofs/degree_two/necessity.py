"""Section 6.2: a stable matching gives the paths (Lemma 13), and so Theorem 3.

The paper follows a path to its end. Here it is one pigeonhole: σ would have to fill all the
hospitals that a source reaches with doctors whom μ has there, and μ leaves one of them empty.
"""

from typing import Any

from closura_spec.proofs.degree_two.components import in_e, joining, kinds
from closura_spec.proofs.degree_two.moved_matchings import arcs
from closura_spec.proofs.degree_two.sufficiency import construction
from closura_spec.proofs.preprocessing import (
    IN_E,
    MU,
    PREORDERS,
    SIGMA,
    choice,
    hospital_has_best,
    sigma_remains,
)
from closura_spec.proofs.separated import back_to_mu, sought_are_filled
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, either, every, implies, no, some


@shared
def newcomers(p: Proof) -> Known:
    """Whom a stable matching can put at a hospital."""
    s, x = p.s, p.s.x
    d, c, h = p.any(s.D, s.D, s.H)
    order, remains = p.given(PREORDERS, SIGMA), sigma_remains(p)
    with p.suppose("σ is stable, and has (d, h)", s.sigma_is_stable, s.sigma(d, h)):
        good = p.have(
            "h likes d as well as L, or an edge of L would block",
            implies(s.chosen(c, h), s.hospital_likes(h, d, c)),
            remains,
            choice(p),
            order,
            forall=[c],
        )
        below = p.have(
            "No doctor does better in σ than in μ",
            s.within(
                s.sigma, lambda c, g: some(s.H, lambda f: both(s.mu(c, f), s.doctor_likes(c, f, g)))
            ),
            remains,
            choice(p),
            p.given("R2", "R3"),
        )
        calm = p.have(
            "(P4) holds, or an edge of R would block",
            implies(s.removed(c, h), x.calms(h, c, d)),
            below,
            remains,
            s.left,
            order,
            p.given(IN_E),
            forall=[c],
        )
        claim = both(
            s.as_good_for_hospital(s.chosen, d, h),
            every(s.D, lambda c: implies(s.removed(c, h), x.calms(h, c, d))),
        )
        return p.have("So both hold", claim, good, calm, forall=[d, h])


@shared
def lemma_13(p: Proof) -> Known:
    s, x, u, k = p.s, p.s.x, p.u, kinds(p)
    J, L, mu, sigma = x.joined, s.chosen, s.mu, s.sigma
    r, h, g, d = p.any(s.H, s.H, s.H, s.D)
    taken = u.set(s.H, s.H, lambda g, h: some(s.D, lambda d: both(sigma(d, g), x.arc(d, g, h))))
    grows = u.set(s.H, s.H, lambda g, h: either(both(x.in_q(g), J(g, h)), taken(g, h)))
    left = u.set(s.H, lambda h: some(s.H, lambda g: taken(g, h)))
    reaches = u.reached(grows)
    inside, order = u.set(s.H, lambda h: reaches(r, h)), p.given(PREORDERS)
    head = p.have(
        "A hospital that is left along an arc is some h_X",
        implies(left(h), both(s.has_hospital(x.leads, h), x.in_p(h), no(x.in_q(h)))),
        p.of(left, h),
        taken,
        arcs(p),
        k.leader,
        k.apart(h),
        forall=[h],
    )
    on_path = p.induct(
        "What r reaches, within Q or by arcs that σ takes, lies on paths of D",
        reaches,
        r,
        lambda h: x.path(r, h),
        x.path.stays,
        x.path.extends,
        x.hop,
        grows,
        taken,
    )
    sorts = p.induct(
        "It is r, or in r's component of Q, or left along an arc",
        reaches,
        r,
        lambda h: either(h == r, both(x.in_q(r), J(r, h)), left(h)),
        grows,
        left,
        head,
        joining(p)[:2],
    )
    with p.suppose(
        "σ is stable, and r in V⁺ has no path to V⁻",
        s.sigma_is_stable,
        x.is_source(r),
        no(x.arrives(r)),
    ):
        with p.suppose("r reaches h", reaches(r, h)):
            kind = p.have(
                "h cannot close, and is in Q or R or was left",
                both(no(s.closable(h)), either(x.in_q(h), x.in_r(h), left(h))),
                sorts,
                on_path,
                p.of(x.is_sink, h),
                head(h),
                p.of(x.is_source, r),
                k.q_joined(r, h),
                J.stays,
                k.apart(r),
            )
            filled = p.have(
                "So σ fills it",
                s.has_hospital(sigma, h),
                kind,
                head(h),
                k.apart(h),
                sought_are_filled(p)(h),
            )
            with p.suppose("σ has d at h, and μ has d at g", sigma(d, h), mu(d, g)):
                welcome = newcomers(p)(d, h)
                better = p.have(
                    "If h was left, it prefers d to L, or its d_X would block",
                    implies(left(h), s.better_for_hospital(L, d, h)),
                    p.of(left, h),
                    taken,
                    x.arc,
                    k.leader,
                    p.given(SIGMA),
                    in_e(p),
                    L,
                    order,
                )
                with p.suppose("(d, h) ∈ L", L(d, h)):
                    within = p.have(
                        "Then h is in Q, and r reaches g",
                        reaches(r, g),
                        kind,
                        better,
                        order,
                        k.apart(h),
                        p.given("R2"),
                        joining(p)[3],
                        p.of(grows, h, g),
                        reaches.extends,
                    )
                with p.suppose("(d, h) ∉ L", no(L(d, h))):
                    leads = p.have(
                        "d is some d_Y", x.leads(d, g), k.other_edge(d, g, h), p.given("R2", SIGMA)
                    )
                    not_top = p.have(
                        "h is not among d's best, or (d, h) would be in L",
                        no(s.top(d, h)),
                        welcome,
                        hospital_has_best(p)(s.removed),
                        L,
                        order,
                    )
                    p1 = p.have(
                        "(P1): d prefers g",
                        no(s.doctor_likes(d, h, g)),
                        not_top,
                        sigma_remains(p),
                        p.given("R2"),
                        choice(p),
                        order,
                    )
                    p2 = p.have(
                        "(P2), (P3) or (P4) holds",
                        x.is_welcome(d, h),
                        p.of(x.is_welcome, d, h),
                        kind,
                        welcome,
                        better,
                        head(h),
                    )
                    apart = p.have(
                        "h and g are in different components",
                        no(J(h, g)),
                        kind,
                        leads,
                        k.leader,
                        k.one_leader,
                        head(h),
                        k.q_joined(h, g),
                        k.apart(g),
                        k.apart(h),
                        k.alone(h),
                    )
                    arc = p.have(
                        "So σ takes an arc from h to g",
                        x.arc(d, h, g),
                        leads,
                        p1,
                        p2,
                        apart,
                        p.given(SIGMA, "degree-two"),
                        p.of(x.arc, d, h, g),
                    )
                    across = p.have(
                        "And r reaches g",
                        reaches(r, g),
                        arc,
                        p.of(taken, h, g),
                        p.of(grows, h, g),
                        reaches.extends,
                    )
                stays = p.have(
                    "Either way r reaches g", reaches(r, g), within, across, forall=[d, g]
                )
            refilled = p.have(
                "So σ fills h with a doctor whom μ has at a reached hospital",
                some(s.H, lambda g: both(back_to_mu(p)(h, g), reaches(r, g))),
                stays,
                filled,
                sigma_remains(p),
                p.given("R3"),
                forall=[h],
            )
        pigeonhole = p.inject(
            "The reached hospitals map one to one into those that μ fills",
            inside,
            inside,
            back_to_mu(p),
            refilled,
            p.given(MU, SIGMA),
        )
        empty = p.have(
            "But r reaches one that μ leaves empty",
            some(s.H, lambda g: both(reaches(r, g), no(s.has_hospital(mu, g)))),
            p.of(x.is_source, r),
            k.q_has_vacancy(r),
            k.apart(r),
            p.given("R2"),
            reaches.stays,
            reaches.extends,
            grows,
        )
        return p.have("That cannot be", False, pigeonhole, empty, inside, forall=[r])


def theorem_3(p: Proof) -> list[Any]:
    return [lemma_13(p), construction(p)]
