"""Beyond the paper: each closable hospital is a case, closed or open."""

from typing import get_args

from closura_spec.extension.notions import Notion
from closura_spec.prover.language import Known, Proof
from closura_spec.prover.logic import both, implies, no
from closura_spec.symbolic.forms import extension as forms
from closura_spec.symbolic.notions import Strictness


def closures_are_cases(p: Proof) -> list[Known]:
    return [_is_a_case(p, notion) for notion in get_args(Notion)]


def _is_a_case(p: Proof, notion: Notion) -> Known:
    s, u = p.s, p.u
    sigma, (any_closed,) = u.unknown("sigma", s.D, s.H), p.any(u.sets(s.H))
    closed = u.set(s.H, lambda h: both(s.closable(h), no(s.has_hospital(sigma, h))))
    is_stable = s.is_stable_with(Strictness.of(notion), sigma, s.closable)
    with p.suppose(f"the notion is {notion} stability", True):
        forth = p.have(
            "A stable matching is a classic one of the market less the hospitals that it closes",
            implies(is_stable, forms.is_classic(s, notion, sigma, closed)),
            closed,
        )
        back = p.have(
            "A classic one of the market less C ⊆ S closes C, so it is stable",
            implies(forms.is_classic(s, notion, sigma, any_closed), is_stable),
            forall=[any_closed],
        )
        return p.have("So the two are the same", forms.is_a_case(s, notion, sigma), forth, back)
