"""Section 5: separated preferences."""

from typing import Any

from closura_spec.proofs.preprocessing import (
    IN_E,
    MU,
    SIGMA,
    choice,
    doctor_has_best,
    lemma_6,
    sigma_remains,
)
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, implies, no, some
from closura_spec.symbolic.forms import FORMS


def claim_2(p: Proof) -> Known:
    s = p.s
    return p.have(
        "A doctor whom σ places outside S has an edge left there, which (⋆) puts before all of S",
        FORMS["claim-2"].conclusion(s),
        sigma_remains(p),
        doctor_has_best(p)(s.removed),
        choice(p),
        p.given("separated"),
    )


@shared
def sought_are_filled(p: Proof) -> Known:
    s = p.s
    (h,) = p.any(s.H)
    with p.suppose("σ is stable", s.sigma_is_stable):
        claim = implies(s.is_sought(h), s.has_hospital(s.sigma, h))
        return p.have(
            "It fills each hospital outside S that has an edge in L or R, or that edge would block",
            claim,
            sigma_remains(p),
            p.given("R5", IN_E),
            choice(p),
            forall=[h],
        )


def back_to_mu(p: Proof) -> Any:
    """From a hospital to the one where μ has the doctor whom σ puts there."""
    s = p.s
    return lambda h, g: some(s.D, lambda d: both(s.sigma(d, h), s.mu(d, g)))


@shared
def lemma_7(p: Proof) -> list[Known]:
    s = p.s
    sought, (d, h) = p.u.set(s.H, s.is_sought), p.any(s.D, s.H)
    with p.suppose("σ is stable", s.sigma_is_stable):
        claim = implies(
            both(sought(h), s.sigma(d, h)), some(s.H, lambda g: both(s.mu(d, g), sought(g)))
        )
        inside = p.have(
            "By (⋆), μ has the doctor of such a sought-after hospital at another such",
            claim,
            sought,
            sigma_remains(p),
            p.given("R2", "R3", "separated"),
            choice(p),
            forall=[d, h],
        )
        pigeonhole = p.inject(
            "So the sought-after hospitals map one to one into those that μ fills",
            sought,
            sought,
            back_to_mu(p),
            sought_are_filled(p),
            inside,
            p.given(MU, SIGMA),
        )
        none = p.have(
            "Then μ fills them all, and none is critical", no(s.has_critical()), pigeonhole, sought
        )
    return [none, *p.given("critical")]


def theorem_2(p: Proof) -> list[Any]:
    return [lemma_6(p), lemma_7(p)]
