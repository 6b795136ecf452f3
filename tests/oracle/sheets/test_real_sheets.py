"""Sheets as people have them are read rightly, or asked about; never misread in silence."""

from random import Random

import pytest

import closura
from tests.markets import market
from tests.oracle.sheets.advice import converted
from tests.oracle.sheets.shapes import write_market
from tests.speeds import quick_and_slow

pytestmark = pytest.mark.filterwarnings("ignore::closura.InputWarning")

WARDS = "Ward,1st,2nd\ncity,bo,ann\nlake,ann,bo"
EXPECTED = market("ann: lake > city; bo: city > lake", "city: bo > ann; lake: ann > bo")


@pytest.fixture
def sheets(write):
    def load(*texts, **options):
        paths = [
            text and write(f"{name}.csv", text) for name, text in zip("dhc", texts, strict=False)
        ]
        return closura.load_sheets(*paths, **options)

    return load


@pytest.mark.parametrize("block", quick_and_slow(range(40), range(2)))
def test_random_shapes_read_back_once_the_advice_is_followed(block, cli, tmp_path):
    for seed in range(75 * block, 75 * block + 75):
        instance, files, truths = write_market(Random(seed), tmp_path)
        assert converted(cli, files, truths)[0] == instance, seed


@pytest.mark.parametrize(
    ("text", "option", "settled"),
    [
        ("Name,Order\nann,lake;city;\nbo,city;lake;", "--in-cell", {"in_cell": "order"}),
        ('Name,Order\nann,"[lake,city]"\nbo,"[city,lake]"', "--in-cell", {"in_cell": "order"}),
        ("Name,1st,2nd,3rd\nann,lake,city,lake\nbo,city,lake", "--keep", {"keep": "first"}),
        ("Name,1st,2nd\nann,city\nbo,city,lake\nann,lake,city", "--keep", {"keep": "last"}),
        (
            "Name,1st,Otherwise\nann,lake,city\nbo,city,lake",
            "--doctor-column",
            {"doctor_columns": {"Otherwise": "choice"}},
        ),
    ],
)
def test_each_question_has_its_option(text, option, settled, sheets):
    with pytest.raises(closura.InputError, match=option):
        sheets(text, WARDS)
    assert sheets(text, WARDS, **settled) == EXPECTED


def test_a_comma_stays_a_tie_with_a_warning(sheets):
    with pytest.warns(closura.InputWarning, match="--in-cell order"):
        instance = sheets('Name,List\nann,"lake, city"\nbo,"city, lake"', WARDS)
    assert dict(instance.doctors["ann"]) == {"lake": 0, "city": 0}


def test_a_matrix_without_names(sheets):
    texts = "2,1,3\n1,3,2\n3,2,1", "1,2,3\n3,1,2\n2,3,1"
    for kind, first in ("choices", ["2", "1", "3"]), ("ranks", ["2", "1", "3"]):
        with pytest.raises(closura.InputError, match="--names none"):
            sheets(*texts, cells=kind)
        assert list(sheets(*texts, cells=kind, names="none").doctors["1"]) == first


def test_a_refusal_holds_even_if_the_unlisted_are_acceptable(sheets):
    text = "Name,Top,Veto\nann,lake,city\nbo,city,"
    assert list(sheets(text, WARDS, unlisted="tied-last").doctors["ann"]) == ["lake"]


def test_an_agent_may_be_called_what_pads_a_list(sheets):
    assert sheets("Name,1st\nann,NA", "Ward,1st\nNA,ann") == market("ann: NA", "NA: ann")


@pytest.mark.parametrize(
    "seats",
    ["city,lake\n2,3", "2,3", "Ward,Places\ncity,2\nlake,3\nTotal,5", '{"city": 2, "lake": 3}'],
)
def test_seats_in_any_direction(seats, sheets):
    assert dict(sheets("ann,lake,city\nbo,city,lake", WARDS, seats).capacities) == {
        "city": 2,
        "lake": 3,
    }


@pytest.mark.parametrize(
    "texts", [("Ward,Vacancies\ncity,2\nlake,1",), ("city,2\nlake,1",), (None, "city,2\nlake,1")]
)
def test_hospitals_with_only_seats_are_indifferent(texts, sheets):
    instance = sheets("ann,lake,city\nbo,city", *texts)
    assert (dict(instance.hospitals["city"]), instance.seats("city")) == ({"ann": 0, "bo": 0}, 2)


