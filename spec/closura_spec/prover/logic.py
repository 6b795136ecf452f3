"""Quantifiers that either expand over a bounded world, or stay, for worlds of every size."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple

import z3

Formula = Any
"""A Z3 Boolean, or a Python one where the value is already known."""

Agent = Any
Relation = Callable[..., Formula]
Sort = Any
"""A sequence of values, an `Open` sort, or `Kinds` of either."""


class Open(NamedTuple):
    """A Z3 sort, and what stands for one of its terms."""

    sort: Any
    wrap: Callable[[Any], Any] = lambda term: term


class Kinds(dict[str, Sort]):
    """A disjoint union of sorts. A member is a `Kind`."""


class Kind:
    """A member of one of several sorts."""

    def __init__(self, kind: str, of: Agent) -> None:
        self.kind, self.of = kind, of

    def __eq__(self, other: Any) -> Formula:
        return self.kind == other.kind and self.of == other.of


def both(*parts: Formula) -> Formula:
    """Conjunction."""
    return _connect(z3.Z3_mk_and, parts, unit=True)


def either(*parts: Formula) -> Formula:
    """Disjunction."""
    return _connect(z3.Z3_mk_or, parts, unit=False)


def _connect(connective: Callable[..., Any], parts: Iterable[Formula], unit: bool) -> Formula:
    open_parts = [part for part in parts if part is not unit]
    if any(isinstance(part, bool) for part in open_parts):
        return not unit
    if len(open_parts) < 2:
        return next(iter(open_parts), unit)
    # `z3.And` spends nine tenths of its time on coercions, which these parts do not need.
    terms, context = (z3.Ast * len(open_parts))(*(p.ast for p in open_parts)), open_parts[0].ctx
    return z3.BoolRef(connective(context.ref(), len(terms), terms), context)


def no(formula: Formula) -> Formula:
    """Negation."""
    if isinstance(formula, bool):
        return not formula
    return z3.BoolRef(z3.Z3_mk_not(formula.ctx.ref(), formula.ast), formula.ctx)


def implies(premise: Formula, consequence: Formula) -> Formula:
    """Implication."""
    return either(no(premise), consequence)


def iff(left: Formula, right: Formula) -> Formula:
    """Equivalence."""
    if isinstance(left, bool) or isinstance(right, bool):
        return both(implies(left, right), implies(right, left))
    return left == right


def when(condition: Formula, then: Any, otherwise: Any = 0) -> Any:
    """One integer or another."""
    if isinstance(condition, bool):
        return then if condition else otherwise
    return z3.If(condition, then, otherwise)


def times(factor: Any, number: Any) -> Any:
    """A product. It stays linear if the factor only chooses among constants."""
    if z3.is_app_of(factor, z3.Z3_OP_ITE):
        condition, then, otherwise = factor.children()
        return z3.If(condition, times(then, number), times(otherwise, number))
    return factor * number


def lesser(first: Any, second: Any) -> Any:
    """The minimum of two integers."""
    return when(first <= second, first, second)


def every(*sorts_then_body: Any) -> Formula:
    """`every(D, H, lambda d, h: …)`."""
    *sorts, body = sorts_then_body
    if all(isinstance(sort, Open) for sort in sorts):
        terms = [z3.FreshConst(sort.sort) for sort in sorts]
        inner = body(*(sort.wrap(term) for sort, term in zip(sorts, terms, strict=True)))
        return inner if isinstance(inner, bool) else _nameless(z3.ForAll(terms, inner))
    if not isinstance(sorts[0], Kinds):
        parts = []
        for values in product(*sorts):
            if (part := body(*values)) is False:
                return False
            parts.append(part)
        return both(*parts)
    return both(*(_of_kinds(kinds, sorts, body) for kinds in product(*sorts)))


def _nameless(formula: z3.QuantifierRef) -> Formula:
    """The formula with plain names for its variables, so that Z3 knows it when it comes again."""
    count, context, body = formula.num_vars(), formula.ctx, formula.body()
    sorts = (z3.Sort * count)(*(formula.var_sort(i).ast for i in range(count)))
    names = (z3.Symbol * count)(*map(z3.to_symbol, range(count)))
    return z3.QuantifierRef(
        z3.Z3_mk_forall(context.ref(), 1, 0, None, count, sorts, names, body.ast), context
    )


def _of_kinds(kinds: Sequence[str], sorts: Sequence[Kinds], body: Relation) -> Formula:
    inner = [sort[kind] for sort, kind in zip(sorts, kinds, strict=True)]
    return every(*inner, lambda *values: body(*map(Kind, kinds, values)))


def some(*sorts_then_body: Any) -> Formula:
    """`some(D, H, lambda d, h: …)`."""
    *sorts, body = sorts_then_body
    return no(every(*sorts, lambda *values: no(body(*values))))


class Count:
    """A natural number in a bounded world. Entry k of its tally says that it is at least k."""

    def __init__(self, tally: list[Formula]) -> None:
        self.tally = tally

    @staticmethod
    def of(items: Iterable[Formula]) -> "Count":
        """How many of the items are true."""
        return sum((Count([True, item]) for item in items if item is not False), Count([True]))

    def __add__(self, other: "Count | int") -> "Count":
        mine, theirs = self.tally, _tally(other)
        ways: list[list[Formula]] = [[] for _ in range(len(mine) + len(theirs) - 1)]
        for (i, a), (j, b) in product(enumerate(mine), enumerate(theirs)):
            ways[i + j].append(both(a, b))
        return Count([either(*way) for way in ways])

    __radd__ = __add__

    def __le__(self, other: "Count | int") -> Formula:
        theirs = _tally(other) + [False] * len(self.tally)
        return both(*map(implies, self.tally, theirs))

    def __ge__(self, other: "Count | int") -> Formula:
        return Count(_tally(other)) <= self

    def __lt__(self, other: "Count | int") -> Formula:
        return no(self >= other)

    def __gt__(self, other: "Count | int") -> Formula:
        return no(self <= other)

    def __eq__(self, other: Any) -> Formula:
        return both(self <= other, self >= other)


def _tally(number: Count | int) -> list[Formula]:
    return number.tally if isinstance(number, Count) else [True] * (number + 1)
