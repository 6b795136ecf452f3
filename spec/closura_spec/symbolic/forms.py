"""The hypotheses and conclusions of the statements as Z3 constraints, under the same names."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from closura_spec.symbolic.digraph import Components
from closura_spec.symbolic.logic import (
    Agent,
    Formula,
    Relation,
    at_most_as_many,
    both,
    either,
    every,
    exactly,
    implies,
    no,
    some,
    unknown,
)
from closura_spec.symbolic.state import Unknowns

Constraint = Callable[[Unknowns], Formula]

_digraph = lru_cache(maxsize=1)(Components)

HYPOTHESES: dict[str, Constraint] = {
    "separated": lambda s: s.is_separated(),
    "degree-two": lambda s: s.has_degree_two(),
    "R1": lambda s: s.avoids_removed(s.sigma),
    "R2": lambda s: s.within(s.mu, s.chosen),
    "R3": lambda s: s.covers(s.mu, s.left),
    "R4": lambda s: no(some(s.D, s.H, s.blocking)),
    "R5": lambda s: s.in_order(s.removed),
    "critical": lambda s: s.has_critical(),
    "no-critical": lambda s: no(s.has_critical()),
    "paths": lambda s: _digraph(s).has_paths,
    "no-dominated": lambda s: s.within(s.top, s.chosen),
    "full-size": lambda s: s.has_full_size(),
}


@dataclass(frozen=True)
class Assumption:
    """A fact about finite instances that first-order logic cannot derive."""

    kind: Literal["finiteness", "counting"]
    claim: str
    formula: Constraint


def _pigeonhole(s: Unknowns) -> Formula:
    def from_inside(d: Agent, h: Agent) -> Formula:
        return both(s.sigma(d, h), some(s.H, lambda g: both(s.mu(d, g), s.is_sought(g))))

    refilled = every(s.H, lambda h: implies(s.is_sought(h), s.has_hospital(from_inside, h)))
    return implies(refilled, no(s.has_critical()))


def _claim_six(s: Unknowns) -> Formula:
    def in_both(d: Agent, h: Agent) -> Formula:
        return both(s.sigma(d, h), s.chosen(d, h))

    def left_out(d: Agent, h: Agent) -> Formula:
        return both(s.crowded(d, h), no(s.has_doctor(in_both, d)), s.has_hospital(in_both, h))

    return either(s.disjoint(s.sigma, s.crowded), some(s.D, s.H, left_out))


ASSUMPTIONS = {
    "doctor-has-best": Assumption(
        "finiteness",
        "A doctor with an edge outside R has a best one.",
        lambda s: s.covers(s.top, s.left),
    ),
    "hospital-has-best": Assumption(
        "finiteness",
        "A hospital with an edge in Ch_D(E ∖ R) has a best one.",
        lambda s: s.within(s.top, lambda _, h: s.has_hospital(s.chosen, h)),
    ),
    "pigeonhole": Assumption(
        "counting",
        "If σ fills a set of hospitals with doctors whom μ places in that set, then μ fills it.",
        _pigeonhole,
    ),
    "claim-6": Assumption(
        "counting",
        "If σ meets L(N), it leaves out a doctor of N who wants a hospital that it fills from L.",
        _claim_six,
    ),
}


@dataclass(frozen=True)
class Form:
    """A statement's conclusion."""

    conclusion: Constraint
    subject: Constraint = lambda _: True
    """There is something for the conclusion to speak of."""
    assumes: tuple[str, ...] | None = ()
    """What its proof for all sizes takes from `ASSUMPTIONS`; None if it is not first-order."""


def _flat(s: Unknowns) -> Formula:
    L = s.chosen
    return s.within(
        L, lambda d, h: both(s.as_good_for_doctor(L, d, h), s.as_good_for_hospital(L, d, h))
    )


def _lemma_five(s: Unknowns) -> Formula:
    return both(s.covers(s.mu, s.chosen), s.covers(s.chosen, s.left), s.covers(s.mu, s.left))


def _mu_is_best(s: Unknowns) -> Formula:
    no_gain = s.within(s.sigma, lambda d, h: no(s.better_for_doctor(s.mu, d, h)))
    return implies(s.sigma_is_stable, no_gain)


def _outside_s(s: Unknowns) -> Formula:
    return some(s.D, s.H, lambda d, h: both(s.sigma(d, h), no(s.closable(h))))


