"""Section 4: what (R1)-(R5) give. Lemma 4 is proved with section 7."""

from typing import Any

from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import implies, no
from closura_spec.symbolic.forms import FORMS
from closura_spec.symbolic.forms import preprocessing as forms

PREORDERS, IN_E, MU, SIGMA = (
    "preferences are preorders",
    "R ⊆ E",
    "μ is a matching",
    "σ is a matching",
)


def choice(p: Proof, removed: Any = None) -> list[Any]:
    """The definitions of E ∖ P, Ch_D(E ∖ P) and Ch(E ∖ P); by default for R."""
    s, removed = p.s, removed or p.s.removed
    return [s.left_by(removed), s.top_after(removed), s.chosen_after(removed)]


@shared
def doctor_has_best(p: Proof) -> Known:
    s = p.s
    r, d = p.any(s.edge_sets, s.D)
    own = p.u.set(s.H, lambda h: s.left_by(r)(d, h))
    best = p.best(
        "A doctor's remaining hospitals, if any, include a best one",
        s.H,
        own,
        lambda h, g: s.doctor_likes(d, h, g),
        p.given(PREORDERS),
    )
    claim = implies(s.has_doctor(s.left_by(r), d), s.has_doctor(s.top_after(r), d))
    one = p.have(
        "So a doctor with an edge outside P has one in Ch_D(E ∖ P)",
        claim,
        best,
        own,
        s.top_after(r),
        forall=[d],
    )
    return p.have(
        "That holds of all doctors", s.covers(s.top_after(r), s.left_by(r)), one, forall=[r]
    )


@shared
def hospital_has_best(p: Proof) -> Known:
    s = p.s
    r, h = p.any(s.edge_sets, s.H)
    own = p.u.set(s.D, lambda d: s.top_after(r)(d, h))
    best = p.best(
        "The doctors who choose a hospital, if any, include a best one",
        s.D,
        own,
        lambda d, c: s.hospital_likes(h, d, c),
        p.given(PREORDERS),
    )
    claim = implies(s.has_hospital(s.top_after(r), h), s.has_hospital(s.chosen_after(r), h))
    one = p.have(
        "So a hospital with an edge in Ch_D(E ∖ P) has one in Ch(E ∖ P)",
        claim,
        best,
        own,
        s.chosen_after(r),
        forall=[h],
    )
    all_ = s.within(s.top_after(r), lambda _, g: s.has_hospital(s.chosen_after(r), g))
    return p.have("That holds of all hospitals", all_, one, forall=[r])


@shared
def choice_is_flat(p: Proof) -> Known:
    return p.have(
        "L is flat, each of its edges being best at both ends", forms.is_flat(p.s), choice(p)
    )


@shared
def sigma_remains(p: Proof) -> Known:
    s = p.s
    with p.suppose("σ is stable", s.sigma_is_stable):
        return p.have("σ ⊆ E ∖ R", s.within(s.sigma, s.left), p.given("R1", SIGMA), s.left)


@shared
def lemma_5(p: Proof) -> Known:
    s = p.s
    return p.have(
        "μ, L and E ∖ R have the same doctors",
        FORMS["lemma-5"].conclusion(s),
        p.given("R2", "R3"),
        choice(p),
    )


@shared
def claim_1(p: Proof) -> Known:
    return p.have(
        "μ gives a best remaining edge to each doctor whom a stable σ places",
        forms.mu_is_best(p.s),
        sigma_remains(p),
        p.given("R2", "R3"),
        choice(p),
    )


@shared
def lemma_6(p: Proof) -> list[Known]:
    s = p.s
    d, h = p.any(s.D, s.H)
    with p.suppose("no hospital is critical", no(s.has_critical())):
        with p.suppose("(d, h) blocks μ", s.blocks(s.mu, d, h)):
            top = p.have(
                "The edge is in R or in Ch_D(E ∖ R)",
                implies(no(s.removed(d, h)), s.top(d, h)),
                p.given("R2", "R3", PREORDERS),
                choice(p),
            )
            filled = p.have(
                "So h is not empty, or it would be critical",
                s.has_hospital(s.mu, h),
                top,
                hospital_has_best(p)(s.removed),
            )
            removed = p.have(
                "The edge is in R, or μ would give d and h no worse",
                s.removed(d, h),
                top,
                filled,
                p.given("R2", "R3"),
                choice(p),
            )
            blocking = p.have(
                "It is then in block(L)",
                s.in_block(s.chosen, d, h),
                filled,
                removed,
                p.given("R2", "R3", PREORDERS),
                choice(p),
            )
            none = p.have(
                "That contradicts (R4)",
                False,
                removed,
                blocking,
                p.of(s.blocking, d, h),
                p.given("R4"),
                forall=[d, h],
            )
        return [p.have("μ is stable", s.is_stable(s.mu), none), claim_1(p), *p.given("no-critical")]
