"""Each rule is true in small finite worlds, and the kernel refuses what is unsound."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import networkx as nx
import pytest
import z3

from closura_spec.symbolic.kernel import RULES, Fact, Kernel, Unproved, Unsound

SIZE = 3


def subsets(items):
    return [frozenset(c) for n in range(len(items) + 1) for c in combinations(items, n)]


class Reading:
    """Evaluates a formula with true membership and sizes, and random values for its constants."""

    def __init__(self, kernel, rng):
        self.kernel, self.rng, self.values = kernel, rng, {}

    def domain(self, sort):
        if sort == z3.IntSort():
            return range(-1, 6)
        members = self.kernel._finite[sort]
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
    "+": lambda a, b: a + b,
    "has": lambda a, *x: x in a,
    "size": len,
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
    }[rule]()


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_is_true_of_true_sizes(rule, k):
    rng, premises = Random(0), set()
    for fact in instances_of(k, rule):
        assert fact.rules == {rule}
        for _ in range(6 if rule == "hall" else 50):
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
    future = z3.Const(f"set#{len(k._names)}", first.sort())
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
    for forged in Fact(false, frozenset(), frozenset()), replace(real, formula=false), other:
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


def hidden(kernel, x):
    future = z3.Function("set#2", x.sort(), kernel.sort(x.sort()))
    itself = z3.Map(future, z3.K(z3.IntSort(), z3.Const("c", x.sort())))[0]
    return kernel.define(z3.Lambda([x], z3.Not(kernel.has(itself, x))))


@pytest.mark.parametrize(
    "forgery",
    [
        recursive,
        hidden,
        lambda k, x: k.define(z3.Lambda([x], z3.IntVal(2))),
        lambda k, x: k.loop(z3.Lambda([z3.Int("i")], z3.Int("i") != z3.Int("bound#1"))),
        lambda k, x: k.assume(k.has(z3.Const("set#9", k.sort(x.sort())), x)),
        lambda k, x: k.assume(z3.Var(0, x.sort()) == x),
    ],
)
def test_terms_that_would_prove_false_are_refused(forgery):
    kernel = Kernel(2)
    with pytest.raises(Unsound):
        forgery(kernel, z3.Const("x", kernel.sort()))
