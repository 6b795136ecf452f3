import subprocess
from itertools import islice
from xml.etree import ElementTree

import pytest

import closura
from closura.generating.scope import Scope
from closura.generating.shrinking import edits
from tests.flawed import FLAWS, HARMLESS, flawed, right
from tests.markets import EXAMPLES, VECTORS
from tests.speeds import quick_and_slow


def is_wrong(solver, instance):
    return not closura.check(instance, solver(instance.to_dict()))


@pytest.mark.parametrize("flaw", quick_and_slow(FLAWS, list(FLAWS)[:6]))
def test_each_flaw_is_caught_on_a_minimal_instance(flaw):
    solver = flawed(flaw)
    [fault] = closura.audit(solver, problem=FLAWS[flaw], cases=6000, fail_fast=True).faults
    assert is_wrong(solver, fault.instance)
    assert fault.minimal
    case = edits.AuditCase(fault.instance)
    smaller = [
        edits.edited(case, [e]).instance
        for e in edits.agent_removals(case) + edits.part_removals(case)
    ]
    scope = Scope(problem=FLAWS[flaw])
    if admitted := list(filter(scope.admits, smaller)):
        again = closura.audit(solver, problem=FLAWS[flaw], instances=admitted)
        assert fault.kind not in [other.kind for other in again.faults]


@pytest.mark.parametrize("change", HARMLESS)
def test_harmless_changes_change_no_answer(change):
    for instance in islice(closura.generate(problem=HARMLESS[change], max_size=12), 700):
        assert not is_wrong(flawed(change), instance)


def last_stable_matching(document):
    return (closura.stable_matchings(document) or [None])[-1]


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        (right("separated"), {"problem": "separated", "doctor_optimal": True}),
        (right("degree-two"), {"problem": "degree-two"}),
        (right("separated"), {"problem": "envy-free"}),
        (
            lambda d: a.matching if (a := closura.solve(d)).envy_free else None,
            {"problem": "envy-free"},
        ),
        (last_stable_matching, {"max_size": 4}),
        (closura.solve, {}),
        (lambda d: closura.solve(d, notion="super"), {"notion": "super", "capacities": True}),
        (
            lambda d: closura.solve_all(d),
            {"role": "enumerator", "max_size": 4, "problem": "no-closures", "cases": 400},
        ),
        (lambda d, m: bool(closura.check(d, m)), {"role": "checker", "problem": "strict"}),
    ],
)
def test_right_solvers_raise_no_alarm(solver, options):
    assert closura.assert_correct(solver, **{"cases": 1100} | options).passed


def hands_back(**changes):
    def solver(document):
        answer = closura.solve(document)
        parts = {"removed": answer.removed, "mu": answer.certificate["mu"]}
        return {"matching": answer.matching} | parts | changes

    return solver


def shared_ids_checker(document, pairs):
    """Skips a pair whose two sides have one id, as if it were an agent and itself."""
    return not [
        pair for pair in closura.check(document, pairs).blocking_pairs if len(set(pair)) == 2
    ]


