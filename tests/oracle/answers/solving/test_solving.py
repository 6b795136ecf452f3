import json
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import closura
from closura.strategies import instances
from closura_impl import search
from closura_impl.paper import incremental
from closura_impl.processes.deadline import OutOfTime
from closura_impl.sat import cadical, smt
from closura_impl.tree import case_tree
from closura_spec.checker.steps import trees
from closura_spec.enumeration.brute_force import matchings, stable_matchings
from closura_spec.extension.notions import blocking_pairs
from closura_spec.extension.objectives import better_off
from closura_spec.rewriting.certificates import Certificate, Critical
from tests.markets import VECTORS, market, pairs

MODELS = list(product(["weak", "strong", "super"], ["general", "no-closures"], [False, True]))


@pytest.mark.parametrize(("notion", "problem", "seats"), MODELS)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_every_question_agrees_with_brute_force(notion, problem, seats, data):
    instance = data.draw(instances(problem, notion=notion, capacities=seats, max_size=4))
    stable = stable_matchings(instance, notion)
    assert sorted(map(sorted, closura.solve_all(instance, notion=notion))) == sorted(
        map(sorted, stable)
    )

    def checked(**question):
        answer = closura.solve(instance, notion=notion, **question)
        assert closura.check(instance, json.loads(json.dumps(answer.to_dict())))
        return answer

    assert checked().matching in (stable or [None])
    if stable:
        assert len(checked(largest=True).matching) == max(map(len, stable))
        optimal = [m for m in stable if not any(better_off(instance, other, m) for other in stable)]
        answer = checked(doctor_optimal=True)
        assert answer.doctor_optimal == bool(optimal)
        assert answer.matching in (optimal or stable)
    if edges := list(instance.edges()):
        forced, forbidden = (data.draw(st.sets(st.sampled_from(edges), max_size=2)) for _ in "ab")
        meeting = [m for m in stable if forced <= m and not forbidden & m]
        assert checked(forced=forced, forbidden=forbidden).matching in (meeting or [None])


@given(instances(capacities=True, max_size=5), st.sampled_from(["strong", "super"]))
def test_a_core_is_unsolvable_and_blocks_every_matching_of_the_whole(instance, notion):
    answer = closura.solve(instance, notion=notion, method="general")
    assert (answer.core is None) == (answer.status == "stable")
    if answer.core is not None:
        assert not stable_matchings(answer.core, notion)
        part = set(answer.core.edges())
        assert all(part & set(blocking_pairs(instance, m, notion)) for m in matchings(instance))


def test_the_listed_small_cases(shared, recwarn):
    for name, case in json.loads((shared / "cases/small.json").read_text()).items():
        expected = {frozenset(map(tuple, matching)) for matching in case["stable_matchings"]}
        recwarn.clear()
        instance = closura.Instance.from_dict(case["instance"])
        assert len(recwarn) == ("Warn" in case["note"]), name
        assert set(closura.solve_all(instance)) == expected, name
        assert closura.solve(instance).matching in (expected or {None}), name


@pytest.mark.parametrize(
    ("name", "notion", "method"),
    [
        ("separated-critical", "strong", "separated"),
        ("p2-just-met", "strong", "degree-two"),
        ("formula-satisfiable", "strong", "general"),
        ("free-seat-blocks", "strong", "proposals"),
        ("p2-just-met", "super", "branching"),
        ("p2-just-met", "weak", "deferred-acceptance"),
    ],
)
def test_the_method_is_picked_and_only_what_applies_is_checked(name, notion, method):
    answer = closura.solve(VECTORS[name], notion=notion)
    assert answer.method == method
    assert ("R1" in answer.checked) == (notion == "strong" and not VECTORS[name].capacities)
    assert answer.checked[-1] == answer.status


@pytest.mark.parametrize("method", ["separated", "degree-two"])
def test_a_forced_method_names_the_offending_doctor(method):
    instance = market("a: y; b: x > y > z", "x: b; y: a > b; z: b", ["x"])
    with pytest.raises(closura.InputError, match="doctor b "):
        closura.solve(instance, method=method)


CORRUPTED = market("a: x > y; b: x > z; c: y > x", "x: a ~ b ~ c; y: a > c; z: b")
CROWD = [("crowded", "a", [("b", "x")]), ("dominated", "c", "y", "a")]


