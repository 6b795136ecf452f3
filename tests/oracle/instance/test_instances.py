import networkx as nx
import numpy as np
import pytest

import closura
from closura import Instance
from tests.markets import VECTORS, market


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (
            {"doctors": {"ann": ["cty"]}, "hospitals": {"city": []}},
            "doctor 'ann'.*no hospital 'cty'; did you mean 'city'",
        ),
        (
            {"doctors": {"a": ["x", ["x"]]}, "hospitals": {"x": []}},
            "doctor 'a': 'x' is in the list twice",
        ),
        ({"doctors": {1: [], "1": []}, "hospitals": {}}, "doctor '1' is defined twice"),
        ({"doctors": {}, "hospitals": {}, "closeable": []}, "unknown key 'closeable'.*'closable'"),
        ({"doctors": {}}, "'hospitals' is missing"),
        ({"doctors": [], "hospitals": {}}, "expected a mapping"),
        ({"doctors": {"a": "x"}, "hospitals": {"x": []}}, "doctor 'a': expected a list"),
        ({"doctors": {"a": {"x"}}, "hospitals": {"x": []}}, "from best to worst"),
        ({"doctors": {"a": [[["x"]]]}, "hospitals": {"x": []}}, "nest too deep"),
        ({"doctors": {"a": [True]}, "hospitals": {}}, "expected a name"),
        ({"doctors": {"": []}, "hospitals": {}}, "a name is empty"),
        ({"doctors": {}, "hospitals": {"x": []}, "closable": "x"}, "closable: expected a list"),
        ({"doctors": {}, "hospitals": {}, "closable": ["x"]}, "no hospital 'x'"),
        ({"doctors": {}, "hospitals": {"x": []}, "capacities": {"x": -1}}, "whole number"),
        ({"doctors": {}, "hospitals": {"x": []}, "capacities": {"x": 1.5}}, "whole number"),
        ({"doctors": {}, "hospitals": {}, "format_version": 2}, "this release reads 1"),
    ],
)
def test_errors_name_the_place_and_the_cause(document, message):
    with pytest.raises(closura.InputError, match=message):
        Instance.from_dict(document)


def test_a_one_sided_pair_is_dropped_with_a_warning_that_says_who_lists_whom():
    lists = {"a": ["x", "y"], "b": []}, {"x": [], "y": ["b", "a"]}
    with pytest.warns(closura.InputWarning, match="doctor a lists x, but.*hospital y lists b, but"):
        assert Instance(*lists) == market("a: y; b:", "x:; y: a")
    with pytest.raises(closura.InputError, match="doctor a lists x"):
        Instance(*lists, strict=True)
    tied_last = market("a: x > y; b: x ~ y", "x: a ~ b; y: b > a")
    assert Instance(*lists, unlisted="tied-last") == tied_last


def test_thousands_of_one_sided_entries_give_one_short_warning(recwarn):
    Instance({f"d{i}": ["x"] for i in range(5000)}, {"x": []})
    [warning] = recwarn
    assert "5,000" in str(warning.message)
    assert len(str(warning.message)) < 400


def test_numbers_and_numpy_values_are_names():
    doctors = {np.int64(1): np.array([[1, 2]]), 2.0: (np.float32(2), [], np.str_("1"))}
    instance = Instance(doctors, {1: np.arange(1, 3), 2: [{1, 2}]}, np.array([2]), {1: np.int8(3)})
    assert instance == market("1: 1 ~ 2; 2: 2 > 1", "1: 1 > 2; 2: 1 ~ 2", ["2"], **{"1": 3})


def test_networkx_graphs():
    for instance in VECTORS.values():
        assert Instance.from_networkx(instance.to_networkx()) == instance
    assert Instance.from_networkx(nx.complete_bipartite_graph(2, 1)) == market(
        "0: 2; 1: 2", "2: 0 ~ 1"
    )
    with pytest.raises(closura.InputError, match="node 0: set 'bipartite'"):
        Instance.from_networkx(nx.path_graph(2))
