"""The named hypotheses, and the domains that list the cases which meet them."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import product
from math import prod
from random import Random

from closura_spec.enumeration.brute_force import removed_yet_stable, subsets
from closura_spec.paper import invariants
from closura_spec.statements.runs import Edges, Run, Stage
from closura_spec.statements.statement import Domain, Hypotheses, itself
from closura_spec.statements.subjects import Gadgets, Market, State

HYPOTHESES: dict[str, Callable[[State], bool]] = {
    "separated": lambda s: s.market.is_separated,
    "degree-two": lambda s: s.market.has_degree_two,
    "R1": lambda s: not removed_yet_stable(s.reduction, s.market.stable),
    "R2": lambda s: not invariants.matched_outside_choice(s.reduction, s.mu),
    "R3": lambda s: not invariants.unmatched_with_edges_left(s.reduction, s.mu),
    "R4": lambda s: not invariants.removed_yet_blocking(s.reduction),
    "R5": lambda s: not invariants.removed_out_of_order(s.reduction),
    "critical": lambda s: bool(s.critical),
    "no-critical": lambda s: not s.critical,
    "paths": lambda s: s.has_paths,
    "no-dominated": lambda s: not s.stage.dominated,
    "full-size": lambda s: len(s.mu) >= len(s.stage.hopeful),
}

INVARIANTS = ("R1", "R2", "R3", "R4", "R5")


def given(*names: str) -> Hypotheses[State]:
    """The hypotheses of these names."""
    return {name: HYPOTHESES[name] for name in names}


def _removable(market: Market, names: Collection[str]) -> Iterable[Edges]:
    """The sets R, built doctor by doctor to meet those of (R1) and (R5) that are named."""
    key = "removable", "R5" in names
    if key not in market.open.memo:
        market.open.memo[key] = [
            [
                frozenset((doctor, hospital) for hospital in gone)
                for gone in subsets(ranks)
                if "R5" not in names
                or all(ranks[h] <= ranks[kept] for h in gone for kept in ranks.keys() - gone)
            ]
            for doctor, ranks in market.instance.doctors.items()
        ]
    spared = market.stable_edges if "R1" in names else frozenset()
    options = [list(filter(spared.isdisjoint, own)) for own in market.open.memo[key]]
    nothing: Edges = frozenset()
    if market.sample is None or prod(map(len, options)) <= market.sample:
        return (nothing.union(*parts) for parts in product(*options))
    rng = Random(0)  # a sample: the sets of one run, and others at random
    met = [stage.removed for stages in market.runs[0].passes for stage in stages]
    drawn = [nothing.union(*map(rng.choice, options)) for _ in range(market.sample)]
    return dict.fromkeys(filter(spared.isdisjoint, met + drawn))


def _partners(market: Market, stage: Stage, names: Collection[str]) -> list[Edges]:
    """The matchings μ that meet those of (R2) and (R3) that are named."""
    key = stage.removed, "R2" in names, "R3" in names
    if key not in market.open.memo:
        market.open.memo[key] = [
            mu
            for mu in (stage.matchings if "R2" in names else market.matchings)
            if "R3" not in names or stage.hopeful <= dict(mu).keys()
        ]
    partners: list[Edges] = market.open.memo[key]
    return partners


def _states(market: Market, hypotheses: Hypotheses[State], with_mu: bool) -> Iterator[State]:
    """The states that meet the hypotheses. Statements that name the same invariants share them."""
    if "separated" in hypotheses and not market.is_separated:
        return
    if "degree-two" in hypotheses and not market.has_degree_two:
        return
    names = tuple(name for name in INVARIANTS if name in hypotheses)
    if (key := (names, with_mu)) not in market.memo:
        market.memo[key] = [
            State(market, stage, mu)
            for stage in map(market.stage, _removable(market, names))
            for mu in (_partners(market, stage, names) if with_mu else [frozenset()])
            if "R4" not in names or not stage.blocking
        ]
    others = [test for name, test in hypotheses.items() if name not in INVARIANTS]
    yield from (state for state in market.memo[key] if all(test(state) for test in others))


def _outputs(market: Market, _: object) -> Iterator[State]:
    outputs = dict.fromkeys((run.last, run.mu) for run in market.runs)
    return (State(market, stage, mu) for stage, mu in outputs)


_with_mu, _without_mu = partial(_states, with_mu=True), partial(_states, with_mu=False)

STATES: Domain[State] = Domain("instances", _with_mu)
"""Every (R, μ), not only those of Algorithm 2."""
OPEN_STATES: Domain[State] = Domain("preferences", _with_mu)
REDUCTIONS: Domain[State] = Domain("instances", _without_mu)
"""Every R, where μ plays no part."""
OPEN_REDUCTIONS: Domain[State] = Domain("preferences", _without_mu)
OUTPUTS: Domain[State] = Domain("instances", _outputs)
"""What any run of Algorithm 2 outputs."""
OPEN_OUTPUTS: Domain[State] = Domain("preferences", _outputs)
RUNS: Domain[Run] = Domain("preferences", lambda market, _: market.runs)
MARKETS: Domain[Market] = Domain("instances", itself)
OPEN_MARKETS: Domain[Market] = Domain("preferences", itself)
FORMULAS: Domain[Gadgets] = Domain("formulas", itself)
