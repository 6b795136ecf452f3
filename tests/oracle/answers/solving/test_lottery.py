"""A lottery breaks ties by one random order of each side, whatever the order of the input."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import closura
from closura import strategies
from tests.markets import market

CONTEST = market("ann: x; bo: x; cy: x", "x: ann ~ bo ~ cy")


def winner(instance, seed):
    [(doctor, _)] = closura.solve(instance, notion="weak", lottery=seed).matching
    return doctor


def test_everyone_wins_about_as_often_and_the_rows_do_not_count():
    turned = market("cy: x; bo: x; ann: x", "x: cy ~ bo ~ ann")
    winners = [winner(CONTEST, seed) for seed in range(300)]
    assert winners == [winner(turned, seed) for seed in range(300)]
    assert all(70 < wins < 130 for wins in Counter(winners).values())


def test_every_hospital_uses_the_same_order():
    both = market("ann: x > y; bo: x > y; cy: x > y", "x: ann ~ bo ~ cy; y: ann ~ bo ~ cy")
    for seed in range(20):
        first = winner(CONTEST, seed)
        rest = closura.Instance(
            {d: ["x"] for d in both.doctors if d != first},
            {"x": [[d for d in both.doctors if d != first]]},
        )
        expected = {(first, "x"), (winner(rest, seed), "y")}
        assert closura.solve(both, notion="weak", lottery=seed).matching == expected


@given(strategies.instances(capacities=True, groups=True), st.integers())
def test_the_result_is_weakly_stable_and_records_its_seed(instance, seed):
    document = closura.solve(instance, notion="weak", lottery=seed).to_dict()
    assert document["lottery"] == seed
    assert closura.check(instance, document)


def test_the_command_mentions_it_and_refuses_it_where_it_means_nothing(cli, write):
    path = write("m.json", CONTEST.to_dict())
    assert "--lottery SEED" in cli("solve", path, "--notion", "weak").out
    assert "seed 7" in cli("solve", path, "--notion", "weak", "--lottery", 7).out
    assert cli("solve", path, "--lottery", 7).status == 2
    with pytest.raises(closura.InputError, match="no objective"):
        closura.solve(CONTEST, notion="weak", lottery=7, objective="size")
