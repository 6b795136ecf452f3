"""Each rule is false once weakened; and the checker's code keeps to the rule that is proved."""

from itertools import product
from random import Random
from typing import get_args

import pytest

import closura
from closura.proving.methods.all_sizes import prove
from closura.proving.methods.random_cases import dense_market
from closura_spec.enumeration.brute_force import matchings, subsets
from closura_spec.extension.notions import Notion, blocking_pairs
from closura_spec.paper.model import matching_defects
from closura_spec.prover.kernel import Kernel, Unproved
from closura_spec.soundness import CHECKER_RULES
from closura_spec.statements import STATEMENTS
from closura_spec.statements.subjects import Market
from closura_spec.symbolic.groups import Grouped
from tests.markets import ROOT
from tests.spec.soundness.weakenings import IN_THE_CODE, IN_THE_JOINS, IN_THE_RULES, edit


def check(id, method, **options):
    [result] = closura.check_lemmas(id, methods=[method], **options)
    return result


def first_failure(id, markets):
    """How many trials there were, and the first in which the code goes beyond the rule."""
    rng, trials = Random(0), 0
    for _ in range(markets):
        reached, failure = STATEMENTS[id].test(Market(dense_market(rng, 4), sample=1))
        trials += reached
        if failure:
            return trials, failure
    return trials, None


MARKETS = dict.fromkeys(CHECKER_RULES, 40) | {
    "rule-outnumbered": 120,
    "rule-cut": 120,
    "rule-cases": 100,
    "rule-offered": 150,
    "rule-prices": 80,
    "rule-shortage": 250,
    "rule-overpriced": 15,
    "rule-clauses": 35,
    "rule-group-cut": 200,
    "rule-overfull": 120,
    "rule-undersupplied": 350,
    "rule-stuck": 100,
    "rule-exhausted": 300,
}
"""Enough for each weakening of the code to show."""

SWEEPS = [(id, size) for id in CHECKER_RULES for size in [(1, 2), (2, 1), (2, 2)]]
SWEEPS.remove(("rule-overpriced", (2, 2)))  # it would take hours


@pytest.mark.parametrize("id", CHECKER_RULES)
def test_what_the_code_accepts_meets_the_proved_conditions(id):
    trials, failure = first_failure(id, MARKETS[id])
    assert failure is None, (str(closura.instance.public(failure.instance)), failure.evidence)
    assert trials > 20


def test_each_weakening_still_applies():
    for *_, module, old, new in IN_THE_CODE + IN_THE_JOINS:
        with pytest.MonkeyPatch.context() as monkeypatch:
            edit(monkeypatch, module, old, new)


@pytest.mark.slow
@pytest.mark.weakening
@pytest.mark.parametrize(("id", "module", "old", "new"), IN_THE_CODE)
def test_a_weakened_checker_fails_that_test(id, module, old, new, monkeypatch):
    edit(monkeypatch, module, old, new)
    assert first_failure(id, MARKETS[id])[1] is not None


@pytest.mark.slow
@pytest.mark.parametrize(("id", "size"), SWEEPS, ids=str)
def test_that_holds_of_every_small_market_and_every_candidate(id, size):
    result = check(id, "exhaustive", size=size)
    assert result.status == "holds" or (result.nonvacuous, size) in [(0, (1, 2)), (0, (2, 1))]


def test_a_weakened_checker_is_reported_with_its_evidence(monkeypatch):
    edit(monkeypatch, "checker.steps.removals", "or better >= seats", "or better >= seats - 1")
    for method in "exhaustive", "random":
        assert "'cut'" in check("rule-cut", method, size=(2, 1)).counterexample["evidence"]


def test_each_rule_has_a_false_variant_and_a_weakening():
    assert {own[0] for own in IN_THE_RULES} == {own[0] for own in IN_THE_CODE} == {*CHECKER_RULES}


@pytest.mark.parametrize(("id", "module", "old", "new"), IN_THE_RULES)
def test_a_false_variant_is_refuted_and_is_not_proved(id, module, old, new, monkeypatch):
    edit(monkeypatch, f"soundness.{module}", old, new)
    found = check(id, "bounded", size=(3, 2)).counterexample
    market = closura.Instance.from_dict(found["instance"])
    assert not matching_defects(market, [tuple(pair) for pair in found["sigma"]])
    with pytest.raises(Unproved):
        prove(STATEMENTS[id], Kernel(seconds=0.3))


@pytest.mark.slow
@pytest.mark.parametrize("id", CHECKER_RULES)
def test_every_hypothesis_of_a_rule_is_needed(id):
    assert check(id, "bounded").status == "holds"
    for name in STATEMENTS[id].hypotheses:
        assert check(id, "bounded", size=(3, 2), drop=[name]).status == "refuted", name
        with pytest.raises(Unproved):
            prove(STATEMENTS[id].without([name]), Kernel(seconds=0.3))


def test_the_methods_that_run_the_code_cannot_drop_a_condition():
    results = closura.check_lemmas("rule-cut", drop=["R1"])
    assert [result.status for result in results] == 2 * ["not-applicable"] + 2 * ["refuted"]


def test_the_rules_matchings_and_blocking_pairs_are_the_specifications():
    rng = Random(0)
    for instance in (dense_market(rng, 3) for _ in range(40)):
        world, every = Grouped.of(instance), matchings(instance)
        assert all(own for name, own in world.premises().items() if "written" not in name)
        for pairs in list(subsets(instance.edges()))[:60]:
            assert world.is_matching(world.constant(pairs)) == (pairs in every)
        for pairs, notion in product(every, get_args(Notion)):
            m = world.constant(pairs)
            blocking = world.edges_in(None, lambda d, h: world.blocks_under(notion, m, d, h))  # noqa: B023
            assert blocking == set(blocking_pairs(instance, pairs, notion))


def test_the_trust_page_names_the_statement_of_each_rule():
    page = (ROOT / "docs/trust.md").read_text("utf-8")
    assert [id for id in CHECKER_RULES if f"`{id}`" not in page] == []
