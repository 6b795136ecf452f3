"""Conjectures in the vocabulary, and their proofs."""

import sys
from dataclasses import replace
from importlib import import_module, reload
from itertools import islice
from typing import get_args

import pytest

import closura
from closura.generating.scope import Problem, Scope
from closura.proving.conjectures import stated
from closura.running.imports import import_named
from closura_spec.enumeration import small_instances
from closura_spec.enumeration.brute_force import matchings, stable_matchings
from closura_spec.statements.posed import Posed
from closura_spec.symbolic.notions import Seated
from tests.markets import EXAMPLES
from tests.speeds import quick_and_slow


def check(statement, method="all-sizes", **options):
    [result] = closura.check_lemmas(statement, methods=[method], **options)
    return result


def stated_as(conclusion, **options):
    return closura.Conjecture("mine", conclusion, stated=True, **options)


@pytest.mark.parametrize(
    ("name", "with_closures"), [("rural", "refuted"), ("join", "refuted"), ("implied", "holds")]
)
@pytest.mark.parametrize("method", ["exhaustive", "random", "bounded"])
@pytest.mark.slow
def test_the_classic_results_with_and_without_closures(name, with_closures, method):
    conjecture = import_named(f"{EXAMPLES}/classics.py:{name}")
    size = (2, 2) if method == "exhaustive" and name != "join" else (2, 3)
    assert check(conjecture, method, size=size, examples=30).status == "holds"
    if method != "random":
        assert check(conjecture, method, size=size, drop=["no-closures"]).status == with_closures


def test_a_conjecture_is_attempted_for_all_sizes(monkeypatch):
    monkeypatch.setattr("closura.proving.methods.all_sizes.ATTEMPT_SECONDS", 0.5)
    rural, implied = (import_named(f"{EXAMPLES}/classics.py:{n}") for n in ("rural", "implied"))
    assert check(implied, drop=["no-closures"]).status == "holds"
    assert check(rural, drop=["no-closures"]).counterexample["instance"]["closable"] == ["x"]
    at_most_three = closura.Conjecture("few", lambda m: m.doctors.count() <= 3, stated=True)
    assert [check(at_most_three, m).status for m in ("bounded", "all-sizes")] == [
        "holds",
        "unknown",
    ]


@pytest.mark.parametrize("notion", ["weak", "strong", "super"])
@pytest.mark.parametrize("method", ["exhaustive", "bounded"])
def test_a_conjecture_takes_a_notion_and_capacities(notion, method):
    def same_size(m, first, second):
        return first.size == second.size

    def open_(m):
        return ~m.hospitals.some(m.closable)

    sizes = closura.Conjecture("sizes", same_size, {"open": open_}, notion=notion, stated=True)
    assert check(sizes, method, size=(2, 2)).status == ("refuted" if notion == "weak" else "holds")
    single = closura.Conjecture(
        "one", lambda m, a: m.hospitals.every(lambda h: a.load(h) <= 1), notion=notion, stated=True
    )
    assert check(single, method, size=(2, 2)).status == "holds"
    found = check(replace(single, capacities=True), method, size=(2, 2)).counterexample
    assert found["instance"]["capacities"] == {"x": 2}


@pytest.mark.parametrize("notion", ["weak", "strong", "super"])
def test_the_vocabularys_stability_is_the_specifications(notion):
    for instance in islice(closura.generate(size=3, capacities=True), 40):
        case, stable = Posed(instance, notion), stable_matchings(instance, notion)
        for matching in matchings(instance):
            case.chosen = (matching,)
            assert stated.holds(lambda m, own: m.is_stable(own), case) == (matching in stable)


@pytest.mark.parametrize("method", ["exhaustive", "bounded", "all-sizes"])
@pytest.mark.parametrize(
    "conclusion",
    [
        lambda m: m.pairs.every(lambda d, h: m.closable(h) or m.closable(h)),
        lambda m: m.doctors.every(m.closable),
        lambda m: m.doctors.every(lambda d: m.doctors.every(lambda c: d is c)),
        lambda m: m.doctors.count(),
        lambda m, a, b: (a or b).size <= a.size,
        lambda m, a: m.hospitals.every(lambda h: a.load(h) >= (0 if a.doctors_of(h) else 1)),
        lambda m: m.doctors.every(lambda d: m.doctors.every(lambda c: (d or c) == d)),
        lambda m: (m.pairs and m.doctors).count() >= 0,
    ],
)
def test_a_slip_in_the_vocabulary_is_bad_input(conclusion, method):
    with pytest.raises(closura.InputError, match="TypeError"):
        check(closura.Conjecture("mine", conclusion, stated=True), method)


