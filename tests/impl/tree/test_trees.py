"""The tree of cases and its linear programs, against brute force and against SAT."""

import os
import signal
import subprocess
import sys
import time
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import closura
from closura.strategies import instances
from closura_impl import search
from closura_impl.optimum import highs, integer_program, optimiser
from closura_impl.sat import cadical
from closura_spec.enumeration.brute_force import stable_matchings
from tests.markets import all_tied, listing, market, no_solver, pairs, random_market, saved
from tests.truth import cost

NOTIONS = ["weak", "strong", "super"]


@pytest.fixture
def no_sat(monkeypatch):
    monkeypatch.setattr(cadical, "solve_general", None)
    monkeypatch.setattr(cadical, "every_matching", None)


@pytest.mark.parametrize("notion", NOTIONS)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_without_closures_given_pairs_regret_and_listing_need_no_sat(notion, data):
    instance = data.draw(instances("no-closures", notion=notion, capacities=True, max_size=5))
    edges = list(instance.edges())
    some = st.sets(st.sampled_from(edges), max_size=2) if edges else st.just(set())
    question = {"notion": notion, "forced": data.draw(some), "forbidden": data.draw(some)}
    stable = [
        m
        for m in stable_matchings(instance, notion)
        if question["forced"] <= m and not question["forbidden"] & m
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cadical, "solve_general", None)
        assert sorted(map(sorted, closura.solve_all(instance, **question))) == sorted(
            map(sorted, stable)
        )
        for more in {"doctor_optimal": True}, {"hospital_optimal": True}, {"objective": "regret"}:
            answer = closura.solve(instance, **question, **more)
            assert answer.matching in (stable or [None])
            assert answer.explain() and closura.check(instance, saved(answer))
    if stable:
        assert answer.objectives[0].value == min(cost(instance, m, "regret", {}) for m in stable)


@pytest.mark.parametrize(
    ("notion", "shape"),
    [
        ("strong", {"seed": 1}),
        ("weak", {"seed": 2}),
        ("strong", {"seats": 3, "seed": 3}),
        ("strong", {"ties": 0.03, "seed": 3}),
        ("super", {"ties": 0.03, "seed": 3}),
    ],
)
def test_each_split_leads_to_a_matching_and_one_set_of_prices_is_enough(notion, shape, no_sat):
    instance = random_market(36, **shape)
    document = listing(instance, notion)
    every = [frozenset(map(tuple, matching)) for matching in document["matchings"]]
    nodes = document["certificate"]["supports"]["complete"]["cases"]
    assert 0 < sum("doctor" in node for node in nodes) < 2 * len(every)
    rng = Random(0)
    weights = {edge: rng.randint(-50, 50) for edge in instance.edges()}
    for name in "rank-sum", "weight", "regret":
        given_weights = weights if name == "weight" else None
        answer = closura.solve(instance, notion=notion, objective=name, weights=given_weights)
        assert abs(answer.objectives[0].value) == abs(
            min(cost(instance, m, name, weights) for m in every)
        )
        assert '"doctor"' not in str(answer.certificate).replace("'", '"')
        with no_solver():
            assert closura.check(instance, saved(answer)) and closura.check(instance, document)


def only(monkeypatch, *attempts):
    """Let the optimiser use just these of its methods."""

    def chosen(self):
        methods = {
            "sat": lambda: self._by_bisection(lambda d, e: self.search.by_sat(d, e, "general"), 0)
        }
        methods |= {"prices": self._by_prices, "integers": self._by_integers}
        return {methods[name](): 0 for name in attempts}

    monkeypatch.setattr(optimiser.Optimiser, "_attempts", chosen)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("notion", NOTIONS)
def test_branch_and_bound_agrees_with_sat(notion, seed, monkeypatch):
    ties = 0.6 if notion == "weak" else 0.1
    instance = random_market(8, seats=1 + seed % 2, ties=ties, missing=0.4, closable=3, seed=seed)
    rng = Random(seed)
    weights = {edge: rng.randint(-3, 3) for edge in instance.edges()}
    values = []
    for attempts in ["prices"], ["prices", "integers"], ["sat"]:
        only(monkeypatch, *attempts)
        names = ["weight", "size", "rank-sum"]
        values.append(
            closura.solve(instance, notion=notion, objective=names, weights=weights).objectives
        )
    assert values[0] == values[1] == values[2]


def test_the_integer_solver_finds_stable_matchings(monkeypatch):
    instance, found = random_market(40, ties=0.7, missing=0.7, seed=1), []
    real = integer_program.best_among
    monkeypatch.setattr(optimiser, "once_by", lambda _, work, __: work())
    monkeypatch.setattr(
        integer_program, "best_among", lambda *a: found.append(real(*a)) or found[-1]
    )
    only(monkeypatch, "integers", "prices")
    closura.solve(instance, notion="weak", objective="rank-sum")
    matchings = [matching for matching, _ in found if matching is not None]
    assert matchings and all(closura.check(instance, m, notion="weak") for m in matchings)


