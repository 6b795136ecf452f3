"""Markets with many seats: `CLOSURA_SHARED=… python -m tests.benchmarks.real_markets [PART …]`."""

import json
import os
import sys
import warnings
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import closura
from tests.benchmarks.measuring import CLOSURA, JSON_LOAD, process, table
from tests.markets import wpi

ALGMATCH = """
import sys, algmatch
algmatch.HRT(filename=sys.argv[1], stability_type=sys.argv[2]).get_stable_matching()
"""


def saved(folder, **shape):
    closura.save(next(closura.generate(**shape)), folder / "market.json")
    return folder / "market.json"


def solved(path, *flags, **how):
    """Seconds, megabytes, the answer, and its length in bytes."""
    output = path.with_name("answer.json")
    cost = process(CLOSURA, "solve", path, "--json", *flags, output=output, **how)
    return *cost, json.loads(output.read_text()), output.stat().st_size


def public_markets(folder):
    shared = Path(os.environ["CLOSURA_SHARED"])
    for name, market in {
        "Glasgow": closura.load(shared / "data/glasgow/hrt.instance"),
        "WPI": wpi(shared),
    }.items():
        closura.save(market, path := folder / f"{name}.instance", drop=["names"])
        yield name, path


def public(folder):
    row = table("Market", "Notion", "Closura", "algmatch", "Explanation")
    for name, path in public_markets(folder):
        for notion in "strong", "super":
            ours, _, answer, _ = solved(path, "--notion", notion, repeat=5)
            theirs, _ = process(sys.executable, "-c", ALGMATCH, path, notion, repeat=3)
            text = answer["explanation"]
            row(
                name,
                notion,
                f"{ours:.2f} s",
                f"{theirs:.2f} s",
                f"{len(text.splitlines())} lines, {len(text):,} characters",
            )


def large(folder):
    row = table(
        "Seats",
        "Notion",
        "Answer",
        "Closura",
        "Against `json.load`",
        "Answer ÷ file",
        "Against 6,000",
    )
    for seats, planted in product((10, 100, 1000), (True, False)):
        shape = {"seats": seats, "classes": 5, "planted": planted, "notion": "super"}
        path = saved(folder, size=6000, **shape | {"seats": min(seats, 600)})
        small = {n: solved(path, "--notion", n)[0] for n in ("strong", "super")}
        path = saved(folder, size=60_000, **shape)
        base = process(sys.executable, "-c", JSON_LOAD, path)
        for notion in small:
            time, memory, answer, length = solved(path, "--notion", notion)
            row(
                f"{seats:,}",
                notion,
                answer["status"],
                f"{time:.1f} s, {memory:.0f} MB",
                f"{time / base[0]:.1f}× time, {memory / base[1]:.1f}× memory",
                f"{length / path.stat().st_size:.1f}",
                f"{time / small[notion]:.0f}× time",
            )


def closures(folder):
    row = table("Classes", "Doctors' ties", "Answer", "Closura")
    for classes, ties in product((0, 500, 20, 2), (0, 0.1, 0.5, 1)):
        path = saved(folder, size=2000, seats=100, closable=6, classes=classes, ties=ties)
        time, memory, answer, _ = solved(path, cap=2000, repeat=1)
        row(classes or "strict", ties, answer["status"], f"{time:.1f} s, {memory:.0f} MB")


def limit(folder):
    row = table("With `--timeout 15` and 2 GB", "Answer", "Closura")
    path = saved(folder, size=4000, seats=40, closable=60, classes=20, ties=0.1)
    pair = list(closura.load(path).edges())[3]
    for flags in [
        "--method auto",
        "--method general",
        "--method z3",
        "--all",
        "--largest",
        "--doctor-optimal",
        "--force {} {}".format(*pair),
        "--notion weak --largest",
        "--notion weak --all",
    ]:
        time, memory, answer, _ = solved(path, "--timeout", 15, *flags.split(), cap=2000, repeat=1)
        row(f"`{flags}`", answer["status"], f"{time:.1f} s, {memory:.0f} MB")


if __name__ == "__main__":
    warnings.simplefilter("ignore", closura.InputWarning)
    parts = {part.__name__: part for part in (public, large, closures, limit)}
    with TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))
