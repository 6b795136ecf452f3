import re
import subprocess
import sys
from fractions import Fraction
from itertools import islice, product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import closura
from closura.strategies import instances
from closura_impl import search
from closura_impl.optimum import optimiser
from closura_impl.processes.deadline import OutOfTime
from closura_impl.sat import cadical
from closura_spec.checker import Refused
from closura_spec.checker.steps.offers import Offers
from closura_spec.enumeration.brute_force import stable_matchings
from closura_spec.extension.changes import without
from tests.markets import EXAMPLES, all_tied, market, pairs, saved
from tests.truth import cost, optima

NAMES = ["size", "rank-sum", "doctor-rank-sum", "regret", "weight"]
NOTIONS = ["weak", "strong", "super"]


@pytest.mark.parametrize(
    ("notion", "problem", "seats"), [*product(NOTIONS, ["general", "no-closures"], [False, True])]
)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data(), rng=st.randoms(use_true_random=True))
def test_objectives_and_the_hospitals_optimum_equal_brute_force(notion, problem, seats, data, rng):
    instance = data.draw(instances(problem, notion=notion, capacities=seats, max_size=5))
    edges = list(instance.edges())
    forced, forbidden = ({*rng.sample(edges, rng.choice([0, 0, 0, len(edges[:1])]))} for _ in "ab")
    question = {"notion": notion, "forced": forced, "forbidden": forbidden}
    stable = [m for m in stable_matchings(instance, notion) if forced <= m and not forbidden & m]
    weights = {edge: rng.choice([-3, 0, 1, 7, Fraction(1, 3), Fraction(5, 2)]) for edge in edges}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "FEW_CLOSABLE", rng.choice([0, 6]))
        for names in [rng.choice(NAMES)], rng.sample(NAMES, 2), rng.sample(NAMES, 3):
            given = weights if "weight" in names else None
            answer = closura.solve(instance, objective=names, weights=given, **question)
            assert answer.matching in (stable or [None])
            assert closura.check(instance, saved(answer))
            if stable:
                costs = {m: [cost(instance, m, name, weights) for name in names] for m in stable}
                assert costs[answer.matching] == min(costs.values())
                for standing, own in zip(answer.objectives, costs[answer.matching], strict=True):
                    assert (
                        standing.value
                        == standing.bound
                        == float(-own if standing.name in ("size", "weight") else own)
                    )
    answer = closura.solve(instance, hospital_optimal=True, **question)
    assert closura.check(instance, saved(answer))
    optimal = optima(instance, stable, "hospital")
    assert answer.matching in (optimal or stable or [None])
    assert answer.hospital_optimal == (bool(optimal) if stable else None)


@pytest.mark.parametrize("notion", ["strong", "super"])
@pytest.mark.slow
def test_without_closures_neither_the_size_nor_a_side_needs_sat(notion, monkeypatch):
    monkeypatch.setattr(cadical, "solve_general", None)
    small = closura.generate(
        problem="no-closures", capacities=True, notion=notion, family="planted"
    )
    large = closura.generate(size=1500, seats=15, classes=4, ties=0.4, planted=True, notion=notion)
    for instance in [*islice(small, 600), *islice(large, 2)]:
        assert closura.solve(instance, notion=notion, hospital_optimal=True).hospital_optimal
        assert closura.solve(instance, notion=notion, largest=True).largest


@pytest.mark.parametrize("notion", NOTIONS)
def test_no_forged_offer_removes_a_stable_edge(notion):
    rng, accepted = Random(0), set()
    for instance in islice(closura.generate(size=3, capacities=True, notion=notion), 400):
        edges, used = list(instance.edges()), set().union(*stable_matchings(instance, notion))
        state = Offers(without(instance, ()), notion)
        for _ in range(200 if edges else 0):
            (doctor, hospital), before = rng.choice(edges), len(state.removed)
            tree = rng.choices(edges, k=rng.randint(0, 3))
            step = (
                ("offered", doctor, hospital)
                if rng.random() < 0.1
                else ("undersupplied", hospital, tree)
            )
            try:
                getattr(state, step[0])(*step[1:])
            except Refused:
                continue
            accepted.update([step[0]] * (len(state.removed) > before))
            assert used.isdisjoint(state.removed), (str(instance), step)
    assert accepted == ({"offered"} if notion == "weak" else {"offered", "undersupplied"})


TWO_SIZES = market("a: x ~ y; b: x", "x: a ~ b; y: a")


@pytest.mark.parametrize("name", NAMES)
def test_a_forged_bound_is_refused(name):
    forged = 0
    for instance in islice(closura.generate(size=4, notion="weak", capacities=True), 60):
        weights = dict.fromkeys(instance.edges(), 2) if name == "weight" else None
        answer = closura.solve(instance, notion="weak", objective=name, weights=weights)
        for other in stable_matchings(instance, "weak"):
            value = abs(cost(instance, other, name, weights or {}))
            claim = {
                "matching": sorted(other),
                "objectives": [{"name": name, "value": value, "bound": value}],
                "doctor_optimal": None,
                "envy_free": None,
            }
            assert bool(closura.check(instance, saved(answer) | claim)) == (
                value == answer.objectives[0].value
            )
            forged += value != answer.objectives[0].value
    assert forged > 20


