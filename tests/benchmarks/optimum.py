"""The largest weakly stable matching, beside pyhrtc: `python -m tests.benchmarks.optimum`."""

import os
import signal
import subprocess
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import closura
from closura.auditing.asking.peers import PEERS, pyhrtc_model
from tests.benchmarks.measuring import table
from tests.benchmarks.real_markets import public_markets, saved, solved

SECONDS = 60
GENERATED = {
    "100 one to one": {"size": 100, "list_length": 4, "classes": 3, "ties": 0.4},
    "300 one to one": {"size": 300, "list_length": 3, "classes": 4, "ties": 0.2},
    "1,000 one to one": {"size": 1000, "list_length": 5, "classes": 2, "ties": 0.7},
    "200 doctors, 5 seats": {"size": 200, "seats": 5, "list_length": 4, "classes": 5},
    "600 doctors, 12 seats": {
        "size": 600,
        "seats": 12,
        "list_length": 5,
        "classes": 8,
        "ties": 0.1,
    },
}


def integer_program(path):
    """Print what CBC, pyhrtc's default solver, has reached when the time is up."""
    import pulp

    def run(doctors, hospitals, seats, _):
        (model := pyhrtc_model(doctors, hospitals, seats)).build_model()
        left = max(1, SECONDS - (perf_counter() - began))
        pulp.LpProblem.solve(model, pulp.PULP_CBC_CMD(msg=False, timeLimit=left))
        size = round(sum(variable.varValue or 0 for variable in model.variables()))
        if model.sol_status == pulp.LpSolutionOptimal:
            print(f"{size}, optimal in {perf_counter() - began:.1f} s")
        elif model.sol_status == pulp.LpSolutionIntegerFeasible:
            print(size)

    began = perf_counter()
    replace(PEERS["pyhrtc"], run=run).load("weak")(closura.load(path).to_dict())


def peer(path):
    words = [sys.executable, "-m", __spec__.name, path]
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as child:
        try:
            return child.communicate(timeout=SECONDS + 10)[0].strip() or "no matching"
        except subprocess.TimeoutExpired:
            os.killpg(child.pid, signal.SIGKILL)
            return "no matching"


def ours(path, seconds):
    flags = "--notion", "weak", "--largest", "--timeout", seconds
    time, memory, answer, _ = solved(path, *flags, cap=2000, repeat=1)
    (standing,) = answer["objectives"]
    if answer["status"] == "stable":
        return f"{standing['value']:,}, optimal in {time:.1f} s"
    return f"{standing['value']:,} of at most {standing['bound']:,} ({time:.1f} s, {memory:.0f} MB)"


def main(folder):
    def markets():
        yield from public_markets(folder)
        yield from ((name, saved(folder, seed=2026, **shape)) for name, shape in GENERATED.items())

    row = table(
        "Market",
        "Deferred acceptance",
        "Closura, 1 s",
        f"Closura, {SECONDS} s",
        f"pyhrtc, {SECONDS} s",
    )
    for name, path in markets():
        first = len(closura.solve(closura.load(path), notion="weak").matching)
        row(name, first, ours(path, 1), ours(path, SECONDS), peer(path))
    path = saved(folder, size=20_000, seats=100, classes=5, ties=0.2)
    first = len(closura.solve(closura.load(path), notion="weak").matching)
    print(f"\n20,000 doctors in 10 s: {ours(path, 10)}; deferred acceptance places {first:,}.")


if __name__ == "__main__":
    warnings.simplefilter("ignore", closura.InputWarning)
    with TemporaryDirectory() as scratch:
        integer_program(sys.argv[1]) if sys.argv[1:] else main(Path(scratch))
