"""The polynomial methods for capacities, and branching on closures."""

import json
import os
import signal
import time
from itertools import islice, product

import pytest
from hypothesis import given

import closura
from closura.auditing.asking.peers import PEERS
from closura.strategies import instances
from closura_impl import search
from closura_impl.processes import isolation
from closura_impl.sat import cadical, smt
from closura_spec.enumeration.brute_force import stable_matchings
from closura_spec.extension.objectives import better_off
from tests.markets import VECTORS, all_tied, market, saved, wpi

NOTIONS = ["strong", "super"]


def schools(**shape):
    return next(closura.generate(**shape))


@pytest.mark.parametrize("notion", NOTIONS)
@given(
    instances(capacities=True, max_size=5)
    | instances("no-closures", capacities=True, max_size=5)
    | instances(max_size=4)
)
def test_proposals_and_branching_equal_brute_force(notion, instance):
    stable = stable_matchings(instance, notion)
    answer = closura.solve(
        instance, notion=notion, method="branching" if instance.closable else "proposals"
    )
    assert answer.matching in (stable or [None])
    assert "drat" not in answer.certificate
    assert closura.check(instance, saved(answer))
    assert answer.doctor_optimal or instance.closable or not stable
    if answer.doctor_optimal:
        assert not any(better_off(instance, other, answer.matching) for other in stable)


@pytest.mark.slow
@pytest.mark.parametrize("notion", NOTIONS)
def test_branching_agrees_with_sat_in_unary_and_in_binary(notion, monkeypatch):
    seen = set()
    options = {"size": 14, "capacities": True, "notion": notion}
    streams = (closura.generate(family=family, **options) for family in (None, "near-miss"))
    for instance in (instance for stream in streams for instance in islice(stream, 120)):
        answers = [
            closura.solve(instance, notion=notion, method=m)
            for m in ("branching", "general", "auto")
        ]
        with monkeypatch.context() as patch:
            patch.setattr(cadical, "widest_counter", lambda _: 1)
            answers.append(closura.solve(instance, notion=notion, method="general"))
        assert len({answer.status for answer in answers}) == 1
        assert closura.check(instance, saved(answers[-1]))
        seen.update(key for answer in answers for key in answer.certificate)
    assert seen >= {"cases", "shortage", "drat", "widest"}


@pytest.mark.slow
@pytest.mark.parametrize(("notion", "planted"), [*product(NOTIONS, [True, False])])
def test_algmatch_agrees_at_2000_doctors(notion, planted):
    instance = schools(size=2000, seats=100, classes=50, planted=planted, notion=notion)
    theirs = PEERS["algmatch-hrt-residents"].load(notion)(instance.to_dict())
    ours = closura.solve(instance, notion=notion).matching
    assert (ours is not None) == planted
    if theirs is not None or notion == "super":
        assert ours == (theirs and set(theirs))


def test_a_large_market_needs_no_sat_and_little_evidence(monkeypatch):
    monkeypatch.setattr(cadical, "solve_general", None)
    for seats, planted in product([10, 1000], [True, False]):
        instance = schools(size=3000, seats=seats, classes=4, ties=0.1, planted=planted)
        answer = closura.solve(instance, largest=True)
        assert (answer.status, answer.doctor_optimal) == (
            ("stable", True) if planted else ("none", None)
        )
        assert len(json.dumps(answer.to_dict())) < 3 * len(json.dumps(instance.to_dict()))
        assert answer.to_dict()["format_version"] == 2
        assert planted or len(answer.explain().splitlines()) <= 15


@pytest.mark.parametrize("notion", NOTIONS)
def test_the_public_markets_are_explained_in_a_few_lines(notion, shared, recwarn):
    for instance in closura.load(shared / "data/glasgow/hrt.instance"), wpi(shared):
        text = closura.solve(instance, notion=notion).explain()
        assert len(text.splitlines()) <= 15
        assert len(text) <= 2000
        assert "seats" in text and "ties" in text


def test_the_explanation_names_the_tie_the_seats_and_the_people():
    text = closura.solve(market("a: x; b: x; c: x", "x: a > b ~ c", x=2)).explain()
    assert "x has 2 seats, and ties b and c at rank 2" in text
    assert "must fill 2 seats from only 1 doctor" in text


