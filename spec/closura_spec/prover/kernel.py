"""All that a proof for every size trusts, with its `signature` and one of the `provers`.

The logic is many-sorted and first-order. Read each sort that `sort` makes as a finite non-empty
set, and `sort(X, Y)` as all the subsets of X × Y, with their true membership and size. A
*weighting* gives an integer to each member of X × Y, and its size is their sum. A set is the
weighting by 1 and 0. The invariant is that a fact holds under every such reading that meets its
hypotheses, whatever its variables stand for. Nothing here speaks of doctors or matchings.

It guards against a wrong proof, not against code that rewrites its objects.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import z3
from z3 import And, Exists, ForAll, Implies, Not, Or

from closura_spec.prover.backends import Z3, Prover
from closura_spec.prover.signature import Signature, Term, Unsound

__all__ = ["RULES", "Fact", "Kernel", "Unproved", "Unsound", "denial"]

Function = Any
"""A `z3.Lambda`. It is applied by substitution, so it says the same of all its arguments."""

Predicate = Function

RULES = {
    "inject": "An injection from A into B gives |A| ≤ |B|, and |A| < |B| if it is not onto.",
    "split": "The sizes of a disjoint union add.",
    "small": "A size is at least 0, at least 1 if there is a member, and at least 2 if two.",
    "best": "A non-empty set has a best element under a total preorder.",
    "choice": "One can choose a member of each non-empty set.",
    "reach": "What is reached by steps obeys induction, and has a parent nearer the root.",
    "hall": "A set has distinct representatives, or some subset has too few neighbours.",
    "loop": "What holds at the start, and is kept by each turn, holds after any number of turns.",
    "add": "Inequalities that hold for each member may be added up.",
    "swap": "A table has the same sum by its rows as by its columns.",
}


class Unproved(Exception):
    """The prover did not prove a step. The arguments are the step's name and its reason."""


@dataclass(frozen=True, eq=False)
class Fact:
    """A formula, with the hypotheses and the rules that it rests on."""

    formula: Term
    hypotheses: frozenset["Fact"]
    rules: frozenset[str]


