from itertools import islice

import pytest
from hypothesis import given

import closura
from closura.answers.advocacy.dossier import Dossier
from closura.strategies import instances
from closura_impl.paper import algorithm_two, incremental
from closura_impl.search import obstacle
from closura_spec.enumeration import brute_force, small_instances
from closura_spec.extension.demands import NO_DEMANDS
from closura_spec.extension.objectives import better_off
from closura_spec.paper.critical import critical_hospitals
from closura_spec.paper.hardness import market as formula_market
from closura_spec.statements.subjects import Market
from tests.markets import all_tied, chain
from tests.speeds import quick_and_slow


def removed_by(algorithm, instance):
    dossier = Dossier(instance, "strong", is_strict=True)
    return set(dossier.replayed(algorithm.algorithm_two(instance)).reduction.removed)


def agree_with_brute_force(instance, methods):
    stable = brute_force.stable_matchings(instance)
    for method in methods:
        if not obstacle(instance, "strong", method, NO_DEMANDS):
            answer = closura.solve(instance, method=method)
            assert answer.method == method
            assert answer.matching in stable if stable else answer.status == "none"
            if not critical_hospitals(answer._reduction, answer._certificate.mu):
                assert not any(better_off(instance, other, answer.matching) for other in stable)
    return len(stable)


@pytest.mark.parametrize("size", quick_and_slow([(2, 2), (3, 2), (2, 3)], [(2, 2), (3, 2)]))
def test_every_method_on_one_instance_of_each_class(size):
    for graph in small_instances.graph_classes(*size):
        for instance, _ in small_instances.classes(*size, graph):
            agree_with_brute_force(instance, ["separated", "degree-two", "general"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "counts"),
    [
        ((2, 2), (544, 506, 957)),
        ((3, 2), (30_000, 23_939, 46_193)),
        ((2, 3), (60_000, 54_553, 131_815)),
    ],
)
def test_every_method_on_every_labelled_instance(size, counts):
    found = []
    for instance in small_instances.labelled(*size):
        found.append(agree_with_brute_force(instance, ["separated", "degree-two", "general", "z3"]))
        assert removed_by(algorithm_two, instance) == removed_by(incremental, instance)
    assert (len(found), sum(map(bool, found)), sum(found)) == counts


@given(
    instances(max_size=5) | instances("degree-two", max_size=7) | instances("separated", max_size=5)
)
def test_every_method_on_larger_instances(instance):
    agree_with_brute_force(instance, ["separated", "degree-two", "general", "z3"])


@given(instances(max_size=5))
def test_the_literal_algorithm_is_one_of_the_specifications_runs(instance):
    outputs = {(run.last.removed, run.mu) for run in Market(instance).runs}
    assert (
        frozenset(removed_by(algorithm_two, instance)),
        algorithm_two.algorithm_two(instance).mu,
    ) in outputs


@pytest.mark.parametrize("short_search", [0, 3, incremental.SHORT_SEARCH])
def test_the_fast_path_removes_what_the_literal_one_does(short_search, monkeypatch):
    monkeypatch.setattr(incremental, "SHORT_SEARCH", short_search)
    for instance in [*islice(closura.generate(), 250), *islice(closura.generate(size=45), 25)]:
        assert removed_by(incremental, instance) == removed_by(algorithm_two, instance)


def test_a_vacancy_travels_along_3000_doctors():
    answer = closura.solve(chain(3000))
    assert (answer.method, answer.matching) == (
        "degree-two",
        {(f"d{i}", f"h{i}") for i in range(3000)},
    )


def test_a_vacancy_is_stranded_after_3000_doctors():
    answer = closura.solve(chain(3000, closable=False), method="degree-two")
    assert len(answer.certificate["reachable"]) == 3001
    assert closura.check(answer.instance, answer)


def test_an_augmenting_path_of_3000_doctors():
    doctors = {f"d{i}": [[f"h{i}", f"h{i + 1}"]] for i in range(3000)} | {"last": ["h0"]}
    assert closura.solve(closura.Instance.house_allocation(doctors)).envy_free


def test_the_unsatisfiable_formula_gives_an_unsolvable_market(shared):
    lines = (shared / "cases/unsatisfiable-3b2.cnf").read_text().splitlines()
    formula = [tuple(map(int, line.split()[:3])) for line in lines if line[0] not in "cp"]
    for method in "general", "z3":
        answer = closura.solve(formula_market(formula), method=method)
        assert (answer.status, "drat" in answer.certificate) == ("none", True)
        assert closura.check(answer.instance, answer)
    assert closura.solve(formula_market(formula[1:])).status == "stable"


def test_a_largest_matching_needs_no_pigeonhole_proof():
    answer = closura.solve(all_tied(40, 30), notion="weak", largest=True, timeout=60)
    assert (len(answer.matching), answer.largest) == (30, True)


def test_pigeonholes_are_settled_by_counting():
    hospitals_short = closura.solve(all_tied(20, 22, closable=["h0"]), timeout=60)
    assert len(hospitals_short.certificate["shortage"]) == 21
    assert "1 doctor short" in hospitals_short.explain()
    seats_short = closura.solve(
        all_tied(61, 6, capacities={f"h{j}": 10 for j in range(6)}), timeout=60
    )
    assert seats_short.certificate["log"][0][0] == "overfull"
    for answer in hospitals_short, seats_short:
        assert answer.status == "none"
        assert closura.check(answer.instance, answer)
