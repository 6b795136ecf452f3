import pickle

import pytest
from hypothesis import given

from closura.strategies import instances
from closura_spec.enumeration import brute_force, small_instances
from closura_spec.extension import notions
from closura_spec.extension.changes import without
from closura_spec.paper import stability
from closura_spec.paper.choice import block, choice, uneven_edges
from closura_spec.paper.envy import envious_pairs, is_envy_free
from closura_spec.paper.model import matching_defects
from tests.markets import market, pairs

COUNTS = {
    (2, 2): (544, 506, 957),
    (3, 2): (30_000, 23_939, 46_193),
    (2, 3): (60_000, 54_553, 131_815),
}


@pytest.mark.parametrize("size", COUNTS)
def test_weighted_classes_give_the_known_counts(size):
    counted = [
        (weight, len(brute_force.stable_matchings(instance)))
        for graph in small_instances.graph_classes(*size)
        for instance, weight in small_instances.classes(*size, graph)
    ]
    totals = (
        sum(w for w, _ in counted),
        sum(w for w, n in counted if n),
        sum(w * n for w, n in counted),
    )
    assert totals == COUNTS[size]


def test_labelled_instances_are_distinct():
    assert len(set(small_instances.labelled(2, 2))) == 544


@pytest.mark.parametrize(
    ("doctor", "hospital", "blocked_under"),
    [
        ("x > y", "a > b", {"weak", "strong", "super"}),
        ("x ~ y", "a > b", {"strong", "super"}),
        ("x > y", "a ~ b", {"strong", "super"}),
        ("x ~ y", "a ~ b", {"super"}),
        ("y > x", "a > b", set()),
        ("x > y", "b > a", set()),
    ],
)
def test_when_a_pair_blocks(doctor, hospital, blocked_under):
    instance = market(f"a: {doctor}; b: x", f"x: {hospital}; y: a")
    for notion in "weak", "strong", "super":
        expected = [("a", "x")] if notion in blocked_under else []
        assert list(notions.blocking_pairs(instance, pairs("ay bx"), notion)) == expected


@pytest.mark.parametrize(
    ("closable", "seats", "matching", "blocking"),
    [
        ("x", 1, "", ""),
        ("x", 1, "bx", "ax"),
        ("x", 2, "", ""),
        ("x", 2, "ax", "bx cx"),
        ("", 2, "ax cx", "bx"),
        ("", 2, "ax bx", ""),
        ("", 0, "", ""),
    ],
)
def test_closures_and_seats(closable, seats, matching, blocking):
    instance = market("a: x; b: x; c: x", "x: a > b > c", list(closable), x=seats)
    assert set(notions.blocking_pairs(instance, pairs(matching), "strong")) == pairs(blocking)


@given(instances(max_size=4))
def test_the_extension_agrees_with_the_paper_on_one_seat(instance):
    for matching in brute_force.matchings(instance):
        ours = notions.blocking_pairs(instance, matching, "strong")
        assert list(ours) == list(stability.blocking_pairs(instance, matching))


@given(instances(capacities=True, max_size=4))
def test_super_implies_strong_implies_weak(instance):
    weak, strong, super_ = (
        set(brute_force.stable_matchings(instance, notion))
        for notion in ("weak", "strong", "super")
    )
    assert super_ <= strong <= weak
    assert weak


def test_why_pairs_are_not_a_matching():
    instance = market("a: x ~ y; b: x", "x: a > b; y: a")
    assert matching_defects(instance, pairs("ax ay bx by cx az")) == [
        "Doctor a is matched 3 times.",
        "Doctor b and hospital y do not both list each other.",
        "Doctor b is matched 2 times.",
        "Hospital x has room for 1 and is given 3.",
        "Hospital y has room for 1 and is given 2.",
        "There is no doctor c.",
        "There is no hospital z.",
    ]


def test_choice_flatness_and_block():
    instance = market("a: x ~ y > z; b: x; c: z > y", "x: b > a; y: c ~ a; z: a ~ c")
    edges = frozenset(instance.edges())
    assert choice(instance, edges) == pairs("ay bx cz")
    assert uneven_edges(instance, edges) == pairs("ax az cy")
    assert set(block(instance, pairs("az cy"))) == pairs("ay cz")


@given(instances(max_size=4))
def test_a_reduction_computes_the_plain_choice(instance):
    edges = list(instance.edges())
    assert without(instance, edges[::3]).chosen == choice(instance, set(edges) - set(edges[::3]))


def test_envy():
    preferences = market("a: x > y; b: x ~ y", "x: a ~ b; y: a ~ b").doctors
    assert list(envious_pairs(preferences, pairs("ay bx"))) == [("a", "b")]
    assert is_envy_free(preferences, pairs("ax by"))
    assert not is_envy_free(preferences, pairs("ax"))


def test_an_instance_cannot_be_changed_and_survives_pickling():
    instance = market("a: x", "x: a", ["x"], x=2)
    with pytest.raises(TypeError):
        instance.doctors["a"]["x"] = 1
    with pytest.raises(TypeError):
        instance.capacities["x"] = 1
    with pytest.raises(AttributeError):
        instance.closable = frozenset()
    assert pickle.loads(pickle.dumps(instance)) == instance
