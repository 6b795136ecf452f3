"""Every question about a market with groups, against brute force and against algmatch."""

import csv
import json
from itertools import islice, product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import closura
from closura.auditing.asking.peers import PEERS
from closura.strategies import instances
from closura_impl.sat import cadical
from closura_spec.enumeration.brute_force import stable_matchings
from tests.markets import listing, no_solver, project_market, saved
from tests.speeds import quick_and_slow
from tests.truth import cost, false_keys

NOTIONS = ["weak", "strong", "super"]
NAMES = ["size", "rank-sum", "doctor-rank-sum", "regret", "weight"]


@pytest.mark.parametrize(
    ("notion", "problem"), [*product(NOTIONS, ["general", "no-closures", "strict"])]
)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data(), rng=st.randoms(use_true_random=True))
def test_every_question_equals_brute_force(notion, problem, data, rng):
    instance = data.draw(
        instances(problem, notion=notion, capacities=True, groups=True, max_size=5)
    )
    edges = list(instance.edges())
    forced, forbidden = ({*rng.sample(edges, rng.choice([0, 0, len(edges[:1])]))} for _ in "ab")
    question = {"notion": notion, "forced": forced, "forbidden": forbidden}
    stable = [m for m in stable_matchings(instance, notion) if forced <= m and not forbidden & m]
    names = rng.sample(NAMES, 2)
    weights = {edge: rng.randint(-2, 5) for edge in edges} if "weight" in names else None
    documents = [listing(instance, **question)]
    assert len(documents[0]["matchings"]) == len(stable)
    for more in [
        {},
        {"method": rng.choice(["general", "general", "z3"])},
        {"doctor_optimal": True},
        {"hospital_optimal": True},
        {"objective": names, "weights": weights},
    ]:
        answer = closura.solve(instance, **question, **more)
        assert answer.matching in (stable or [None])
        assert answer.explain()
        documents.append(saved(answer))
    if stable:
        costs = {m: [cost(instance, m, name, weights or {}) for name in names] for m in stable}
        assert costs[answer.matching] == min(costs.values())
    for document in documents:
        assert not false_keys(instance, document)
        with no_solver():
            assert closura.check(instance, document)


@pytest.mark.parametrize(
    ("notion", "problem"), [*product(NOTIONS, ["strict"]), ("super", "no-closures")]
)
@pytest.mark.slow
def test_strict_lists_and_super_stability_need_no_case_split(notion, problem, monkeypatch):
    monkeypatch.setattr(cadical, "solve_general", None)
    rng = Random(0)
    scope = {"problem": problem, "notion": notion, "capacities": True, "groups": True}
    for instance in islice(closura.generate(**scope, max_size=12), 200):
        edges = list(instance.edges())
        forbidden = rng.sample(edges, len(edges[:1]))
        for question in {}, {"forbidden": forbidden}, {"hospital_optimal": True}, {"largest": True}:
            answer = closura.solve(instance, notion=notion, **question)
            assert '"doctor"' not in json.dumps(answer.certificate), (str(instance), question)
            assert answer.status == "none" or answer.hospital_optimal is not False


@pytest.mark.parametrize(("seats", "ties"), [(2, 0), (2, 0.001), (100, 0), (100, 0.2)])
@pytest.mark.slow
def test_evidence_is_linear(seats, ties):
    instance = project_market(2000, seats, ties=ties)
    for question in {}, {"hospital_optimal": True}:
        answer = closura.solve(instance, notion="super", **question)
        assert len(json.dumps(answer.certificate)) < 2 * len(json.dumps(instance.to_dict()))
        assert len(answer.explain(brief=True).splitlines()) < 20 and answer.to_html()
    assert closura.solve(instance, notion="weak").status == "stable"


@pytest.mark.parametrize("size", [200, pytest.param(2000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("seed", quick_and_slow(range(3), [0]))
def test_algmatch_agrees(size, seed):
    def theirs(peer, instance, notion):
        found = PEERS[peer].load(notion)(instance.to_dict())
        return None if found is None else set(found)

    strict = project_market(size, 3, seed=seed, opposed=True)
    ours = closura.solve(strict).matching, closura.solve(strict, hospital_optimal=True).matching
    assert ours[0] != ours[1]
    assert ours[0] == theirs("algmatch-spa-students", strict, "strong")
    assert ours[1] == theirs("algmatch-spa-lecturers", strict, "strong")
    for ties in 0.1 / size, 0.1:
        tied = project_market(size, 3, ties=ties, seed=seed)
        assert closura.solve(tied, notion="super").matching == theirs(
            "algmatch-spast-students", tied, "super"
        )


def real_year(shared):
    """PrefLib's year with two supervisors of no capacity. A lottery ranks the students."""
    bids = closura.load(shared / "data/preflib/00038-00000008.soi").to_dict()["doctors"]
    lottery = Random(0).sample(list(bids), len(bids))
    with (shared / "data/preflib/00038-00000008.dat").open() as file:
        groups = {
            row["Supervisor"]: {
                "hospitals": [int(project) + 1 for project in row["Projects"].split()],
                "capacity": int(row["Capacity"]),
                "ranking": lottery,
            }
            for row in csv.DictReader(file)
        }
    return closura.Instance(bids, {}, groups=groups, strict=True), lottery


def test_a_real_year_is_the_lotterys_serial_dictatorship(shared):
    instance, lottery = real_year(shared)
    free = {name: group.seats for name, group in instance.groups.items()}
    assert list(free.values()).count(0) == 2
    owner, expected = {h: n for n, group in instance.groups.items() for h in group.hospitals}, {}
    for student in lottery:
        own = instance.doctors[student]
        if project := next((h for h in own if free[owner[h]] and h not in expected.values()), None):
            expected[student] = project
            free[owner[project]] -= 1
    for notion in NOTIONS:
        assert list(closura.solve_all(instance, notion=notion)) == [set(expected.items())]
