"""Section 3: Lemmas 1 to 3, and both directions of the reduction."""

from typing import Any

from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import Kinds, every
from closura_spec.symbolic.forms import hardness as forms
from closura_spec.symbolic.hardness import PLACES

MATCHING, FORMULA = "μ is a matching", "a literal has one variable"


@shared
def lemma_1(p: Proof) -> Known:
    g = p.s
    with p.suppose("μ is stable", g.is_stable(g.mu)):
        return p.have(
            "dᵢ,₂ holds one of tᵢ and fᵢ, or it or dᵢ,₁ blocks with hᵢ,₁",
            forms.one_value(g),
            p.given(MATCHING),
        )


@shared
def lemma_2(p: Proof) -> Known:
    g, (t, i) = p.s, p.any(p.s.clauses, p.s.variables)
    with p.suppose("μ is stable", g.is_stable(g.mu)):
        places = [
            p.have(
                f"If p(t,{j}) is selected, dᵢ,₂ lacks its literal's hospital, or they would block",
                forms.is_true_if_selected(g, t, j, i),
                lemma_1(p),
                p.given(MATCHING),
                forall=[t, i],
            )
            for j in PLACES
        ]
        return p.have("So each selected literal is true", forms.selected_are_true(g), places)


@shared
def lemma_3(p: Proof) -> Known:
    g = p.s
    with p.suppose("μ is stable", g.is_stable(g.mu)):
        return p.have(
            "p(t,5) holds q(t,3), and p(t,4) leaves one of q(t,1) and q(t,2) to a literal",
            forms.one_selected(g),
            p.given(MATCHING),
        )


def theorem_1(p: Proof) -> list[Any]:
    g = p.s
    with p.suppose("μ is stable", g.is_stable(g.mu)):
        forward = p.have(
            "Its assignment makes each selected literal true",
            g.satisfies(lambda i: g.holds(i, "f")),
            lemma_1(p),
            lemma_2(p),
            lemma_3(p),
        )
    with p.suppose("ϕ satisfies the formula", g.satisfies(g.phi)):
        matching = p.have("The pairs built from it are a matching", g.is_matching(g.built))
        stable = p.have("No edge blocks them", g.is_stable(g.built), p.given(FORMULA))
    order = p.have("Doctors rank the closable hospitals first", g.ranks_closable_first())
    return [forward, matching, stable, order, _degrees(p)]


def _degrees(p: Proof) -> list[Known]:
    return [
        p.have(
            f"Each {kind} has at most three edges" + (", under (3,B2)" if kind in "tf" else ""),
            every(Kinds({kind: sort}), p.s.lists_three),
            p.given(FORMULA),
        )
        for kind, sort in (p.s.D | p.s.H).items()
    ]
