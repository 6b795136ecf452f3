"""All that a proof for every size trusts, beside Z3.

The logic is many-sorted and first-order. Read each sort that `sort` makes as a finite non-empty
set, and `sets(X, Y)` as all the subsets of X × Y, with their true membership and size. The
invariant is that a fact holds under every such reading that meets its hypotheses, whatever its
variables stand for. Nothing here speaks of doctors or matchings.

It guards against a wrong proof, not against code that rewrites its objects.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import z3
from z3 import And, Exists, ForAll, Implies, Not, Or

Term = Any
Predicate = Any
"""A `z3.Lambda`. It is applied by substitution, so it says the same of all its arguments."""

RULES = {
    "inject": "An injection from A into B gives |A| ≤ |B|, and |A| < |B| if it is not onto.",
    "split": "The sizes of a disjoint union add.",
    "small": "A size is at least 0, at least 1 if there is a member, and at least 2 if two.",
    "best": "A non-empty set has a best element under a total preorder.",
    "choice": "One can choose a member of each non-empty set.",
    "reach": "What is reached by steps obeys induction, and has a parent nearer the root.",
    "hall": "A set has distinct representatives, or some subset has too few neighbours.",
    "loop": "What holds at the start, and is kept by each turn, holds after any number of turns.",
}

_OPERATORS = {
    getattr(z3, f"Z3_OP_{name}")
    for name in [
        "TRUE",
        "FALSE",
        "EQ",
        "DISTINCT",
        "ITE",
        "AND",
        "OR",
        "NOT",
        "IMPLIES",
        "ANUM",
        "LE",
        "GE",
        "LT",
        "GT",
        "ADD",
        "SUB",
        "MUL",
    ]
}
"""All that a term may use beside uninterpreted symbols. Others can carry hidden definitions."""


class Unsound(Exception):
    """The kernel refuses a request."""


class Unproved(Exception):
    """Z3 did not prove a step. The arguments are the step's name and Z3's reason."""


@dataclass(frozen=True, eq=False)
class Fact:
    """A formula, with the hypotheses and the rules that it rests on."""

    formula: Term
    hypotheses: frozenset["Fact"]
    rules: frozenset[str]


class Kernel:
    """The maker of facts. It accepts no fact that it did not make itself."""

    def __init__(self, seconds: float, seed: int = 0) -> None:
        self.seconds, self.seed = seconds, seed
        self._facts: set[Fact] = set()
        self._finite: dict[Term, tuple[Term, ...]] = {}  # for a sort of sets, its members' sorts
        self._names: set[str] = set()

    # Terms

    def sort(self, *members: Term) -> Term:
        """A new finite sort; or, given finite sorts, the sort of the sets of their tuples."""
        if not all(member in self._finite for member in members):
            raise Unsound("a rule about finite sets was given a sort that may be infinite")
        known = [sort for sort, own in self._finite.items() if own and own == members]
        self._finite[sort := known[0] if known else z3.DeclareSort(self._name("sort"))] = members
        return sort

    def variable(self, sort: Term) -> Term:
        """A constant that no hypothesis may mention, so that a fact about it can be generalised."""
        return z3.Const(self._name("variable"), sort)

    def has(self, a: Term, *x: Term) -> Term:
        """x ∈ A."""
        return z3.Function("has", a.sort(), *self.members(a), z3.BoolSort())(a, *x)

    def size(self, a: Term) -> Term:
        """|A|."""
        return z3.Function("size", a.sort(), z3.IntSort())(a)

    def define(self, predicate: Predicate) -> tuple[Term, Fact]:
        """The set of all that meet the predicate: a new function of every constant in it."""
        x, symbols = self._arguments(predicate), self._vet(predicate)
        constants = [symbol() for symbol in symbols if symbol.arity() == 0]
        sort = self.sort(*(member.sort() for member in x))
        a = z3.Function(self._name("set"), *(c.sort() for c in constants), sort)(*constants)
        return a, self._fact(ForAll(x, self.has(a, *x) == _apply(predicate, *x)))

    # Logic

    def assume(self, formula: Term) -> Fact:
        """A hypothesis. Every fact that is drawn from it says so."""
        if any(symbol.name().startswith("variable#") for symbol in self._vet(formula)):
            raise Unsound("a hypothesis mentions a variable")
        hypothesis = Fact(formula, frozenset(), frozenset())
        self._facts.add(fact := Fact(formula, frozenset([hypothesis]), frozenset()))
        return fact

    def step(self, name: str, formula: Term, *cited: Fact) -> Fact:
        """One call of Z3, which sees only the cited facts."""
        self._vet(formula)
        solver = z3.Solver()
        solver.set(timeout=max(1, round(1000 * self.seconds)), random_seed=self.seed)
        solver.add(*(fact.formula for fact in cited), Not(formula))
        if (verdict := solver.check()) != z3.unsat:
            raise Unproved(name, solver.reason_unknown() if verdict == z3.unknown else "sat")
        return self._fact(formula, *cited)

    def generalise(self, fact: Fact, *variables: Term) -> Fact:
        """What holds of a variable holds of everything."""
        if not all(z3.is_const(v) and v.decl().name().startswith("variable#") for v in variables):
            raise Unsound("only a variable can be generalised")
        return self._fact(ForAll(list(variables), fact.formula), fact)

    def instantiate(self, fact: Fact, *terms: Term) -> Fact:
        """What holds of everything holds of these."""
        if not (z3.is_quantifier(fact.formula) and fact.formula.is_forall()):
            raise Unsound("only a universal fact can be instantiated")
        self._vet(*terms)
        return self._fact(_apply(fact.formula, *terms), fact)

    # The rules, each of which `RULES` says in words

    def inject(self, a: Term, b: Term, sends: Predicate) -> Fact:
        self._vet(sends)
        x, z, y = self._any(a), self._any(a), self._any(b)

        def to(x: Sequence[Term]) -> Term:
            return And(self.has(a, *x), self.has(b, *y), _apply(sends, *x, *y))

        total = ForAll(x, Implies(self.has(a, *x), Exists(y, to(x))))
        one_to_one = ForAll([*x, *z, *y], Implies(And(to(x), to(z)), _equal(x, z)))
        onto = ForAll(y, Implies(self.has(b, *y), Exists(x, to(x))))
        sizes = And(self.size(a) <= self.size(b), Or(self.size(a) < self.size(b), onto))
        return self._fact(Implies(And(total, one_to_one), sizes), rule="inject")

    def split(self, whole: Term, a: Term, b: Term) -> Fact:
        self._vet(a, b)
        x = self._any(whole)
        in_a, in_b = self.has(a, *x), self.has(b, *x)
        union = ForAll(x, And(self.has(whole, *x) == Or(in_a, in_b), Not(And(in_a, in_b))))
        adds = self.size(whole) == self.size(a) + self.size(b)
        return self._fact(Implies(union, adds), rule="split")

    def small(self, a: Term) -> Fact:
        x, y, size = self._any(a), self._any(a), self.size(a)
        one = Exists(x, self.has(a, *x))
        two = Exists([*x, *y], And(self.has(a, *x), self.has(a, *y), Not(_equal(x, y))))
        return self._fact(And(size >= 0, (size >= 1) == one, (size >= 2) == two), rule="small")

    def best(self, a: Term, as_good: Predicate) -> Fact:
        self._vet(as_good)
        (x,), (y,), (z,) = self._any(a), self._any(a), self._any(a)
        xy, yx, yz, xz = (_apply(as_good, *pair) for pair in ((x, y), (y, x), (y, z), (x, z)))
        preorder = And(ForAll([x, y], Or(xy, yx)), ForAll([x, y, z], Implies(And(xy, yz), xz)))
        top = Exists(x, And(self.has(a, x), ForAll(y, Implies(self.has(a, y), xy))))
        return self._fact(Implies(preorder, Implies(Exists(x, self.has(a, x)), top)), rule="best")

    def choice(self, a: Term) -> tuple[Term, Fact]:
        """The chosen member, which depends on the set alone."""
        (x,) = self._any(a)
        chosen = z3.Function("choice", a.sort(), x.sort())(a)
        member = ForAll(x, Implies(self.has(a, x), self.has(a, chosen)))
        return chosen, self._fact(member, rule="choice")

    def reach(
        self, steps: Term
    ) -> tuple[Term, Callable[..., Term], Callable[..., Term], list[Fact]]:
        """The pairs that are joined by zero or more steps; a parent; a distance; their laws."""
        (x, y), (z, _) = self._any(steps), self._any(steps)
        if x.sort() != y.sort():
            raise Unsound("steps must stay within one sort")
        signature = steps.sort(), x.sort(), x.sort()
        star = z3.Function("reached", steps.sort(), steps.sort())(steps)
        parent = partial(z3.Function("parent", *signature, x.sort()), steps)
        distance = partial(z3.Function("distance", *signature, z3.IntSort()), steps)
        p, reached = parent(x, y), self.has(star, x, y)
        nearer = And(self.has(star, x, p), self.has(steps, p, y), distance(x, p) < distance(x, y))
        laws = [
            ForAll(x, self.has(star, x, x)),
            ForAll([x, y, z], Implies(And(reached, self.has(steps, y, z)), self.has(star, x, z))),
            ForAll([x, y], Implies(And(reached, x != y), nearer), patterns=[p]),
        ]
        return star, parent, distance, [self._fact(law, rule="reach") for law in laws]

    def induct(self, steps: Term, root: Term, claim: Predicate) -> Fact:
        self._vet(root, claim)
        star, (x, y) = self.reach(steps)[0], self._any(steps)
        reached, of_x = self.has(star, root, x), _apply(claim, x)
        kept = ForAll([x, y], Implies(And(reached, of_x, self.has(steps, x, y)), _apply(claim, y)))
        everywhere = ForAll(x, Implies(reached, of_x))
        return self._fact(Implies(And(_apply(claim, root), kept), everywhere), rule="reach")

    def hall(self, a: Term, pairs: Term) -> Fact:
        self._vet(a)
        (x, y), (z, w) = self._any(pairs), self._any(pairs)
        sorts = pairs.sort(), a.sort(), self.sort(y.sort())
        m, few, near = map(self._bound, sorts)
        chosen = And(
            ForAll([x, y], Implies(self.has(m, x, y), self.has(pairs, x, y))),
            ForAll(x, Implies(self.has(a, x), Exists(y, self.has(m, x, y)))),
            ForAll([x, y, w], Implies(And(self.has(m, x, y), self.has(m, x, w)), y == w)),
            ForAll([x, z, y], Implies(And(self.has(m, x, y), self.has(m, z, y)), x == z)),
        )
        crowded = And(
            ForAll(x, Implies(self.has(few, x), self.has(a, x))),
            ForAll(
                [x, y], Implies(And(self.has(few, x), self.has(pairs, x, y)), self.has(near, y))
            ),
            self.size(near) < self.size(few),
        )
        return self._fact(Or(Exists(m, chosen), Exists([few, near], crowded)), rule="hall")

    def loop(self, invariant: Predicate) -> Fact:
        self._vet(invariant)
        t = self._bound(z3.IntSort())
        now = _apply(invariant, t)
        kept = ForAll(t, Implies(And(t >= 0, now), _apply(invariant, t + 1)))
        start = _apply(invariant, z3.IntVal(0))
        return self._fact(Implies(And(start, kept), ForAll(t, Implies(t >= 0, now))), rule="loop")

    # Bookkeeping

    def _fact(self, formula: Term, *cited: Fact, rule: str | None = None) -> Fact:
        if not self._facts.issuperset(cited):
            raise Unsound("that is no fact of this kernel")
        hypotheses = frozenset[Fact]().union(*(fact.hypotheses for fact in cited))
        rules = frozenset([rule] if rule else []).union(*(fact.rules for fact in cited))
        self._facts.add(fact := Fact(formula, hypotheses, rules))
        return fact

    def _name(self, kind: str) -> str:
        self._names.add(name := f"{kind}#{len(self._names)}")
        return name

    def members(self, a: Term) -> tuple[Term, ...]:
        if not (sorts := self._finite.get(a.sort())):
            raise Unsound("that is not a set")
        return sorts

    def _any(self, a: Term) -> list[Term]:
        self._vet(a)
        return [self._bound(sort) for sort in self.members(a)]

    def _bound(self, sort: Term) -> Term:
        """A constant for a rule to quantify. No term from outside may mention it."""
        return z3.Const(self._name("bound"), sort)

    def _vet(self, *terms: Term) -> list[Term]:
        """The symbols of terms that come from outside."""
        symbols = list(_symbols(terms))
        for name in (symbol.name() for symbol in symbols):
            if name.startswith("bound#") or ("#" in name and name not in self._names):
                raise Unsound(f"{name} is the kernel's own, or is not yet defined")
        return symbols

    def _arguments(self, predicate: Predicate) -> list[Term]:
        return [self._bound(predicate.var_sort(i)) for i in range(predicate.num_vars())]


def _apply(binder: Term, *terms: Term) -> Term:
    if [term.sort() for term in terms] != [binder.var_sort(i) for i in range(binder.num_vars())]:
        raise Unsound("those are not the sorts that it speaks of")
    if not z3.is_bool(binder.body()):
        raise Unsound("a predicate must be true or false")
    return z3.substitute_vars(binder.body(), *reversed(terms))


def _equal(xs: Sequence[Term], ys: Sequence[Term]) -> Term:
    return And([x == y for x, y in zip(xs, ys, strict=True)])


def _symbols(terms: Sequence[Term]) -> Iterator[Term]:
    """The uninterpreted symbols, of closed first-order terms only. A constant comes once."""
    waiting, seen, given = [(term, 0) for term in terms], set(), set()
    while waiting:
        term, depth = waiting.pop()
        if (key := (term.get_id(), depth)) in seen:
            continue
        seen.add(key)
        if isinstance(term, z3.QuantifierRef):
            waiting.append((term.body(), depth + term.num_vars()))
        elif z3.is_var(term):
            if z3.get_var_index(term) >= depth:
                raise Unsound("a variable is outside its quantifier")
        else:
            waiting += [(child, depth) for child in term.children()]
            if (kind := term.decl().kind()) == z3.Z3_OP_UNINTERPRETED and key[0] not in given:
                given.add(key[0])
                yield term.decl()
            elif kind not in _OPERATORS and kind != z3.Z3_OP_UNINTERPRETED:
                raise Unsound(f"{term.decl().name()} is outside the logic")
