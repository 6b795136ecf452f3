"""Small files that could cost much: `python -m tests.benchmarks.small_files`.

Each is solved under a cap of 2 GB and 30 seconds, also by the `closura` that CLOSURA_PEER has.
"""

import gzip
import json
import os
import resource
import subprocess
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import closura
from tests.benchmarks.measuring import table, timed


def files(folder):
    tiny = closura.Instance({"a": ["x"]}, {"x": ["a"]})
    for suffix in "txt", "csv":
        closura.save(tiny, plain := folder / f"tiny.{suffix}")
        head, _, rest = plain.read_bytes().partition(b"\n")
        (path := folder / f"blank.{suffix}.gz").write_bytes(
            gzip.compress(head + b"\n" * 200_000_000 + rest)
        )
        yield f"200 million blank lines, .{suffix}.gz", path
    for houses in 2, 20:
        order = ",".join(str(house + 1) for house in range(houses))
        path = folder / "voters.soc"
        path.write_text(f"# NUMBER ALTERNATIVES: {houses}\n1000000: {order}\n")
        yield f"A million voters with one order of {houses}", path
    closura.save(tiny, plain := folder / "tiny.xlsx")
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(path := folder / "row.xlsx", "w", 8) as new:
        for name in old.namelist():
            new.writestr(
                name, old.read(name).replace(b"</row>", b"<c/>" * 25_000_000 + b"</row>", 1)
            )
    yield "One row of 25 million cells", path
    levels = "".join(f"l{k + 1}: &l{k + 1} [{f'*l{k}, ' * 9}*l{k}]\n" for k in range(9))
    (path := folder / "aliases.yml").write_text(f"# {'x' * 2_000_000}\nl0: &l0 a\n{levels}")
    yield "Ten lines of YAML aliases after a 2 MB comment", path
    doctors = {f"d{i}": [["x", "y"]] for i in range(2000)}
    market = {
        "doctors": doctors,
        "hospitals": {h: [list(doctors)] for h in "xy"},
        "closable": ["x"],
    }
    (path := folder / "seats.json").write_text(
        json.dumps(market | {"capacities": dict.fromkeys("xy", 10**9)})
    )
    yield "2,000 doctors, two hospitals of 10⁹ seats", path


def outcome(python, path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    def run():
        words = [python, "-I", "-m", "closura", "solve", path]
        return subprocess.run(words, capture_output=True, timeout=30, preexec_fn=cap)

    try:
        seconds, done = timed(run, repeat=1)
    except subprocess.TimeoutExpired:
        return "no answer"
    words = (done.stdout or done.stderr).decode().lower()[:400]
    result = "out of memory" if "memory" in words else "refused" if done.returncode else "answered"
    return f"{result} in {seconds:.1f} s"


if __name__ == "__main__":
    pythons = [sys.executable, *filter(None, [os.environ.get("CLOSURA_PEER")])]
    row = table("File", "Bytes", "Closura", *["The peer"][: len(pythons) - 1])
    with TemporaryDirectory() as folder:
        for name, path in files(Path(folder)):
            row(name, f"{path.stat().st_size:,}", *(outcome(python, path) for python in pythons))
