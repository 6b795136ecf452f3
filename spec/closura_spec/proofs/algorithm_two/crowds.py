"""Claim 6: what Algorithm 2's least crowded set of doctors forces on any matching."""

from typing import Any

from closura_spec.proofs.preprocessing import SIGMA
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, implies, no, some
from closura_spec.symbolic.forms import algorithm_two as forms


@shared
def crowd_laws(p: Proof) -> tuple[Known, Known, Known]:
    """The three parts of "N is a minimal minimiser", each to be applied to F, N and X."""
    s, a = p.s, p.s.algorithm
    f, n, x = p.any(s.edge_sets, s.doctor_sets, s.doctor_sets)
    is_crowd = p.of(a.is_crowd, f, n)
    with p.suppose("N is a minimal minimiser of ρ_F", a.is_crowd(f, n)):
        inside = p.have("N ⊆ D[F]", a.subset(n, s.doctors_of(f)), is_crowd, forall=[f, n])
        least = implies(a.subset(x, s.doctors_of(f)), a.rho_at_most(f, n, x))
        proper = implies(both(a.subset(x, n), no(a.subset(n, x))), no(a.rho_at_most(f, x, n)))
        return (
            inside,
            p.have("ρ is no less at any X ⊆ D[F]", least, is_crowd, forall=[f, n, x]),
            p.have("ρ is greater at any X ⊊ N", proper, is_crowd, forall=[f, n, x]),
        )


def rho_of_nobody(p: Proof, f: Any, nobody: Any) -> Known:
    """ρ_F(∅) = 0."""
    far = p.s.algorithm.neighbours(f, nobody)
    claim = both(nobody.size == 0, far.size == 0)
    return p.have("ρ(∅) = 0", claim, nobody, far, p.small(nobody, far))


def halls_condition(p: Proof, letter: str, f: Any, n: Any, not_negative: Known) -> Known:
    """Where ρ_F is not negative at its minimiser N, no doctors outnumber their neighbours."""
    s, a = p.s, p.s.algorithm
    x, y = p.any(s.doctor_sets, p.u.sets(s.H))
    holds_them = s.within(f, lambda d, h: implies(x(d), y(h)))
    words = f"Y holds the neighbours of X ⊆ D[{letter}]"
    with p.suppose(words, a.subset(x, s.doctors_of(f)), holds_them):
        fewer = p.inject("Γ(X) ⊆ Y", a.neighbours(f, x), y, None)
        cited = fewer, not_negative, crowd_laws(p)[1](f, n, x)
        return p.have("|X| ≤ |Y|, since ρ(X) ≥ ρ(N)", x.size <= y.size, *cited, forall=[x, y])


@shared
def one_is_left_out(p: Proof) -> Known:
    """Claim 6, for any edges F, their crowd N, and any matching."""
    s, a, u = p.s, p.s.algorithm, p.u
    f, n, m = p.any(s.edge_sets, s.doctor_sets, s.edge_sets)
    placed = u.set(s.D, lambda d: both(n(d), some(s.H, lambda h: both(m(d, h), f(d, h)))))
    rest = u.set(s.D, lambda d: both(n(d), no(placed(d))))
    near, near_rest = a.neighbours(f, n), a.neighbours(f, rest)
    others = u.set(s.H, lambda h: both(near(h), no(near_rest(h))))
    fails = no(forms.leaves_one_out(s, f, n, m))
    with p.suppose(
        "Claim 6 fails for a matching that places T ⊆ N by edges of F",
        a.is_crowd(f, n),
        s.is_matching(m),
        fails,
    ):
        sizes = [
            p.split("|N| = |T| + |N ∖ T|", n, placed, rest),
            p.split("Γ(N) is Γ(N ∖ T) and some other hospitals", near, near_rest, others, rest),
            p.inject(
                "The matching sends T into those others",
                placed,
                others,
                lambda d, h: both(m(d, h), f(d, h)),
                near,
                near_rest,
                rest,
            ),
        ]
        proper = p.have("N ∖ T ⊊ N", both(a.subset(rest, n), no(a.subset(n, rest))), rest, placed)
        return p.have(
            "So ρ(N ∖ T) ≤ ρ(N), and N is not minimal",
            False,
            sizes,
            proper,
            crowd_laws(p)[2](f, n, rest),
            forall=[f, n, m],
        )


def claim_6(p: Proof) -> Known:
    s, (n,) = p.s, p.any(p.s.doctor_sets)
    claim = implies(s.algorithm.is_crowd(s.edges, n), forms.leaves_one_out(s, s.edges, n, s.sigma))
    return p.have(
        "That holds of E and σ",
        claim,
        one_is_left_out(p)(s.edges, n, s.sigma),
        p.given(SIGMA),
        forall=[n],
    )


def claim_6_reduction(_: Proof) -> list[Known]:
    """A hospital that σ gives to T is one that it fills, which is logic alone."""
    return []
