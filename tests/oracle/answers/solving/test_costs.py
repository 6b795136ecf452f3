"""A cost of the user's own."""

import runpy
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import closura
from closura.strategies import instances
from closura_spec.enumeration.brute_force import stable_matchings
from tests.markets import EXAMPLES, VECTORS, no_solver, saved
from tests.truth import cost

COSTS = runpy.run_path(str(EXAMPLES / "costs.py"))
THREE = VECTORS["rotating-three"]
SEX_EQUAL = f"{EXAMPLES}/costs.py:sex_equal"


def thirds(instance, pairs):
    return Fraction(sum(ord(d[-1]) * ord(h[-1]) % 7 - 3 for d, h in pairs), 3)


@pytest.mark.parametrize("notion", ["weak", "strong", "super"])
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_the_least_cost_equals_brute_force(notion, data):
    instance = data.draw(instances(notion=notion, capacities=True, max_size=4))
    function = data.draw(
        st.sampled_from([thirds, *map(COSTS.get, ["sex_equal", "balanced", "generous"])])
    )
    names = data.draw(st.lists(st.sampled_from(["size", "regret", "rank-sum"]), max_size=1))
    keys = {
        m: [*(cost(instance, m, name, {}) for name in names), function(instance.to_dict(), m)]
        for m in stable_matchings(instance, notion)
    }
    answer = closura.solve(instance, notion=notion, objective=names, cost=function)
    with no_solver():
        assert closura.check(instance, saved(answer), cost=function)
        assert closura.check(instance, saved(answer))
    if not keys:
        return
    least = min(keys.values())
    assert (keys[answer.matching], answer.objectives[-1].exact_bound) == (least, least[-1])
    for matching in list(keys)[:4]:
        verdict = closura.check(instance, matching, notion=notion, objective=names, cost=function)
        assert bool(verdict) == (keys[matching] == least)


def test_a_saved_answer_runs_no_code(cli, write):
    path = write("m.json", THREE.to_dict())
    answer = write("a.json", cli("solve", path, "--cost", SEX_EQUAL, "--json").out)
    verdict = cli("check", path, answer, "--json").json
    assert "objectives" in verdict["unchecked"] and "optimal" not in verdict["checked"]
    assert "--cost" in verdict["reasons"][-1]
    verdict = cli("check", path, answer, "--cost", SEX_EQUAL, "--json").json
    assert "objectives" not in verdict["unchecked"] and "optimal" in verdict["checked"]
    assert cli("check", path, answer, "--cost", f"{EXAMPLES}/costs.py:balanced").status == 1


def test_a_list_that_leaves_out_the_cheapest_is_refused():
    function = COSTS["sex_equal"]
    document = saved(closura.solve(THREE, cost=function))
    support = document["certificate"]["supports"]["cost"]
    others = [m for m in support["matchings"] if m != document["matching"]]
    value = function(THREE.to_dict(), others[0])
    document |= {
        "matching": others[0],
        "objectives": [{"name": "cost", "value": value, "bound": value}],
    }
    assert "costs less" in closura.check(THREE, document, cost=function).reasons[0]
    support["matchings"] = others
    assert closura.check(THREE, document, cost=function).status == "wrong"
    del document["certificate"]
    assert "costs less" in closura.check(THREE, document, cost=function).reasons[0]


def test_at_the_time_limit_a_cost_has_no_bound():
    answer = closura.solve(THREE, cost=thirds, timeout=0)
    assert (answer.status, answer.objectives[0].bound) == ("unknown", None)
    assert "the least so far" in answer.explain()
    assert closura.check(THREE, saved(answer))
    assert "from the best known" in closura.check(THREE, saved(answer), cost=thirds).reasons[0]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def f(i, p): return 1 / 0", "raised ZeroDivisionError"),
        ("def f(i, p): return i['nothing']", "raised KeyError"),
        ("def f(i, p): return float('nan')", "expected a number"),
        ("def f(i, p): print('hello')", "expected a number"),
        ("f = 3", "is not a function"),
        ("g = 3", "f"),
    ],
)
def test_a_bad_cost_is_an_input_error(source, message, cli, write):
    ran = cli("solve", EXAMPLES / "clinic.txt", "--cost", f"{write('c.py', source)}:f", "--json")
    assert (ran.status, message in ran.json["error"]) == (2, True)


def test_an_answer_that_picks_its_own_weights_is_said_to():
    dearest = max(stable_matchings(THREE), key=lambda m: thirds(None, m))
    value = thirds(None, dearest)
    answer = {"matching": sorted(dearest), "weights": [[*min(dearest), 1]]}
    answer["objectives"] = [
        {"name": "weight", "value": 1, "bound": 1},
        {"name": "cost", "value": value, "bound": value},
    ]
    verdict = closura.check(THREE, answer, cost=thirds)
    assert verdict and "those that the answer gives" in verdict.reasons[-1]
    assert closura.check(THREE, answer, cost=thirds, unconditional=True).status == "wrong"
    answer["objectives"][1] |= {"bound": None, "exact_value": str(value), "exact_bound": "999"}
    with pytest.raises(closura.InputError, match="bound"):
        closura.check(THREE, answer, cost=thirds)
