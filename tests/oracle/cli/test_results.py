"""Results are saved as tables, and any table of a matching can be checked."""

import os
import pty
import subprocess
import sys

import openpyxl
import pytest

import closura
from closura.sheets.answer_files import read_answer

ODD = closura.Instance(
    {"=1+1": ["@x", "Zoë"], "007": ["@x"], "Zoë": ["@x"], "NA": ["Zoë"], "left out": []},
    {"@x": ["007", "Zoë", "=1+1"], "Zoë": ["=1+1", "NA"]},
    capacities={"@x": 2, "Zoë": 3},
)
COMMAND = sys.executable, "-m", "closura"


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".json"])
def test_a_saved_result_passes_check(suffix, tmp_path):
    closura.save(ODD, market := tmp_path / "market.json")
    result = tmp_path / f"result{suffix}"
    subprocess.run([*COMMAND, "solve", market, "-o", result], check=True)
    subprocess.run([*COMMAND, "check", market, result], check=True)
    if suffix != ".json":
        assert set(read_answer(result, ODD, None)) == closura.solve(ODD).matching


@pytest.mark.filterwarnings("ignore:a spreadsheet")
def test_the_tables_have_everyone_and_no_formula(tmp_path):
    answer = closura.solve(ODD)
    answer.save(tmp_path / "r.csv")
    lines = (tmp_path / "r.csv").read_text().splitlines()
    assert lines[:2] == ["doctor,hospital,doctor_rank,hospital_rank", "'=1+1,Zoë,2,1"]
    assert lines[-1] == "left out,,,"
    answer.save(tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert [row[0] for row in book["doctors"].values][1:] == list(ODD.doctors)
    assert list(book["hospitals"].values)[1:] == [
        ("@x", 2, 2, 0, 2, "no"),
        ("Zoë", 3, 2, 1, None, "no"),
    ]
    assert [row[1] for row in book["rosters"].values][1:3] == ["007", "Zoë"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.txt", "ann St Mary\nLi Wei St Mary\ncy lake\n"),
        ("m.txt", "ann -> St Mary\nLi Wei -> St Mary\ncy -> lake\ndi -> NA"),
        ("m.txt", "St Mary: ann, Li Wei\nlake: cy"),
        (
            "m.txt",
            "A stable matching, of 3 pairs:\n"
            "  ann – St Mary\n  Li Wei – St Mary\n  cy – lake\nMethod: x.",
        ),
        ("m.csv", "St Mary,ann,Li Wei\nlake,cy"),
        ("m.csv", "Project;Student;Mark\nSt Mary;ann;1\nSt Mary;Li Wei;2\nlake;cy;1\n;di;"),
        ("m.json", '{"St Mary": ["ann", "Li Wei"], "lake": "cy"}'),
        ("m.yml", "St Mary: [ann, Li Wei]\nlake: [cy]"),
    ],
)
def test_matchings_as_people_write_them(name, text, write):
    doctors = {"ann": ["St Mary"], "Li Wei": ["St Mary"], "cy": ["lake"], "di": []}
    instance = closura.Instance(
        doctors, {"St Mary": ["ann", "Li Wei"], "lake": ["cy"]}, (), {"St Mary": 2}
    )
    assert closura.check(instance, read_answer(write(name, text), instance, None))
    less = write(name, text.replace("cy", "di"))
    assert not closura.check(instance, read_answer(less, instance, None))


def test_a_terminal_gets_a_summary_and_a_pipe_gets_everyone(tmp_path):
    doctors = [f"d{number}" for number in range(100)]
    lists = {doctor: ["x"] for doctor in doctors}
    closura.save(closura.Instance(lists, {"x": [doctors]}, (), {"x": 40}), tmp_path / "m.json")
    words = [*COMMAND, "solve", tmp_path / "m.json", "--notion", "weak"]
    piped = subprocess.check_output(words, text=True)
    assert set(doctors) <= set(piped.replace(",", " ").replace(".", " ").split())
    assert "Ties were broken" in piped
    ours, theirs = pty.openpty()
    subprocess.run(words, stdout=theirs, check=True)
    shown = os.read(ours, 9999).decode()
    assert "Placed: 40 of 100 doctors; 60 unmatched." in shown
    assert len(shown.splitlines()) < 10
