"""Closura is a good guest in a process that has threads and children of its own."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
from functools import partial

import psutil
import pytest
from distributed import Client, LocalCluster

import closura
from closura.running.workers import Workers
from closura_impl.processes import isolation
from closura_impl.processes.deadline import OutOfTime
from tests.markets import ROOT, VECTORS
from tests.oracle.running import guest


def python(code):
    ran = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, timeout=200
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def test_every_kind_of_work_in_four_threads():
    printed = python("from tests.oracle.running import guest; guest.main()")
    assert printed == f"True {[['holds'] * 3, [[], ['unstable']]]}\n"


@pytest.mark.slow
def test_every_kind_of_work_on_a_dask_worker_with_its_default_threads():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
        assert os.cpu_count() == 1 or sum(client.nthreads().values()) > 1
        futures = [client.submit(kind, pure=False) for kind in guest.KINDS * 2]
        assert client.gather(futures) == [kind() for kind in guest.KINDS] * 2
        names, methods = ("lemma-4", "lemma-7", "rule-cut"), ("bounded", "all-sizes")
        results = closura.check_lemmas(*names, methods=methods, scheduler=cluster.scheduler_address)
        assert {result.status for result in results} == {"holds"}


SLOW_IMPORT = """
import sys, threading, time, closura
from importlib.machinery import PathFinder
from closura_impl.processes import isolation
from tests.markets import VECTORS

class Slow:
    def find_spec(self, name, path, target=None):
        if name == %r and threading.current_thread().name == "other":
            spec = PathFinder.find_spec(name, path)
            load = spec.loader.exec_module
            spec.loader.exec_module = lambda module: (began.set(), time.sleep(2), load(module))
            return spec

isolation.LARGE, began = 0, threading.Event()
sys.meta_path.insert(0, Slow())
threading.Thread(target=lambda: __import__(%r), name="other").start()
began.wait()
"""


def test_a_child_never_waits_for_an_import_in_another_thread():
    prelude = SLOW_IMPORT % ("colorsys", "colorsys")
    work = "lambda: __import__('colorsys').__name__"
    solve = (
        f"print(isolation.once_apart(VECTORS['rotating-three'], {work}, isolation.Deadline(20)))"
    )
    assert python(prelude + solve) == "colorsys\n"
    solver = "lambda i: __import__('colorsys') and closura.solve(closura.Instance(**i))"
    assert python(f"{prelude}print(closura.audit({solver}, cases=3).faults)") == "()\n"


@pytest.mark.parametrize("has_fork", [True, False])
def test_an_overrunning_solver_is_stopped_beside_a_thread(has_fork, monkeypatch):
    monkeypatch.setattr(isolation, "LARGE", 0)
    if has_fork:
        monkeypatch.setattr(os, "fork", lambda: pytest.fail("it forked"))
    else:
        monkeypatch.delattr(os, "fork")
    before, done = psutil.Process().children(), threading.Event()
    threading.Thread(target=done.wait, daemon=True).start()
    instance = VECTORS["rotating-three"]
    assert isolation.once_apart(instance, os.getpid, isolation.Deadline()) != os.getpid()
    with pytest.raises(OutOfTime):
        isolation.once_apart(instance, partial(time.sleep, 600), isolation.Deadline(0.5))
    done.set()
    assert psutil.Process().children() == before


def test_jobs_leave_the_callers_children_alone():
    own = multiprocessing.get_context("spawn").Process(target=time.sleep, args=[60])
    for _ in Workers(jobs=2).run([int]):
        own.start()
    assert own.is_alive()
    own.kill()


def test_jobs_work_inside_a_pool():
    sweep = partial(closura.check_lemmas, methods=["exhaustive"], size=(2, 1), jobs=2)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(sweep, ["lemma-7"])[0].status == "holds"


def test_the_commands_need_no_module_that_windows_lacks():
    code = """
import os, sys
sys.modules.update(dict.fromkeys(["resource", "fcntl", "termios", "pwd", "grp"]))
del os.fork
from closura.cli import commands
from closura.cli.outcome import run
print(run(commands, ["--help"]), run(commands, ["audit", "--solver", "closura:solve"]))
"""
    assert python(code).endswith("0 2\n")
