import warnings
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import closura
from tests.markets import market

EXPECTED = market(
    "ann: city ~ lake; bo: lake > city; cy: city", "city: cy > ann ~ bo; lake: ann > bo"
)
CHOICES = "ann,city ~ lake\nbo,lake,city\ncy,city", "city,cy,ann ~ bo\nlake,ann,bo"
RANKS = ",city,lake\nann,1,1\nbo,2,1\ncy,1,", ",ann,bo,cy\ncity,2,2,1\nlake,1,2,-"


def transposed(text):
    return "\n".join(
        map(",".join, zip(*(line.split(",") for line in text.split("\n")), strict=True))
    )


@pytest.fixture
def sheets(write):
    def load(*texts, **options):
        paths = [write(f"{name}.csv", text) for name, text in zip("dhc", texts, strict=False)]
        return closura.load_sheets(*paths, **options)

    return load


@pytest.mark.filterwarnings("ignore::closura.InputWarning")
@pytest.mark.parametrize(
    ("texts", "options"),
    [
        (CHOICES, {}),
        (("Survey 2024\n\nName,1st,2nd\n" + CHOICES[0], "hospital,1,2\n" + CHOICES[1]), {}),
        (
            ("My title\n" + CHOICES[0], CHOICES[1].replace("ann ~ bo", '"(ann, bo)"')),
            {"cells": "choices"},
        ),
        (
            (
                "Timestamp;Your name;First choice;Second choice\n"
                "9:00;ann;city, lake;\n9:05;bo;lake;city\n9:07;cy;;city",
                CHOICES[1],
            ),
            {},
        ),
        (("2nd,Name,1st\n,ann,city=lake\ncity,bo,lake\n,cy,city", "id,1st,2nd\n" + CHOICES[1]), {}),
        ((CHOICES[0], "hospital,preferences\ncity,cy > ann ~ bo\nlake,ann > bo"), {}),
        ((",CITY, Lake,Remarks\nann,1,1,late\nbo,2,1\ncy,1", RANKS[1]), {"cells": "ranks"}),
        (RANKS, {"cells": "ranks"}),
        ((RANKS[0], transposed(RANKS[1])), {"cells": "ranks"}),
        (("doctor\\hospital" + RANKS[0], "doctor" + transposed(RANKS[1])), {"cells": "ranks"}),
        (("hospital" + transposed(RANKS[0]), RANKS[1]), {"cells": "ranks"}),
        ((transposed(RANKS[0]), RANKS[1], "city,1"), {"cells": "ranks"}),
        (tuple(map(transposed, RANKS)), {"cells": "ranks", "rows": "other"}),
        (("Scores;;\n;city;lake\nann;0,5;0,5\nbo;0,25;3\ncy;1;0", CHOICES[1]), {}),
        ((CHOICES[0], transposed(RANKS[1])), {"cells": "ranks"}),
        (
            (",city,lake\nann,0,0\nbo,-1,0\ncy,5,", RANKS[1]),
            {"cells": "scores", "hospital_cells": "ranks", "zero_counts": True},
        ),
    ],
)
def test_shapes(texts, options, sheets):
    assert sheets(*texts, **options) == EXPECTED


@pytest.mark.parametrize(
    "text", ["city,3,no\nlake,1,yes", "Seats\nClosable;Hospital;Capacity\n;city;3,0\nx;lake;"]
)
@pytest.mark.filterwarnings("ignore::closura.InputWarning")
def test_capacities_and_closures(text, sheets):
    instance = sheets(*CHOICES, text)
    assert (dict(instance.capacities), instance.closable) == ({"city": 3}, {"lake"})


SQUARE = ",1,2\n1,1,2\n2,1,2"


@pytest.mark.parametrize(
    ("texts", "options", "message"),
    [
        (RANKS, {}, "d.csv: the cells are numbers.*--cells"),
        ((SQUARE, SQUARE), {"cells": "ranks"}, "which side.*--rows"),
        (
            (CHOICES[0].replace("bo,lake", "bo,lkae"), CHOICES[1]),
            {},
            "d.csv: line 2.*did you mean 'lake'",
        ),
        (
            (CHOICES[0], CHOICES[1].replace("~ bo", "~ boo")),
            {},
            "h.csv: line 1.*'boo'; did you mean 'bo'",
        ),
        ((CHOICES[0] + "\nbo,city", CHOICES[1]), {}, "line 4.*defined twice"),
        ((RANKS[0] + "\nbo,1,1", RANKS[1]), {"cells": "ranks"}, "line 5.*defined twice"),
        ((RANKS[0].replace("2", "two"), RANKS[1]), {"cells": "ranks"}, "line 3, under 'city'"),
        ((RANKS[0].replace("2", "-2"), RANKS[1]), {"cells": "scores"}, "--zero-counts"),
        ((*CHOICES, "city,2\nlaek,1"), {}, "c.csv: line 2.*did you mean 'lake'"),
    ],
)
@pytest.mark.filterwarnings("ignore::closura.InputWarning")
def test_what_is_unclear_is_asked(texts, options, message, sheets):
    with pytest.raises(closura.InputError, match=message):
        sheets(*texts, **options)


def test_a_rank_of_zero_is_not_dropped_silently(sheets):
    with pytest.warns(closura.InputWarning, match="--zero-counts"):
        assert sheets(RANKS[0] + "0", RANKS[1], cells="ranks") == EXPECTED


def test_a_workbook_with_a_sheet_for_each_side(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in {
        "Doctors": [["id", "choice 1"], [7, 1.0]],
        "Wards": [[], [None, 1, "007"]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book["Doctors"]["A2"].number_format = "000"
    book.save(path := tmp_path / "book.xlsx")
    assert closura.load_sheets(path, f"{path}:Wards", cells="choices") == market("007: 1", "1: 007")
    with pytest.raises(closura.InputError, match="from: Doctors, Wards"):
        closura.load_sheets(path, path)
    book["Doctors"]["B2"] = "=1"
    book.save(path)
    with pytest.raises(closura.InputError, match="B2 has no saved value"):
        closura.load_sheets(path, path)


CELL = st.sampled_from(
    ["", "", "a", "b", "1", "2", "0.5", "a ~ b", "name", "choice", "capacity", "-", "()", '"']
)
SHEET = st.lists(st.lists(CELL, max_size=4).map(",".join), max_size=4).map("\n".join)


@given(st.lists(SHEET, min_size=2, max_size=3), st.sampled_from([None, "choices", "ranks"]))
def test_any_sheets_give_an_instance_or_our_own_error(tmp_path_factory, texts, cells):
    paths = [tmp_path_factory.getbasetemp() / f"{name}.csv" for name in "dhc"[: len(texts)]]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    with warnings.catch_warnings(action="ignore"), suppress(closura.InputError):
        instance = closura.load_sheets(*paths, cells=cells)
        assert closura.Instance.from_dict(instance.to_dict(), strict=True) == instance
