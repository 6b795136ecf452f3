"""Whatever combs, prices and nodes the checker accepts, no solution is lost by them."""

from collections import Counter
from dataclasses import replace
from itertools import islice, product
from random import Random

import pytest

import closura
from closura_spec.checker import Refused
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.prices import Comb, Prices, balance, check_comb, comb_pairs
from closura_spec.checker.steps.trees import (
    Choice,
    Closure,
    Demanded,
    Exhausted,
    Overpriced,
    Removals,
    cases_below,
)
from closura_spec.enumeration.brute_force import stable_matchings, subsets
from closura_spec.extension.changes import without
from closura_spec.extension.demands import Demands, unmet
from closura_spec.extension.notions import blocking_pairs
from closura_spec.extension.objectives import Objective
from tests.markets import market, random_market, saved
from tests.speeds import quick_and_slow

NOTIONS = ["weak", "strong", "super"]


def markets(notion, count):
    for groups in False, True:
        yield from islice(
            closura.generate(size=3, capacities=True, groups=groups, notion=notion), count * 2 // 3
        )


@pytest.mark.parametrize("notion", NOTIONS)
def test_every_accepted_comb_is_met_and_each_kind_that_is_refused_can_fail(notion):
    accepted, failed = 0, set()
    for instance in markets(notion, 250):
        stable, plain = stable_matchings(instance, notion), without(instance, ())
        for hospital, ranks in instance.hospitals.items():
            for teeth, *strict in product(list(subsets(ranks))[1:], [False, True], [False, True]):
                comb = Comb(hospital, teeth, *strict)
                pairs = comb_pairs(plain, comb, ranks)
                is_met = all(len(m.intersection(pairs)) >= len(teeth) for m in stable)
                try:
                    check_comb(instance, notion, comb)
                except Refused as reason:
                    failed.update([] if is_met else [str(reason).split()[-1]])
                else:
                    assert is_met, (str(instance), comb)
                    accepted += 1
    assert accepted > 500
    assert failed == {"none.", "seats.", "full."} | (set() if notion == "super" else {"notion."})


def forged_prices(rng, instance, demands):
    edges, combs = list(instance.edges()), []
    for doctor, hospital in rng.choices(edges, k=rng.randint(0, 3)):
        teeth = {doctor, *rng.choices(list(instance.hospitals[hospital]), k=rng.randint(0, 1))}
        comb = Comb(hospital, frozenset(teeth), rng.random() < 0.3, rng.random() < 0.3)
        combs.append((comb, rng.randint(-1, 4)))
    seats = {hospital: rng.randint(-2, 2) for _, hospital in rng.choices(edges, k=2)}
    return Prices(
        seats,
        [rng.choice([0, 1, 1, 2, -1]) for _ in demands.sums],
        combs,
        {name: rng.randint(-2, 2) for name in instance.groups},
    )


def forged_node(rng, instance, demands):
    doctor, hospital = rng.choice(edges := list(instance.edges()))
    others = [h for _, h in rng.choices(edges, k=rng.randint(0, 2))]
    cut = "cut", hospital, rng.randint(0, 2), rng.choice([[], [doctor]])
    prices = forged_prices(rng, instance, demands)
    return rng.choice(
        [
            Choice(doctor, frozenset([hospital, *others])),
            Choice(doctor, frozenset(others)),
            Closure(hospital),
            Demanded(),
            Removals([cut]),
            Removals(offers=[("offered", doctor, hospital)]),
            Removals(offers=[("undersupplied", hospital, rng.choices(edges, k=rng.randint(0, 2)))]),
            Overpriced(prices, rng.randint(-1, 3)),
            prices,
            replace(prices, factors=()),
            Exhausted(),
            Exhausted(),
        ]
    )


def forged_demands(rng, instance, stable):
    edges, rival = list(instance.edges()), rng.choice([*stable, frozenset()])
    weights = Objective("weight", {edge: rng.randint(-2, 2) for edge in edges})
    return rng.choice(
        [
            Demands(),
            Demands(forced=frozenset(rng.choices(edges)), forbidden=frozenset(rng.choices(edges))),
            Demands(size=rng.randint(1, 3), worst_rank=rng.randint(1, 3)),
            Demands(totals=((weights, rng.randint(-1, 2)),)),
            Demands(other_than=(rival,)),
            Demands().better_for_one(rng.choice(["doctor", "hospital"]), rival),
        ]
    )


