"""Closura with the oldest libraries that it allows, and on the newest Python."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import closura
from tests.markets import random_market

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.slow

TOUR = """
import closura, sys
market = closura.load(%r)
answer = closura.solve(market, method="general")
assert answer.status == "none" and "drat" in str(answer.certificate).lower(), answer.certificate
assert closura.check(market, answer.to_dict())
closura.save(market, "market.xlsx")
assert closura.load("market.xlsx") == market
open("market.yml", "w").write("doctors: {a: [x]}\\nhospitals: {x: [a]}")
assert closura.solve(closura.load("market.yml")).to_html()
least = closura.solve(closura.load("tied.json"), notion="weak", objective="rank-sum")
assert least.status == "stable" and "highspy" in sys.modules
report = closura.audit(lambda instance: [], cases=50, jobs=2)
assert report.faults[0].kind == "unstable" and report.to_junit()
assert {row.status for row in closura.check_lemmas("lemma-7")} == {"holds"}
for prover in "z3", "cvc5":
    rows = closura.check_lemmas(methods=["all-sizes"], prover=prover, jobs=2)
    assert {row.status for row in rows} == {"holds"}, [r for r in rows if r.status != "holds"]
"""


def environment(python, folder, *requirements):
    subprocess.run([python, "-m", "venv", folder], check=True)
    subprocess.run([folder / "bin/pip", "install", "-q", *requirements], check=True)
    return folder / "bin/python"


def test_the_lowest_version_of_each_dependency(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    allowed = project["dependencies"] + project["optional-dependencies"]["cvc5"]
    lowest = [entry.partition(",")[0].replace(">=", "==") for entry in allowed]
    python = environment(sys.executable, tmp_path / "venv", ROOT, *lowest)
    closura.save(random_market(40, ties=0.5, missing=0.7), tmp_path / "tied.json")
    (tmp_path / "tour.py").write_text(
        "if __name__ == '__main__':"
        + (TOUR % str(ROOT / "docs/examples/stalemate.txt")).replace("\n", "\n    ")
    )
    subprocess.run([python, "tour.py"], cwd=tmp_path, check=True)
    threads = "from tests.oracle.running import guest; guest.main()"
    subprocess.run([python, "-m", "pip", "install", "-q", "pytest"], check=True)
    assert subprocess.check_output([python, "-c", threads], cwd=ROOT).startswith(b"True")
    words = ["audit", "--solver", "closura:solve", "--cases", "20"]
    subprocess.run([python, "-m", "closura", *words], cwd=tmp_path, check=True)


def test_the_suite_on_the_newest_python(tmp_path):
    """That is the one that CLOSURA_NEWEST_PYTHON names, or else the newest on the path."""
    names = (f"python3.{minor}" for minor in range(30, sys.version_info.minor, -1))
    newest = os.environ.get("CLOSURA_NEWEST_PYTHON") or next(filter(shutil.which, names), None)
    if newest is None:
        pytest.skip("no newer Python is installed")
    python = environment(newest, tmp_path / "venv", f"{ROOT}[test]")
    subprocess.run(
        [python, "-m", "pytest", "-q", "-n2", "-p", "no:cacheprovider"], cwd=ROOT, check=True
    )
