"""The audit of solvers for project allocation, and conjectures about groups."""

import sys
from functools import partial

import pytest

import closura
from closura.auditing.asking.peers import PEERS
from closura_spec.extension.notions import blocking_pairs


def allocate(instance, flaw=None):
    """Student-proposing, for strict lists."""
    groups, seats = instance["groups"].values(), instance.get("capacities", {})
    lists = {student: [tie[0] for tie in ties] for student, ties in instance["doctors"].items()}
    placed, free = {}, list(lists)

    def over(projects, limit, ranking):
        held = [student for (student,) in ranking if placed.get(student) in projects]
        return held if len(held) > limit else []

    while free:
        if not (own := lists[student := free.pop()]):
            continue
        placed[student] = project = own.pop(0)
        held = over([project], seats.get(project, 1), instance["hospitals"][project])
        for group in (group for group in groups if project in group["hospitals"]):
            if flaw == "forgets-the-limit" or (
                flaw == "zero-is-no-limit" and not group["capacity"]
            ):
                continue
            inside = over(group["hospitals"], group["capacity"], group["ranking"])
            if flaw == "evicts-from-the-new-project":
                inside = [other for other in inside if placed[other] == project]
            held = inside or held if flaw == "evicts-from-the-group-first" else held or inside
        if held:
            del placed[held[-1]]
            free.append(held[-1])
    return placed


SCOPE = {"problem": "strict", "groups": True, "capacities": True, "cases": 2000, "fail_fast": True}
FLAWS = [
    "forgets-the-limit",
    "zero-is-no-limit",
    "evicts-from-the-new-project",
    "evicts-from-the-group-first",
]


@pytest.mark.parametrize("flaw", FLAWS)
def test_each_flaw_is_caught_on_a_small_instance(flaw):
    (fault,) = closura.audit(partial(allocate, flaw=flaw), **SCOPE).faults
    assert fault.minimal and len(list(fault.instance.edges())) <= 3
    assert len(fault.instance.groups) == 1 and "a group" in fault.depends_on
    assert ("a group with no seats" in fault.depends_on) == (flaw == "zero-is-no-limit")
    assert "--groups" in fault.replay


@pytest.mark.parametrize("flaw", FLAWS)
def test_the_generators_alone_catch_each_flaw(flaw):
    stream = closura.generate(problem="strict", groups=True, capacities=True, max_size=8)
    markets = (market for market, _ in zip(stream, range(200), strict=False))
    assert any(not closura.check(m, allocate({"groups": {}} | m.to_dict(), flaw)) for m in markets)


@pytest.mark.slow
def test_right_solvers_pass():
    report = closura.audit(allocate, **SCOPE, doctor_optimal=True)
    assert report.passed
    assert {"full-groups", "inner-moves", "tiny", "vector"} <= report.to_dict()["coverage"][
        "sources"
    ].keys()
    assert report.to_dict()["coverage"]["structures"]["a full group beside a free seat"] > 500
    assert closura.audit(
        lambda m: closura.solve(m).matching, groups=True, cases=1000, max_size=8
    ).passed


def test_a_checker_that_ignores_groups_is_caught():
    def checker(instance, matching):
        return bool(closura.check(instance | {"groups": {}}, matching))

    report = closura.audit(checker, role="checker", groups=True, cases=2000, fail_fast=True)
    assert report.faults[0].kind == "false-reject" and report.faults[0].instance.groups


def test_a_command_gets_the_three_part_file(write):
    script = (
        "import json, sys, closura\n"
        "print(json.dumps(sorted(closura.solve(closura.load(sys.argv[1])).matching)))"
    )
    command = f"{sys.executable} {write('s.py', script)} {{}}"
    market = next(closura.generate(problem="strict", groups=True, family="inner-moves", size=6))
    options = {"command": command, "problem": "strict", "groups": True, "instances": [market]}
    assert closura.audit(**options, file_format="bracketed-groups").passed
    with pytest.raises(closura.InputError, match="has no groups"):
        closura.audit(**options, file_format="bracketed")


@pytest.mark.parametrize("peer", [name for name, peer in PEERS.items() if peer.groups])
def test_each_peer_is_right_on_the_plainest_markets(peer):
    market = closura.Instance(
        {"a": ["x", "y"], "b": ["x", "y"], "c": ["y"]},
        {},
        groups={"g": {"hospitals": ["x", "y"], "capacity": 2, "ranking": ["b", "a", "c"]}},
    )
    assert closura.audit(peer=peer, instances=[market]).passed


def test_a_conjecture_may_ask_for_groups():
    def same_sizes(instance):
        return len(set(map(len, closura.stable_matchings(instance, "super")))) < 2

    def ignoring(instance):
        plain = closura.Instance.from_dict(instance.to_dict() | {"groups": {}})
        return not any(
            any(blocking_pairs(plain, m, "weak"))
            for m in closura.stable_matchings(instance, "weak")
        )

    hypotheses = {"open": lambda instance: not instance.closable}
    for claim, status in (same_sizes, "holds"), (ignoring, "refuted"):
        conjecture = closura.Conjecture("own", claim, hypotheses, groups=True)
        rows = closura.check_lemmas(conjecture, methods=["exhaustive", "random"], size=(2, 2))
        assert {row.status for row in rows} == {status}
    assert rows[0].counterexample["instance"]["groups"]
    with pytest.raises(closura.InputError, match="plain predicates"):
        closura.Conjecture("own", same_sizes, groups=True, stated=True)


def test_a_report_can_show_a_matching_that_overfills_a_group():
    solver = partial(allocate, flaw="forgets-the-limit")
    report = closura.audit(solver, problem="strict", groups=True, cases=200, fail_fast=True)
    assert report.faults[0].kind == "not-a-matching"
    assert "has room for" in report.to_html()