def is_in(case, notion, matching):
    left = case.reduction.remaining
    is_left = all(hospital in left[doctor] for doctor, hospital in matching)
    is_blocked = any(blocking_pairs(case.instance, matching, notion))
    return is_left and not is_blocked and case.placed <= dict(matching).keys()


@pytest.mark.parametrize("notion", quick_and_slow(NOTIONS, ["strong"]))
def test_no_forged_node_loses_a_solution(notion):
    rng, accepted = Random(0), Counter()
    for instance in markets(notion, 300):
        stable = stable_matchings(instance, notion)
        for _ in range(6 if any(instance.edges()) else 0):
            demands = forged_demands(rng, instance, stable)
            case = Case(instance, instance.doctors, notion, demands)
            solutions = [m for m in stable if not unmet(instance, demands, m)]
            for _ in range(16):
                node = forged_node(rng, instance, demands)
                try:
                    below = cases_below(case, node)
                except Refused:
                    continue
                accepted[type(node), getattr(node, "factors", None) == ()] += 1
                for matching in solutions:
                    assert any(is_in(c, notion, matching) for c in below), (str(instance), node)
                case = rng.choice(below or [case])
                solutions = [m for m in solutions if is_in(case, notion, m)]
    assert len(accepted) == 8 and min(accepted.values()) > 20


@pytest.mark.parametrize("notion", NOTIONS)
def test_a_solution_earns_what_any_accepted_prices_ask(notion):
    rng, tight = Random(1), 0
    for instance in markets(notion, 200):
        for matching in stable_matchings(instance, notion) if any(instance.edges()) else ():
            demands = Demands(size=len(matching))
            for _ in range(10):
                prices = forged_prices(rng, instance, demands)
                try:
                    total = balance(Case(instance, instance.doctors, notion, demands), prices)
                except Refused:
                    continue
                excess = (
                    total.surplus
                    - sum(total.best.values())
                    + sum(total.earnings[pair] for pair in matching)
                )
                assert excess >= 0, (str(instance), prices)
                tight += excess == 0 and bool(prices.combs)
    assert tight > 20


def test_a_leaf_excludes_the_subsets_of_its_candidate():
    instance = market("a: x", "x: a", ["x"])  # stable with a–x, and with x closed
    listed = {"matchings": [[["a", "x"]]], "complete": True}
    forged = {"supports": {"complete": {"cases": [{"exhausted": True}]}}}
    assert "may still have" in closura.check(instance, listed | {"certificate": forged}).reasons[0]


def test_a_tree_with_a_node_dropped_or_changed_is_refused():
    instance = random_market(20, ties=0.6, missing=0.7, seed=4)
    document = saved(closura.solve(instance, notion="weak", objective="rank-sum"))
    bounds = document["certificate"]["bounds"]
    nodes = bounds["refutations"][0]["cases"]
    splits = [i for i, node in enumerate(nodes) if "doctor" in node]
    leaves = [i for i, node in enumerate(nodes) if node.get("combs")]
    assert splits and leaves

    def status(index, *new):
        refutation = {"cases": [*nodes[:index], *new, *nodes[index + 1 :]]}
        certificate = {"bounds": bounds | {"refutations": [refutation]}}
        return closura.check(instance, document | {"certificate": certificate}).status

    assert status(0, nodes[0]) == "holds"
    for index in splits:
        assert status(index) == status(index, nodes[index] | {"doctor": "nobody"}) == "wrong"
    for index in leaves:
        leaf, (hospital, teeth, _, reward) = nodes[index], nodes[index]["combs"][0]
        for comb in (
            [hospital, teeth, "both", reward],
            [hospital, teeth, "neither", -1],
            [hospital, teeth, "neither", 0.5],
            [hospital, [], "neither", 1],
            [hospital, ["nobody"], "neither", 1],
            [hospital, list(instance.hospitals[hospital]), "neither", 1],
            ["nowhere", teeth, "neither", 1],
        ):
            assert status(index, leaf | {"combs": [*leaf["combs"], comb]}) == "wrong"
        for forged in (
            leaf | {"combs": []},
            {"exhausted": True},
            {"cases": [leaf]},
            {"critical": "h0"},
        ):
            assert status(index, forged) == "wrong"
        assert status(index) == "wrong"