def test_what_needs_nothing_new_is_format_1():
    assert closura.solve(VECTORS["separated-critical"]).to_dict()["format_version"] == 1
    assert (
        closura.solve(VECTORS["formula-unsatisfiable"]).to_dict()["format_version"] == 3
    )  # a core
    assert closura.solve(market("a: x; b: x", "x: a ~ b", x=2)).to_dict()["format_version"] == 1


def test_a_forged_or_incomplete_case_split_is_refused():
    instance = VECTORS["p2-just-missed"]
    document = saved(closura.solve(instance, method="branching"))
    nodes = document["certificate"]["cases"]
    assert closura.check(instance, document)
    forgeries = [nodes[:i] + nodes[i + 1 :] for i in range(len(nodes))]
    forgeries += [[], [*nodes, nodes[-1]], nodes[::-1], [nodes[-1]], [7], [{"split": "x"}]]
    forgeries += [
        [nodes[0] | change, *nodes[1:]]
        for change in ({"split": "x"}, {"split": "nowhere"}, {"log": [["cut", "x", 0, []]]})
    ]
    for cases in forgeries:
        forged = document | {"certificate": document["certificate"] | {"cases": cases}}
        assert closura.check(instance, forged).status == "wrong", cases


def test_only_the_open_case_may_count_on_a_closable_hospital():
    instance = market("a: x; b: x", "x: a ~ b", ["x"])  # stable with x closed
    log, short = [["crowded", "a", [["b", "x"]]]], {"shortage": ["x"]}
    for cases in (
        [short],
        [{"split": "x", "log": []}, short],
        [{"split": "x", "log": []}, short, short],
    ):
        claim = {"status": "none", "certificate": {"log": log, "cases": cases}}
        assert "not short" in closura.check(instance, claim).reasons[0]


def test_many_closures_and_many_seats_are_tried_both_ways(monkeypatch):
    monkeypatch.setattr(search, "FEW_CLOSABLE", 0)
    methods = set()
    for instance in islice(
        closura.generate(size=120, seats=6, closable=14, classes=9, list_length=4), 12
    ):
        answer = closura.solve(instance)
        assert answer.status == closura.solve(instance, method="general").status
        methods.add(answer.method)
    assert methods == {"branching", "general"}


def test_a_billion_seats_need_no_counter():
    instance = all_tied(2000, 2, capacities={"h0": 10**9, "h1": 10**9})
    assert closura.solve(instance, notion="weak", forbidden=[("d0", "h0")]).status == "stable"


def no_memory(*_):
    raise MemoryError


@pytest.mark.parametrize(
    ("solver", "reason"),
    [
        (lambda *_: time.sleep(600), "time"),
        (no_memory, "memory"),
        (lambda *_: os.kill(os.getpid(), signal.SIGKILL), "memory"),
    ],
)
@pytest.mark.parametrize("method", ["general", "z3"])
def test_a_solver_that_overruns_or_dies_gives_unknown(solver, reason, method, monkeypatch):
    monkeypatch.setattr(isolation, "LARGE", 0)
    monkeypatch.setattr(cadical, "solve_general", solver)
    monkeypatch.setattr(smt, "solve_with_z3", solver)
    answer = closura.solve(
        VECTORS["formula-unsatisfiable"], method=method, timeout=0.3 if reason == "time" else None
    )
    assert (answer.status, answer.to_dict()["reason"]) == ("unknown", reason)
    assert reason in answer.explain()


def test_a_child_process_gives_the_same_answers(monkeypatch):
    def ask():
        return saved(closura.solve(VECTORS["formula-unsatisfiable"])), list(
            closura.solve_all(VECTORS["rotating-three"])
        )

    here = ask()
    monkeypatch.setattr(isolation, "LARGE", 0)
    assert ask() == here


def test_z3_out_of_memory_is_not_ctrl_c():
    reasons = "out of memory", "max. memory exceeded", "interrupted from keyboard", "timeout"
    assert [type(smt.stopped(r)).__name__ for r in reasons] == [
        "MemoryError",
        "MemoryError",
        "KeyboardInterrupt",
        "OutOfTime",
    ]
