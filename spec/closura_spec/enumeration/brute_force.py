"""Every matching, tried against the definition: the ground truth for small instances."""

from collections.abc import Iterable, Iterator
from itertools import chain, combinations
from typing import TypeVar

from closura_spec.extension.notions import Notion, blocking_pairs
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Edge, Instance, Matching

T = TypeVar("T", str, Edge)


def subsets(items: Iterable[T]) -> Iterator[frozenset[T]]:
    """Every subset, smallest first."""
    pool = sorted(items)
    chosen = chain.from_iterable(combinations(pool, size) for size in range(len(pool) + 1))
    return map(frozenset, chosen)


def matchings(instance: Instance, within: Iterable[Edge] | None = None) -> list[Matching]:
    """Every matching, or every one that uses only the edges `within`."""
    found: list[tuple[Edge, ...]] = [()]
    for doctor, hospital in instance.edges() if within is None else sorted(within):
        quota = instance.quota(hospital)
        found += [
            (*pairs, (doctor, hospital))
            for pairs in found
            if doctor not in dict(pairs)
            and sum(h == hospital for _, h in pairs) < instance.seats(hospital)
            and sum(h in quota.hospitals for _, h in pairs) < quota.seats
        ]
    return [frozenset(pairs) for pairs in found]


def stable_matchings(instance: Instance, notion: Notion = "strong") -> list[Matching]:
    """Every matching that no edge blocks."""
    return [m for m in matchings(instance) if not any(blocking_pairs(instance, m, notion))]


def removed_yet_stable(reduction: Reduction, stable: Iterable[Matching]) -> list[Edge]:
    """Against (R1): the edges of R that lie in one of the stable matchings.

    This needs them all. On a large instance, the checker's `replay` proves (R1).
    """
    return sorted({edge for matching in stable for edge in matching if edge in reduction.removed})
