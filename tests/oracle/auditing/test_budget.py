"""How the time is shared out. `tests.benchmarks.auditor` measures that it is kept to."""

import time

import closura
from closura.auditing.sources import Stream
from tests import buggy
from tests.buggy import WEAK, propose


def test_the_tiers_take_turns_once_a_fault_is_known():
    solver = buggy.with_bugs(["index", "key elsewhere"])
    report = closura.audit(solver, cases=120, **WEAK)
    assert len(report.faults) == 2
    assert 50 < report.coverage["sources"]["tiny"] + report.coverage["sources"]["vector"] < 70


def test_taking_turns_loses_and_repeats_no_case():
    stream = Stream(None)
    stream.fixed = [None] * 7
    for mixed_from in None, *range(9):
        sources = [stream._source(place, mixed_from) for place in range(20)]
        assert sorted(sources) == [(False, n) for n in range(13)] + [(True, n) for n in range(7)]


def test_a_report_says_when_the_generators_hardly_ran():
    few, enough = (str(closura.audit(propose, cases=n, problem="strict")) for n in (20, 400))
    assert ("hardly ran" in few, "hardly ran" in enough) == (True, False)


def test_progress_never_runs_backwards():
    shares = []
    solver = buggy.with_bugs(["index", "none if shared"])
    closura.audit(solver, cases=600, progress=lambda _, share: shares.append(share), **WEAK)
    assert len(shares) > 2 and shares == sorted(shares) and shares[0] < 0.5


def test_a_wait_that_the_time_limit_cuts_short_is_no_pass(monkeypatch):
    def solver(instance):
        time.sleep(60 * (len(instance["doctors"]) == 2))
        return propose(instance)

    budget = "closura.auditing.asking.budget"
    monkeypatch.setattr(f"{budget}.GRACE", -28)
    report = closura.audit(solver, time=20, case_timeout=30, problem="strict")
    assert (report.passed, report.faults, "wait of" in report.stopped) == (False, (), True)
