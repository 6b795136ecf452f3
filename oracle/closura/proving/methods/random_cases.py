"""The random method: Hypothesis, with strategies that reach each statement's hypotheses."""

from collections.abc import Callable, Iterator
from itertools import islice
from math import inf
from random import Random
from typing import Any

from hypothesis import strategies as st

from closura.generating.mix import draw_instance
from closura.generating.scope import Problem, Scope
from closura.generating.shrinking.hypothesis_search import least
from closura.generating.strategies import instances_in
from closura.generating.sweeps import Size, shards
from closura.inquiry import METER, Meter, holding
from closura.instance import Instance, public
from closura.proving.conjectures.conjecture import conjecture_of
from closura.proving.conjectures.drawing import markets_for
from closura.proving.methods.cnf import gadgets
from closura.proving.methods.counterexamples import SAMPLE, least_counterexample, market_for
from closura.proving.results import Covered, Result, extent
from closura_impl.processes.deadline import OutOfTime
from closura_spec.enumeration.small_instances import names
from closura_spec.paper import model
from closura_spec.statements.statement import Statement

TRIES = 10

MOST_DRAWS, WORK, DRAW_WORK = 20, 3000, 100
"""For each example of a conjecture: the most markets, and the work. And that of drawing one."""

DEAREST = 20_000
"""The most work for one market, unless its size was asked for."""


def sample(statement: Statement[Any], size: Size | None, examples: int, seed: int) -> Result:
    """Try a statement on random cases, and shrink a counterexample."""
    over_formulas = statement.domain.over == "formulas"
    covered, failures = Covered(), dict[object, Any]()

    def fails(value: Any) -> bool:
        if value not in failures:
            subject = gadgets(value) if over_formulas else market_for(statement, value, SAMPLE)
            reached, failures[value] = statement.test(subject)
            covered.count(statement, subject, reached)
        return failures[value] is not None

    dearest = inf if size else DEAREST
    side = max(size) if size else 6 if "degree-two" in statement.hypotheses else 4
    size = (size or (3, 4)) if over_formulas else (side, side)
    if over_formulas:  # each enumerates a market of some thirty doctors, so fewer are tried
        found = least(_formulas(*size), fails, max(1, examples // 10), seed)
    elif conjecture := conjecture_of(statement):
        tiny = (
            public(own)
            for shard in shards((2, 2) if side > 1 else (1, 1))
            for own, _ in shard.instances()
        )
        found = _search(markets_for(conjecture, side, seed), fails, covered, examples, dearest)
        found = found or list(islice(filter(fails, tiny), 1))  # the generators miss some of these
    else:
        found = least(_markets(statement, side), fails, examples, seed)
    if found:
        covered.counterexample = least_counterexample(statement, failures[found[0]])
    return covered.result(statement, "random", f"up to {extent(statement, size)}")


def _search(
    markets: Iterator[Instance],
    fails: Callable[[Instance], bool],
    covered: Covered,
    examples: int,
    dearest: float,
) -> list[Instance]:
    """The first that fails, alone in a list. After so many examples, go on while they are cheap.

    A market that takes more work than the `dearest` is given up, and so are those of its size.
    """
    work, too_many = 0, inf
    for number, market in enumerate(islice(markets, MOST_DRAWS * examples)):
        pairs, meter = sum(map(len, market.doctors.values())), Meter(most=dearest)
        try:
            with holding(METER, meter):
                if pairs < too_many and fails(market):
                    return [market]
        except OutOfTime:
            too_many = pairs
        work += DRAW_WORK + meter.work
        has_enough = covered.nonvacuous >= examples or number >= TRIES * examples
        if (has_enough and work > WORK * examples) or work > dearest * examples / 2:
            break
    return []


def _markets(statement: Statement[Any], side: int) -> st.SearchStrategy[Any]:
    """Instances of the class that the hypotheses name, and of the families that suit it."""
    if statement.domain.over == "evidence":
        return st.builds(lambda rng: dense_market(rng, side), st.randoms(use_true_random=True))
    problem: Problem = "general"
    if "degree-two" in statement.hypotheses:
        problem, families = "degree-two", ["vacancy", "vacancy", "uniform"]
    elif "separated" in statement.hypotheses:
        problem, families = "separated", ["crowded", "near-miss"]
    else:
        families = ["crowded", "cascade", "planted", "vacancy"]
    scope = Scope(problem=problem, max_size=side)

    def aimed(rng: Random) -> Instance:
        """Of a few from those families, the first that the statement speaks of."""
        for _ in range(TRIES):
            _, instance = draw_instance(rng, scope, rng.choice(families), side)
            if statement.test(market_for(statement, instance, SAMPLE))[0]:
                break
        return instance

    return instances_in(scope) | st.builds(aimed, st.randoms(use_true_random=True))


def dense_market(rng: Random, side: int) -> Instance:
    """A small market with wide ties, seats and groups, where every rule has work to do."""
    ds, hs = names(rng.randint(min(2, side), side), rng.randint(1, min(3, side)))
    levels, missing = rng.choice((1, 2, 2, 3)), rng.choice((0, 0, 0.3))
    doctors = {d: {h: rng.randrange(levels) for h in hs if rng.random() >= missing} for d in ds}
    levels = rng.choice((1, 2, 3, 4))
    hospitals = {h: {d: rng.randrange(levels) for d in ds if h in doctors[d]} for h in hs}
    groups = {}
    if rng.random() < 0.4:
        first = rng.randint(1, len(hs))
        for name, members in ("g", hs[:first]), ("k", hs[first : first + rng.randrange(3)]):
            if members:
                ranks = {d: rng.randrange(levels) for d in ds}
                groups[name] = members, rng.choice((0, 1, 1, 2, 2, 2, 3)), ranks
    seats = {h: rng.choice((0, 1, 1, 1, 2, 2, 2, 3)) for h in hs} if rng.random() < 0.7 else {}
    if rng.random() < 0.15:  # a large hospital, which is the first choice of all
        seats[hs[0]] = rng.choice((4, 4, 5, 6))
        for doctor in ds:
            doctors[doctor][hs[0]], hospitals[hs[0]][doctor] = -1, rng.randrange(3)
    closable = [h for h in hs if rng.random() < 0.2]
    return public(model.Instance.from_ranks(doctors, hospitals, closable, seats, groups))


def _formulas(variables: int, clauses: int) -> st.SearchStrategy[Any]:
    """Any clauses; clauses of one literal, which are soon unsatisfiable; and (3,B2) formulas."""
    literals = [sign * i for i in range(1, variables + 1) for sign in (1, -1)]
    literal = st.sampled_from(literals)
    clause = st.tuples(literal, literal, literal) | literal.map(lambda x: (x, x, x))
    balanced = st.permutations(2 * literals).map(
        lambda order: tuple(zip(order[::3], order[1::3], order[2::3], strict=False))[:clauses]
    )
    return st.lists(clause, min_size=1, max_size=clauses).map(tuple) | balanced
