"""How well the audit finds faults: `python -m tests.benchmarks.auditor [PART …]`."""

import json
import os
import shlex
import subprocess
import sys
from functools import partial
from inspect import getsource
from itertools import islice, product
from pathlib import Path
from statistics import median
from subprocess import check_output
from tempfile import TemporaryDirectory

import closura
from closura.auditing.asking.peers import PEERS
from tests import buggy
from tests.benchmarks.measuring import table, timed
from tests.flawed import FLAWS, flawed
from tests.markets import ROOT

MOST = 10_000


def cases_to_catch(solver, cases):
    for number, (instance, stable) in enumerate(cases, start=1):
        reply = solver(instance.to_dict())
        if stable if reply is None else not closura.check(instance, reply):
            return f"{number:,}"
    return f"not in {MOST:,}"


def flaws():
    row = table("Flaw", "Audit", "Seconds", "Aimed generators alone", "Uniform sampling")
    streams = {
        (problem, family): [
            (instance, closura.solve(instance).status == "stable")
            for instance in islice(closura.generate(problem=problem, family=family), MOST)
        ]
        for problem, family in product(set(FLAWS.values()), (None, "uniform"))
    }
    for flaw, problem in FLAWS.items():
        run = partial(closura.audit, flawed(flaw), problem=problem, time=20, fail_fast=True)
        seconds, report = timed(run, repeat=1)
        alone = (cases_to_catch(flawed(flaw), streams[problem, f]) for f in (None, "uniform"))
        row(flaw, f"{report.cases:,}" if report.faults else "**missed**", f"{seconds:.1f}", *alone)


_THROUGHPUT = """
import closura, sys, time
sys.path.append(sys.argv[3])
from tests.flawed import right
solver = right("separated") if sys.argv[1] == "right" else lambda _: None
options = dict(problem="no-closures", max_size=int(sys.argv[2]), known_failures=["missed"])
closura.audit(solver, cases=9, **options)
start = time.perf_counter()
closura.audit(solver, cases=10_000, **options)
print(10_000 / (time.perf_counter() - start))
"""


def throughput():
    """Beside the Closura of the Python that CLOSURA_PEER names, such as an earlier release."""
    pythons = [sys.executable, *filter(None, [os.environ.get("CLOSURA_PEER")])]
    row = table("Solver", "Most a side", "Cases a second", *["The peer's"][: len(pythons) - 1])
    for solver, size in product(("right", "always none"), ("8", "60")):
        runs = [
            [
                float(check_output([python, "-I", "-c", _THROUGHPUT, solver, size, ROOT]))
                for python in pythons
            ]
            for _ in range(2)
        ]
        row(solver, size, *(f"{max(column):,.0f}" for column in zip(*runs, strict=True)))


def mixtures():
    row = table("Bugs", "Seeds of 10 that show all", "Most faults", "Most seconds")
    for names in buggy.MIXTURES:
        run = partial(closura.audit, buggy.with_bugs(names), notion="weak", time=25)
        runs = [timed(partial(run, seed=seed), repeat=1) for seed in range(10)]
        complete = sum(buggy.shown(names, report) >= set(names) for _, report in runs)
        most = max(len(report.faults) for _, report in runs)
        row(", ".join(names), complete, most, f"{max(seconds for seconds, _ in runs):.0f}")


def promises():
    row = table("Flaw", "Fault", "Cases", "Seconds with shrinking", "Pairs", "Lines")
    solvers = {name: (wrong, options) for name, (options, _, wrong) in buggy.PROMISES.items()}
    solvers |= {name: (wrong, buggy.LARGE_SCOPE) for name, wrong in buggy.LARGE.items()}
    for name, (solver, options) in solvers.items():
        seconds, report = timed(
            partial(closura.audit, solver, time=20, fail_fast=True, **options), 1
        )
        [fault] = report.faults
        pairs, lines = len(list(fault.instance.edges())), len(str(fault).splitlines())
        row(name, fault.kind, report.cases, f"{seconds:.1f}", pairs, lines)


def seeds():
    row = table("Peer", "Found, of 10 seeds", "Seconds with shrinking: median, most", "Pairs")
    for peer in "algmatch-hrt-residents", "algmatch-hrt-hospitals":
        run = partial(closura.audit, peer=peer, time=30, fail_fast=True)
        runs = [timed(partial(run, seed=seed), repeat=1) for seed in range(10)]
        faults = [fault for _, report in runs for fault in report.faults]
        assert all(f.kind == "missed" and closura.stable_matchings(f.instance) for f in faults)
        times, sizes = [s for s, _ in runs], sorted(len(list(f.instance.edges())) for f in faults)
        row(peer, len(faults), f"{median(times):.1f}, {max(times):.1f}", ", ".join(map(str, sizes)))