def test_numbers_under_a_strange_heading_may_be_seats(sheets):
    texts = "ann,lake,city\nbo,city,lake", "Ward,Plätze,1st,2nd\ncity,2,bo,ann\nlake,1,ann,bo"
    with pytest.raises(closura.InputError, match="--hospital-column 'Plätze=seats'"):
        sheets(*texts)
    said = []
    assert (
        sheets(*texts, hospital_columns={"Plätze": "seats"}, report=said.append).seats("city") == 2
    )
    assert "seats in 'Plätze'" in said[1]
    assert said[2] == "Doctor ann is read as: lake > city"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.json", '{"men": {"1": [[1, 2]], "2": [2]}, "women": {"1": [1], "2": [2, 1]}}'),
        ("a.yaml", "doctors: {1: [[1, 2]], 2: [2]}\nhospitals: {1: [1], 2: [2, 1]}"),
        (
            "a.txt",
            "@PartitionA\n1, 2;\n@End\n@PartitionB\n1 (0, 1),\n2;\n@End\n@PreferenceListsA\n"
            "1: (1, 2);\n2: 2;\n@End\n@PreferenceListsB\n1: 1;\n2: 2, 1;\n@End",
        ),
    ],
)
def test_other_programs_formats(name, text, write):
    assert closura.load(write(name, text)) == market("1: 1 ~ 2; 2: 2", "1: 1; 2: 2 > 1")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.toi", "3\n1,red\n2,green\n3,blue\n3,3,2\n2,2,{1,3}\n1,3"),
        (
            "a.csv",
            "Bidder,Paper,Bid\n1,1,maybe\n1,2,yes\n1,3,Maybe\n2,2,yes\n2,1,maybe\n2,3,maybe\n3,3,yes\n3,1,conflict",
        ),
    ],
)
def test_older_preflib_and_bids(name, text, write):
    lists = {1: [2, [1, 3]], 2: [2, [1, 3]], 3: [3]}
    assert closura.load(write(name, text)) == closura.Instance.house_allocation(lists)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "@PartitionA\na;\n@End\n@PartitionB\nx (1, 2);\n@End"),
        ("a.json", '{"residents": {}, "hospitals": {"1": {"lower_quota": 1, "upper_quota": 2}}}'),
        ("a.json", '{"doctors": {}, "hospitals": {}, "couples": [[1, 2]]}'),
        ("a.csv", "doctor,hospital,doctor_rank,hospital_rank,Lower quota\na,x,1,1,2"),
    ],
)
def test_couples_and_lower_quotas_are_refused(name, text, write, sheets):
    with pytest.raises(closura.InputError, match="does not model"):
        closura.load(write(name, text))
    with pytest.raises(closura.InputError, match="does not model"):
        sheets("ann,city", "Ward,Min students,1st\ncity,1,ann")


def test_a_doctor_may_be_called_max_or_min(sheets):
    instance = sheets("Max,city\nMin,city", "name,Max,Min\ncity,2,1", cells="ranks")
    assert instance == market("Max: city; Min: city", "city: Min > Max")


@pytest.mark.parametrize(
    ("doctors", "hospitals", "options", "expected"),
    [
        ("ranking-cell-d.csv", "ranking-cell-h.csv", {"in_cell": "order"}, "ay bx"),
        ("msforms-full-d.csv", "two-projects.csv", {"in_cell": "order"}, "ay bx"),
        ("comma-list-d.csv", "comma-list-h.csv", {"in_cell": "order"}, "ay bx"),
        ("veto-d.csv", "hospitals.csv", {}, "bx cy"),
        ("doctors.csv", "max-students-h.csv", {}, "ax bx cy"),
        ("one-sided-d.csv", "one-sided-h.csv", {}, "ax bx"),
        ("grid-d.csv", "hospitals.csv", {}, "ay bx"),
        ("why-column-d.csv", "hospitals.csv", {}, "ay bx"),
        ("na-pad-d.csv", "hospitals.csv", {}, "bx cy"),
        ("repeat-d.csv", "hospitals.csv", {"keep": "first"}, "ay bx"),
        ("resubmit-d.csv", "hospitals.csv", {"keep": "last"}, "ay bx"),
        ("columns-d.csv", "columns-h.csv", {}, "ay bx"),
        ("r-write-table-d.csv", "hospitals.csv", {"cells": "ranks"}, "ay bx"),
        ("residents.yml", "hospitals.yml", {}, "ay bx"),
        ("algmatch-dict.json", None, {}, "11 21 32"),
        ("graphmatching.txt", None, {}, "ax bx cy"),
    ],
)
def test_the_public_samples(doctors, hospitals, options, expected, shared):
    paths = [shared / "cases/sheets" / name for name in (doctors, hospitals) if name]
    instance = (closura.load_sheets if hospitals else closura.load)(*paths, **options)
    assert closura.solve(instance, notion="weak").matching == set(map(tuple, expected.split()))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Name,Backup choice,Top choice\nann,city,lake\nbo,lake,city", {}),
        ("Name,Reserve,1st\nann,city,lake\nbo,lake,city", {}),
        (
            "Name,B,A\nann,city,lake\nbo,lake,city",
            {"doctor_columns": {"A": "choice", "B": "choice"}},
        ),
        ('Name,Ranking\nann,"1. lake, 2. city"\nbo,"1. city, 2. lake"', {}),
        ("rank,ann,bo\n1,lake,city\n2,city,lake", {}),
        ("Name,rank_city,Rank - lake\nann,2,1\nbo,1,2", {"cells": "ranks"}),
        ("student,project,rank\nann,city,2\nann,lake,1\nbo,city,1\nbo,lake,2", {}),
        ("student,project\nann,lake\nann,city\nbo,city\nbo,lake", {"in_cell": "order"}),
    ],
)
def test_more_ways_to_give_an_order(text, options, sheets):
    assert sheets(text, WARDS, **options) == EXPECTED


@pytest.mark.parametrize(
    "text", ["Name,Other choice,1st\nann,city,lake\nbo,lake,city", "Name,Q2\nann,nice\nbo,fine"]
)
def test_an_unclear_order_or_no_choice_at_all_is_a_stop(text, sheets):
    with pytest.raises(closura.InputError, match="--doctor-column"):
        sheets(text, WARDS)
