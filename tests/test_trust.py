"""There is one checker: whatever reports a result has had it established there."""

import sys
from contextlib import suppress

import grimp
import pytest

import closura
from closura_spec.checker import Refused
from closura_spec.checker.claims import CLAIMS, Hearing
from closura_spec.checker.costs import CostHearing
from tests.markets import STORED, check_stored, market


def test_the_checker_imports_only_definitions_and_the_standard_library():
    graph = grimp.build_graph("closura_spec", include_external_packages=True, cache_dir=None)
    imported = graph.find_upstream_modules("closura_spec.checker", as_package=True)
    assert {name.split(".")[1] for name in imported - sys.stdlib_module_names} == {
        "paper",
        "extension",
    }


def refuse(monkeypatch, name):
    def refusal(*_):
        raise Refused("The judge is not convinced.")

    monkeypatch.setattr(Hearing if name in CLAIMS else CostHearing, name, refusal)


WORDS = {
    "solution": ["stable"],
    "unsolvable": ["none"],
    "complete": ["complete"],
    "value": ["bound"],
    "bound": ["bound", "largest"],
    "side_optimal": ["doctor-optimal", "hospital-optimal"],
    "no_optimum": ["no-doctor-optimal", "no-hospital-optimal"],
    "envy_free": ["envy-free"],
    "no_envy_free": ["no-envy-free"],
    "invariants": ["R2"],
    "core": ["core"],
    "costs": ["cost"],
    "cheapest": ["cost"],
}


@pytest.mark.parametrize("name", WORDS)
def test_no_word_is_in_checked_without_its_claim(name, monkeypatch):
    have_it = [own for own in STORED if set(check_stored(own).checked) & set(WORDS[name])]
    refuse(monkeypatch, name)
    assert have_it
    for stored in have_it:
        with suppress(closura.SelfCheckError):  # if it was our own evidence that was refused
            assert not check_stored(stored)


def test_an_optimum_that_is_asked_for_goes_before_the_judge_too():
    instance = market("a: x ~ y; b: x", "x: a ~ b; y: a")
    for answer in closura.solve(instance, notion="weak", largest=True), {"a": "y", "b": "x"}:
        verdict = closura.check(instance, answer, notion="weak", objective="size")
        assert "largest" in verdict.checked
        assert "bound" in [claim[0] for claim, _ in verdict._rulings[-1].claims]


@pytest.mark.parametrize("name", ["solution", "invariants"])
def test_solving_listing_and_auditing_end_there_too(name, monkeypatch):
    instance = market("a: x", "x: a")
    refuse(monkeypatch, name)
    with pytest.raises(closura.SelfCheckError):
        closura.solve(instance)
    with pytest.raises(closura.SelfCheckError):
        list(closura.solve_all(instance))
    with pytest.raises(closura.SelfCheckError):
        closura.audit(lambda _: None, cases=5)
