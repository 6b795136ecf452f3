"""Quantifiers that either expand over a bounded world, or stay, for worlds of every size."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import product
from typing import Any

import z3

Formula = Any
"""A Z3 Boolean, or a Python one where the value is already known."""

Agent = Any
Relation = Callable[..., Formula]
Sort = Any
"""A range of agents, or an uninterpreted Z3 sort."""


def both(*parts: Formula) -> Formula:
    """Conjunction."""
    return _connect(z3.And, parts, unit=True)


def either(*parts: Formula) -> Formula:
    """Disjunction."""
    return _connect(z3.Or, parts, unit=False)


def _connect(connective: Callable[..., Formula], parts: Iterable[Formula], unit: bool) -> Formula:
    open_parts = [part for part in parts if part is not unit]
    if any(isinstance(part, bool) for part in open_parts):
        return not unit
    return connective(*open_parts) if open_parts[1:] else next(iter(open_parts), unit)


def no(formula: Formula) -> Formula:
    """Negation."""
    return not formula if isinstance(formula, bool) else z3.Not(formula)


def implies(premise: Formula, consequence: Formula) -> Formula:
    """Implication."""
    return either(no(premise), consequence)


def every(*sorts_then_body: Any) -> Formula:
    """`every(D, H, lambda d, h: …)`."""
    *sorts, body = sorts_then_body
    if isinstance(sorts[0], range):
        return both(*(body(*agents) for agents in product(*sorts)))
    agents = [z3.FreshConst(sort) for sort in sorts]
    inner = body(*agents)
    return inner if isinstance(inner, bool) else z3.ForAll(agents, inner)


def some(*sorts_then_body: Any) -> Formula:
    """`some(D, H, lambda d, h: …)`."""
    *sorts, body = sorts_then_body
    return no(every(*sorts, lambda *agents: no(body(*agents))))


def unknown(name: str, *sorts: Sort) -> Relation:
    """A relation that the solver is free to choose."""
    if isinstance(sorts[0], range):
        return cache(lambda *agents: z3.Bool(f"{name}{agents}"))
    relation: Relation = z3.Function(name, *sorts, z3.BoolSort())
    return relation


def at_most_as_many(left: Iterable[Formula], right: Iterable[Formula]) -> Formula:
    """No more of the first are true than of the second. Only a bounded world can count."""
    ours, theirs = _tally(left), _tally(right)
    theirs += [False] * len(ours)
    return both(*(implies(mine, other) for mine, other in zip(ours, theirs, strict=False)))


def exactly(items: list[Formula], count: int) -> Formula:
    """So many of the items are true."""
    return both(at_most_as_many(items, [True] * count), at_most_as_many([True] * count, items))


def _tally(items: Iterable[Formula]) -> list[Formula]:
    """Entry k says that at least k items are true."""
    tally: list[Formula] = [True]
    for item in items:
        steps = zip(tally, [*tally[1:], False], strict=True)
        tally = [True, *(either(same, both(fewer, item)) for fewer, same in steps)]
    return tally
