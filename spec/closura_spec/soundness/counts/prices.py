"""The refutation `prices`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from random import Random
from typing import Any

from closura_spec.checker.steps.prices import Prices, balance
from closura_spec.enumeration.brute_force import subsets
from closura_spec.extension.demands import NO_DEMANDS, Demands
from closura_spec.extension.objectives import Objective
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Formula, no
from closura_spec.prover.universes import Set
from closura_spec.rewriting.shortages import shortage_prices
from closura_spec.soundness.counts.comb import accepted_combs, comb_values, every_comb
from closura_spec.soundness.counts.duality import Priced, WeakDuality
from closura_spec.soundness.rule import condition
from closura_spec.soundness.trial import Situation, Trial, accepted
from closura_spec.symbolic.notions import Values


class PricesRule(Priced):
    """No stable matching meets the demands if the doctors' best earnings fall short at some prices.

    The rows are those of `duality`.
    """

    id = "rule-prices"

    @condition("short")
    def surplus_is_low(self) -> Formula:
        return self.surplus() < 0

    def conclusion(self, sigma: Set) -> Formula:
        return no(self.meets_demands(sigma))


def rule_prices(p: Proof, rule: PricesRule) -> list[Any]:
    d, h = p.any(p.s.D, p.s.H)
    return [WeakDuality(p, rule).loss_is_within_surplus()(d, h), p.given("short")]


NOTHING = -(10**6)
"""The best earning of a placed doctor who can have no pair. Any number would be true."""


def _price_lists(at: Situation) -> Iterator[tuple[Prices, Demands]]:
    """A sum is linear, so each multiplier is tried alone; and when drawing, several at once."""
    groups, combs = at.instance.groups, every_comb(at)
    rng = at.rng or Random(0)
    weights = Objective("weight", {edge: rng.randint(-1, 2) for edge in at.edges})
    demands = Demands(totals=((weights, 0),))
    if at.rng is None:
        plain = Prices({}, [0, 1])
        yield from ((replace(plain, factors=[k, 1]), demands) for k in (-1, 0, 1))
        for k in (-1, 1):
            yield from ((replace(plain, seats={h: k}), demands) for h in at.hospitals)
            yield from ((replace(plain, groups={name: k}), demands) for name in groups)
            yield from ((replace(plain, combs=[(comb, k)]), demands) for comb in combs)
        return
    combs = combs + 6 * accepted_combs(at)
    for _ in range(at.draws // 6):
        seats = {hospital: rng.randint(-2, 2) for hospital in at.hospitals}
        shared = {name: rng.randint(-2, 2) for name in groups}
        rewards = [
            (rng.choice(combs), rng.choice((-1, 1, 1, 2, 3))) for _ in range(rng.randrange(3))
        ]
        factors = [rng.choice((-1, 0, 0, 1, 2)), rng.randrange(3), 1]
        forbidden = frozenset(edge for edge in at.edges if rng.random() < 0.1)
        totals = (Objective("rank-sum"), -rng.randrange(8)), (weights, 0)
        demands = Demands(forbidden=forbidden, size=rng.randint(0, 2), totals=totals)
        yield Prices(seats, factors, rewards, shared), demands


def with_least(demands: Demands, least: int) -> Demands:
    """The last total, whose factor is 1, is to be at least this."""
    *others, (weights, _) = demands.totals
    return replace(demands, totals=(*others, (weights, least)))


def price_values(
    at: Situation, prices: Prices, demands: Demands, best: Mapping[str, int]
) -> Values:
    instance, ds, hs, sums = at.instance, at.doctors, at.hospitals, demands.sums
    groups = instance.groups

    def worth(o: int, d: int, h: int) -> int:
        return sums[o][0].worth(instance, ds[d], hs[h]) if hs[h] in instance.doctors[ds[d]] else 0

    return comb_values(at, [comb for comb, _ in prices.combs]) | {
        "sums": lambda: len(sums),
        "allowed": at.of_pairs(set(at.edges) - demands.forbidden),
        "worth": worth,
        "least": lambda o: sums[o][1],
        "price": lambda h: prices.seats.get(hs[h], 0),
        "quota_price": at.of_quotas({groups[g].hospitals[0]: k for g, k in prices.groups.items()}),
        "factor": lambda o: prices.factors[o],
        "reward": lambda k: prices.combs[k][1],
        "best": lambda d: best.get(ds[d], NOTHING if ds[d] in at.case.placed else 0),
    }


def balances(at: Situation) -> Iterator[tuple[Prices, Demands, int, Mapping[str, int]]]:
    """With the checker's own surplus, and its best earnings."""
    for prices, demands in _price_lists(at):
        if total := accepted(balance, replace(at.case, demands=demands), prices):
            yield prices, demands, total.surplus, total.best


def prices_trials(at: Situation) -> Iterator[Trial]:
    """The demand is raised until the prices just refute it."""
    for prices, demands, surplus, best in balances(at):
        for least in surplus, surplus + 1:
            raised = with_least(demands, least)
            if at.below(prices, raised) is not None:
                yield Trial(at, (prices, raised), price_values(at, prices, raised, best))
                break
    yield from plain_price_trials(at)


def plain_price_trials(at: Situation) -> Iterator[Trial]:
    """Prices with no factors, such as those of -1 that a shortage is rewritten as."""
    for (named,) in at.candidates(list(subsets(at.hospitals)), share=0.3):
        prices = shortage_prices(at.instance, named, opened=())
        if at.below(prices, Demands(size=len(at.doctors) + 1)) is not None:
            unplaced = replace(at, case=replace(at.case, placed=frozenset()))
            best, same = balance(at.case, prices).best, replace(prices, factors=[0])
            yield Trial(unplaced, prices, price_values(unplaced, same, NO_DEMANDS, best))
