"""Every small instance, or one of each symmetry class, for the lemmas and for the audit."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from math import ceil, factorial, prod
from random import Random
from typing import NamedTuple

from closura.errors import InputError
from closura.generating.scope import Scope
from closura.generating.shrinking.edits import AuditCase, renamed
from closura.generating.shrinking.traits import reordered
from closura.instance import Instance, public
from closura_spec.enumeration import small_instances
from closura_spec.enumeration.small_instances import Graph
from closura_spec.paper import model

Size = tuple[int, int]

CLASSES_PER_SHARD = 600

TINY = (1, 1), (1, 2), (2, 1), (2, 2), (1, 3), (3, 1)
"""The sizes that an audit tries in full before any generated case."""


class Shard(NamedTuple):
    """Some of the classes over one set of edges."""

    size: Size
    graph: Graph
    share: tuple[int, int]
    """Of the doctors' rankings, every so manyth, from this one on."""
    classes: int
    """Roughly how many it has."""

    def instances(self) -> Iterator[tuple[model.Instance, int]]:
        """The least instance of each class, with the number of labelled ones in the class."""
        step, start = self.share
        return small_instances.classes(*self.size, self.graph, slice(start, None, step))


def require_sweepable(size: Size) -> None:
    """Refuse a size whose edge sets alone are too many to list."""
    if prod(size) > 12 or not all(1 <= side <= 6 for side in size):
        raise InputError("an exhaustive sweep takes 1 to 6 agents a side, and at most 12 pairs")


def sizes_up_to(size: Size) -> list[Size]:
    """From 1×1, smallest first."""
    return sorted(product(range(1, size[0] + 1), range(1, size[1] + 1)), key=lambda s: (prod(s), s))


def _rankings(size: Size, graph: Graph, side: int) -> int:
    degrees = (sum(cell[side] == agent for cell in graph) for agent in range(size[side]))
    return prod(len(small_instances.weak_orders(degree)) for degree in degrees)


def _labelled(size: Size, graph: Graph) -> int:
    return _rankings(size, graph, 0) * _rankings(size, graph, 1) << size[1]


def labelled_count(size: Size) -> int:
    """The number of labelled instances, by a formula that knows no symmetry."""
    return sum(_labelled(size, graph) for graph in small_instances.graphs(*size))


def shards(size: Size) -> list[Shard]:
    """All the classes of a size, fewest edges first."""
    require_sweepable(size)
    found = []
    for graph in small_instances.graph_classes(*size):
        classes = ceil(_labelled(size, graph) / factorial(size[0]))
        count = min(_rankings(size, graph, 0), ceil(classes / CLASSES_PER_SHARD))
        found += [Shard(size, graph, (count, k), ceil(classes / count)) for k in range(count)]
    return found


def classes_in(shards: Iterable[Shard], scope: Scope) -> Iterator[tuple[Instance, int]]:
    """Those that are in a scope; with all the seats and groups that it allows, up to 2 seats."""
    for market, labelled in (own for shard in shards for own in shard.instances()):
        if market.closable and not scope.has_closures:
            continue
        for seated in small_instances.seatings(market) if scope.capacities else [market]:
            for own in small_instances.all_groupings(seated) if scope.groups else [seated]:
                if scope.objection(own) is None:
                    yield public(own), labelled


def shuffled(case: AuditCase, rng: Random) -> AuditCase:
    """The case in another order, under numbers that the two sides sometimes share."""
    case, names = reordered(case, rng), []
    sides = case.instance.doctors, case.instance.hospitals
    for side, prefix in zip(sides, rng.choice((("d", "h"), ("", ""))), strict=True):
        numbers = rng.sample(range(1, len(side) + 1), len(side))
        names.append({agent: f"{prefix}{n}" for agent, n in zip(side, numbers, strict=True)})
    return renamed(case, *names)


@cache
def tiny(capacities: bool, groups: bool) -> list[tuple[str, Instance]]:
    """Every labelled instance of the tiny sizes, after its name.

    With groups they go up to 2×2, all hospitals are one group, and only y may close.
    With capacities, many come once more, with 0 to 2 seats for each hospital.
    """
    named: list[tuple[str, model.Instance]] = [
        (f"tiny/{doctors}x{hospitals}-{number}", market)
        for doctors, hospitals in TINY
        if not groups or max(doctors, hospitals) <= 2
        for number, market in enumerate(small_instances.labelled(doctors, hospitals))
    ]
    if groups:
        markets = [market for _, market in named if market.closable <= {"y"}]
        grouped = (
            own for m in markets for own in small_instances.groupings(m, [list(m.hospitals)])
        )
        named = [(f"tiny/groups-{number}", own) for number, own in enumerate(grouped)]
    if capacities:
        named += _with_seats(named)
    return [(name, public(market)) for name, market in named]


def _with_seats(named: list[tuple[str, model.Instance]]) -> list[tuple[str, model.Instance]]:
    """Each market in which seats can matter, with one of the other ways to seat it, in turn."""
    seated: list[tuple[str, model.Instance]] = []
    for name, market in named:
        if any(len(ranks) > 1 for ranks in market.hospitals.values()):
            ways = list(small_instances.seatings(market))[1:]
            ways += [way for way in ways if all(way.capacities.values())]
            seated.append((f"{name}-seats", ways[len(seated) * 7 % len(ways)]))
    return seated


def size_text(size: Size) -> str:
    """Such as "2x3"."""
    return f"{size[0]}x{size[1]}"
