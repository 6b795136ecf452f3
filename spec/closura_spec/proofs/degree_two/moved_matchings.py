"""Section 6.1: any matching like the paper's σ is stable, and Claims 3 to 5 hold of it."""

from typing import Any

from closura_spec.proofs.degree_two.components import in_e, kinds, two_edges
from closura_spec.proofs.preprocessing import (
    MU,
    PREORDERS,
    SIGMA,
    choice,
    choice_is_flat,
    hospital_has_best,
    lemma_5,
)
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, either, every, iff, implies, no, some


@shared
def arcs(p: Proof) -> Known:
    s, x, k = p.s, p.s.x, kinds(p)
    d, g, h = p.any(s.D, s.H, s.H)
    facts = both(
        x.leads(d, h), s.mu(d, h), s.edge(d, g), g != h, no(s.chosen(d, g)), x.is_welcome(d, g)
    )
    return p.have(
        "An arc takes d_Y from h_Y to a hospital outside L that welcomes them",
        implies(x.arc(d, g, h), facts),
        p.of(x.arc, d, g, h),
        k.leader(d, h),
        x.joined.stays,
        forall=[d, g, h],
    )


@shared
def no_worse(p: Proof) -> Known:
    """For any matching as in section 6.1: each hospital's doctor is as good as those of L."""
    s, x, k = p.s, p.s.x, kinds(p)
    m, c, h = p.any(s.edge_sets, s.D, s.H)
    with p.suppose("a matching as in section 6.1 has (c, h)", x.is_moved(m), m(c, h)):
        case = p.have(
            "The pair is in L, or h welcomes c", either(s.chosen(c, h), x.is_welcome(c, h)), arcs(p)
        )
        good = s.as_good_for_hospital(s.chosen, c, h)
        calm = implies(
            no(s.has_hospital(s.chosen, h)),
            every(s.D, lambda d: implies(s.removed(d, h), x.calms(h, d, c))),
        )
        return p.have(
            "So h likes c as well as L, and if it has no edge there, (P4) holds",
            both(good, calm),
            case,
            p.of(x.is_welcome, c, h),
            choice_is_flat(p),
            k.apart(h),
            k.leader,
            p.given(PREORDERS),
            forall=[m, c, h],
        )


@shared
def moved_is_stable(p: Proof) -> Known:
    s, x, k = p.s, p.s.x, kinds(p)
    L, order = s.chosen, p.given(PREORDERS)
    m, d, c, h, g, f = p.any(s.edge_sets, s.D, s.D, s.H, s.H, s.H)
    with p.suppose(
        "(d, h) blocks a matching as in section 6.1",
        s.is_matching(m),
        x.is_moved(m),
        s.blocks(m, d, h),
    ):
        with p.suppose("d has stepped down from f to g", m(d, g), x.arc(d, g, f)):
            own = p.have(
                "Then h is f",
                both(h == f, x.leads(d, h)),
                arcs(p)(d, g, f),
                k.leader(d, f),
                two_edges(p)(d, f, g, h),
                in_e(p),
            )
            taken = p.have(
                "It is filled along an arc",
                some(s.D, lambda c: both(m(c, h), x.is_welcome(c, h))),
                own,
                arcs(p),
                k.leader(d, h),
            )
            down = p.have(
                "By (P2) it prefers that doctor, which cannot be",
                False,
                own,
                taken,
                x.is_welcome,
                k.leader(d, h),
                k.apart(h),
                forall=[g, f],
            )
        in_l = p.have(
            "So d keeps an edge of L, or has none", implies(m(d, g), L(d, g)), down, forall=[g]
        )
        side = both(
            s.as_good_for_doctor(L, d, h),
            implies(s.better_for_doctor(m, d, h), s.better_for_doctor(L, d, h)),
        )
        doctor = p.have("d gains as much against L", side, in_l, choice_is_flat(p), order)
        top = p.have(
            "The edge is in R, or is a best remaining one",
            either(s.removed(d, h), both(s.top(d, h), no(s.better_for_doctor(L, d, h)))),
            doctor,
            lemma_5(p),
            choice(p),
            order,
        )
        held = p.have(
            "So h is not empty", s.has_hospital(m, h), top, hospital_has_best(p)(s.removed)
        )
        with p.suppose("h holds c", m(c, h)):
            good = no_worse(p)(m, c, h)
            side = both(
                s.as_good_for_hospital(L, d, h),
                either(s.better_for_doctor(L, d, h), s.better_for_hospital(L, d, h)),
            )
            hospital = p.have("h gains as much against L", side, good, doctor, order)
            removed = p.have(
                "So the edge is in R",
                s.removed(d, h),
                top,
                hospital,
                hospital_has_best(p)(s.removed),
                L,
            )
            lone = p.have(
                "By (R4), h has no edge in L",
                no(s.has_hospital(L, h)),
                removed,
                doctor,
                hospital,
                p.of(s.blocking, d, h),
                p.given("R4"),
                choice(p),
            )
            none = p.have(
                "Then (P4) keeps the edge from blocking",
                False,
                lone,
                removed,
                good,
                doctor,
                p.given("R2"),
                forall=[c],
            )
        none = p.have("So there is no such edge", False, none, held, forall=[d, h])
    claim = implies(both(s.is_matching(m), x.is_moved(m)), s.is_stable(m))
    return p.have("Every matching as in section 6.1 is stable", claim, none, forall=[m])


