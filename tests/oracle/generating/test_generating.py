import json
from dataclasses import fields
from importlib.resources import files
from inspect import signature
from itertools import islice, product
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from referencing import Registry, Resource

import closura
from closura import audit, generate, strategies
from closura.generating.mix import FAMILIES
from closura.generating.scope import Problem, Scope
from tests.markets import VECTORS

SCHEMAS = {
    path.name: json.loads(path.read_text("utf-8"))
    for path in (files("closura") / "schemas").iterdir()
}
REGISTRY = Registry().with_resources(
    (name, Resource.from_contents(s)) for name, s in SCHEMAS.items()
)


def valid(schema, document):
    validator = Draft202012Validator(SCHEMAS[f"{schema}.schema.json"], registry=REGISTRY)
    return validator.is_valid(json.loads(json.dumps(document)))


@pytest.mark.parametrize("problem", get_args(Problem))
def test_every_generator_stays_in_every_scope(problem):
    for family, size, complete, equal_sides in product(
        FAMILIES, (1, 2, 7), (False, True), (False, True)
    ):
        options = {"problem": problem, "complete": complete, "equal_sides": equal_sides}
        options["capacities"] = "envy-free" not in problem and complete
        options["non_empty"] = options["solvable"] = size == 7 and not complete
        for instance in islice(closura.generate(family=family, size=size, **options), 4):
            assert Scope(max_size=size, **options).admits(instance)
            assert closura.Instance.from_dict(instance.to_dict(), strict=True) == instance


@settings(max_examples=60)
@given(st.data(), st.sampled_from(get_args(Problem)))
def test_strategies_stay_in_their_class(data, problem):
    assert Scope(problem=problem, max_size=6).admits(
        data.draw(closura.strategies.instances(problem))
    )


@pytest.mark.parametrize(
    ("notion", "seats"), [*product(["weak", "strong", "super"], [False, True])]
)
def test_planted_instances_are_solvable_and_near_misses_often_not(notion, seats):
    def solvable(family):
        stream = closura.generate(family=family, notion=notion, capacities=seats, size=6)
        return sum(closura.solve(i, notion=notion).status == "stable" for i in islice(stream, 100))

    assert solvable("planted") == 100
    assert notion == "weak" or solvable("near-miss") < 90


@pytest.mark.parametrize("notion", ["strong", "super"])
def test_the_vectors_list_all_stable_matchings_and_fit_their_schema(notion, cli, tmp_path):
    index = cli("vectors", "suite", "--notion", notion, "--capacities", "--groups", "--json").json
    assert index["vectors"] == list(VECTORS)
    assert {path.name for path in (tmp_path / "suite/schemas").iterdir()} == SCHEMAS.keys()
    for name in index["vectors"]:
        vector = json.loads((tmp_path / f"suite/{name}.json").read_text())
        assert valid("vector", vector)
        if not name.startswith("formula"):
            expected = closura.stable_matchings(vector["instance"], notion)
            assert {frozenset(map(tuple, m)) for m in vector["stable_matchings"]} == set(expected)


def test_answers_and_messages_fit_their_schemas():
    for instance in VECTORS.values():
        answer = closura.solve(instance).to_dict()
        assert valid("answer", answer)
        assert valid("protocol", instance.to_dict())
        assert valid("protocol", {"matching": answer["matching"]})
    assert not valid("instance", {"doctors": {"a": [[["x"]]]}, "hospitals": {}})
    assert not valid("answer", {"status": "stable", "matching": [["a"]]})
    assert not valid("protocol", {"matching": 7})


@pytest.mark.parametrize("notion", ["strong", "super"])
def test_school_markets(notion, cli):
    flags = "--size 600 --seats 30 --classes 3 --ties 0.2 --list-length 4 --closable 2"
    flags += f" --notion {notion}"
    loose, planted = (
        closura.Instance.from_dict(cli("generate", *flags.split(), *more).json)
        for more in ([], ["--planted"])
    )
    assert (len(loose.doctors), len(loose.hospitals), len(loose.closable)) == (600, 20, 2)
    assert set(loose.capacities.values()) == {30}
    assert {len(ranks) for ranks in loose.doctors.values()} == {4}
    assert max(max(ranks.values()) for ranks in loose.hospitals.values()) == 2
    lengths = sorted(map(len, loose.hospitals.values()))
    assert lengths[-1] > 4 * lengths[0]
    assert [closura.solve(m, notion=notion).status for m in (loose, planted)] == ["none", "stable"]
    assert "ties must be from 0 to 1" in cli("generate", "--ties", 2).err


@pytest.mark.parametrize("function", [audit, generate, strategies.instances])
def test_each_option_of_a_scope_is_a_parameter_with_the_same_default(function):
    """`Scope.among` would pass over a missing one in silence."""
    defaults = {name: own.default for name, own in signature(function).parameters.items()}
    other = {(audit, "problem"): None, (strategies.instances, "max_size"): 6}
    for option in fields(Scope):
        assert defaults[option.name] == other.get((function, option.name), option.default)