@pytest.mark.parametrize(
    "claim",
    [
        lambda m, a: a.size <= m.doctors.count(),
        pytest.param(lambda m, a: a.size <= m.pairs.count(), marks=pytest.mark.slow),
        lambda m, a: a.size == m.doctors.count(a.places),
        lambda m: m.hospitals.every(lambda h: m.doctors.count(lambda d: m.acceptable(d, h)) >= 0),
        lambda m, a: m.hospitals.every(lambda h: a.load(h) == m.doctors.count(lambda d: a(d, h))),
        lambda m: (
            m.hospitals.count(m.closable) + m.hospitals.count(lambda h: ~m.closable(h))
            == m.hospitals.count()
        ),
        lambda m: m.matchings.every(lambda a: 2 * a.size <= m.doctors.count() * 2),
        lambda m: m.matchings.some(lambda a: a.size == 0),
        pytest.param(
            lambda m, a, b: (
                m.hospitals.every(lambda h: a.load(h) <= b.load(h)) >> (a.size <= b.size)
            ),
            marks=pytest.mark.slow,
        ),
    ],
)
def test_counting_needs_no_proof(claim, monkeypatch):
    monkeypatch.setattr("closura.proving.methods.all_sizes.ATTEMPT_SECONDS", 1)
    monkeypatch.setattr("closura.proving.methods.all_sizes.SMALL", (2, 2))
    assert check(stated_as(claim, capacities=True)).status == "holds"


@pytest.mark.parametrize("method", ["exhaustive", "random", "bounded", "all-sizes"])
def test_a_dropped_hypothesis_takes_its_matchings_along(method):
    hypotheses = {"large": lambda m, a: a.size >= 1}
    exists = stated_as(lambda m: m.matchings.some(m.is_stable), hypotheses=hypotheses)
    assert check(exists, method, size=(2, 2), examples=30).status == "holds"
    assert check(exists, method, size=(2, 2), drop=["large"], timeout=5).status == "refuted"


@pytest.mark.parametrize("method", ["exhaustive", "random", "bounded"])
@pytest.mark.parametrize(("notion", "status"), [("weak", "holds"), ("super", "refuted")])
def test_existence_can_be_claimed(method, notion, status):
    exists = stated_as(lambda m: m.matchings.some(m.is_stable), notion=notion)
    assert check(exists, method, size=(2, 2), examples=30).status == status


def test_the_matchings_of_a_bounded_world_use_the_seats():
    single = stated_as(lambda m: m.matchings.every(lambda a: a.size <= 1), capacities=True)
    assert check(single, "bounded", size=(2, 1)).counterexample["instance"]["capacities"]


def test_seats_are_unbounded_for_z3_and_named_by_the_other_methods():
    few = stated_as(
        lambda m: m.hospitals.every(lambda h: m.seats(h) <= m.doctors.count() + 1), capacities=True
    )
    for method in "bounded", "all-sizes":
        assert check(few, method).status == "refuted"
    huge = stated_as(lambda m: m.hospitals.every(lambda h: m.seats(h) < 5000), capacities=True)
    assert check(huge, "bounded").counterexample["instance"]["capacities"]["x"] >= 5000
    for method in "exhaustive", "random":
        result = check(huge, method, size=(1, 1))
        assert (result.status, "0, 1 and 2 seats" in result.note) == ("holds", True)


@pytest.mark.parametrize("seed", range(6))
def test_random_draws_the_conjectures_own_problem(seed):
    found = check(stated_as(lambda m, a, b: a == b, problem="strict"), "random", seed=seed)
    assert len(found.counterexample["stable_matchings"]) == 2
    assert len(list(closura.Instance.from_dict(found.counterexample["instance"]).edges())) == 4


@pytest.mark.parametrize("problem", get_args(Problem)[1:])
def test_a_problem_is_the_same_class_for_z3_and_for_the_audit(problem):
    markets = [
        *islice(small_instances.labelled(2, 3), 0, None, 97),
        *small_instances.labelled(1, 2),
    ]
    inside = [Scope(problem=problem).objection(market) is None for market in markets]
    assert [stated._is_of(problem, Seated.of(market)) for market in markets] == inside
    assert set(inside) == {True, False}


def test_a_conjecture_brings_its_own_proof(monkeypatch):
    monkeypatch.setattr("closura.proving.methods.all_sizes.STEP_SECONDS", 0.5)
    monkeypatch.setattr("closura.proving.methods.all_sizes.SMALL", (1, 1))
    half = import_named(f"{EXAMPLES}/half.py:half")
    assert {check(half, prover=name).status for name in ("z3", "cvc5")} == {"holds"}
    equal = replace(half, conclusion=lambda m, a, b: a.size <= b.size)
    assert "“The conjecture”" in check(equal).note
    closing = replace(
        half, problem="degree-two", hypotheses={"two": lambda m: m.doctors.count() > 1}
    )
    assert "The second fills h" in check(closing).note


