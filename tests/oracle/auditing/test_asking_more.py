"""Seats in every tier, sweeps, one-sided lists, costs, and other formats and environments."""

import json
import shlex
import subprocess
import sys
import venv
import warnings
from itertools import islice
from pathlib import Path

import pytest

import closura
from closura.generating.mix import FAMILIES
from closura.generating.scope import Scope
from closura.running.imports import import_named
from closura_spec.enumeration import small_instances
from tests import buggy
from tests.buggy import WEAK, propose
from tests.flawed import flawed, right
from tests.markets import EXAMPLES, VECTORS
from tests.speeds import quick_and_slow


@pytest.mark.parametrize("family", FAMILIES)
def test_every_generator_has_several_seats(family):
    markets = list(islice(closura.generate(family=family, capacities=True, size=12), 20))
    assert sum(max(m.capacities.values(), default=1) > 1 for m in markets) >= 5
    assert max(len(side) for m in markets for side in (m.doctors, m.hospitals)) <= 12


def test_the_tiny_cases_vary_the_seats():
    def one_seat(instance):
        return propose(instance, seats=lambda seats: min(seats, 1))

    options = {"capacities": True, "known_failures": ["vector/*"], "fail_fast": True}
    [fault] = closura.audit(one_seat, **WEAK, **options).faults
    assert fault.case.startswith("tiny/")


@pytest.mark.slow
def test_algmatchs_residents_fail_with_capacities_too():
    options = {"peer": "algmatch-hrt-residents", "capacities": True, "fail_fast": True}
    assert sum(not closura.audit(cases=3000, seed=n, **options).passed for n in range(10)) >= 9


@pytest.mark.parametrize("problem", ["no-closures", "separated"])
def test_a_sweeps_classes_sum_to_the_labelled_count(problem):
    report = closura.audit(right("separated"), problem=problem, sweep=(2, 2))
    labelled = {
        f"{d}x{h}": sum(map(Scope(problem=problem).admits, small_instances.labelled(d, h)))
        for d in (1, 2)
        for h in (1, 2)
    }
    covered = report.to_dict()["sweep"]["covered"]
    assert {size: own["labelled"] for size, own in covered.items()} == labelled
    assert report.passed and report.cases == sum(own["classes"] for own in covered.values())
    assert f"every instance up to 2x2 ({problem})" in str(report)


def test_a_sweep_finds_a_flaw_and_varies_the_seats():
    report = closura.audit(flawed("never-blocked"), problem="no-closures", sweep=(3, 2))
    assert report.faults and report.faults[0].case.startswith("sweep/")
    report = closura.audit(propose, problem="strict", capacities=True, sweep=(2, 1))
    assert report.sweep["covered"]["2x1"]["labelled"] == 3 * 5


def test_the_seed_renames_a_sweep(tmp_path):
    def solver(instance):
        with (tmp_path / "seen").open("a") as file:
            print(instance, file=file)
        return propose(instance)

    for seed in 0, 0, 1:
        count = closura.audit(solver, sweep=(2, 2), seed=seed, **WEAK).cases
    lines = (tmp_path / "seen").read_text().splitlines()
    assert lines[:count] == lines[count : 2 * count] != lines[2 * count :]


@pytest.mark.parametrize("limit", [("--cases", 30), ("--time", 0)])
def test_an_unfinished_sweep_is_undecided(limit, cli):
    ran = cli("audit", "--solver", "closura:solve", "--sweep", "2x3", *limit)
    assert (ran.status, "is unfinished" in ran.out) == (3, True)


@pytest.mark.slow
def test_a_sweep_does_not_depend_on_the_workers():
    options = {"problem": "separated", "sweep": (2, 3)}
    alone, shared = (
        closura.audit(flawed("critical-though-closable"), jobs=jobs, **options) for jobs in (1, 2)
    )
    assert alone.faults and alone.to_dict() == shared.to_dict()


def cleaning(instance):
    with warnings.catch_warnings(action="ignore"):
        return closura.solve(instance, notion="weak")


