"""Each special step is accepted once rewritten, wherever it is right, and is refused elsewhere."""

from collections import Counter
from itertools import islice

import pytest

import closura
from closura.answers.advocacy.dossier import Dossier
from closura_impl.paper.incremental import algorithm_two
from closura_spec.checker import Refused, no_limit
from closura_spec.enumeration.brute_force import stable_matchings, subsets
from closura_spec.extension.demands import NO_DEMANDS
from closura_spec.paper.critical import critical_hospitals
from closura_spec.paper.digraph import Digraph
from closura_spec.rewriting.certificates import Certificate, Critical, Shortage, Stranded
from closura_spec.rewriting.shortages import quota_needs
from tests.markets import chain, market, saved


def tree_for(instance, certificate, refutation, notion="strong"):
    return Dossier(instance, notion).tree_against(NO_DEMANDS, certificate, refutation, no_limit)


def lemma_endings(problem, instance, certificate):
    reduction = Dossier(instance, "strong").replayed(certificate).reduction
    if problem == "separated":
        return list(map(Critical, critical_hospitals(reduction, certificate.mu)))
    digraph = Digraph(reduction, certificate.mu)
    reached = {x.name: digraph.reachable(x) for x in digraph.stranded()}
    return [Stranded(name, frozenset(y.name for y in own)) for name, own in reached.items()]


@pytest.mark.parametrize("problem", ["separated", "degree-two"])
def test_each_of_the_papers_reasons_for_none_is_one_list_of_prices(problem):
    sizes = Counter()
    for instance in islice(closura.generate(problem=problem, max_size=12), 1200):
        certificate = algorithm_two(instance)
        for ending in lemma_endings(problem, instance, certificate):
            [prices] = tree_for(instance, certificate, ending).nodes
            sizes[min(3, len(prices.seats) + len(prices.combs))] += 1
    assert min(sizes[1], sizes[2], sizes[3]) > 10


def test_a_long_path_has_a_comb_for_each_step():
    instance = chain(500, closable=False)
    instance = closura.Instance.from_dict(instance.to_dict())
    certificate = algorithm_two(instance)
    [ending] = lemma_endings("degree-two", instance, certificate)
    assert len(tree_for(instance, certificate, ending).nodes[0].combs) == 500


@pytest.mark.parametrize("notion", ["strong", "super"])
def test_a_shortage_is_accepted_exactly_if_it_is_one(notion):
    outcomes = Counter()
    for instance in islice(closura.generate(size=3, capacities=True, groups=True), 1200):
        whole = Dossier(instance, notion).unreduced.reduction
        for named in subsets(instance.hospitals):
            needs = quota_needs(whole, notion, named).values()
            is_short = sum(n for n, _ in needs) > len({d for _, able in needs for d in able})
            try:
                is_accepted = bool(tree_for(instance, Certificate(), Shortage(named), notion))
            except Refused:
                is_accepted = False
            assert is_accepted == is_short
            assert not is_short or not stable_matchings(instance, notion)
            outcomes[is_short] += 1
    assert min(outcomes[True], outcomes[False]) > 20


def test_a_shortage_takes_no_help_from_the_demands():
    answer = {"status": "none", "forbidden": [["a", "x"]]}
    nodes = [{"demanded": True}, {"shortage": ["x"]}]
    assert closura.check(market("a: x", "x: a"), answer | {"certificate": {"cases": nodes}})
    for forged in {"cases": nodes[1:]}, {"prices": {"x": -1}, "factors": []}:
        assert not closura.check(market("a: x", "x: a"), answer | {"certificate": forged})


@pytest.mark.parametrize("is_in_tree", [False, True])
def test_a_true_step_under_the_other_name_is_wrong(is_in_tree):
    instance = market("a: x > y; b: x; c: y > x", "x: a ~ b > c; y: a > c")
    log = saved(closura.solve(instance))["certificate"]["log"]
    assert {step[0] for step in log} == {"crowded", "dominated", "blocked"}

    def verdict(steps):
        certificate = {"log": steps, "shortage": ["x"]}
        if is_in_tree:
            certificate = {"cases": [{"log": steps, "offers": []}, {"shortage": ["x"]}]}
        return closura.check(instance, {"status": "none", "certificate": certificate})

    assert verdict(log)
    for old, new in ("dominated", "blocked"), ("blocked", "dominated"):
        renamed = [[new if step[0] == old else step[0], *step[1:]] for step in log]
        assert "does not fit the reason" in verdict(renamed).reasons[0]
