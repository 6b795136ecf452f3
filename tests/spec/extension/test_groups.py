"""The definition of groups, their one new rule, and the old rules that they make untrue."""

from itertools import islice, product
from random import Random

import pytest

import closura
from closura_spec.checker import Refused
from closura_spec.enumeration.brute_force import matchings, stable_matchings
from closura_spec.extension.notions import blocking_pairs
from closura_spec.paper.model import Instance, matching_defects
from tests.markets import VECTORS, grouped, pairs, replay
from tests.spec.checker.test_removals import forged_step

NOTIONS = ["weak", "strong", "super"]


def markets(count, **scope):
    return islice(closura.generate(size=4, capacities=True, groups=True, **scope), count)


def blocks(instance, matching, doctor, hospital, notion):
    """By trying it: the doctor moves, and one other doctor may be dismissed to make room."""
    if hospital in instance.closable and hospital not in dict(matching).values():
        return False
    own = instance.doctors[doctor]
    doctor_gain = own.get(dict(matching).get(doctor), 99) - own[hospital]
    moved = {pair for pair in matching if pair[0] != doctor} | {(doctor, hospital)}
    ranks = next(
        (g.ranks for g in instance.groups.values() if hospital in g.hospitals),
        instance.hospitals[hospital],
    )
    gains = [99] if not matching_defects(instance, moved) else []
    for other in moved - {(doctor, hospital)}:
        if 99 not in gains and not matching_defects(instance, moved - {other}):
            gains.append(ranks[other[0]] - ranks[doctor])
    gain, strict = max(gains, default=-1), {"weak": 2, "strong": 1, "super": 0}[notion]
    return min(doctor_gain, gain) >= 0 and (doctor_gain > 0) + (gain > 0) >= strict


@pytest.mark.parametrize("notion", NOTIONS)
def test_a_pair_blocks_if_the_move_can_be_made(notion):
    for instance in markets(120):
        for matching in matchings(instance)[-40:]:
            outside = set(instance.edges()) - matching
            expected = {pair for pair in outside if blocks(instance, matching, *pair, notion)}
            assert set(blocking_pairs(instance, matching, notion)) == expected, str(instance)


@pytest.mark.parametrize("notion", NOTIONS)
def test_a_group_with_seats_for_all_changes_nothing(notion):
    for instance in markets(80):
        parts = instance.doctors, instance.hospitals, instance.closable, instance.capacities
        roomy = {
            n: (g.hospitals, sum(map(instance.seats, g.hospitals)), g.ranks)
            for n, g in instance.groups.items()
        }
        with_groups, without = Instance.from_ranks(*parts, roomy), Instance(*parts)
        assert stable_matchings(with_groups, notion) == stable_matchings(without, notion)


@pytest.mark.parametrize("notion", NOTIONS)
def test_no_forged_log_removes_a_stable_pair(notion):
    rng, cuts = Random(0), 0
    for instance in markets(300, notion=notion):
        edges, log = list(instance.edges()), []
        used, before = set().union(*stable_matchings(instance, notion)), 0
        for _ in range(60 if edges and instance.groups else 0):
            keen = rng.choices(edges, k=rng.randint(0, 3))
            step = "group-cut", rng.choice([*instance.groups, "nowhere"]), rng.randint(0, 3), keen
            step = step if rng.random() < 0.7 else forged_step(rng, instance)
            try:
                removed = replay(instance, [*log, step], notion).removed
            except Refused:
                continue
            log.append(step)
            assert used.isdisjoint(removed), (str(instance), log)
            cuts, before = cuts + (step[0] == "group-cut" and len(removed) > before), len(removed)
    assert cuts > 80


FULL = VECTORS["full-group-free-seat"]  # a–x alone is stable: y keeps a free seat that b wants
NO_SIZE = {"factors": [0], "prices": {}}


@pytest.mark.parametrize(
    ("instance", "certificate", "reason"),
    [
        (FULL, {"log": [["group-cut", "g", 1, [["a", "x"]]]], "shortage": ["y"]}, "not short"),
        (
            FULL,
            {"log": [["group-cut", "g", 1, [["a", "x"]]]], "prices": {"y": -1}, "factors": [0]},
            "do not give",
        ),
        (FULL, NO_SIZE | {"combs": [["y", ["b"], "neither", 1]]}, "its group may be full"),
        (FULL, NO_SIZE | {"groups": {"g": -1}}, "do not give"),
        (FULL, {"cases": [{"log": [], "offers": [["offered", "b", "y"]]}]}, "may do better"),
        (
            FULL,
            {"cases": [{"log": [], "offers": [["undersupplied", "y", []]]}]},
            "its group may be full",
        ),
        (FULL, {"log": [["group-cut", "g", 0, [["a", "x"]]]]}, "has room"),
        (VECTORS["closed-in-group"], {"log": [["group-cut", "g", 1, [["a", "x"]]]]}, "has room"),
        (
            grouped("a: x; b: y; c: z", "g: 1: x, y: a > b; h: 1: z: c"),
            {"log": [["group-cut", "h", 0, [["a", "x"]]]]},
            "not in the group",
        ),
    ],
)
def test_a_rule_is_refused_where_a_group_makes_it_untrue(instance, certificate, reason):
    claim = {
        "status": "none",
        "certificate": certificate
        | ({} if len(certificate) > 1 or "cases" in certificate else {"shortage": []}),
    }
    assert reason in closura.check(instance, claim).reasons[0]


def test_the_papers_lemmas_do_not_speak_of_groups():
    claim = {
        "status": "none",
        "certificate": {"log": [], "mu": [["a", "x"], ["b", "y"]], "critical": "x"},
    }
    assert "only of strong stability, one to one" in closura.check(FULL, claim).reasons[0]
    houses = grouped("a: x; b: y", "g: 1: x, y", closable="xy")
    assert closura.solve(houses, notion="strong").envy_free is None


def test_a_group_over_its_seats_is_no_matching():
    for notion, answer in product(NOTIONS, [pairs("ax by")]):
        assert (
            "Group g has room for 1 and is given 2."
            in closura.check(FULL, answer, notion=notion).reasons
        )