@pytest.mark.parametrize(
    ("instance", "log", "mu", "invariant"),
    [
        (CORRUPTED, [("dominated", "a", "x", "b")], "ay bx", "R1"),
        (CORRUPTED, [], "ay bx", "R2"),
        (CORRUPTED, [], "ax cy", "R3"),
        (CORRUPTED, CROWD, "ay bz cx", "R4"),
        (market("a: x; b: y > x", "x: a > b; y: b"), [("dominated", "b", "x", "a")], "ax by", "R5"),
    ],
)
def test_each_invariant_catches_a_corrupted_run(instance, log, mu, invariant, monkeypatch):
    monkeypatch.setattr(incremental, "algorithm_two", lambda _: Certificate(log, pairs(mu)))
    with pytest.raises(closura.SelfCheckError, match=rf"\({invariant}\) fails") as caught:
        closura.solve(instance)
    assert caught.value.instance == instance


@pytest.mark.parametrize(
    ("module", "name", "result", "options"),
    [
        (search, "algorithm_one", frozenset(), {}),
        (search, "algorithm_one", pairs("ax ay"), {}),
        (search, "algorithm_one", Critical("x"), {}),
        (search, "deferred_acceptance", frozenset(), {"notion": "weak"}),
        (smt, "solve_with_z3", None, {"method": "z3"}),
        (smt, "solve_with_z3", frozenset(), {"method": "z3"}),
        (
            cadical,
            "solve_general",
            pairs("ax by cz"),
            {"forbidden": pairs("ax"), "method": "general"},
        ),
        (case_tree.Tree, "decide", pairs("ax by cz"), {"forbidden": pairs("ax")}),
    ],
)
def test_a_wrong_result_is_never_an_answer(module, name, result, options, monkeypatch):
    monkeypatch.setattr(module, name, lambda *_: result)
    with pytest.raises(closura.SelfCheckError):
        closura.solve(VECTORS["rotating-three"], **options)


@pytest.mark.parametrize("listed", [[], [frozenset()], [pairs("ax by cz")]])
def test_an_enumeration_that_is_short_wrong_or_repeats_is_caught(listed, monkeypatch):
    real = search.Search.every

    def every(self, demands, ground, first):
        return [first, *listed, list(real(self, demands, ground, first))[-1]]

    monkeypatch.setattr(search.Search, "every", every)
    with pytest.raises(closura.SelfCheckError):
        list(closura.solve_all(VECTORS["rotating-three"]))


@pytest.mark.parametrize("method", ["general", "z3"])
def test_a_time_out_is_unknown(method):
    answer = closura.solve(VECTORS["formula-unsatisfiable"], method=method, timeout=0)
    assert (answer.status, answer.matching) == ("unknown", None)
    assert closura.check(answer.instance, answer).status == "unknown"
    with pytest.raises(closura.Undecided):
        list(closura.solve_all(answer.instance, timeout=0))


def test_a_none_whose_proof_was_not_checked_says_so(monkeypatch):
    def late(*_):
        raise OutOfTime

    with monkeypatch.context() as patch:
        patch.setattr(trees, "check_refutation", late)
        answer = closura.solve(VECTORS["formula-unsatisfiable"])
    assert (answer.status, answer.unverified_none) == ("unknown", True)
    assert "unverified" in answer.explain()
    assert "none" not in answer.checked
    assert closura.check(answer.instance, answer)


@pytest.mark.parametrize(
    ("name", "options", "phrases"),
    [
        (
            "blocked-by-equal",
            {},
            ["Hospital x is left wanting", "a and b", "c–x goes", "--notion weak"],
        ),
        ("p2-just-missed", {}, ["Hospital x is left wanting", "as far as z", "Theorem 3"]),
        ("formula-unsatisfiable", {}, ["is already unsolvable"]),
        (
            "displaced-doctor-moves-on",
            {"forced": pairs("by")},
            ["uses b–y", "a–x goes", "b–y goes"],
        ),
        ("no-doctor-optimum", {"doctor_optimal": True}, ["No stable matching is doctor-optimal"]),
        ("more-doctors", {}, ["Unmatched doctors: a and c."]),
        ("envy-free-exists", {}, ["Closed hospitals: x.", "An envy-free allocation exists"]),
    ],
)
def test_explanations(name, options, phrases):
    text = closura.solve(VECTORS[name], **options).explain()
    assert [phrase for phrase in phrases if phrase not in text] == [], text


def test_the_explanation_names_where_the_vacancy_stops():
    instance = market("a: x; b: x; c: y > x; e: k ~ y", "x: c > a ~ b; y: e ~ c; k: e", ["k"])
    assert "as far as y," in closura.solve(instance, method="degree-two").explain()