@pytest.mark.parametrize(
    ("refutation", "reason"),
    [
        ({}, "no evidence"),
        ({"prices": {"x": 1}, "factors": [1]}, "do not give"),
        ({"prices": {"x": -9, "y": -9}, "factors": [1]}, "do not give"),
        ({"prices": {}, "factors": [-1]}, "0 or more"),
        ({"prices": {}, "factors": []}, "for each sum"),
        ({"prices": {"x": 0.5}, "factors": [1]}, "malformed"),
        ({"part": [], "drat": ["0"]}, "does not follow"),
        ({"critical": "y"}, "does not end in"),
    ],
)
def test_forged_evidence_for_a_bound_is_refused(refutation, reason):
    claim = {
        "matching": [["a", "x"]],
        "notion": "weak",
        "objectives": [{"name": "size", "value": 1, "bound": 1}],
    }
    bounds = {"log": [], "offers": [], "refutations": [refutation]}
    assert (
        reason in closura.check(TWO_SIZES, claim | {"certificate": {"bounds": bounds}}).reasons[0]
    )


@pytest.mark.parametrize("wrong", [optimiser.Bound(1, None), frozenset(), None])
def test_the_optimiser_is_not_believed(wrong, monkeypatch):
    monkeypatch.setattr(
        optimiser.Optimiser, "run", lambda _: iter([] if wrong is None else [wrong])
    )
    with pytest.raises(closura.SelfCheckError):
        closura.solve(TWO_SIZES, notion="weak", largest=True)


@pytest.mark.parametrize(
    ("stop", "reason", "exit"), [(OutOfTime, "time", 3), (KeyboardInterrupt, "interrupted", 130)]
)
def test_the_best_so_far_is_kept(stop, reason, exit, monkeypatch, cli, write):
    def stopped(_):
        raise stop

    monkeypatch.setattr(optimiser.Optimiser, "run", stopped)
    path = write("m.txt", str(TWO_SIZES))
    ran = cli("solve", path, "--notion", "weak", "--largest", "--json")
    assert (ran.status, ran.json["status"], ran.json["matching"], ran.json["reason"]) == (
        exit,
        "unknown",
        None,
        reason,
    )
    assert (ran.json["best"], ran.json["objectives"]) == (
        [["a", "x"]],
        [{"name": "size", "value": 1, "bound": 2}],
    )
    assert "1 placed; no stable matching places more than 2." in ran.json["explanation"]
    assert "bound" in closura.check(TWO_SIZES, ran.json).checked
    for change in (
        {"objectives": [{"name": "size", "value": 1, "bound": 1}]},
        {"objectives": [{"name": "size", "value": 2, "bound": 2}]},
        {"best": []},
        {"status": "stable", "matching": ran.json["best"]},
    ):
        assert closura.check(TWO_SIZES, ran.json | change).status == "wrong"
    assert (
        closura.check(TWO_SIZES, pairs("ax"), notion="weak", objective="size").status == "unknown"
    )


def test_check_shows_a_better_matching(cli, write):
    path, flags = write("m.txt", str(TWO_SIZES)), ["--notion", "weak", "--objective", "size"]
    ran = cli("check", path, write("a.json", {"a": "x"}), *flags)
    assert ran.status == 1
    assert "1 from the best known" in ran.out and "a–y and b–x" in ran.out
    assert cli("check", path, write("a.json", {"a": "y", "b": "x"}), *flags).status == 0


def test_an_assignment_problem_is_proved_by_prices():
    instance, rng = all_tied(30, 24), Random(0)
    weights = {edge: rng.randrange(1000) / 10 for edge in instance.edges()}
    answer = closura.solve(instance, notion="weak", objective="weight", weights=weights, timeout=60)
    assert answer.status == "stable"
    assert "prices" in answer.certificate["bounds"]["refutations"][0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("bo,hill,1", "line 3: bo and hill do not both list each other"),
        ("bob,city,1", "line 3: there is no doctor 'bob'"),
        ("bo,city,high", "line 3: expected a number"),
        ("bo,city,", "line 3: expected a number"),
        ("ann,lake,2", "line 3: the pair is given twice, first at .*line 2"),
    ],
)
def test_bad_weights_name_the_row(row, message, cli, write):
    sheet = write("w.csv", f"Doctor,Hospital,Weight\nann,lake,0.5\n{row}\n")
    ran = cli("solve", EXAMPLES / "clinic.txt", "--objective", "weight", "--weights", sheet)
    assert ran.status == 2
    assert re.search(message, ran.err)


def test_glasgow_is_proved_and_checked_with_no_solver(shared, write):
    path = shared / "data/glasgow/hrt.instance"
    answer = closura.solve(closura.load(path), notion="weak", largest=True)
    assert answer.objectives == (("size", 758, 758),)
    script = (
        "import sys; sys.modules.update(z3=None, pysat=None); import closura.cli as c; c.main()"
    )
    assert (
        subprocess.run(
            [sys.executable, "-c", script, "check", path, write("a.json", saved(answer))]
        ).returncode
        == 0
    )
