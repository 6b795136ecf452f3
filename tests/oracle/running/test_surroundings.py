"""Closura among other threads, many open files, ignored signals and failing clusters."""

import json
import subprocess
import sys
import time

import pytest


def run(code, **options):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=100, **options
    )


def test_ctrl_c_in_a_sat_search_beside_another_thread():
    code = """
import os, signal, subprocess, threading, time
from pysat.examples.genhard import PHP
from pysat.solvers import Cadical195
from closura_impl.sat import cadical
from closura_impl.processes.deadline import Deadline
signal.signal(signal.SIGINT, signal.default_int_handler)
cadical.CONFLICTS_PER_SLICE = 30_000
threading.Thread(target=time.sleep, args=[99], daemon=True).start()
subprocess.Popen(["sh", "-c", f"sleep 0.5; kill -INT {os.getpid()}"])
try:
    cadical._satisfiable(Cadical195(bootstrap_with=PHP(14).clauses), Deadline(60))
except KeyboardInterrupt:
    print("stopped")
"""
    done = run(code)
    assert (done.returncode, done.stdout) == (0, "stopped\n")


@pytest.mark.parametrize(
    "setting",
    [
        "resource.setrlimit(resource.RLIMIT_NOFILE, (2048, 2048)); "
        "files = [open(os.devnull) for _ in range(1100)]",
        "signal.signal(signal.SIGCHLD, signal.SIG_IGN)",
    ],
)
def test_an_audit_in_an_unusual_caller(setting):
    code = (
        f"import closura, os, resource, signal; {setting}; "
        "print(closura.audit(lambda _: os._exit(7), cases=2).faults[0].explanation); "
        "market = next(closura.generate(size=700, ties=0.3)); "
        "print(closura.solve(market, method='z3', timeout=1).notion)"
    )
    assert run(code).stdout == "The solver exited with status 7.\nstrong\n"


def test_hypothesis_leaves_nothing_in_the_folder(tmp_path, write):
    source = (
        "import closura\nwrong = closura.Conjecture('c', lambda market: len(market.doctors) < 3)"
    )
    write("mine.py", source)
    code = (
        "import closura, mine; closura.audit(lambda _: None, cases=9); "
        "print(closura.check_lemmas(mine.wrong, methods=['random'])[0].status)"
    )
    assert run(code, cwd=tmp_path).stdout == "refuted\n"
    assert not (tmp_path / ".hypothesis").exists()


@pytest.fixture
def cluster(request, tmp_path):
    """The scheduler's process and address."""
    common = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    file = tmp_path / "scheduler.json"
    common += "--scheduler-file", file
    roles = [
        ("scheduler", "--port", "0"),
        *[("worker", "--no-nanny", "--nthreads", "1")] * request.param,
    ]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{role}", *common, *more], cwd=tmp_path
        )
        for role, *more in roles
    ]
    for _ in range(600):
        if file.exists() and file.read_text().rstrip().endswith("}"):
            break
        time.sleep(0.1)
    yield processes[0], json.loads(file.read_text())["address"]
    for process in processes:
        process.kill()
        process.wait()


def audit_on(cluster, *more):
    words = [
        "audit",
        "--solver",
        "closura:solve",
        "--scheduler",
        cluster[1],
        "--json",
    ]
    return subprocess.Popen(
        [sys.executable, "-m", "closura", *words, *more],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


@pytest.mark.slow
@pytest.mark.parametrize("cluster", [0], indirect=True)
def test_a_cluster_with_no_workers_is_not_waited_for(cluster):
    output, errors = (
        process := audit_on(cluster, "--time", "5", "--problem", "strict")
    ).communicate(timeout=60)
    assert (process.returncode, "has no workers" in errors) == (3, True)
    assert "had no workers" in json.loads(output)["stopped"]


@pytest.mark.parametrize("cluster", [1], indirect=True)
@pytest.mark.slow
def test_a_lost_scheduler_leaves_what_was_found(cluster):
    process = audit_on(cluster, "--time", "200")
    assert any("cases" in line for line in process.stderr)
    cluster[0].kill()
    report = json.loads(process.communicate(timeout=100)[0])
    assert (process.returncode, report["cases"] > 0) == (3, True)
    assert "was lost" in report["stopped"]
