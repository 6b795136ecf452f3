"""Sets and their sizes, spelled out in a bounded universe or left to the kernel."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from itertools import accumulate, product
from typing import Any

import z3

from closura_spec.prover.kernel import Fact, Kernel
from closura_spec.prover.logic import (
    Count,
    Formula,
    Open,
    Relation,
    Sort,
    both,
    either,
    every,
    implies,
    when,
)

Set = Any
"""A relation that also has a `size`."""

Weighting = Any
"""The same with integers for truth values. Its `size` is their sum."""

Number = Any
"""A `Count`, or an integer of Z3's or of Python's."""

MOST_SETS = 2**12
"""A bounded quantifier does not expand over more."""


class TooLarge(Exception):
    """A formula would be too long to build."""


class Spelled:
    """A set in a bounded universe: a formula for each tuple, built once."""

    def __init__(self, sorts: Sequence[Sort], member: Relation) -> None:
        self.sorts, self.member = sorts, cache(member)

    def __call__(self, *x: Any) -> Formula:
        return self.member(*x)

    @cached_property
    def size(self) -> Count:
        return Count.of(self(*x) for x in product(*self.sorts))


class Summed(Spelled):
    """A set or a weighting whose size is an integer."""

    @cached_property
    def size(self) -> Number:
        terms = [self(*x) for x in product(*self.sorts)]
        known = sum(term for term in terms if isinstance(term, int))
        unknown = [when(t, 1) if z3.is_bool(t) else t for t in terms if not isinstance(t, int)]
        return z3.Sum(known, *unknown) if unknown else known


class Bounded:
    """Sorts are ranges, and a formula is propositional. Numbers and turns go up to `most`."""

    spelled = Spelled

    def __init__(self, most: int) -> None:
        self.most = most

    def sort(self, size: int) -> Sort:
        return range(size)

    def sets(self, *sorts: Sort) -> Sort:
        """The sort of all sets of such tuples."""
        return _Subsets(sorts, self.spelled)

    def relation(self, name: str, *sorts: Sort) -> Relation:
        """A relation that the solver is free to choose."""
        return cache(lambda *x: z3.Bool(f"{name}{x}"))

    def unknown(self, name: str, *sorts: Sort) -> Set:
        """The same, as a set."""
        return self.spelled(sorts, self.relation(name, *sorts))

    def unknown_by_turn(self, name: str, *sorts: Sort) -> Callable[[Any], Set]:
        return cache(lambda turn: self.unknown(f"{name}{turn}", *sorts))

    def numbers(self, name: str, *sorts: Sort) -> Callable[..., Number]:
        """An unknown number for each tuple."""
        digits = self.relation(name)
        return cache(
            lambda x: Count([True, *accumulate((digits(x, k) for k in range(self.most + 1)), both)])
        )

    def every_turn(self, body: Relation) -> Formula:
        return every(range(self.most), body)

    def set(self, *sorts_then_body: Any) -> Set:
        """`set(D, H, lambda d, h: …)`. A body that gives integers makes a weighting."""
        return self.spelled(sorts_then_body[:-1], sorts_then_body[-1])

    def family(self, parameters: Sequence[Sort], *sorts_then_body: Any) -> Callable[..., Set]:
        """A set for each value of the parameters, which the body takes first."""
        *sorts, body = sorts_then_body
        return cache(lambda *p: self.spelled(sorts, lambda *x: body(*p, *x)))

    def reached(self, steps: Set) -> Set:
        """The pairs that are joined by zero or more steps."""
        nodes = steps.sorts[0]
        joined = {(x, y): x == y or steps(x, y) for x in nodes for y in nodes}
        for z in nodes:
            joined = {
                (x, y): either(joined[x, y], both(joined[x, z], joined[z, y])) for x, y in joined
            }
        return Spelled(steps.sorts, lambda *pair: joined[pair])


class Arithmetic(Bounded):
    """Sorts are ranges, and numbers are integers of any size. It lists its unknowns by name."""

    spelled = Summed

    def __init__(self) -> None:
        super().__init__(most=0)
        self.unknowns: dict[str, tuple[Sequence[Sort], Callable[..., Any]]] = {}

    def relation(self, name: str, *sorts: Sort) -> Relation:
        self.unknowns[name] = sorts, super().relation(name, *sorts)
        return self.unknowns[name][1]

    def numbers(self, name: str, *sorts: Sort) -> Callable[..., Number]:
        self.unknowns[name] = sorts, cache(lambda *x: z3.Int(f"{name}{x}"))
        return self.unknowns[name][1]

    def multipliers(self, name: str, sort: Sort) -> Callable[..., Number]:
        """Numbers by which other unknowns are multiplied. Here each is -1, 0 or 1."""
        positive, negative = (super(Arithmetic, self).relation(name + sign) for sign in "+-")
        self.unknowns[name] = [sort], cache(lambda x: when(positive(x), 1, when(negative(x), -1)))
        return self.unknowns[name][1]

    def index(self, name: str) -> Sort:
        """A further sort, such as that of a certificate's combs. Here it has one member."""
        self.unknowns[name] = (), lambda: 1
        return range(1)


class Given(Arithmetic):
    """The unknowns have these values. So every formula is True or False, and Z3 is not called."""

    def __init__(self, values: Mapping[str, Callable[..., Any]]) -> None:
        self.values = values

    def relation(self, name: str, *sorts: Sort) -> Relation:
        return self.values[name]

    def numbers(self, name: str, *sorts: Sort) -> Callable[..., Number]:
        return self.values[name]

    def multipliers(self, name: str, sort: Sort) -> Callable[..., Number]:
        return self.numbers(name, sort)

    def index(self, name: str) -> Sort:
        return range(self.values[name]())