@pytest.mark.parametrize(
    "proof",
    [
        lambda p, m, a: p.have("so", True),
        lambda p, m, a: p.given("no such hypothesis"),
        lambda p, m, a: ["obvious"],
        lambda p, m, a: p.add("sizes", [a], [m.doctors.those()]),
    ],
)
def test_a_slip_in_a_proof_is_bad_input(proof, monkeypatch):
    monkeypatch.setattr("closura.proving.methods.all_sizes.SMALL", (1, 1))
    with pytest.raises(closura.InputError, match="the proof of mine"):
        check(stated_as(lambda m, a: a.size >= 0, proof=proof))


@pytest.mark.parametrize("seed", quick_and_slow(range(4), [0]))
def test_random_reaches_the_classic_markets_unasked(seed):
    def is_maximum(m, a):
        return m.matchings.every(lambda b: b.size <= a.size)

    hypotheses = {"open": lambda m: ~m.hospitals.some(m.closable)}
    conjecture = closura.Conjecture("maximum", is_maximum, hypotheses, stated=True)
    assert closura.check_lemmas(conjecture, methods=["random"], seed=seed)[0].status == "refuted"


@pytest.mark.parametrize("method", ["exhaustive", "bounded"])
def test_a_set_is_what_its_names_meant_when_it_was_made(method):
    def same_doctors(m, a, b):
        first, second = [m.doctors.those(lambda d: own.places(d)) for own in (a, b)]  # noqa: B023
        return first == second

    def a_part(m, a):
        whole, a = a, m.those(lambda d, h: a(d, h) & m.closable(h))
        return a.size <= whole.size

    assert check(stated_as(same_doctors), method, size=(2, 2)).status == "refuted"
    assert check(stated_as(a_part), method, size=(2, 2)).status == "holds"


@pytest.mark.parametrize("method", ["exhaustive", "bounded"])
def test_a_star_takes_the_matchings_that_are_named_and_assumes_no_other(method):
    hypotheses = {"open": lambda m, *_, **__: ~m.hospitals.some(m.closable)}
    exists = stated_as(lambda m, *_: m.matchings.some(m.is_stable), hypotheses=hypotheses)
    assert check(exists, method, size=(2, 2)).status == "refuted"
    hypotheses = {"equal": lambda m, *both: both[0] == both[1]}
    same = stated_as(lambda m, a, b: a.size == b.size, hypotheses=hypotheses)
    assert check(same, method, size=(2, 2)).status == "holds"


@pytest.mark.parametrize("method", ["exhaustive", "bounded", "all-sizes"])
@pytest.mark.parametrize(
    ("conclusion", "hypothesis", "message"),
    [
        (lambda m, *some: some[0] == some[-1], lambda m, a: a.size >= 1, "name each"),
        (lambda m, a, b: a.size >= 1, lambda m, b: b.size >= 1, "'b' is matching 2 .* 1"),
    ],
)
def test_unclear_parameters_are_bad_input(conclusion, hypothesis, message, method):
    with pytest.raises(closura.InputError, match=message):
        check(stated_as(conclusion, hypotheses={"h": hypothesis}), method, size=(1, 1))


def test_a_conjecture_keeps_the_hypotheses_that_it_was_given():
    claim = stated_as(lambda m, a, b: a.size == b.size, hypotheses=(later := {}))
    later["open"] = lambda m: ~m.hospitals.some(m.closable)
    assert check(claim, "exhaustive", size=(1, 1)).status == "refuted"


def test_a_matching_may_be_the_injection():
    def proof(p, m, a):
        return p.inject(
            "Each has a place", m.doctors.those(a.places), m.hospitals.those(), a, p.given()
        )

    claim = stated_as(lambda m, a: m.doctors.count(a.places) <= m.hospitals.count(), proof=proof)
    assert check(claim).status == "holds"


def test_hypotheses_that_only_a_small_market_meets_are_not_vacuous():
    hypotheses = {"alone": lambda m: m.doctors.count() == 1}
    claim = stated_as(lambda m, a: a.size <= 1, hypotheses=hypotheses)
    assert check(claim, "bounded", size=(2, 2)).status == "holds"


@pytest.mark.parametrize("predicate", ["partial(small, 2)", "Small()", "cached"])
def test_a_sweep_does_not_resume_after_an_edit_behind_a_wrapper(predicate, write, monkeypatch):
    source = f"""
from functools import lru_cache, partial
from closura import Conjecture
@lru_cache(0)
def cached(m, a): return a.size <= 2
def small(k, m, a): return a.size <= k
class Small:
    def __call__(self, m, a): return a.size <= 2
mine = Conjecture("mine", {predicate}, stated=True)
"""
    path = write("wrapped.py", source)
    monkeypatch.syspath_prepend(path.parent)
    options = {"size": (1, 1), "resume": path.with_name("state.json")}
    try:
        assert check(import_module("wrapped").mine, "exhaustive", **options).status == "holds"
        path.write_text(source.replace("<=", ">"))
        with pytest.raises(closura.InputError, match="other code"):
            check(reload(sys.modules["wrapped"]).mine, "exhaustive", **options)
    finally:
        del sys.modules["wrapped"]
