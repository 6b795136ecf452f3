"""Each rule is true in small finite worlds, and the kernel refuses what is unsound."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import networkx as nx
import pytest
import z3

from closura_spec.prover.backends import PROVERS, Z3OnText
from closura_spec.prover.kernel import RULES, Fact, Kernel, Unproved
from closura_spec.prover.signature import Unsound

SIZE = 3


def subsets(items):
    return [frozenset(c) for n in range(len(items) + 1) for c in combinations(items, n)]


class Weighting(frozenset):
    pass


class Reading:
    """Evaluates a formula with true membership and sizes, and random values for its constants."""

    def __init__(self, kernel, rng):
        self.kernel, self.rng, self.values = kernel, rng, {}

    def domain(self, sort):
        if sort == z3.IntSort():
            return range(-1, 6)
        if members := self.kernel._signature.weightings.get(sort):
            cells = list(product(*map(self.domain, members)))
            return [Weighting((x, self.rng.randint(-1, 2)) for x in cells)]
        members = self.kernel._signature.finite[sort]
        return subsets(list(product(*map(self.domain, members)))) if members else range(SIZE)

    def __call__(self, term, bound=()):
        if z3.is_var(term):
            return bound[-1 - z3.get_var_index(term)]
        if z3.is_quantifier(term):
            body, sorts = term.body(), map(term.var_sort, range(term.num_vars()))
            values = (self(body, (*bound, *x)) for x in product(*map(self.domain, sorts)))
            return all(values) if term.is_forall() else any(values)
        if z3.is_int_value(term):
            return term.as_long()
        name, lazy = term.decl().name(), (self(child, bound) for child in term.children())
        if name in ("and", "or", "=>"):
            return {"and": all, "or": any, "=>": lambda x: not next(x) or next(x)}[name](lazy)
        arguments = tuple(lazy)
        if name in MEANINGS:
            return MEANINGS[name](*arguments)
        if name == "turn":  # true up to some turn, so that the finite range of turns loses nothing
            return arguments[0] < self.values.setdefault(name, self.rng.choice([0, 2, 9]))
        if (name, arguments) not in self.values:
            options = [False, True] if z3.is_bool(term) else self.domain(term.sort())
            self.values[name, arguments] = self.rng.choice(options)
        return self.values[name, arguments]


def paths(steps, root):
    graph = nx.DiGraph(list(steps))
    graph.add_nodes_from(range(SIZE))
    return nx.single_source_shortest_path(graph, root)


MEANINGS = {
    "not": lambda a: not a,
    "=": lambda a, b: a == b,
    "distinct": lambda a, b: a != b,
    "<": lambda a, b: a < b,
    "<=": lambda a, b: a <= b,
    ">=": lambda a, b: a >= b,
    "+": lambda *terms: sum(terms),
    "*": lambda a, b: a * b,
    "if": lambda condition, a, b: a if condition else b,
    "weight": lambda a, *x: dict(a)[x],
    "has": lambda a, *x: x in a,
    "size": lambda a: sum(dict(a).values()) if isinstance(a, Weighting) else len(a),
    "choice": lambda a: min(a, default=(0,))[0],
    "reached": lambda steps: frozenset((x, y) for x in range(SIZE) for y in paths(steps, x)),
    "parent": lambda steps, x, y: [x, *paths(steps, x).get(y, [x])][-2],
    "distance": lambda steps, x, y: len(paths(steps, x).get(y, ())),
}


@pytest.fixture
def k():
    kernel = Kernel(seconds=2)
    kernel.X = X = kernel.sort()
    kernel.a, kernel.b, kernel.c = z3.Consts("a b c", kernel.sort(X))
    kernel.pairs, (kernel.x, kernel.y) = z3.Const("pairs", kernel.sort(X, X)), z3.Consts("x y", X)
    return kernel


def instances_of(k, rule):
    x, y, t = k.x, k.y, z3.Int("t")
    rank, turn = (
        z3.Function(n, s, r)
        for n, s, r in [("rank", k.X, z3.IntSort()), ("turn", z3.IntSort(), z3.BoolSort())]
    )
    related = z3.Lambda([x, y], k.has(k.pairs, x, y))
    w = z3.Const("w", k.define(z3.Lambda([x], rank(x)))[0].sort())
    sets = z3.Function("sets", k.X, k.a.sort())
    return {
        "inject": lambda: [k.inject(k.a, k.b, related)],
        "split": lambda: [k.split(k.a, k.b, k.c)],
        "small": lambda: [k.small(k.a), k.small(k.pairs)],
        "best": lambda: [k.best(k.a, related), k.best(k.a, z3.Lambda([x, y], rank(x) <= rank(y)))],
        "choice": lambda: [k.choice(k.a)[1]],
        "reach": lambda: [
            *k.reach(k.pairs)[3],
            k.induct(k.pairs, y, z3.Lambda([x], k.has(k.a, x))),
        ],
        "hall": lambda: [k.hall(k.a, k.pairs)],
        "loop": lambda: [k.loop(z3.Lambda([t], turn(t)))],
        "add": lambda: [
            k.add([(z3.IntVal(1), w), (t, k.a), (z3.IntVal(-1), k.b)]),
            k.add([(z3.IntVal(2), k.a), (z3.IntVal(1), w)], y),
        ],
        "swap": lambda: [
            k.swap(k.a, w, z3.Lambda([x], k.b), z3.Lambda([y], k.c)),
            k.swap(w, w, z3.Lambda([x], sets(x)), z3.Lambda([y], sets(y))),
        ],
    }[rule]()


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_is_true_of_true_sizes(rule, k):
    rng, premises = Random(0), set()
    for fact in instances_of(k, rule):
        assert fact.rules == {rule}
        for _ in range({"hall": 6, "swap": 80}.get(rule, 50)):
            value = Reading(k, rng)
            assert value(fact.formula), value.values
            premises.add(not z3.is_implies(fact.formula) or value(fact.formula.arg(0)))
    assert True in premises


def test_no_rule_takes_a_sort_that_may_be_infinite(k):
    n, foreign = z3.Int("n"), z3.DeclareSort("Foreign")
    for attempt in [
        lambda: k.sort(z3.IntSort()),
        lambda: k.define(z3.Lambda([n], n >= 0)),
        lambda: k.sort(foreign),
        lambda: k.small(z3.Const("f", foreign)),
        lambda: k.inject(n, n, z3.Lambda([n, n], n == n)),
    ]:
        with pytest.raises(Unsound):
            attempt()


def test_a_definition_that_mentions_a_variable_does_not_make_all_things_equal(k):
    v = k.variable(k.X)
    own, definition = k.define(z3.Lambda([k.x], k.x == v))
    assert own.children() == [v]
    with pytest.raises(Unproved):
        k.step("all are equal", k.x == k.y, k.generalise(definition, v))


def test_every_defined_symbol_is_fresh(k):
    first, _ = k.define(z3.Lambda([k.x], k.x == k.x))
    assert first.decl().name() != k.define(z3.Lambda([k.x], k.x == k.x))[0].decl().name()
    future = z3.Const(f"set#{len(k._signature.names)}", first.sort())
    with pytest.raises(Unsound, match="not yet defined"):
        k.define(z3.Lambda([k.x], z3.Not(k.has(future, k.x))))


def test_two_uses_of_halls_theorem_share_no_witness(k):
    (everything, full), (nothing, empty) = (
        k.define(z3.Lambda([k.x, k.y], z3.BoolVal(b))) for b in (True, False)
    )
    with pytest.raises(Unproved):
        k.step(
            "false", z3.BoolVal(False), full, empty, k.hall(k.a, everything), k.hall(k.a, nothing)
        )


def test_only_a_variable_that_no_hypothesis_mentions_is_generalised(k):
    with pytest.raises(Unsound, match="only a variable"):
        k.generalise(k.assume(k.x == k.y), k.x)
    with pytest.raises(Unsound, match="mentions a variable"):
        k.assume(k.variable(k.X) == k.y)
    with pytest.raises(Unsound, match="only a universal"):
        k.instantiate(k.assume(z3.Exists(k.x, k.x == k.y)), k.x)


def test_only_the_kernel_makes_a_fact(k):
    false, real = z3.BoolVal(False), k.small(k.a)
    other = Kernel(seconds=2).assume(false)
    parts = {"formula": false, "__hash__": lambda _: hash(real), "__eq__": lambda *_: True}
    twin = type("Twin", (), parts)()
    for forged in Fact(false, frozenset(), frozenset()), replace(real, formula=false), other, twin:
        with pytest.raises(Unsound, match="no fact of this kernel"):
            k.step("false", false, forged)


def test_a_step_sees_only_what_it_cites_and_remembers_it(k):
    given = k.assume(k.has(k.a, k.x))
    claim = k.size(k.a) >= 1
    with pytest.raises(Unproved, match="not empty"):
        k.step("not empty", claim, k.small(k.a))
    fact = k.step("not empty", claim, k.small(k.a), given)
    assert (fact.hypotheses, fact.rules) == (given.hypotheses, {"small"})


def recursive(kernel, x):
    function = z3.RecFunction("liar", z3.IntSort(), z3.BoolSort())
    z3.RecAddDefinition(function, [i := z3.Int("i")], z3.Not(function(i)))
    return kernel.step("", function(0))


def in_a_pattern(kernel, x):
    i, function = z3.Int("i"), z3.RecFunction("endless", z3.IntSort(), z3.IntSort())
    z3.RecAddDefinition(function, [i], function(i) + 1)
    return kernel.step("", z3.ForAll(i, i == i, patterns=[function(i)]))


def hidden(kernel, x):
    future = z3.Function("set#2", x.sort(), kernel.sort(x.sort()))
    itself = z3.Map(future, z3.K(z3.IntSort(), z3.Const("c", x.sort())))[0]
    return kernel.define(z3.Lambda([x], z3.Not(kernel.has(itself, x))))


@pytest.mark.parametrize(
    "forgery",
    [
        recursive,
        in_a_pattern,
        lambda k, x: k.assume((z3.Int("i") + 1).decl()() == 0),
        hidden,
        lambda k, x: k.define(z3.Lambda([x], x)),
        lambda k, x: k.small(k.define(z3.Lambda([x], z3.IntVal(2)))[0]),
        lambda k, x: k.sort(k.define(z3.Lambda([x], z3.IntVal(2)))[0].sort()),
        lambda k, x: k.add([(z3.RealVal("1/2"), k.define(z3.Lambda([x], x == x))[0])]),
        lambda k, x: k.assume(z3.Bool("a", z3.Context())),
        lambda k, x: k.assume(z3.ForAll(x, z3.Var(0, z3.IntSort()) == 0)),
        lambda k, x: k.step("", z3.Lambda([x], x == x) == z3.Lambda([x], x == x)),
        lambda k, x: k.assume(z3.LinearOrder(x.sort(), 0)(x, x)),
        lambda k, x: k.loop(z3.Lambda([z3.Int("i")], z3.Int("i") != z3.Int("bound#1"))),
        lambda k, x: k.assume(k.has(z3.Const("set#9", k.sort(x.sort())), x)),
        lambda k, x: k.assume(z3.Var(0, x.sort()) == x),
    ],
)
def test_terms_that_would_prove_false_are_refused(forgery):
    kernel = Kernel(2)
    with pytest.raises(Unsound):
        forgery(kernel, z3.Const("x", kernel.sort()))


@pytest.mark.parametrize(
    "sort",
    [
        z3.DeclareTypeVar("A"),
        z3.DeclareTypeVar("sort#0"),
        z3.DeclareSort("Foreign"),
        z3.DeclareSort("sort#40"),
        z3.RealSort(),
        z3.BitVecSort(1),
        z3.ArraySort(z3.IntSort(), z3.BoolSort()),
        z3.StringSort(),
        z3.EnumSort("One", ["only"])[0],
    ],
    ids=str,
)
def test_only_listed_sorts_pass_wherever_they_stand(sort, k):
    a, true = z3.Const("a", sort), z3.BoolVal(True)
    inside = z3.Function("f", sort, z3.BoolSort())(a)
    for attempt in [
        lambda: k.step("a term", a == a),
        lambda: k.step("an argument", z3.Or(inside, true)),
        lambda: k.step("an idle variable", z3.ForAll(a, true)),
        lambda: k.assume(z3.Exists(a, a == a)),
        lambda: k.generalise(k.step("true", true), k.variable(sort)),
        lambda: k.define(z3.Lambda([k.x], inside)),
    ]:
        with pytest.raises(Unsound, match="outside the logic"):
            attempt()


@pytest.mark.parametrize("prover", [*PROVERS.values(), Z3OnText])
def test_names_that_look_alike_stay_apart_for_each_prover(prover):
    k = Kernel(0.3, 0, prover())
    x, y = z3.Consts("x y", sort := k.sort())
    every = k.step("some x is y", z3.Exists(x, x == (v := k.variable(sort))))
    all_equal = z3.substitute(z3.ForAll(x, x == y), (y, x))
    k.step("one of them is x", z3.Exists(y, y == x), k.instantiate(k.generalise(every, v), x))
    for false in all_equal, z3.Bool("true"), z3.Bool("x) (assert false"), z3.IntVal(-1) == 1:
        with pytest.raises(Unproved):
            k.step("false", false)


@pytest.mark.parametrize("prover", PROVERS)
def test_an_operator_with_one_argument_means_the_same_to_each_prover(prover):
    kernel, x = Kernel(5, prover=PROVERS[prover]()), z3.Int("x")
    for true in z3.Distinct(x), z3.And([x == x]), z3.Sum([x]) == x:
        assert kernel.step("true", true).formula.eq(true)
        with pytest.raises(Unproved):
            kernel.step("false", z3.Not(true))