@pytest.mark.parametrize(
    ("solver", "options", "kind", "phrase"),
    [
        (
            last_stable_matching,
            {"doctor_optimal": True, "max_size": 3},
            "not-optimal",
            "better for",
        ),
        (lambda d: None, {"problem": "envy-free"}, "missed", "is envy-free"),
        (lambda d: [], {"problem": "envy-free", "doctor_optimal": True}, "not-optimal", "better"),
        (lambda d: [("nobody", "nowhere")], {}, "not-a-matching", "no doctor nobody"),
        (lambda d: 7, {}, "malformed", "expected pairs"),
        (lambda d: [object()], {}, "malformed", "object"),
        (hands_back(mu=[]), {}, "invariant", "(R3)"),
        (hands_back(removed=[], mu=None), {"problem": "strict", "cases": 300}, None, ""),
        (
            lambda d: hands_back(removed=list(closura.Instance.from_dict(d).edges()), mu=[])(d),
            {},
            "invariant",
            "(R1)",
        ),
        (
            lambda d: closura.stable_matchings(d)[:1],
            {"role": "enumerator"},
            "incomplete",
            "leaves out",
        ),
        (lambda d: closura.stable_matchings(d) * 2, {"role": "enumerator"}, "malformed", "twice"),
        (shared_ids_checker, {"role": "checker", "problem": "strict"}, "false-accept", "blocks"),
        (
            lambda d, m: bool(closura.check(d, m, notion="super")),
            {"role": "checker"},
            "false-reject",
            "no pair blocks",
        ),
        (lambda d: closura.solve(d, notion="weak"), {"notion": "super"}, "unstable", "blocks"),
        (
            lambda d: closura.solve(d | {"capacities": {}}),
            {"capacities": True},
            "unstable",
            "free seat",
        ),
    ],
)
def test_each_kind_of_fault(solver, options, kind, phrase):
    report = closura.audit(solver, **{"cases": 3000, "fail_fast": True} | options)
    assert [fault.kind for fault in report.faults] == [kind] * bool(kind)
    assert all(phrase in fault.explanation for fault in report.faults)


def test_a_fault_that_needs_a_large_instance_is_found_and_stays_in_scope():
    def solver(document):
        assert len(document["doctors"]) == len(document["hospitals"]) <= 25
        return None if len(document["doctors"]) > 20 else closura.solve(document)

    [fault] = closura.audit(
        solver, problem="strict", equal_sides=True, max_size=25, cases=2000, fail_fast=True
    ).faults
    assert (fault.kind, len(fault.instance.doctors), list(fault.instance.edges())) == (
        "missed",
        21,
        [],
    )


def test_a_solver_that_varies_is_said_to():
    calls = iter(range(10**9))
    [fault] = closura.audit(
        lambda d: None if next(calls) % 2 else closura.solve(d), cases=20
    ).faults
    assert fault.deterministic is False
    assert "not deterministic" in str(fault)


def test_the_replay_command_and_the_regression_test_show_the_fault():
    [fault] = closura.audit(f"{EXAMPLES}/my_solver.py:solve", cases=20, fail_fast=True).faults
    assert (len(list(fault.instance.edges())), fault.deterministic) == (2, True)
    replayed = subprocess.run(fault.replay, shell=True, capture_output=True, text=True)
    assert (replayed.returncode, fault.explanation in replayed.stdout) == (1, True)
    exec(fault.test, namespace := {})
    with pytest.raises(AssertionError, match="a–y blocks"):
        namespace["test_unstable"]()


def test_known_failures_are_excused_and_counted():
    solver, options = flawed("empty-means-none"), {"problem": "strict", "cases": 7}
    report = closura.audit(solver, known_failures=["nobody-acceptable", "crash"], **options)
    assert (report.passed, report.known_failures) == (True, {"nobody-acceptable": 1, "crash": 0})
    assert not closura.audit(solver, known_failures=["tiny/*"], **options).passed


def test_junit_and_coverage():
    report = closura.audit(flawed("first-source-only"), problem="degree-two", cases=1200)
    cases = ElementTree.fromstring(report.to_junit()).iter("testcase")
    assert {case.find("failure").get("type") for case in cases} == {"unstable"}
    assert (
        sum(report.coverage["sizes"].values()) == sum(report.coverage["answers"].values()) == 1200
    )
    assert {"dominated", "crowded", "blocked"} == report.coverage["rules"].keys()
    assert {f"an arc by (P{n})" for n in (2, 3, 4)} <= report.coverage["structures"].keys()


@pytest.mark.slow
def test_the_report_does_not_depend_on_the_number_of_workers():
    solver, options = flawed("blocked-once"), {"problem": "no-closures", "cases": 4200}
    alone, shared = (closura.audit(solver, jobs=jobs, **options).to_dict() for jobs in (1, 2))
    assert alone == shared
    assert alone["faults"]


def test_own_instances_must_be_in_scope():
    with pytest.raises(closura.InputError, match="closable hospital"):
        closura.audit(closura.solve, problem="strict", instances=[VECTORS["p2-just-met"]])
