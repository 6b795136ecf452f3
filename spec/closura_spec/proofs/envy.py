"""Section 5.1: envy-free house allocation."""

from typing import Any

from closura_spec.proofs.preprocessing import MU, PREORDERS, SIGMA, claim_1, lemma_6
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import iff, implies, no
from closura_spec.symbolic.forms import preprocessing as forms

HOUSES, PRESENT = "it is a house market", "only its doctors have edges"


@shared
def envy_blocks(p: Proof) -> Known:
    """For any matching."""
    s = p.s
    m, d, h = p.any(s.edge_sets, s.D, s.H)
    given = p.given(HOUSES, PRESENT, PREORDERS)
    with p.suppose("a matching houses all", s.is_matching(m), s.houses_all(m)):
        blocks = p.have(
            "A house that d envies is open, and indifferent, so it blocks with d",
            implies(s.envies(m, d, h), s.blocks(m, d, h)),
            given,
        )
        envies = p.have(
            "A house that blocks is taken, and does not gain, so d does",
            implies(s.blocks(m, d, h), s.envies(m, d, h)),
            given,
        )
        same = p.have(
            "So the two are one",
            iff(s.envies(m, d, h), s.blocks(m, d, h)),
            blocks,
            envies,
            forall=[d, h],
        )
    claim = implies(s.is_matching(m), forms.envy_is_blocking(s, m))
    return p.have("Where all are housed, envy is blocking", claim, same, forall=[m])


def envy_is_blocking(p: Proof) -> list[Any]:
    return [envy_blocks(p)(p.s.sigma), p.given(SIGMA)]


def envy_free_equivalence(p: Proof) -> list[Any]:
    s = p.s
    none = p.have(
        "Every house can close, so none is critical", no(s.has_critical()), p.given(HOUSES)
    )
    with p.suppose("σ is envy-free", s.is_envy_free(s.sigma)):
        stable = p.have(
            "Then it is stable", s.sigma_is_stable, envy_blocks(p)(s.sigma), p.given(SIGMA)
        )
        housed = p.have(
            "By Claim 1, μ houses all whom σ does", s.houses_all(s.mu), stable, claim_1(p)
        )
    stable = p.have("By Lemma 6, μ is stable", s.is_stable(s.mu), none, lemma_6(p))
    free = p.have(
        "So if it houses all, it is envy-free",
        implies(s.houses_all(s.mu), s.is_envy_free(s.mu)),
        stable,
        envy_blocks(p)(s.mu),
        p.given(MU),
    )
    return [none, housed, free]
