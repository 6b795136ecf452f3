"""Beyond the paper: each closable hospital is a case, closed or open."""

from typing import get_args

from closura_spec.extension.notions import Notion
from closura_spec.prover.logic import (
    Agent,
    Formula,
    Relation,
    both,
    either,
    every,
    iff,
    implies,
    no,
    some,
)
from closura_spec.prover.universes import Set
from closura_spec.symbolic.forms.form import Form
from closura_spec.symbolic.groups import Grouped
from closura_spec.symbolic.notions import Strictness


def is_classic(s: Grouped, notion: Notion, m: Set, closed: Relation) -> Formula:
    """C ⊆ S, and the matching is stable in the market less C, where no hospital can close."""

    def is_harmless(d: Agent, h: Agent) -> Formula:
        return either(closed(h), no(s.tempts(Strictness.of(notion), m, d, h)))

    are_gone = every(
        s.H, lambda h: implies(closed(h), both(s.closable(h), no(s.has_hospital(m, h))))
    )
    return both(are_gone, every(s.D, s.H, is_harmless))


def is_a_case(s: Grouped, notion: Notion, m: Set) -> Formula:
    is_stable = s.is_stable_with(Strictness.of(notion), m, s.closable)
    return iff(is_stable, some(s.u.sets(s.H), lambda closed: is_classic(s, notion, m, closed)))


def _closures_are_cases(s: Grouped) -> Formula:
    sigma = s.u.unknown("sigma", s.D, s.H)
    return both(*(is_a_case(s, notion, sigma) for notion in get_args(Notion)))


FORMS = {"closures-are-cases": Form(_closures_are_cases, world=Grouped)}