def _claim_two(s: Unknowns) -> Formula:
    def in_d_plus(d: Agent) -> Formula:
        closable = some(s.H, lambda g: both(s.top(d, g), s.closable(g)))
        return both(s.has_doctor(s.top, d), no(closable))

    placed = s.within(s.sigma, lambda d, h: either(s.closable(h), in_d_plus(d)))
    return implies(s.sigma_is_stable, placed)


def _theorem_two(s: Unknowns) -> Formula:
    critical = s.has_critical()
    return both(implies(critical, no(s.sigma_is_stable)), either(critical, s.is_stable(s.mu)))


def _step(edges: Callable[[Unknowns], Relation], *assumes: str) -> Form:
    """No stable matching meets the edges that a step removes."""
    return Form(
        lambda s: implies(s.sigma_is_stable, s.disjoint(s.sigma, edges(s))),
        lambda s: both(s.sigma_is_stable, some(s.D, s.H, edges(s))),
        assumes,
    )


def _r5_preserved(s: Unknowns) -> Formula:
    more = unknown("X", s.D, s.H)
    after = s.in_order(lambda d, h: either(s.removed(d, h), more(d, h)))
    return implies(s.within(more, s.top), after)


Clause = Callable[[Components, int], Formula]


def _each_component(kind: Clause, claim: Clause) -> Form:
    return Form(
        lambda s: every(s.H, lambda h: implies(kind(_digraph(s), h), claim(_digraph(s), h))),
        lambda s: some(s.H, lambda h: kind(_digraph(s), h)),
        assumes=None,
    )


def _spans(x: Components, h: int) -> Formula:
    return at_most_as_many(x.hospitals(h) + x.leaves(h), [True, *x.doctors(h)])


def _is_tree(x: Components, h: int) -> Formula:
    two = every(
        x.s.D, lambda d: implies(x.member(d, h), exactly([x.s.chosen(d, g) for g in x.s.H], 2))
    )
    return both(two, at_most_as_many(x.hospitals(h), [True, *x.doctors(h)]))


def _lemma_thirteen(s: Unknowns) -> Formula:
    return implies(s.sigma_is_stable, _digraph(s).has_paths)


FORMS = {
    "choice-is-flat": Form(_flat),
    "lemma-5": Form(_lemma_five),
    "lemma-6": Form(
        lambda s: both(s.is_stable(s.mu), _mu_is_best(s)), assumes=("hospital-has-best",)
    ),
    "claim-1": Form(_mu_is_best, lambda s: s.sigma_is_stable),
    "lemma-7": Form(lambda s: no(s.sigma_is_stable), assumes=("pigeonhole",)),
    "claim-2": Form(
        _claim_two, lambda s: both(s.sigma_is_stable, _outside_s(s)), ("doctor-has-best",)
    ),
    "theorem-2": Form(_theorem_two, assumes=("hospital-has-best", "pigeonhole")),
    "lemma-8": _each_component(lambda x, h: x.s.has_hospital(x.s.chosen, h), Components.fits),
    "inequality-1": _each_component(lambda x, h: either(x.in_p(h), x.in_q(h)), _spans),
    "lemma-9": _each_component(
        lambda x, h: x.in_p(h), lambda x, h: at_most_as_many(x.leaves(h), [True])
    ),
    "lemma-10": _each_component(lambda x, h: x.in_q(h), _is_tree),
    "lemma-12": Form(
        lambda s: implies(s.has_critical(), s.has_stable_matching()),
        lambda s: s.has_critical(),
        None,
    ),
    "lemma-13": Form(
        _lemma_thirteen, lambda s: both(s.sigma_is_stable, some(s.H, _digraph(s).is_source)), None
    ),
    "theorem-3": Form(
        lambda s: both(_lemma_thirteen(s), implies(_digraph(s).has_paths, s.has_stable_matching())),
        assumes=None,
    ),
    "undominated-doctors-choose": Form(
        lambda s: both(s.covers(s.chosen, s.left), s.covers(s.left, s.chosen)),
        assumes=("doctor-has-best",),
    ),
    "dominated-step": _step(lambda s: s.dominated),
    "crowded-step": _step(lambda s: s.crowded, "claim-6"),
    "blocked-step": _step(lambda s: s.blocked, "doctor-has-best"),
    "r5-preserved": Form(_r5_preserved),
    "full-size-covers": Form(lambda s: s.covers(s.mu, s.left), assumes=None),
}
