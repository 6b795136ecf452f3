"""One audit tells bugs apart, judges promises, and reaches real sizes."""

import json
import re
import shlex
import subprocess
import sys
import time
import venv
from xml.etree import ElementTree

import pytest

import closura
from closura.generating.scope import is_degenerate
from closura.running.crashes import crash
from tests import buggy
from tests.buggy import WEAK, propose
from tests.flawed import FLAWS, flawed
from tests.speeds import quick_and_slow


@pytest.mark.parametrize("names", quick_and_slow(buggy.MIXTURES, buggy.MIXTURES[:1]))
def test_each_of_several_bugs_is_reported(names):
    report = closura.audit(buggy.with_bugs(names), notion="weak", cases=1500, case_timeout=0.5)
    assert buggy.shown(names, report) == set(names)
    assert len(report.faults) <= 2 * len(names)
    tests = [
        case.get("name") for case in ElementTree.fromstring(report.to_junit()).iter("testcase")
    ]
    assert len(set(tests)) == report.to_html().count("Fault: ") == len(report.faults)


@pytest.mark.parametrize(
    ("bug", "trait"),
    [
        ("none if shared", "names shared by both sides"),
        ("none if tied", "a tie in a doctor's list"),
        ("index", "an empty list"),
    ],
)
def test_a_fault_says_what_it_depends_on(bug, trait):
    [fault] = closura.audit(buggy.with_bugs([bug]), cases=400, **WEAK).faults
    assert fault.depends_on == (trait,)
    assert f"It depends on {trait}." in str(fault)


def test_a_fault_that_depends_on_the_order_says_so():
    def solver(instance):
        return (
            None if list(instance["doctors"]) != sorted(instance["doctors"]) else propose(instance)
        )

    [fault] = closura.audit(solver, fail_fast=True, **WEAK).faults
    assert fault.depends_on == ("the order of the input",)


@pytest.mark.slow
def test_a_degenerate_minimum_comes_with_a_whole_one():
    [fault] = closura.audit(buggy.with_bugs(["segfault"]), cases=1000, **WEAK).faults
    assert is_degenerate(fault.instance)
    assert (len(fault.non_empty.doctors), len(fault.non_empty.hospitals)) == (3, 1)
    assert "no empty list or side" in str(fault)


def test_scopes_keep_their_cases_away():
    def solver(instance):
        assert not buggy.has_empty_list(instance)
        return list(closura.solve(instance).matching)

    assert closura.audit(solver, non_empty=True, solvable=True, cases=500).passed
    assert len(closura.audit(solver, cases=50).faults) == 2


def test_declined_cases_are_counted_and_are_no_pass():
    report = closura.audit(
        lambda i: NotImplemented if i["closable"] else propose(i), notion="weak", cases=200
    )
    assert report.passed
    assert 0 < report.declined == 200 - report.cases
    program = """while input(): print('{"declined": true}', flush=True)"""
    words = ["audit", "--command", shlex.join([sys.executable, "-c", program]), "--cases", "9"]
    done = subprocess.run([sys.executable, "-m", "closura", *words], capture_output=True, text=True)
    assert (done.returncode, "Declined by the solver: 9." in done.stdout) == (3, True)


@pytest.mark.parametrize(
    "promise", quick_and_slow(buggy.PROMISES, ["ratio 2/3", "hospital-optimal"])
)
def test_promises_are_judged(promise):
    options, right, wrong = buggy.PROMISES[promise]
    assert closura.assert_correct(right, cases=350, max_size=6, case_timeout=60, **options).passed
    [fault] = closura.audit(wrong, cases=3000, fail_fast=True, **options).faults
    assert fault.kind == "not-optimal"
    assert closura.check(fault.instance, fault.to_dict()["expected"], notion="weak")
    exec(re.sub("solver='.*?'", "wrong", fault.test), names := {"wrong": wrong})
    with pytest.raises(AssertionError, match="not-optimal"):
        names["test_not_optimal"]()


@pytest.mark.parametrize(
    "options",
    [
        {"ratio": 2},
        {"ratio": "1/2", "objective": "regret"},
        {"objective": "size", "doctor_optimal": True},
    ],
)
def test_impossible_promises_are_refused(options):
    with pytest.raises(closura.InputError):
        closura.audit(propose, **options)


@pytest.mark.slow
def test_everyone_is_to_be_housed():
    def right(instance):
        return answer.matching if (answer := closura.solve(instance)).envy_free else None

    options = {"problem": "envy-free-complete", "cases": 400}
    assert closura.audit(right, **options).passed
    assert closura.audit(right, doctor_optimal=True, **options).passed
    assert closura.audit(closura.solve, **options).passed
    assert {fault.kind for fault in closura.audit(lambda _: [], **options).faults} == {"missed"}


@pytest.mark.parametrize("bug", quick_and_slow(buggy.LARGE, ["seats in a byte"]))
def test_bugs_that_need_a_large_market(bug, tmp_path, monkeypatch):
    monkeypatch.setattr("closura.auditing.diagnosis.SHRINK_SECONDS", 3)
    options = buggy.LARGE_SCOPE | {"cases": 600, "fail_fast": True, "large_cases": tmp_path}
    [fault] = closura.audit(buggy.LARGE[bug], **options).faults
    assert len(str(fault).splitlines()) <= 150
    assert len(str(fault)) < 6000
    if len(fault.instance.doctors) > 30:
        assert closura.load(fault.file) == fault.instance
        assert fault.file in fault.replay