def test_one_sided_lists_are_sent_shown_and_replayed():
    assert closura.audit(buggy.trusts_the_doctors, cases=200, **WEAK).passed
    assert closura.audit(cleaning, one_sided=True, cases=400, **WEAK).passed
    solver = "tests.buggy:trusts_the_doctors"
    [fault] = closura.audit(solver, one_sided=True, fail_fast=True, **WEAK).faults
    lists = fault.to_dict()["instance"]
    assert (lists["doctors"], lists["hospitals"]) == ({"a": [["x"]]}, {"x": []})
    assert (fault.kind, "does not return" in fault.depends_on[0]) == ("not-a-matching", True)
    assert subprocess.run(fault.replay, shell=True, capture_output=True).returncode == 1
    exec(fault.test, names := {})
    with pytest.raises(AssertionError, match="do not both list each other"):
        names["test_not_a_matching"]()


def test_one_sided_lists_keep_to_the_problem():
    def solver(instance):
        assert buggy.longest_tie(instance, "doctors", "hospitals") < 2
        assert not buggy.has_empty_list(instance)
        return cleaning(instance)

    assert closura.audit(solver, problem="strict", non_empty=True, one_sided=True, cases=300).passed
    with pytest.raises(closura.InputError, match="one-sided"):
        closura.audit(solver, complete=True, one_sided=True)


@pytest.mark.parametrize("name", quick_and_slow(["sex_equal", "generous", "greedy"], ["sex_equal"]))
def test_a_cost_is_a_promise(name):
    cost = f"{EXAMPLES}/costs.py:{name}"
    options = {"problem": "strict", "cases": 200, "max_size": 6, "fail_fast": True}
    function = import_named(cost)
    assert closura.audit(lambda i: closura.solve(i, cost=function), cost=function, **options).passed
    [fault] = closura.audit(propose, cost=cost, **options).faults
    assert (fault.kind, f"--cost {cost}" in fault.replay) == ("not-optimal", True)
    lists, said = fault.instance.to_dict(), fault.reply["matching"]
    assert function(lists, sorted(fault.expected.matching)) < function(lists, said)


def test_the_partition_format_is_written_and_read_back(cli, write):
    for instance in islice(closura.generate(problem="no-closures", capacities=True, size=5), 20):
        text = cli(
            "convert", write("m.json", instance.to_dict()), "--to", "partition", "-o", "-"
        ).out
        assert text.startswith("@PartitionA") and closura.load(write("m.txt", text)) == instance
    spaced = write("m.json", {"doctors": {"a b": []}, "hospitals": {}})
    assert "--drop names" in cli("convert", spaced, "--to", "partition", "-o", "-").err


def test_a_command_gets_partitions_and_may_print_ranks():
    code = (
        "import sys, closura; market = closura.load(sys.argv[1], format='partition'); "
        "[print(f'{d},{h},1') for d, h in sorted(closura.solve(market).matching)[%d:]]"
    )
    options = {"file_format": "partition", "instances": [VECTORS["shared-names"]], "time": 1}
    commands = (shlex.join([sys.executable, "-c", code % lost, "{}"]) for lost in (0, 1))
    faults = [closura.audit(command=command, **options).faults for command in commands]
    assert [[fault.kind for fault in own] for own in faults] == [[], ["unstable"]]


def test_a_peer_runs_in_its_own_environment(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv.create(tmp_path / "own")
    options = {"peer": "algmatch-smt-men", "python": tmp_path / "own", "cases": 9}
    with pytest.raises(closura.InputError, match="No module named 'algmatch'"):
        closura.audit(**options)
    [site] = tmp_path.glob("own/lib/*/site-packages")
    Path(site, "algmatch.py").write_text("def SMT(**_):\n    raise OSError('this copy')\n")
    [fault] = closura.audit(**options).faults
    assert "OSError in SMT (algmatch.py, line 2): this copy" in fault.explanation
    assert json.dumps(fault.to_dict()) and "--python" in fault.replay


def test_a_python_that_is_too_old_is_refused(monkeypatch):
    monkeypatch.setattr("closura.auditing.plan.OLDEST_PYTHON", (3, 99))
    with pytest.raises(closura.InputError, match=r"needs Python 3\.99"):
        closura.audit("closura:solve", python=sys.executable)
