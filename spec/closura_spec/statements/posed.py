"""The cases of a conjecture: a market under its notion, with seats and stable matchings."""

from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property
from itertools import product
from random import Random

from closura_spec.enumeration import brute_force, small_instances
from closura_spec.enumeration.small_instances import SEATS
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Instance, Matching
from closura_spec.statements.subjects import Market


class Posed(Market):
    """A market, and those of its stable matchings that the conjecture is about."""

    def __init__(self, instance: Instance, notion: Notion) -> None:
        super().__init__(instance)
        self.notion = notion
        self.chosen: tuple[Matching, ...] = ()

    @cached_property
    def stable(self) -> list[Matching]:
        return brute_force.stable_matchings(self.instance, self.notion)


def posed(
    market: Market, notion: Notion, capacities: bool, groups: bool, matchings: int
) -> Iterator[Posed]:
    """Each way to seat and to group the market, and to choose so many of its stable matchings."""
    instance = market.instance
    instances = [instance]
    if capacities and not instance.capacities:
        instances = list(small_instances.seatings(instance))
        if market.sample is not None and len(instances) > 27:
            instances = [instances[0], *Random(0).sample(instances[1:], 8)]
    if groups and not instance.groups:
        instances = [own for seated in instances for own in _grouped(seated, market.sample)]
    for seated in instances:
        case = Posed(seated, notion)
        for chosen in _choices(case.stable if matchings else [], matchings, market.sample):
            case = copy(case)
            case.chosen = chosen
            yield case


def _choices(
    stable: list[Matching], count: int, sample: int | None
) -> Iterable[tuple[Matching, ...]]:
    """Every tuple; or, where those are many, a sample. Half of it repeats as few as it can."""
    if sample is None or len(stable) ** count <= 4 * sample:
        return product(stable, repeat=count)
    rng = Random(0)
    spread = [(rng.sample(stable, len(stable)) * count)[:count] for _ in range(sample)]
    return map(tuple, [*spread, *(rng.choices(stable, k=count) for _ in range(sample))])


def _grouped(instance: Instance, sample: int | None) -> Iterator[Instance]:
    """In every way; or, in a market that is not swept and not tiny, with a few groups drawn."""
    names = list(instance.hospitals)
    if sample is None or not names or max(len(names), len(instance.doctors)) <= 2:
        yield from small_instances.all_groupings(instance)
        return
    yield instance
    rng = Random(repr(list(instance.edges())))
    for _ in range(6):
        rng.shuffle(names)
        cut = rng.randint(1, len(names))
        groups = {}
        for number, own in enumerate(filter(None, (names[:cut], names[cut:])), start=1):
            ranks = {d: rank for h in own for d, rank in instance.hospitals[h].items()}
            groups[f"g{number}"] = own, rng.choice(SEATS), ranks
        yield small_instances.with_groups(instance, groups)
