"""The code that joins the rules: what it hands to each node, and what each claim rests on."""

from collections import Counter

import pytest

import closura
from closura_spec.checker.claims import CLAIMS
from tests.markets import chain, market, saved
from tests.spec.checker.forging import forgeries
from tests.spec.soundness.weakenings import IN_THE_JOINS, edit

MARKETS = 30


@pytest.fixture(scope="module")
def attempts():
    return list(forgeries(MARKETS))


def test_no_false_claim_is_accepted(attempts):
    assert [attempt for attempt in attempts if attempt.is_accepted()] == []
    assert Counter(attempt.claims[-1][0][0] for attempt in attempts).keys() == CLAIMS.keys()


@pytest.mark.slow
@pytest.mark.weakening
@pytest.mark.parametrize(("module", "old", "new"), IN_THE_JOINS)
def test_a_weakened_checker_accepts_one(module, old, new, attempts, monkeypatch):
    edit(monkeypatch, module, old, new)
    assert any(attempt.is_accepted() for attempt in attempts)


def test_the_log_of_a_split_is_replayed_under_the_questions_notion():
    instance = market("a: x; b: x; c: z", "x: a ~ b; z: c", ["z"])
    closed = {"split": "z", "log": [["cut", "x", 0, ["a", "b"]]]}
    nodes = [{"demanded": True}, closed, {"shortage": ["x"]}, {"shortage": ["z"]}]
    answer = {"status": "none", "forbidden": [["c", "z"]], "certificate": {"cases": nodes}}
    assert closura.check(instance, answer, notion="super")
    assert closura.check(instance, answer, notion="weak").status == "wrong"


TIED = market("a: x; b: x", "x: a ~ b")
CUT, COMB = ["cut", "x", 0, ["a", "b"]], ["x", ["a"], "neither", 0]
LONG = {
    "nodes": {"cases": [{"demanded": True}] * 3000},
    "log": {"log": [CUT] * 3000},
    "a node's log": {"cases": [{"log": [CUT] * 3000, "offers": []}]},
    "offers": {"bounds": {"log": [], "offers": [["offered", "a", "x"]] * 3000, "refutations": []}},
    "combs": {"prices": {}, "factors": [0], "combs": [COMB] * 3000},
    "lines": {"part": [], "drat": ["1 0"] * 3000 + ["0"]},
}


@pytest.mark.parametrize("kind", LONG)
def test_each_loop_over_evidence_keeps_the_time_limit(kind):
    answer = {"status": "none", "notion": "super", "certificate": LONG[kind]}
    assert closura.check(TIED, answer).status != "unknown"
    assert closura.check(TIED, answer, timeout=0).reasons == ("The time limit passed.",)


def test_so_does_each_loop_over_matchings():
    instance = chain(2)
    answer = saved(closura.solve(instance))
    many = [answer["matching"]] * 3000
    witnesses = {"supports": {"no-doctor-optimal": {"matchings": many}}}
    for more in {"matchings": many}, {"doctor_optimal": False, "certificate": witnesses}:
        verdict = closura.check(instance, {"matching": answer["matching"]} | more, timeout=0)
        assert verdict.reasons == ("The time limit passed.",)
