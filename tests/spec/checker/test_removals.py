"""Whatever steps the replay accepts, no stable matching uses what they remove."""

from dataclasses import replace
from itertools import islice, product
from random import Random

import pytest

import closura
from closura.answers.advocacy.dossier import Dossier
from closura_spec.checker import Refused, no_limit
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.prices import Prices, balance
from closura_spec.enumeration.brute_force import stable_matchings, subsets
from closura_spec.extension.changes import without
from closura_spec.extension.demands import Demands
from closura_spec.rewriting.certificates import Certificate, Critical
from closura_spec.rewriting.shortages import shortage_prices
from tests.markets import market, replay
from tests.speeds import quick_and_slow


def forged_step(rng, instance):
    edges = list(instance.edges())
    (doctor, hospital), rival = rng.choice(edges), rng.choice(edges)[0]

    def some(most):
        return rng.choices(edges, k=rng.randint(0, most))

    return rng.choice(
        [
            (rng.choice(["dominated", "blocked"]), doctor, hospital, rival),
            ("crowded", doctor, some(2)),
            ("outnumbered", doctor, hospital, [d for d, _ in some(2)]),
            ("overfull", doctor, some(2), some(1)),
            ("cut", hospital, rng.randrange(3), [d for d, _ in some(3)]),
        ]
    )


@pytest.mark.parametrize("notion", ["strong", "super", "weak"])
@pytest.mark.parametrize("seats", quick_and_slow([False, True], [True]))
def test_no_forged_log_removes_a_stable_edge(notion, seats):
    rng, accepted = Random(0), set()
    for instance in islice(closura.generate(size=3, capacities=seats, notion=notion), 400):
        stable, log = stable_matchings(instance, notion), []
        for _ in range(150 if any(instance.edges()) else 0):
            try:
                removed = replay(
                    instance, [*log, step := forged_step(rng, instance)], notion
                ).removed
            except Refused:
                continue
            log.append(step)
            accepted.add(step[0])
            assert all(matching.isdisjoint(removed) for matching in stable), (str(instance), log)
    assert ("outnumbered" in accepted) == (notion != "weak" or seats)
    assert (accepted >= {"dominated", "blocked", "crowded"}) == (notion == "strong")
    assert ("overfull" in accepted) == (notion != "weak")
    assert "cut" in accepted


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (("crowded", "a", []), "two or more"),
        (("crowded", "a", [("a", "x")]), "named once"),
        (("crowded", "a", [("b", "x")]), "seat to spare"),
        (("crowded", "d", [("b", "x")]), "seat to spare"),
        (("crowded", "c", [("a", "y"), ("b", "x")]), "not a best choice"),
        (("overfull", "a", [("b", "x")], []), "seat to spare"),
        (("overfull", "d", [("b", "x"), ("a", "y")], [("c", "x")]), "need not block"),
        (("blocked", "c", "x", "a"), "does not fit"),
        (("dominated", "a", "x", "b"), "need not block"),
        (("dominated", "a", "nowhere", "b"), "no such pair"),
    ],
)
def test_a_refusal_names_the_step_and_the_reason(step, reason):
    instance = market("a: x ~ y; b: x ~ y; c: z > x; d: x", "x: a ~ b ~ d > c; y: a ~ b; z: c")
    with pytest.raises(Refused, match=f"step 1: .*{reason}"):
        replay(instance, [step])


@pytest.mark.parametrize(
    ("senior", "reason"),
    [([("c", "x"), ("d", "x")], "d need not block"), ([("c", "x")] * 2, "seat to spare")],
)
def test_only_keen_seniors_take_seats_and_one_each(senior, reason):
    instance = market("a: x; b: x; c: x; d: y > x", "x: c ~ d > a ~ b; y: d", x=3)
    with pytest.raises(Refused, match=reason):
        replay(instance, [("overfull", "a", [("b", "x")], senior)])


QUEUE = market("a: x; b: x; c: x; d: x; e: y > x", "x: e ~ a > b ~ c > d; y: e", x=2)


@pytest.mark.parametrize(
    ("notion", "log", "lost"),
    [
        ("strong", [("cut", "x", 2, ["a", "b"])], "d"),
        ("super", [("cut", "x", 1, ["a", "b", "c"])], "bcd"),
        ("super", [("cut", "x", 2, ["a", "b"]), ("cut", "x", 1, ["c"])], "bcd"),
        ("strong", [("cut", "x", 1, ["a", "b", "c"])], None),  # the tie may be seated in part
        ("super", [("cut", "x", 1, ["a", "b"])], None),  # b may be the doctor who is placed
        ("strong", [("cut", "x", 2, ["a", "a"])], None),
        ("strong", [("cut", "x", 2, ["a", "e"])], None),  # e has something better
        ("strong", [("cut", "x", 2, ["a", "b"]), ("cut", "x", 1, ["a"])], None),
        ("strong", [("cut", "x", 2, ["a", "b"]), ("cut", "x", 1, ["d"])], None),
        ("weak", [("cut", "x", 2, ["a", "b"])], "d"),
        ("weak", [("cut", "x", 1, ["a", "b", "c"])], None),
    ],
)
def test_a_cut_is_verified_by_counting(notion, log, lost):
    if lost is None:
        with pytest.raises(Refused, match=f"step {len(log)}"):
            replay(QUEUE, log, notion)
    else:
        assert set(replay(QUEUE, log, notion).removed) == {(doctor, "x") for doctor in lost}


def test_a_crowd_must_be_tied():
    with pytest.raises(Refused, match="not indifferent"):
        replay(market("a: x; b: x", "x: a > b"), [("crowded", "a", [("b", "x")])])


@pytest.mark.parametrize("notion", quick_and_slow(["strong", "super", "weak"], ["strong", "super"]))
def test_counting_arguments_are_sound(notion):
    shortages = 0
    for instance in islice(closura.generate(size=4, capacities=True), 400):
        stable = stable_matchings(instance, notion)
        unused = sorted(set(instance.edges()).difference(*stable))
        for removed, hospitals in product([unused, unused[::2], []], subsets(instance.hospitals)):
            case = Case(instance, without(instance, removed).remaining, notion)
            if balance(case, shortage_prices(instance, hospitals, ())).surplus < 0:
                shortages += 1
                assert not stable
            for matching, price in product(stable, (1, -1)):
                as_large = replace(case, demands=Demands(size=len(matching)))
                assert balance(as_large, Prices(dict.fromkeys(hospitals, price), [1])).surplus >= 0
    assert bool(shortages) == (notion != "weak")


def test_a_critical_hospital_proves_nothing_about_weak_stability():
    instance = closura.Instance({"a": [["x", "y"]]}, {"x": ["a"], "y": ["a"]})
    certificate = Certificate((), frozenset({("a", "x")}), Critical("y"))
    assert Dossier(instance, "strong").tree_against(Demands(), certificate, Critical("y"), no_limit)
    assert stable_matchings(instance, "weak")
    with pytest.raises(Refused, match="only of strong stability"):
        Dossier(instance, "weak").replayed(certificate)
