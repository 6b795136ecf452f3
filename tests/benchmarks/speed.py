"""Closura beside its peers, with every check on: `python -m tests.benchmarks.speed [PART …]`."""

import json
import sys
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from time import perf_counter
from unittest.mock import patch

import closura
from closura.instance import public
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_impl.sat.smt import solve_with_z3
from closura_spec.checker import judge
from closura_spec.paper import hardness
from tests.benchmarks.measuring import (
    CLOSURA,
    JSON_LOAD,
    process,
    random_document,
    random_formula,
    table,
    timed,
)
from tests.markets import chain

ALGMATCH = """
import sys, time, algmatch
problem = algmatch.SMT(filename=sys.argv[1], stability_type="strong")
start = time.perf_counter()
problem.get_stable_matching()
open(sys.argv[2], "w").write(str(time.perf_counter() - start))
"""
Z3_SECONDS = 20
"""A run of Z3 that is stopped counts as this long, which flatters Z3."""


def sparse(row, folder):
    instance = closura.Instance.from_dict(random_document(2000))
    closura.save(instance, folder / "sparse.json")
    closura.save(instance, folder / "sparse.instance", drop=["names"])
    ours, _ = process(CLOSURA, "solve", folder / "sparse.json", "--json", repeat=7)
    theirs, _ = process(
        sys.executable, "-c", ALGMATCH, folder / "sparse.instance", folder / "t", repeat=2
    )
    row(
        "2,000 a side, whole process",
        f"{ours:.2f} s",
        f"algmatch {theirs:.1f} s",
        f"{theirs / ours:.0f}× as fast",
    )
    ours, theirs = timed(lambda: closura.solve(instance))[0], float((folder / "t").read_text())
    row(
        "The same, solving phase alone",
        f"{ours:.3f} s",
        f"algmatch {theirs:.2f} s",
        f"{theirs / ours:.0f}× as fast",
    )


def complete(row, _):
    import algmatch

    document = random_document(300, length=300)
    instance = closura.Instance.from_dict(document)
    men, women = (
        {
            int(a[1:]): [[int(p[1:]) for p in tie] for tie in own]
            for a, own in document[side].items()
        }
        for side in ("doctors", "hospitals")
    )
    problems = [
        algmatch.SMT(dictionary={"men": men, "women": women}, stability_type="strong")
        for _ in range(2)
    ]
    theirs, found = timed(lambda: problems.pop().get_stable_matching(), repeat=2)
    ours, answer = timed(lambda: closura.solve(instance))
    assert (found is None) == (answer.status == "none")
    row(
        "300 a side, complete lists, solving phase",
        f"{ours:.2f} s",
        f"algmatch {theirs:.1f} s",
        f"{theirs / ours:.0f}× as fast",
    )


def million(row, folder):
    document, path = random_document(100_000), folder / "million.json"
    for form in "every tie a list", "lone names bare":
        path.write_text(json.dumps(document))
        base = process(sys.executable, "-c", JSON_LOAD, path)
        ours = process(CLOSURA, "solve", path, "--json")
        time, memory = ours[0] / base[0], ours[1] / base[1]
        row(
            f"A million pairs, {form}",
            f"{ours[0]:.1f} s, {ours[1]:.0f} MB",
            f"`json.load` {base[0]:.1f} s, {base[1]:.0f} MB",
            f"{time:.1f}× time, {memory:.1f}× memory",
        )
        for side in "doctors", "hospitals":
            document[side] = {
                a: [t if t[1:] else t[0] for t in own] for a, own in document[side].items()
            }


def growth(row, folder):
    makers = {
        f"tie density {t}": lambda n, t=t: random_document(n // 10, ties=t)
        for t in (0, 0.1, 0.5, 0.9, 1)
    }
    makers["degree-two chain"] = lambda pairs: chain(pairs // 2).to_dict()
    sizes, curves = (100_000, 1_000_000), {}
    for name, make in makers.items():
        curves[name] = []
        for pairs in sizes:
            (folder / "g.json").write_text(json.dumps(make(pairs)))
            curves[name].append(
                process(CLOSURA, "solve", folder / "g.json", repeat=2 if pairs == sizes[-1] else 3)
            )
        small, large = curves[name]
        time, memory = large[0] / small[0], large[1] / small[1]
        row(
            f"Ten times the pairs, {name}",
            f"{large[0]:.1f} s, {large[1]:.0f} MB",
            f"100,000 pairs {small[0]:.2f} s, {small[1]:.0f} MB",
            f"{time:.0f}× time, {memory:.1f}× memory",
        )


def solve_apart_from_proof_checking(instance):
    """The seconds of `solve` outside and inside the check of its refutation, and the answer."""
    real, checking = judge.check_tree, [0.0]

    def clocked(*arguments):
        start = perf_counter()
        real(*arguments)
        checking.append(perf_counter() - start)

    with patch.object(judge, "check_tree", clocked):
        seconds, answer = timed(partial(closura.solve, instance), repeat=1)
    return seconds - sum(checking), sum(checking), answer


def general(row, _):
    groups = {
        "random with closures": [
            closura.Instance.from_dict(random_document(size, ties=ties, closable=share))
            for size in (300, 2000)
            for ties in (0.1, 0.5, 0.9)
            for share in (0.5, 0.9)
        ],
        "hardness markets": [
            public(hardness.market(random_formula(variables, ratio, seed)))
            for variables in (30, 60, 100)
            for seed, ratio in enumerate((3, 4, 4.3, 5))
        ],
    }
    closura.solve(groups["hardness markets"][0], method="z3")  # the imports
    runs = {}
    for name, instances in groups.items():
        runs[name] = []
        for instance in instances:
            ours, checking, answer = solve_apart_from_proof_checking(instance)
            try:
                z3 = partial(solve_with_z3, instance, "strong", Deadline(Z3_SECONDS))
                theirs, found = timed(z3, repeat=1)
                assert (found is None) == (answer.status == "none")
            except OutOfTime:
                theirs = Z3_SECONDS
            runs[name].append((ours, theirs, checking))
    runs["all"] = [run for group in runs.values() for run in group]
    for name, group in runs.items():
        ours, theirs, checking = zip(*group, strict=True)
        ratio = geometric_mean(theirs) / geometric_mean(ours)
        row(
            f"General, {name} ({len(group)}), geometric mean",
            f"{geometric_mean(ours):.2f} s; "
            f"{sum(map(bool, checking))} proofs checked in {sum(checking):.1f} s",
            f"Z3 {geometric_mean(theirs):.2f} s",
            f"{ratio:.1f}× as fast",
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (sparse, complete, million, growth, general)}
    row = table("Work", "Closura", "Beside", "Ratio")
    with TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](row, Path(scratch))
