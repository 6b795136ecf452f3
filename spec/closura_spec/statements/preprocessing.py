"""Section 4: what (R1)-(R5) give."""

from collections.abc import Iterator

from closura_spec.extension.objectives import better_off
from closura_spec.paper.choice import choice, uneven_edges
from closura_spec.statements.domains import INVARIANTS, OPEN_REDUCTIONS, OUTPUTS, STATES, given
from closura_spec.statements.statement import statement
from closura_spec.statements.subjects import State


@statement("choice-is-flat", OPEN_REDUCTIONS)
def choice_is_flat(s: State) -> Iterator[bool]:
    """Ch(F) is flat, for every set F of edges."""
    kept = frozenset(s.instance.edges()) - s.removed
    yield not uneven_edges(s.instance, choice(s.instance, kept))


@statement("lemma-4", OUTPUTS, note="that they exist; not the time to find them")
def some_removal_meets_the_invariants(s: State) -> Iterator[bool]:
    """Every instance has an R and a μ that meet (R1)-(R5)."""
    yield all(holds(s) for holds in given(*INVARIANTS).values())


@statement("lemma-5", STATES, given(*INVARIANTS))
def unmatched_doctors_have_nothing_left(s: State) -> Iterator[bool]:
    """A doctor outside μ has no edge in L, and one with no edge in L has none outside R."""
    matched, choosing = dict(s.mu), dict(s.chosen)
    for doctor, left in s.reduction.remaining.items():
        yield doctor in matched or doctor not in choosing  # (i)
        yield doctor in choosing or not left  # (ii)
        yield doctor in matched or not left  # (iii)


@statement("lemma-6", STATES, given(*INVARIANTS, "no-critical"))
def no_critical_hospital_means_stable(s: State) -> Iterator[bool]:
    """Without a critical hospital, μ is stable and no doctor prefers another stable matching."""
    yield s.mu in s.market.stable
    for sigma in s.market.stable:
        yield not better_off(s.instance, sigma, than=s.mu)


@statement("claim-1", STATES, given(*INVARIANTS))
def mu_is_best_for_every_doctor(s: State) -> Iterator[bool]:
    """No doctor prefers a stable matching to μ, whether or not μ is stable."""
    for sigma in s.market.stable:
        yield not better_off(s.instance, sigma, than=s.mu)
