"""Section 5: separated preferences, and envy-free house allocation."""

from collections.abc import Iterator

from closura_spec.paper.envy import envious_pairs, house_market, is_envy_free
from closura_spec.paper.stability import blocking_pairs
from closura_spec.statements.domains import INVARIANTS, OPEN_MARKETS, REDUCTIONS, STATES, given
from closura_spec.statements.statement import statement
from closura_spec.statements.subjects import Market, State


@statement("lemma-7", STATES, given(*INVARIANTS, "separated", "critical"))
def critical_hospital_means_none(s: State) -> Iterator[bool]:
    """Under (⋆), a critical hospital leaves no stable matching."""
    yield not s.market.stable


@statement("claim-2", REDUCTIONS, given("R1", "separated"))
def open_hospitals_hold_doctors_of_d_plus(s: State) -> Iterator[bool]:
    """A doctor whom a stable matching places outside S has best remaining edges, none into S."""
    closable = s.instance.closable
    for doctor, hospital in sorted(s.market.stable_edges):
        if hospital not in closable:
            best = {h for d, h in s.stage.reduction.top if d == doctor}
            yield bool(best) and best.isdisjoint(closable)


@statement(
    "theorem-2", STATES, given(*INVARIANTS, "separated"), note="the answers; not the running time"
)
def algorithm_one_is_right(s: State) -> Iterator[bool]:
    """Under (⋆), Algorithm 1 says No only if there is none, and otherwise its μ is stable."""
    yield not s.market.stable if s.critical else s.mu in s.market.stable


@statement("envy-is-blocking", OPEN_MARKETS)
def envy_is_blocking(market: Market) -> Iterator[bool]:
    """Where all are housed, a doctor envies another exactly when blocking with their house."""
    preferences = market.instance.doctors
    houses = house_market(preferences, market.instance.hospitals)
    for sigma in market.matchings:
        if len(sigma) == len(preferences):
            envied = {(d, dict(sigma)[other]) for d, other in envious_pairs(preferences, sigma)}
            yield envied == set(blocking_pairs(houses, sigma))


@statement("envy-free-equivalence", OPEN_MARKETS)
def envy_free_exactly_if_all_are_housed(market: Market) -> Iterator[bool]:
    """An envy-free allocation exists exactly if Algorithm 1 houses all, and its μ is then one."""
    preferences = market.instance.doctors
    exists = any(is_envy_free(preferences, sigma) for sigma in market.matchings)
    houses = Market(house_market(preferences, market.instance.hospitals), sample=market.sample)
    for s in STATES.cases(houses, given(*INVARIANTS)):
        yield not s.critical
        yield exists == (len(s.mu) == len(preferences)) == is_envy_free(preferences, s.mu)
