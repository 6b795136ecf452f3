import json
import os
import subprocess
import sys

import dratify
import pytest
import z3
from pysat.formula import CNF
from pysat.solvers import Cadical195

import closura
from closura.cli import COMMANDS
from closura_impl import search
from tests.markets import EXAMPLES, VECTORS, all_tied

CLINIC = EXAMPLES / "clinic.txt"


@pytest.fixture
def vector(write):
    return lambda name: write(f"{name}.json", VECTORS[name].to_dict())


def closura_process(*words, **options):
    return subprocess.run(
        [sys.executable, "-m", "closura", *map(str, words)], capture_output=True, **options
    )


def test_solve_then_check(cli, write):
    solved = cli("solve", CLINIC, "--json")
    assert (solved.status, solved.json["status"]) == (0, "stable")
    assert solved.json["checked"] == ["R1", "R2", "R3", "R4", "R5", "stable"]
    assert solved.json["removed"] == [["ann", "city"]]
    assert cli("check", CLINIC, write("answer.json", solved.out)).status == 0
    wrong = cli("check", CLINIC, write("bare.json", {"ann": "city"}), "--json")
    assert (wrong.status, ["bo", "city"] in wrong.json["blocking_pairs"]) == (1, True)
    assert cli("check", CLINIC, write("none.json", "null")).status == 1


def test_none_is_an_answer_and_a_time_out_is_not(cli, vector):
    path = vector("formula-unsatisfiable")
    none, late = cli("solve", path, "--json"), cli("solve", path, "--timeout", "0", "--json")
    assert (none.status, none.json["status"], none.json["matching"]) == (0, "none", None)
    assert closura.solve(none.json["core"]).status == "none"
    assert (late.status, late.json["status"]) == (3, "unknown")
    assert cli("solve", path, "--all", "--timeout", "0", "--json").json["status"] == "unknown"


def test_all_matchings(cli, vector, write):
    path = vector("rotating-three")
    every = cli("solve", path, "--all", "--json")
    assert (len(every.json["matchings"]), every.json["complete"], every.json["doctor_optimal"]) == (
        3,
        True,
        True,
    )
    some = cli("solve", path, "--all", "--limit", "2", "--json")
    assert (len(some.json["matchings"]), some.json["complete"]) == (2, False)
    assert [cli("check", path, write("a.json", ran.out)).status for ran in (every, some)] == [0, 0]
    assert "None is doctor-optimal" in cli("solve", vector("no-doctor-optimum"), "--all").out
    assert cli("solve", vector("doctor-tie-blocks"), "--all", "--json").json["matchings"] == []


@pytest.mark.parametrize(
    "words",
    [
        ["solve", "missing.json"],
        ["solve", "."],
        ["solve", CLINIC, "--method", "separated"],
        ["solve", CLINIC, "--timeout", "nan"],
        ["solve", CLINIC, "--limit", "1"],
        ["solve", CLINIC, "--force", "bo", "hill"],
        ["solve", CLINIC, "--html", "missing/page.html"],
        ["solve", CLINIC, "--encoding", "klingon"],
        ["check", CLINIC, CLINIC],
        ["audit"],
        ["audit", "--solver", "json:dumps", "--max-size", "0"],
        ["lemmas", "lemma-18"],
        ["lemmas", "lemma-7", "--drop", "R6"],
        ["lemmas", "--size", "big"],
        ["lemmas", "lemma-7", "--size", "5x5", "--method", "exhaustive"],
        ["convert", CLINIC, "-o", "out.unknown"],
        ["convert", "-o", "out.json"],
        ["generate", "--count", "2", "-o", "one.json"],
        ["export", CLINIC, "--proof", "p"],
        ["nonsense"],
    ],
)
def test_bad_input_is_status_2_with_a_message(words, cli):
    ran = cli(*words, "--json")
    assert (ran.status, "Traceback" in ran.err) == (2, False)
    assert ran.json["error"] in ran.err


