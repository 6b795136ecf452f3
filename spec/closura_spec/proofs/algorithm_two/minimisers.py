"""Section 7: ρ is submodular, so it has one minimal minimiser."""

from typing import Any

from closura_spec.proofs.algorithm_two.crowds import crowd_laws, halls_condition, rho_of_nobody
from closura_spec.proofs.algorithm_two.termination import has_crowd
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import no, some
from closura_spec.symbolic.forms import algorithm_two as forms


@shared
def rho_is_submodular(p: Proof) -> Known:
    s, a, (x, y) = p.s, p.s.algorithm, p.any(p.s.doctor_sets, p.s.doctor_sets)
    cup, cap = a.union(x, y), a.intersection(x, y)
    near = [a.neighbours(s.edges, doctors) for doctors in (cup, cap, x, y)]
    return p.have(
        "So ρ is submodular",
        a.is_submodular_at(s.edges, x, y),
        p.add("|X| + |Y| ≤ |X ∪ Y| + |X ∩ Y|", [x, y], [cup, cap]),
        p.add("|Γ(X ∪ Y)| + |Γ(X ∩ Y)| ≤ |Γ(X)| + |Γ(Y)|", near[:2], near[2:], cup, cap),
        forall=[x, y],
    )


def _is_least(p: Proof, n: Any) -> Known:
    s, a, (other,) = p.s, p.s.algorithm, p.any(p.s.doctor_sets)
    (inside, least, minimal), edges = crowd_laws(p), s.edges
    cup, cap = a.union(n, other), a.intersection(n, other)
    with p.suppose("so is X", a.is_crowd(edges, other)):
        no_less = p.have(
            "ρ(N ∪ X) ≥ ρ(X)",
            a.rho_at_most(edges, other, cup),
            least(edges, other, cup),
            inside(edges, n),
            inside(edges, other),
            cup,
        )
        no_more = p.have(
            "So ρ(N ∩ X) ≤ ρ(N)",
            a.rho_at_most(edges, cap, n),
            no_less,
            rho_is_submodular(p)(n, other),
        )
        return p.have(
            "N is minimal, so N ⊆ X",
            a.subset(n, other),
            no_more,
            minimal(edges, n, cap),
            cap,
            forall=[other],
        )


def one_minimal_minimiser(p: Proof) -> list[Any]:
    s, a, u, edges = p.s, p.s.algorithm, p.u, p.s.edges
    n, m = p.any(s.doctor_sets, s.edge_sets)
    (inside, _, minimal), nobody = crowd_laws(p), u.set(s.D, lambda _: False)
    listing, near = s.doctors_of(edges), a.neighbours(edges, n)
    is_covered = s.some_matching(lambda m: s.covers(m, edges))
    with p.suppose("N is a minimal minimiser", a.is_crowd(edges, n)):
        is_least = _is_least(p, n)
        with p.suppose("a matching covers D[F]", s.is_matching(m), s.covers(m, edges)):
            enough = p.inject("It sends N into Γ(N)", n, near, m, inside(edges, n), listing, edges)
            zero = rho_of_nobody(p, edges, nobody)
            empty = p.have(
                "So ρ(∅) ≤ ρ(N), and N is empty",
                no(some(s.D, n)),
                enough,
                zero,
                minimal(edges, n, nobody),
                nobody,
                forall=[m],
            )
        with p.suppose("N is empty", no(some(s.D, n))):
            zero = p.have("ρ(N) ≥ 0", n.size <= near.size, p.small(n, near))
            wide = halls_condition(p, "F", edges, n, zero)
            hall = p.kernel.hall(listing.term, edges.term)
            covered = p.have(
                "By Hall's theorem a matching covers D[F]", is_covered, wide, hall, listing, edges
            )
        the_one = p.have(
            "So N is the only one, and is empty exactly if a matching covers D[F]",
            forms.is_the_crowd(s, n),
            is_least,
            empty,
            covered,
            forall=[n],
        )
    return [the_one, has_crowd(p)(edges)]