class _Subsets:
    def __init__(self, sorts: Sequence[Sort], spelled: type[Spelled]) -> None:
        self.sorts, self.spelled = sorts, spelled

    @cached_property
    def members(self) -> list[Set]:
        tuples = list(product(*self.sorts))
        if 2 ** len(tuples) > MOST_SETS:
            raise TooLarge
        tables = (
            dict(zip(tuples, bits, strict=True))
            for bits in product((False, True), repeat=len(tuples))
        )
        return [self.spelled(self.sorts, lambda *x, table=table: table[x]) for table in tables]

    def __iter__(self) -> Any:
        return iter(self.members)


class Named:
    """A set as a term of the kernel. If it was defined, `fact` says what is in it."""

    def __init__(self, kernel: Kernel, term: Any, fact: Fact | None = None) -> None:
        self.kernel, self.term, self.fact = kernel, term, fact
        self._has: Any = None

    @cached_property
    def size(self) -> Number:
        return self.kernel.size(self.term)

    def __call__(self, *x: Any) -> Formula:
        terms = self.term, *map(term_of, x)
        if self._has is None or len(terms) != self._has.arity():
            self._has = self.kernel.has(*terms).decl()
        # As `kernel.has`, without the Python wrapper's coercions. Z3 itself checks the sorts.
        asts, context = (z3.Ast * len(terms))(*(t.ast for t in terms)), self.term.ctx
        return z3.BoolRef(z3.Z3_mk_app(context.ref(), self._has.ast, len(asts), asts), context)


class Weighted(Named):
    """A weighting as a term of the kernel."""

    def __call__(self, *x: Any) -> Number:
        return self.kernel.weight(self.term, *map(term_of, x))


class Family:
    """A defined set for each value of some parameters. `fact` says what is in them all."""

    def __init__(self, generic: Named, parameters: Sequence[Any]) -> None:
        assert generic.fact is not None
        self.generic, self.parameters = generic, list(map(term_of, parameters))
        self.fact = generic.kernel.generalise(generic.fact, *self.parameters)
        self._members: dict[tuple[int, ...], tuple[list[Any], Named]] = {}

    def __call__(self, *values: Any) -> Named:
        kernel, terms = self.generic.kernel, list(map(term_of, values))
        if (key := tuple(term.get_id() for term in terms)) not in self._members:
            term = z3.substitute(self.generic.term, *zip(self.parameters, terms, strict=True))
            member = type(self.generic)(kernel, term, kernel.instantiate(self.fact, *terms))
            self._members[key] = terms, member
        return self._members[key][1]


class Reached(Named):
    """The closure of some steps, with the kernel's laws for it."""

    def __init__(self, steps: Named) -> None:
        term, self.parent, self.distance, laws = steps.kernel.reach(steps.term)
        super().__init__(steps.kernel, term)
        self.steps, (self.stays, self.extends, self.has_parent) = steps, laws


class Unbounded:
    """Sorts of any finite size. The methods mean what those of `Bounded` do."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel

    def sort(self, size: int) -> Sort:
        return Open(self.kernel.sort())

    def sets(self, *sorts: Sort) -> Sort:
        return Open(self.kernel.sort(*(s.sort for s in sorts)), lambda t: Named(self.kernel, t))

    def variable(self, sort: Sort) -> Any:
        """An arbitrary member, of which a fact can be generalised."""
        return sort.wrap(self.kernel.variable(sort.sort))

    def relation(self, name: str, *sorts: Sort) -> Relation:
        relation: Relation = z3.Function(name, *(s.sort for s in sorts), z3.BoolSort())
        return relation

    def unknown(self, name: str, *sorts: Sort) -> Set:
        return Named(self.kernel, z3.Const(name, self.sets(*sorts).sort))

    def unknown_by_turn(self, name: str, *sorts: Sort) -> Callable[[Any], Set]:
        sets = z3.Function(name, z3.IntSort(), self.sets(*sorts).sort)
        return lambda turn: Named(self.kernel, sets(turn))

    def numbers(self, name: str, *sorts: Sort) -> Callable[..., Number]:
        domain = [sort.sort for sort in sorts]
        numbers: Callable[..., Number] = z3.Function(name, *domain, z3.IntSort())
        return numbers

    def multipliers(self, name: str, sort: Sort) -> Callable[..., Number]:
        return self.numbers(name, sort)

    def index(self, name: str) -> Sort:
        return self.sort(0)

    def every_turn(self, body: Relation) -> Formula:
        return every(TURNS, lambda turn: implies(turn >= 0, body(turn)))

    def function(self, *sorts_then_body: Any) -> Any:
        """A body in the form that the kernel takes."""
        *sorts, body = sorts_then_body
        values = [sort.wrap(z3.FreshConst(sort.sort)) for sort in sorts]
        return z3.Lambda(list(map(term_of, values)), term_of(body(*values)))

    def set(self, *sorts_then_body: Any) -> Set:
        function = self.function(*sorts_then_body)
        kind = Named if z3.is_bool(function.body()) else Weighted
        return kind(self.kernel, *self.kernel.define(function))

    def family(self, parameters: Sequence[Sort], *sorts_then_body: Any) -> Callable[..., Set]:
        *sorts, body = sorts_then_body
        values = list(map(self.variable, parameters))
        return Family(self.set(*sorts, lambda *x: body(*values, *x)), values)

    def reached(self, steps: Set) -> Set:
        return Reached(steps)


INTEGERS = TURNS = Open(z3.IntSort())


def term_of(value: Any) -> Any:
    """The Z3 term of a set, of a known value, or of anything else."""
    if isinstance(value, int):
        return z3.BoolVal(value) if isinstance(value, bool) else z3.IntVal(value)
    return value.term if isinstance(value, Named) else value