class Kernel:
    """The maker of facts. It accepts no fact that it did not make itself."""

    def __init__(self, seconds: float, seed: int = 0, prover: Prover | None = None) -> None:
        self.seconds, self.seed, self.prover = seconds, seed, prover or Z3()
        self._facts: set[Fact] = set()
        self._signature = signature = Signature()
        self._vet, self._vet_function = signature.vet, signature.vet_function

    # Terms

    def sort(self, *members: Term) -> Term:
        """A new finite sort; or, given finite sorts, the sort of the sets of their tuples."""
        return self._signature.sort(self._signature.finite, members)

    def variable(self, sort: Term) -> Term:
        """A constant that no hypothesis may mention, so that a fact about it can be generalised."""
        return z3.Const(self._signature.name("variable"), sort)

    def has(self, a: Term, *x: Term) -> Term:
        """x ∈ A."""
        return z3.Function("has", a.sort(), *self.members(a), z3.BoolSort())(a, *x)

    def weight(self, a: Term, *x: Term) -> Term:
        """The number that a weighting, or a set, gives to x."""
        if sorts := self._signature.weightings.get(a.sort()):
            return z3.Function("weight", a.sort(), *sorts, z3.IntSort())(a, *x)
        return z3.If(self.has(a, *x), 1, 0)

    def size(self, a: Term) -> Term:
        """|A|, or the sum of a weighting."""
        return z3.Function("size", a.sort(), z3.IntSort())(a)

    def constants(self, function: Function) -> list[Term]:
        """Those that a function mentions."""
        return self._vet_function(function)

    def define(self, function: Function) -> tuple[Term, Fact]:
        """The set of all that meet a predicate; or the weighting by a function into the integers.

        It is a new function of every constant in the definition.
        """
        constants = self._vet_function(function)
        sorts = tuple(function.var_sort(i) for i in range(function.num_vars()))
        x = list(map(self._bound, sorts))
        value = _value(function, *x)
        if z3.is_bool(value):
            sort, at = self.sort(*sorts), self.has
        elif z3.is_int(value):
            sort, at = self._signature.sort(self._signature.weightings, sorts), self.weight
        else:
            raise Unsound("a definition must give truth values or integers")
        name = self._signature.name("set")
        a = z3.Function(name, *(c.sort() for c in constants), sort)(*constants)
        return a, self._fact(ForAll(x, at(a, *x) == value))

    # Logic

    def assume(self, formula: Term) -> Fact:
        """A hypothesis. Every fact that is drawn from it says so."""
        if any(map(_is_variable, self._vet_formula(formula))):
            raise Unsound("a hypothesis mentions a variable")
        hypothesis = Fact(formula, frozenset(), frozenset())
        self._facts.add(fact := Fact(formula, frozenset([hypothesis]), frozenset()))
        return fact

    def step(self, name: str, formula: Term, *cited: Fact) -> Fact:
        """One call of the prover, which sees only the cited facts."""
        self._vet_formula(formula)
        self._require_own(cited)
        milliseconds = max(1, round(1000 * self.seconds))
        verdict = self.prover.verdict(denial(formula, cited), milliseconds, self.seed)
        if verdict != "unsat":
            raise Unproved(name, verdict)
        return self._fact(formula, *cited)

    def generalise(self, fact: Fact, *variables: Term) -> Fact:
        """What holds of a variable holds of everything."""
        self._vet(*variables)
        if not variables or not all(map(_is_variable, variables)):
            raise Unsound("only a variable can be generalised")
        return self._fact(ForAll(list(variables), fact.formula), fact)

    def instantiate(self, fact: Fact, *terms: Term) -> Fact:
        """What holds of everything holds of these."""
        self._require_own([fact])
        if not (z3.is_quantifier(fact.formula) and fact.formula.is_forall()):
            raise Unsound("only a universal fact can be instantiated")
        self._vet(*terms)
        return self._fact(_apply(fact.formula, *terms), fact)

    # The rules, each of which `RULES` says in words

    def inject(self, a: Term, b: Term, sends: Predicate) -> Fact:
        self._vet_function(sends)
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
        self._vet_function(as_good)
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
        self._vet(root)
        self._vet_function(claim)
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
        self._vet_function(invariant)
        t = self._bound(z3.IntSort())
        now = _apply(invariant, t)
        kept = ForAll(t, Implies(And(t >= 0, now), _apply(invariant, t + 1)))
        start = _apply(invariant, z3.IntVal(0))
        return self._fact(Implies(And(start, kept), ForAll(t, Implies(t >= 0, now))), rule="loop")

    def add(self, terms: Sequence[tuple[Term, Term]], *at: Term) -> Fact:
        """Each term is an integer and a weighting. Their products add up to a weighting w.

        If w is nowhere negative, its sum is at least 0, and at least its weight `at` any member.
        """
        terms = [(factor, a) for factor, a in terms]  # read once
        self._vet(*at, *(part for term in terms for part in term))
        if not terms or not all(z3.is_int(factor) for factor, _ in terms):
            raise Unsound("a sum needs terms, and their factors must be integers")

        def w(x: Sequence[Term]) -> Term:
            return z3.Sum([_times(factor, self._weight_at(a, x)) for factor, a in terms])

        x = self._any_weighed(terms[0][1])
        total = z3.Sum([_times(factor, self.size(a)) for factor, a in terms])
        return self._fact(Implies(ForAll(x, w(x) >= 0), total >= (w(at) if at else 0)), rule="add")

    def swap(self, a: Term, b: Term, rows: Function, columns: Function) -> Fact:
        """A is at most the sums of a table's rows, and B at least those of its columns."""
        self._vet_function(rows)
        self._vet_function(columns)
        x, y = self._any_weighed(a), self._any_weighed(b)
        row, column = _value(rows, *x), _value(columns, *y)
        table = And(
            ForAll(x, self.weight(a, *x) <= self.size(row)),
            ForAll([*x, *y], self._weight_at(row, y) <= self._weight_at(column, x)),
            ForAll(y, self.size(column) <= self.weight(b, *y)),
        )
        return self._fact(Implies(table, self.size(a) <= self.size(b)), rule="swap")

    # Bookkeeping

    def _fact(self, formula: Term, *cited: Fact, rule: str | None = None) -> Fact:
        self._require_own(cited)
        hypotheses = frozenset[Fact]().union(*(fact.hypotheses for fact in cited))
        rules = frozenset([rule] if rule else []).union(*(fact.rules for fact in cited))
        self._facts.add(fact := Fact(formula, hypotheses, rules))
        return fact

    def _require_own(self, facts: Sequence[Fact]) -> None:
        if not all(type(fact) is Fact and fact in self._facts for fact in facts):
            raise Unsound("that is no fact of this kernel")

    def _vet_formula(self, formula: Term) -> list[Term]:
        constants = self._vet(formula)
        if not z3.is_bool(formula):
            raise Unsound("a formula must be true or false")
        return constants

    def members(self, a: Term) -> tuple[Term, ...]:
        """The sorts of a set's tuples."""
        if not (sorts := self._signature.finite.get(a.sort())):
            raise Unsound("that is not a set")
        return sorts

    def weighed(self, a: Term) -> tuple[Term, ...]:
        """The same for a set or a weighting."""
        return self._signature.weightings.get(a.sort()) or self.members(a)

    def _weight_at(self, a: Term, x: Sequence[Term]) -> Term:
        if tuple(member.sort() for member in x) != self.weighed(a):
            raise Unsound("those are not the sorts that it speaks of")
        return self.weight(a, *x)

    def _any(self, a: Term) -> list[Term]:
        self._vet(a)
        return [self._bound(sort) for sort in self.members(a)]

    def _any_weighed(self, a: Term) -> list[Term]:
        self._vet(a)
        return [self._bound(sort) for sort in self.weighed(a)]

    def _bound(self, sort: Term) -> Term:
        """A constant for a rule to quantify. No term from outside may mention it."""
        return z3.Const(self._signature.name("bound"), sort)


def denial(formula: Term, cited: Sequence[Fact]) -> list[Term]:
    """What the prover must refute for a step."""
    return [*(fact.formula for fact in cited), Not(formula)]


def _is_variable(term: Term) -> bool:
    return bool(z3.is_const(term) and term.decl().name().startswith("variable#"))


def _value(binder: Term, *terms: Term) -> Term:
    if [term.sort() for term in terms] != [binder.var_sort(i) for i in range(binder.num_vars())]:
        raise Unsound("those are not the sorts that it speaks of")
    return z3.substitute_vars(binder.body(), *reversed(terms))


def _apply(binder: Term, *terms: Term) -> Term:
    if not z3.is_bool(value := _value(binder, *terms)):
        raise Unsound("a predicate must be true or false")
    return value


def _times(factor: Term, number: Term) -> Term:
    return number if factor.eq(z3.IntVal(1)) else factor * number


def _equal(xs: Sequence[Term], ys: Sequence[Term]) -> Term:
    return And([x == y for x, y in zip(xs, ys, strict=True)])
