"""Workbooks as two libraries write them, and PrefLib files as preflibtools reads them."""

import time
import zipfile
from itertools import islice

import openpyxl
import pytest
import xlsxwriter
from preflibtools.instances import get_parsed_instance, sanity

import closura
from closura.cli.output import patience
from tests.markets import market

HEADER = ["doctor", "hospital", "doctor_rank", "hospital_rank"]


def by_openpyxl(path, sheets, merged):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for area in merged:
        sheet.merge_cells(area)
    book.save(path)


def by_xlsxwriter(path, sheets, merged):
    with xlsxwriter.Workbook(path) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for area in merged:
                sheet.merge_range(area, "")
            for number, row in enumerate(rows):
                for column, value in enumerate(row):
                    if str(value).startswith("#"):
                        sheet.write_formula(number, column, "=NA()", None, value)
                    else:
                        sheet.write(number, column, value)


@pytest.fixture(params=[by_openpyxl, by_xlsxwriter])
def workbook(request, tmp_path):
    def write(*merged, **sheets):
        request.param(tmp_path / "book.xlsx", sheets, merged)
        return tmp_path / "book.xlsx"

    return write


@pytest.mark.parametrize("row", [["a", "x", "=RANK(1,2)", 1], ['="a"', "x", 1, 1]])
def test_a_value_that_was_never_calculated_is_refused(row, workbook):
    with pytest.raises(closura.InputError, match=r"sheet 'Pairs': the formula in cell [AC]2"):
        closura.load(workbook(Pairs=[HEADER, row]))


def test_a_sheet_that_is_not_used_refuses_nothing(workbook):
    path = workbook(Notes=[["=1+1", "#REF!"]], Pairs=[HEADER, ["a", "x", 1, 1]])
    assert closura.load(path) == market("a: x", "x: a")


@pytest.mark.parametrize("row", [["#REF!", "x", 1, 1], ["a", "#N/A", 1, 1], ["a", "x", "#N/A", 1]])
def test_an_error_is_no_name_and_no_rank(row, workbook):
    with pytest.raises(closura.InputError, match=r"'Pairs', row 2: cell [ABC]2 holds the error"):
        closura.load(workbook(Pairs=[HEADER, row]))


def test_na_only_pads_the_end_of_a_list(workbook):
    head, hospitals = ["Name", "1st", "2nd"], [["x", "a"]]
    path = workbook(Doctors=[head, ["a", "x", "#N/A"]], Hospitals=hospitals)
    assert closura.load_sheets(path, path) == market("a: x", "x: a")
    path = workbook(Doctors=[head, ["a", "#N/A", "x"]], Hospitals=hospitals)
    with pytest.raises(closura.InputError, match="cell B2 holds the error #N/A"):
        closura.load_sheets(path, path)


def test_merged_cells_keep_their_pairs(workbook):
    path = workbook("A2:A3", "C2:C3", Pairs=[HEADER, ["a", "x", 1, 1], [None, "y", None, 1]])
    assert closura.load(path) == market("a: x ~ y", "x: a; y: a")


def test_escapes_are_decoded_once(tmp_path):
    rows = [HEADER, ["a", "x", 1, 1], ["a\r", "_x0041_", 2, 1]]
    by_xlsxwriter(path := tmp_path / "book.xlsx", {"Pairs": rows}, ())
    instance = closura.load(path)
    assert instance == market("a: x > _x0041_", "x: a; _x0041_: a")
    closura.save(instance, path)
    assert closura.load(path) == instance


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).replace(old, new) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_shared_formulas_need_values_too(tmp_path):
    by_xlsxwriter(path := tmp_path / "book.xlsx", {"Pairs": [HEADER, ["a", "x", 7, 1]]}, ())
    with pytest.raises(closura.InputError, match="C2 has no saved value"):
        closura.load(rewritten(path, b"<v>7</v>", b'<f t="shared" si="0"/>'))


def test_a_row_past_the_limit_is_refused_before_it_is_parsed(workbook):
    path = rewritten(workbook(Pairs=[HEADER]), b"</row>", b"<c/>" * 20_000 + b"<</row>")
    with pytest.raises(closura.InputError, match="16,384 cells in a row"):
        closura.load(path)


@pytest.mark.filterwarnings("error::closura.InputWarning")
def test_preflibtools_accepts_what_is_written(tmp_path):
    for instance in islice(closura.generate(problem="envy-free", max_size=5, non_empty=True), 60):
        closura.save(instance, tmp_path / "a", format="preflib", drop=["names"])
        kind = (tmp_path / "a").read_text().splitlines()[0][-3:]
        for path, check in (
            (tmp_path / f"a.{kind}", sanity.orders),
            (tmp_path / "a.cat", sanity.categories),
        ):
            closura.save(instance, path, drop=["names"])
            theirs = get_parsed_instance(str(path))
            assert sanity.metadata(theirs) + check(theirs) == []
            assert sum(theirs.multiplicity.values()) == len(instance.doctors)


def test_a_category_that_a_voter_left_empty_stays_empty(write, tmp_path):
    header = "# NUMBER ALTERNATIVES: 2\n# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Maybe\n"
    closura.save(
        closura.load(write("a.cat", f"{header}1: {{}},{{1,2}}\n1: 2,1")), tmp_path / "b.cat"
    )
    theirs = get_parsed_instance(str(tmp_path / "b.cat"))
    assert theirs.preferences == [((), (1, 2)), ((2,), (1,))]
    assert list(theirs.categories_name.values()) == ["Yes", "Maybe"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", " ,\n"])
def test_line_numbers_count_the_blank_lines_that_are_passed_over(ending, write):
    text = ",".join(HEADER) + ending[-2:].lstrip(",") + ending * 999 + "a,x,one,1"
    with pytest.raises(closura.InputError, match="line 1001: expected a number"):
        closura.load(write("a.csv", text.encode()))


def test_a_short_line_cannot_stand_for_millions_of_pairs(write):
    with pytest.raises(closura.InputError, match="pairs for a file of this length"):
        closura.load(write("a.soc", "# NUMBER ALTERNATIVES: 3\n1000000: 1,2,3"))


def test_long_reading_shows_that_it_goes_on(capsys):
    with patience("reading", pause=0.01):
        while "Still reading" not in (said := capsys.readouterr().err):
            time.sleep(0.01)
    assert said.startswith("Still reading (")