@pytest.mark.slow
def test_a_slow_solver_is_not_said_to_hang(monkeypatch):
    monkeypatch.setattr("closura.auditing.diagnosis.SHRINK_SECONDS", 6)

    def solver(instance):
        time.sleep(max(0, len(instance["doctors"]) - 60) / 150)
        return propose(instance)

    report = closura.audit(solver, problem="strict", max_size=400, cases=150, case_timeout=1.2)
    assert (report.passed, report.slow_at) == (True, 400)


def test_a_solver_runs_in_an_environment_without_closura(tmp_path, write, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv.create(tmp_path / "bare")
    source = (
        "import importlib.util, json\n"
        "assert not importlib.util.find_spec('closura')\n"
        "def solve(instance):\n"
        "    return json.loads('')\n"
    )
    solver = f"{write('own.py', source)}:solve"
    [fault] = closura.audit(solver, python=tmp_path / "bare", cases=9).faults
    assert "JSONDecodeError in solve" in fault.explanation
    assert "own.py, line 4" in fault.explanation
    assert "--python" in fault.replay


def test_crashes_of_programs_are_told_apart_and_cut_at_whole_lines():
    def java(place):
        return f"Exception in thread main java.lang.NullPointerException\n at S.f(S.java:{place})\n"

    noise = "".join(f"line {number} of the log\n" for number in range(2000))
    first, second = (crash(1, (noise + java(place)).encode()) for place in (7, 8))
    assert first.signature == crash(1, java(7).encode()).signature != second.signature
    assert set(str(first).splitlines()[2:]) <= set((noise + java(7)).splitlines())


def test_a_checker_is_told_the_right_verdict():
    [fault] = closura.audit(lambda *_: True, role="checker", fail_fast=True).faults
    assert "A right answer: false" in str(fault)
    assert json.dumps(fault.to_dict()["right_verdict"]) == "false"


@pytest.mark.slow
def test_one_bug_in_large_markets_of_several_shapes_is_one_fault():
    def solver(instance):
        kept = set(list(instance["doctors"])[:100])
        return [pair for pair in propose(instance) if pair[0] in kept]

    [fault] = closura.audit(solver, problem="strict", max_size=150, cases=170).faults
    assert (len(fault.instance.doctors), fault.depends_on[-1]) == (101, "the size of the market")


def test_crashes_in_an_installed_package_are_told_apart_by_its_own_frames(tmp_path, write):
    (site := tmp_path / "site-packages").mkdir()
    (site / "published.py").write_text(
        "import networkx\n"
        "def solve(instance):\n"
        "    if len(instance['doctors']) == 1:\n"
        "        return inner({})\n"
        "    return networkx.Graph().edges[0, 1] if len(instance['doctors']) == 2 else {}[1]\n"
        "def inner(table):\n"
        "    return table[0]\n"
    )
    adapter = f"import sys; sys.path.append({str(site)!r}); import published\n"
    adapter += "def solve(instance):\n    return published.solve(instance)\n"
    faults = closura.audit(f"{write('adapter.py', adapter)}:solve", cases=9).faults
    places = [re.search(r"KeyError in (\w+) \((.*?)\)", f.explanation).groups() for f in faults]
    assert sorted(places) == [("inner", "published.py, line 7"), ("solve", "published.py, line 5")]
    assert all("adapter.py, line 3" in fault.explanation for fault in faults)


def test_one_slip_is_one_fault_without_the_trigger_that_was_disproved():
    report = closura.audit(buggy.nowhere_is_last, problem="strict", capacities=True, cases=600)
    [fault] = [fault for fault in report.faults if fault.kind == "not-a-matching"]
    assert "more doctors than hospitals" not in fault.depends_on


def test_a_bug_that_needs_only_more_agents_stays_apart():
    def solver(instance):
        is_shared = instance["doctors"].keys() & instance["hospitals"]
        return None if is_shared or len(instance["doctors"]) > 6 else propose(instance)

    assert len(closura.audit(solver, cases=300, **WEAK).faults) == 2


@pytest.mark.slow
def test_solvers_with_one_bug_have_few_faults_each():
    reports = [
        closura.audit(flawed(f), problem=problem, cases=3000) for f, problem in FLAWS.items()
    ]
    assert sum(len(report.faults) for report in reports) <= 1.2 * sum(not r for r in reports)


def test_an_unsolvable_minimum_comes_with_a_solvable_one():
    [fault] = closura.audit(propose, problem="no-closures", cases=60).faults[:1]
    assert not closura.stable_matchings(fault.instance)
    solvable = fault.solvable_instance
    assert closura.stable_matchings(solvable) and len(list(solvable.edges())) <= 4
    assert not closura.check(solvable, propose(fault.to_dict()["solvable_instance"]))
    assert "where there is a stable matching" in str(fault)
