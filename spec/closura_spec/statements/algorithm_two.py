"""Section 7: Algorithm 2 ends, and its output meets (R1)-(R5)."""

from collections.abc import Callable, Iterator
from itertools import combinations, pairwise

from closura_spec.enumeration.brute_force import subsets
from closura_spec.extension.changes import without
from closura_spec.paper.invariants import removed_out_of_order
from closura_spec.paper.model import Doctor, Hospital, Matching
from closura_spec.statements.domains import (
    OPEN_MARKETS,
    OPEN_OUTPUTS,
    OPEN_REDUCTIONS,
    OPEN_STATES,
    OUTPUTS,
    REDUCTIONS,
    RUNS,
    given,
)
from closura_spec.statements.runs import Edges, Run, minimal_minimisers, rho
from closura_spec.statements.statement import statement
from closura_spec.statements.subjects import Market, State

# A statement about any set F of edges is made about E, which ranges over them all.


@statement("rho-is-submodular", OPEN_MARKETS)
def rho_is_submodular(market: Market) -> Iterator[bool]:
    """ρ(X) + ρ(Y) ≥ ρ(X ∪ Y) + ρ(X ∩ Y)."""
    edges = list(market.instance.edges())
    value = {doctors: rho(edges, doctors) for doctors in subsets(dict(edges))}
    for x, y in combinations(value, 2):
        yield value[x] + value[y] >= value[x | y] + value[x & y]


@statement("one-minimal-minimiser", OPEN_MARKETS)
def rho_has_one_minimal_minimiser(market: Market) -> Iterator[bool]:
    """ρ has one minimal minimiser, which is empty exactly if a matching covers D[F]."""
    edges = list(market.instance.edges())
    found = minimal_minimisers(edges)
    yield len(found) == 1
    yield (not found[0]) == (max(map(len, market.matchings)) == len(dict(edges)))


def _loops_within(run: Run, bound: int) -> Iterator[bool]:
    for stages in run.passes:
        yield len(stages) - 1 <= bound  # (i)
    yield len(run.passes) <= bound  # (ii)


def _size(run: Run) -> int:
    return len(list(run.last.instance.edges()))


@statement(
    "lemma-14",
    RUNS,
    printed=lambda run: _loops_within(run, _size(run)),
    note="the iteration counts; not the running time",
)
def each_loop_runs_at_most_once_an_edge(run: Run) -> Iterator[bool]:
    """Each loop of Algorithm 2 runs at most |E| times, or once if E is empty."""
    yield from _loops_within(run, max(1, _size(run)))


@statement("lemma-15", RUNS)
def undominated_stages_lose_no_doctor(run: Run) -> Iterator[bool]:
    """Where Q = P in a run, as many doctors have an edge in L as have one outside P."""
    for stages in run.passes:
        for stage, _ in pairwise(stages):
            if not stage.dominated:
                yield len(dict(stage.chosen)) == len(stage.hopeful)


@statement("undominated-doctors-choose", OPEN_REDUCTIONS, given("no-dominated"))
def undominated_doctors_choose(s: State) -> Iterator[bool]:
    """For any P with Q = P, the doctors with an edge in L are those with one outside P."""
    yield dict(s.chosen).keys() == s.stage.hopeful


@statement("lemma-16", OUTPUTS)
def removed_edges_are_in_no_stable_matching(s: State) -> Iterator[bool]:
    """No stable matching has an edge of the R that Algorithm 2 outputs."""
    for sigma in s.market.stable if s.removed else ():
        yield sigma.isdisjoint(s.removed)


def _avoided(s: State, edges: Edges) -> Iterator[bool]:
    for sigma in s.market.stable if edges else ():
        yield sigma.isdisjoint(edges)


@statement("dominated-step", REDUCTIONS, given("R1"))
def removing_dominated_edges_keeps_r1(s: State) -> Iterator[bool]:
    """If no stable matching meets P, then none meets Ch_D(E ∖ P) ∖ L."""
    yield from _avoided(s, s.stage.dominated)


@statement("crowded-step", REDUCTIONS, given("R1", "no-dominated"))
def removing_crowded_edges_keeps_r1(s: State) -> Iterator[bool]:
    """If no stable matching meets P, and Q = P, then none meets L(N)."""
    yield from _avoided(s, s.stage.crowded)


@statement("blocked-step", REDUCTIONS, given("R1", "no-dominated"))
def removing_blocked_edges_keeps_r1(s: State) -> Iterator[bool]:
    """If no stable matching meets P, and Q = P, then none meets L(h) where P blocks L at h."""
    for edges in s.stage.blocked:
        yield from _avoided(s, edges)


def _crowds(market: Market) -> Iterator[tuple[Edges, Matching, set[Doctor], frozenset[Doctor]]]:
    """L, each matching σ in L that meets L(N), the doctors T of N whom it places, and N."""
    edges = frozenset(market.instance.edges())
    crowd = minimal_minimisers(edges)[0]
    for sigma in market.matchings:
        if placed := dict(sigma).keys() & crowd:
            yield edges, sigma, placed, crowd


def _wants_a_taken_hospital(edges: Edges, sigma: Matching, doctor: Doctor) -> bool:
    return any((doctor, hospital) in edges for _, hospital in sigma)


@statement("claim-6", OPEN_MARKETS)
def someone_in_the_crowd_is_left_out(market: Market) -> Iterator[bool]:
    """If a matching meets L(N), it leaves out a doctor of N who wants a hospital that it fills."""
    for edges, sigma, placed, crowd in _crowds(market):
        yield any(_wants_a_taken_hospital(edges, sigma, doctor) for doctor in crowd - placed)


def _suffices(market: Market, of_t: Callable[[Edges, Matching], Edges]) -> Iterator[bool]:
    for edges, sigma, placed, crowd in _crowds(market):
        hospitals: set[Hospital] = {h for d, h in of_t(edges, sigma) if d in placed}
        for doctor in sorted(crowd - placed):
            if any((doctor, hospital) in edges for hospital in hospitals):
                yield _wants_a_taken_hospital(edges, sigma, doctor)


@statement(
    "claim-6-reduction",
    OPEN_MARKETS,
    printed=lambda market: _suffices(market, lambda edges, sigma: edges),
)
def a_neighbour_of_t_proves_claim_6(market: Market) -> Iterator[bool]:
    """Claim 6 holds of any doctor of N ∖ T who wants a hospital that σ gives to T."""
    yield from _suffices(market, lambda edges, sigma: sigma)


@statement("lemma-17", OPEN_OUTPUTS)
def the_output_meets_r2_to_r5(s: State) -> Iterator[bool]:
    """The output of Algorithm 2 meets (R2)-(R5)."""
    yield all(holds(s) for holds in given("R2", "R3", "R4", "R5").values())


@statement("r5-preserved", OPEN_REDUCTIONS, given("R5"))
def removing_best_edges_keeps_r5(s: State) -> Iterator[bool]:
    """(R5) survives the removal of any edges of Ch_D(E ∖ P), which is all that a step removes."""
    for edges in subsets(s.stage.reduction.top):
        yield not removed_out_of_order(without(s.instance, s.removed | edges))


@statement(
    "full-size-covers",
    OPEN_STATES,
    given("R2", "full-size"),
    note="(R2) and (R4) are the very tests on which the loops end",
)
def a_full_size_matching_gives_r3(s: State) -> Iterator[bool]:
    """A matching in L that fails the test of step 13 places every doctor of D[E ∖ P]."""
    yield s.stage.hopeful <= dict(s.mu).keys()