def seats():
    row = table("Peer, with `--capacities --cases 3000`", "Found, of 10 seeds")
    for peer in "algmatch-hrt-residents", "algmatch-hrt-hospitals":
        run = partial(closura.audit, peer=peer, capacities=True, cases=3000, fail_fast=True)
        row(peer, sum(bool(run(seed=seed).faults) for seed in range(10)))


def one_bug():
    solvers = [(flawed(flaw), {"problem": problem}) for flaw, problem in FLAWS.items()]
    solvers.append((buggy.nowhere_is_last, {"problem": "strict", "capacities": True}))
    counts = [len(closura.audit(own, cases=5000, **options).faults) for own, options in solvers]
    table("Solvers", "Caught", "Faults")(len(counts), sum(map(bool, counts)), sum(counts))


_HANGS = """
import os, sys, time
time.sleep({start})
{helpers}
def solve(instance):
    while {hangs} and longest_tie(instance, "hospitals") > 1:
        pass
    if len(instance["doctors"]) > 7 and instance["closable"]:
        os.kill(os.getpid(), 11)
    return propose(instance)
if __name__ == "__main__":
    import json
    print(json.dumps(solve(json.load(open(sys.argv[1])))))
"""


def command_line(*words):
    """The seconds of a whole run, and its report."""
    command = [sys.executable, "-m", "closura", "audit", "--json", *words]
    seconds, done = timed(partial(subprocess.run, command, capture_output=True), repeat=1)
    return seconds, json.loads(done.stdout)


def budget():
    row = table("With `--time 20`", "Seconds", "Cases", "Generated", "Faults")
    for hangs, start, is_one_shot in (1, 0, 0), (1, 1, 0), (0, 1, 1), (1, 0, 1), (1, 1, 1):
        with TemporaryDirectory() as folder:
            path = Path(folder, "solver.py")
            helpers = "".join(map(getsource, (buggy.ties, buggy.longest_tie, buggy.propose)))
            path.write_text(_HANGS.format(helpers=helpers, start=start, hangs=hangs))
            named = "--command", shlex.join([sys.executable, str(path), "{}"])
            named = named if is_one_shot else ("--solver", f"{path}:solve")
            words = "--notion", "weak", "--time", "20", "--large-cases", folder
            seconds, report = command_line(*named, *words)
        sources = report["coverage"]["sources"]
        generated = report["cases"] - sources.get("tiny", 0) - sources["vector"]
        label = ["a command for each file" if is_one_shot else "a function", f"{start} s to start"]
        kinds = ", ".join(fault["kind"] for fault in report["faults"])
        row(
            ", ".join(label + ["a hang"] * hangs),
            f"{seconds:.1f}",
            report["cases"],
            generated,
            kinds,
        )


def sweeps():
    row = table("Sweep", "Seconds", "Classes", "Labelled")
    words = "--solver", "tests.buggy:propose", "--notion", "weak", "--problem", "no-closures"
    for size, jobs in ("2x3", "1"), ("3x2", "1"), ("3x2", "2"):
        seconds, report = command_line(*words, "--sweep", size, "--jobs", jobs)
        last = report["sweep"]["covered"][size]
        row(f"{size}, {jobs} jobs", f"{seconds:.1f}", last["classes"], last["labelled"])


def confirmed(fault, notion):
    """A fault and its size, after brute force has agreed."""
    stable = closura.stable_matchings(fault.instance, notion)
    if fault.reply is not None and fault.kind != "not-optimal":
        said = fault.reply["matching"]
        assert stable if said is None else frozenset(map(tuple, said)) not in stable
    return f"{fault.kind} ({len(list(fault.instance.edges()))} pairs)"


def peers():
    row = table("Peer", "Notion", "One seat", "With `--capacities`")
    for name, peer in PEERS.items():
        for notion in peer.notions if peer.package == "algmatch" else peer.notions[:1]:
            cells = ["-", "-"]
            for seats in [False, True][: 1 + peer.capacities]:
                options = {"notion": notion, "capacities": seats, "fail_fast": True}
                other_side = "women", "hospitals", "lecturers", "supervisors"
                options["hospital_optimal"] = name.endswith(other_side)
                report = closura.audit(peer=name, cases=2000, **options)
                cells[seats] = ", ".join(confirmed(f, notion) for f in report.faults) or "no fault"
            row(name, notion, *cells)


if __name__ == "__main__":
    every = throughput, flaws, one_bug, mixtures, promises, budget, sweeps, seeds, seats, peers
    parts = {part.__name__: part for part in every}

    for name in sys.argv[1:] or parts:
        parts[name]()