@pytest.mark.parametrize(
    "weight",
    [
        lambda rng: 10**30 + rng.randrange(9),
        lambda rng: 10**30 * rng.randrange(3) + Fraction(rng.randrange(9), 3),
        lambda rng: rng.random(),
        lambda rng: rng.choice([1e300, 1, 1e-300]) * rng.randrange(9),
    ],
)
def test_weights_too_wide_for_floats_are_priced_exactly(weight, monkeypatch):
    import networkx as nx

    instance, rng = all_tied(12, 9), Random(0)
    weights = {edge: Fraction(str(weight(rng))) for edge in instance.edges()}
    only(monkeypatch, "prices")
    answer = closura.solve(instance, notion="weak", objective="weight", weights=weights)
    scale = 3 * 10**320
    graph = nx.Graph([(*edge, {"weight": int(w * scale)}) for edge, w in weights.items()])
    best = sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph, True))
    assert answer.objectives[0].exact_value * scale == best
    assert "prices" in answer.certificate["bounds"]["refutations"][0]


@pytest.mark.parametrize("lie", ["nothing", "noise", "infeasible"])
def test_nothing_that_highs_says_is_believed(lie, monkeypatch):
    instance, rng = random_market(6, ties=0.5, missing=0.3, seed=1), Random(0)

    def optimum(program):
        shares = [rng.random() for _ in program.every_column]
        return (shares, [rng.uniform(-9, 9) for _ in program.rows]) if lie == "noise" else None

    monkeypatch.setattr(highs.Program, "optimum", optimum)
    ray = (lambda program: [1.0] * len(program.rows)) if lie == "infeasible" else lambda _: None
    monkeypatch.setattr(highs.Program, "contradiction", ray)
    only(monkeypatch, "prices")
    least = min(cost(instance, m, "rank-sum", {}) for m in stable_matchings(instance, "weak"))
    assert closura.solve(instance, notion="weak", objective="rank-sum").objectives[0].value == least


def test_sat_takes_over_a_listing_that_is_too_hard(monkeypatch):
    instance = all_tied(3, 3)
    stable = stable_matchings(instance, "weak")
    monkeypatch.setattr(search, "FIRST_WORK", 0)
    document = listing(instance, "weak")
    assert len(document["matchings"]) == len(stable) > 5
    assert "drat" in document["certificate"]["supports"]["complete"]
    assert closura.check(instance, document)


def test_why_a_pair_cannot_be_avoided():
    text = closura.solve(
        market("a: x > y; b: x > y", "x: a > b; y: a > b"), forbidden=pairs("ax")
    ).explain()
    assert "b–x goes" in text
    assert "So x must fill 1 seat from only 0 doctors" in text


def test_highs_is_imported_only_when_needed_and_minds_its_callers_threads():
    script = (
        "import sys, closura; from tests.markets import random_market as m\n"
        "closura.solve(m(20), objective='regret'); list(closura.solve_all(m(20)))\n"
        "assert not {'highspy', 'numpy', 'pysat'} & set(sys.modules)\n"
        "import highspy; own = highspy.Highs(); own.setOptionValue('threads', 3); own.run()\n"
        "assert closura.solve(m(70), objective='rank-sum', timeout=50).status == 'stable'"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


@pytest.mark.parametrize(("size", "missing"), [(100, 0.8), (100, 0.6)])
def test_ctrl_c_keeps_the_best_so_far(size, missing, write):
    path = write("m.json", random_market(size, ties=0.8, missing=missing, seed=1).to_dict())
    script = (
        "import signal, sys, closura\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"  # a background job ignores it
        "a = closura.solve(closura.load(sys.argv[1]), notion='weak', objective='rank-sum',\n"
        "    progress=lambda text, _: text.endswith(' 0') or print('bounded', flush=True))\n"
        "print(a.reason, a.objectives[0].bound > 0, bool(closura.check(a.instance, a)))"
    )
    with subprocess.Popen([sys.executable, "-c", script, path], stdout=-1, text=True) as child:
        assert child.stdout.readline() == "bounded\n"
        time.sleep(0.3)
        os.kill(child.pid, signal.SIGINT)
        assert child.stdout.read().splitlines()[-1] == "interrupted True True"


def test_an_earlier_sum_may_be_far_out_of_a_cases_reach():
    instance = market("a: x ~ y; b: x ~ y; c: z", "x: a ~ b; y: a ~ b; z: c", ["z"])
    weights = {("c", "z"): 10**30, ("a", "x"): 1}
    answer = closura.solve(instance, objective=["weight", "rank-sum"], weights=weights)
    assert answer.matching == pairs("ax by cz")