@pytest.mark.parametrize("more", [[], ["--all"]])
def test_a_failed_self_check_is_status_4_and_saves_the_instance(
    more, cli, vector, tmp_path, monkeypatch
):
    monkeypatch.setattr(search, "algorithm_one", lambda *_: frozenset())
    ran = cli("solve", vector("single-pair"), "--json", *more)
    assert (ran.status, ran.json.get("matching")) == (4, None)
    [saved] = tmp_path.glob("closura-bug-*.json")
    assert saved.name in ran.err
    assert closura.load(saved) == VECTORS["single-pair"]


def test_warnings_go_to_standard_error_and_names_cannot_drive_the_terminal(cli, write):
    path = write("a.json", {"doctors": {"a\x1b[2J": ["x"]}, "hospitals": {"x": []}})
    ran = cli("solve", path)
    assert (ran.status, "warning: dropped 1 pair" in ran.err) == (0, True)
    assert "\x1b" not in ran.out + ran.err
    assert cli("solve", path, "--strict").status == 2


def test_output_is_the_same_under_any_hash_seed(write):
    script = (
        "import closura, itertools, json\n"
        "for seats in False, True:\n"
        "  for i in itertools.islice(closura.generate(capacities=seats, max_size=9), 60):\n"
        "    for options in {}, {'literal': True}, {'largest': True}, {'notion': 'super'}:\n"
        "      print(json.dumps(closura.solve(i, **options).to_dict()))\n"
        "    print(list(map(sorted, itertools.islice(closura.solve_all(i), 5))))\n"
        "    print(closura.draw(i, closura.solve(i)))\n"
        "print(closura.check_lemmas('lemma-6', drop=['R4'], size=(2, 2)))"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second


def test_standard_input_and_a_light_start():
    ran = closura_process(
        "solve",
        "-",
        "--json",
        input=json.dumps(all_tied(2, 2).to_dict()).encode(),
        env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"},
    )
    assert len(json.loads(ran.stdout)["matching"]) == 2
    imported = {line.split("|")[-1].strip() for line in ran.stderr.decode().splitlines()}
    assert "click" in imported
    assert imported.isdisjoint(
        {"z3", "pysat", "networkx", "hypothesis", "rich", "jinja2", "openpyxl"}
    )


@pytest.mark.parametrize(
    ("name", "solvable"), [("formula-satisfiable", True), ("tie-across-last-seat", False)]
)
def test_exports_are_read_by_other_tools(name, solvable, cli, vector):
    cnf = CNF(from_string=cli("export", vector(name)).out)
    assert Cadical195(bootstrap_with=cnf.clauses).solve() == solvable
    (solver := z3.Solver()).from_string(cli("export", vector(name), "--to", "smtlib").out)
    assert (solver.check() == z3.sat) == solvable


def test_a_proof_is_exported_with_its_clauses(cli, vector, write, tmp_path):
    path = vector("formula-unsatisfiable")
    answer = write("answer.json", cli("solve", path, "--json").out)
    assert cli("export", path, "--answer", answer, "--proof", "p.drat", "-o", "p.cnf").status == 0
    formula = dratify.parse_dimacs((tmp_path / "p.cnf").read_text())
    assert dratify.check_proof(formula, (tmp_path / "p.drat").read_text()).ok


def test_generate(cli, tmp_path):
    lines = cli("generate", "--count", "3", "--problem", "strict", "--seed", "5").out.splitlines()
    assert (
        cli("generate", "--count", "3", "--problem", "strict", "--seed", "5", "-o", "{}.csv").status
        == 0
    )
    assert closura.load(tmp_path / "3.csv") == closura.Instance.from_dict(json.loads(lines[2]))


def test_audit_writes_its_reports(cli, write, tmp_path):
    words = "audit", "--solver", f"{EXAMPLES}/my_solver.py:solve", "--cases", "12"
    ran = cli(*words, "--json", "--junit", "r.xml", "--html", "r.html")
    assert (ran.status, ran.json["cases"], ran.json["faults"][0]["kind"]) == (1, 12, "unstable")
    assert all("blocks" in (tmp_path / name).read_text() for name in ("r.xml", "r.html"))
    assert cli(*words, "--known-failures", write("known", "# ties\nunstable\n")).status == 0


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_takes_json(command, cli):
    assert "--json" in cli(command, "--help").out
