import json
import os
import signal
from functools import partial
from importlib.metadata import version

import pytest
from distributed import LocalCluster

import closura
from closura.generating import sweeps
from closura.running.workers import Workers
from closura_spec.enumeration import small_instances


def sweep(**options):
    ids = "lemma-7", "lemma-14"
    return closura.check_lemmas(
        *ids, methods=["exhaustive"], size=(3, 2), as_printed=True, **options
    )


@pytest.fixture(scope="module")
def local():
    return sweep()


def test_results_do_not_depend_on_the_number_of_workers(local):
    assert [result.status for result in local] == ["holds", "refuted"]
    assert sweep(jobs=2) == local


def test_a_sweep_resumes_after_an_interruption(local, tmp_path):
    shares = []

    def interrupt(_, share):
        if share > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep(resume=tmp_path / "state.json", progress=interrupt)
    assert (
        sweep(resume=tmp_path / "state.json", progress=lambda _, share: shares.append(share))
        == local
    )
    assert min(shares) > 0.3
    with pytest.raises(closura.InputError, match="another sweep"):
        sweep(resume=tmp_path / "state.json", drop=["R4"])


def test_a_checkpoint_depends_on_the_code_and_not_on_the_release(tmp_path, monkeypatch):
    options = {"methods": ["exhaustive"], "size": (2, 1), "resume": tmp_path / "state.json"}
    first = closura.check_lemmas("lemma-7", **options)
    state = json.loads(options["resume"].read_text())
    assert version("closura") not in ("1.0.0", *state.values())
    del state["code"]
    options["resume"].write_text(json.dumps(state | {"closura": "1.0.0"}))
    assert closura.check_lemmas("lemma-7", **options) == first
    (tmp_path / "sweeping.py").write_text("CLASSES_PER_SHARD = 7")
    monkeypatch.setattr(sweeps, "__file__", str(tmp_path / "sweeping.py"))
    with pytest.raises(closura.InputError, match="other code"):
        closura.check_lemmas("lemma-7", **options)


def test_a_sweep_that_misses_instances_is_not_believed(monkeypatch):
    real = small_instances.graph_classes
    monkeypatch.setattr(small_instances, "graph_classes", lambda *size: real(*size)[:-1])
    with pytest.raises(closura.SelfCheckError, match="covered"):
        sweep()


def test_a_lost_local_worker_costs_nothing(tmp_path):
    def task(number):
        if number == 5 and not (tmp_path / "lost").exists():
            (tmp_path / "lost").touch()
            os._exit(1)
        return number

    assert list(Workers(jobs=2).run(partial(task, n) for n in range(40))) == list(range(40))


def test_a_task_that_always_kills_its_worker_is_given_up():
    with pytest.raises(closura.Undecided):
        list(Workers(jobs=2).run([partial(os._exit, 1)]))


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker_gives_the_local_result(local, monkeypatch):
    monkeypatch.setattr(sweeps, "CLASSES_PER_SHARD", 100)
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(
        n_workers=2, threads_per_worker=1, worker_dashboard_address="127.0.0.1:0", **options
    ) as cluster:
        victims = [cluster.workers[0].pid]

        def kill_one(_, share):
            if victims and share > 0.01:
                os.kill(victims.pop(), signal.SIGKILL)

        assert sweep(scheduler=cluster.scheduler_address, progress=kill_one) == local
    assert not victims


def test_a_changed_conjecture_does_not_resume(tmp_path):
    def at_most(count):
        conjecture = closura.Conjecture("few", lambda i: len(closura.stable_matchings(i)) <= count)
        options = {"methods": ["exhaustive"], "size": (2, 1), "resume": tmp_path / "state.json"}
        return closura.check_lemmas(conjecture, **options)[0].status

    assert at_most(9) == at_most(9) == "holds"
    with pytest.raises(closura.InputError, match="another sweep"):
        at_most(0)