def construction_is_stable(p: Proof) -> list[Any]:
    return [moved_is_stable(p)(p.s.sigma), p.given(SIGMA)]


def _crossing(p: Proof, d: Any, h: Any) -> Known:
    x = p.s.x
    claim = implies(x.crosses(p.s.sigma, d, h), no(p.s.chosen(d, h)))
    return p.have(
        "An edge inside no component is not in L", claim, p.of(x.doctors(h), d), x.joined.stays
    )


def claim_3(p: Proof) -> Known:
    s, x = p.s, p.s.x
    d, h, g, f = p.any(s.D, s.H, s.H, s.H)
    outside = _crossing(p, d, h)
    with p.suppose(
        "σ is as in section 6.1, and (d, h) is in Case 3",
        x.is_moved(s.sigma),
        x.crosses(s.sigma, d, h),
    ):
        with p.suppose("d has (d, f) in L", s.chosen(d, f)):
            kept = p.have(
                "That is d's only other edge, so σ and μ both have it",
                both(s.sigma(d, f), s.mu(d, f)),
                outside,
                two_edges(p),
                in_e(p),
                lemma_5(p),
                p.given("R2", MU, SIGMA),
                forall=[f],
            )
        has_edge = p.have(
            "If σ places d, then d has an edge in L",
            implies(s.sigma(d, g), s.has_doctor(s.chosen, d)),
            arcs(p),
            p.given("R2"),
        )
        return p.have(
            "So σ(d) = μ(d)",
            iff(s.sigma(d, g), s.mu(d, g)),
            kept,
            has_edge,
            p.given("R2", MU, SIGMA),
            forall=[d, h, g],
        )


def _is_best_left(p: Proof, d: Any, h: Any) -> Known:
    s = p.s
    claim = implies(
        both(s.edge(d, h), no(s.removed(d, h)), s.as_good_for_doctor(s.mu, d, h)), s.top(d, h)
    )
    return p.have(
        "An edge outside R that is as good as μ(d) is in Ch_D(E ∖ R)",
        claim,
        choice(p),
        p.given("R2", "R3", PREORDERS),
        forall=[d, h],
    )


def claim_4(p: Proof) -> Known:
    s, x = p.s, p.s.x
    d, h, c = p.any(s.D, s.H, s.D)
    top, outside = _is_best_left(p, d, h), _crossing(p, d, h)
    keen = no(s.removed(d, h)), s.as_good_for_doctor(s.mu, d, h)
    with p.suppose(
        "such an edge is in Case 3, and σ has (c, h)",
        x.is_moved(s.sigma),
        x.crosses(s.sigma, d, h),
        *keen,
        s.sigma(c, h),
    ):
        worse = p.have(
            "h prefers L to it",
            some(s.D, lambda e: both(s.chosen(e, h), no(s.hospital_likes(h, d, e)))),
            top(d, h),
            outside,
            hospital_has_best(p)(s.removed),
            s.chosen,
            p.given(PREORDERS),
        )
        return p.have(
            "So h prefers c, and the edge does not block",
            no(s.blocks(s.sigma, d, h)),
            worse,
            no_worse(p)(s.sigma, c, h),
            p.given(PREORDERS),
            forall=[d, h, c],
        )


def claim_5(p: Proof) -> list[Known]:
    return [_is_best_left(p, *p.any(p.s.D, p.s.H)), hospital_has_best(p)(p.s.removed)]
