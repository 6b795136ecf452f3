"""The cases of a conjecture: a market under its notion, with seats and stable matchings."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from itertools import product
from random import Random

from closura_spec import brute_force
from closura_spec.model import Instance, Matching
from closura_spec.notions import Notion
from closura_spec.statements.cases import Market

SEATS = 1, 2, 0
"""What each hospital gets in turn, where a conjecture has capacities and the market has none."""


class Posed(Market):
    """A market, and those of its stable matchings that the conjecture is about."""

    def __init__(self, instance: Instance, notion: Notion) -> None:
        super().__init__(instance)
        self.notion = notion
        self.chosen: tuple[Matching, ...] = ()

    @cached_property
    def stable(self) -> list[Matching]:
        return brute_force.stable_matchings(self.instance, self.notion)


def posed(market: Market, notion: Notion, capacities: bool, matchings: int) -> Iterator[Posed]:
    """Each way to seat the market and to choose so many of its stable matchings."""
    instance, names = market.instance, list(market.instance.hospitals)
    instances = [instance]
    if capacities and not instance.capacities:
        ways = list(product(SEATS, repeat=len(names)))
        if market.sample is not None and len(ways) > 27:
            ways = [ways[0], *Random(0).sample(ways[1:], 8)]
        instances = [
            Instance.from_ranks(
                instance.doctors,
                instance.hospitals,
                instance.closable,
                dict(zip(names, way, strict=True)),
            )
            for way in ways
        ]
    for seated in instances:
        case = Posed(seated, notion)
        for chosen in product(case.stable if matchings else (), repeat=matchings):
            case = copy(case)
            case.chosen = chosen
            yield case
