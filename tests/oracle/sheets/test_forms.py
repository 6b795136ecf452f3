"""Exports of forms and allocation tools give the right market, at once or after a question."""

import runpy
import shutil

import pytest

import closura
from tests.markets import market
from tests.oracle.sheets.advice import converted

pytestmark = pytest.mark.filterwarnings("ignore::closura.InputWarning")

PICKS = "Name,Choice 1,Choice 2\nal,moss,tide\nbea,tide,\ncal,moss,"
WARDS = "Project,Seats\nmoss,2\ntide,1"
LISTS = "al: moss > tide; bea: tide; cal: moss"
TIED = market(LISTS, "moss: al ~ cal; tide: al ~ bea", moss=2)
RANKED = market(LISTS, "moss: cal > al; tide: bea > al", moss=2)


@pytest.fixture
def convert(cli, write):
    """Each keyword is a sheet's option and its text. `truths` are what the user would answer."""

    def call(*options, truths=(), **texts):
        files = [w for key, text in texts.items() for w in (f"--{key}", write(f"{key}.csv", text))]
        return converted(cli, [*files, *options], truths)

    return call


@pytest.mark.parametrize(
    ("doctors", "hospitals", "truths", "expected"),
    [
        pytest.param(
            "Id,Submitted,Who,First choice,Second choice\n1,2027-01-05 10:00,al,tide,\n"
            "2,2027-01-05 10:04,bea,tide,\n3,2027-01-05 10:09,cal,moss,\n"
            "4,2027-01-06 08:00,al,moss,tide",
            WARDS,
            {("--doctor-column", "Who=name"), ("--keep", "last")},
            TIED,
            id="somebody answered twice",
        ),
        pytest.param(
            "Name,Exam score,Choice 1,Choice 2\nal,61.5,moss,tide\nbea,70,tide\ncal,88,moss",
            WARDS,
            {("--doctor-column", "Exam score=merit-score")},
            RANKED,
            id="merit",
        ),
        pytest.param(
            ",Wishes,\nName,1st,2nd\nal,moss,tide\nbea,tide,\ncal,moss,",
            WARDS,
            (),
            TIED,
            id="two headers",
        ),
        pytest.param(
            "Imię;Życzenie 1;Życzenie 2\nal;moss;tide\nbea;tide\ncal;moss",
            "Imię;Życzenie 1;Życzenie 2;Miejsca\nmoss;cal;al;2\ntide;bea;al;1",
            {("--hospital-column", "Miejsca=seats")},
            RANKED,
            id="Polish",
        ),
        pytest.param(
            "Name,moss,tide\nal,1st,2nd\nbea,,1st\ncal,1st,\nSeats,2,1",
            "Thema\nmoss\ntide",
            {("--hospital-row", "1=header")},
            TIED,
            id="a row of seats, and names alone",
        ),
        pytest.param(
            "al moss tide\nbea tide\ncal moss",
            "moss 2 cal al\ntide 1 bea al",
            {("--hospital-column", "2=seats")},
            RANKED,
            id="spaces",
        ),
        pytest.param(
            "Name,Merit rank,Choice 1,Choice 2\nal,3,moss,tide\nbea,1=,tide\ncal,1=,moss",
            "Project,Students\nmoss,2\ntide,1",
            {("--doctor-column", "Merit rank=merit-rank"), ("--hospital-column", "Students=seats")},
            RANKED,
            id="shared ranks, and a count of students",
        ),
        pytest.param(
            "Name,moss,tide\nal,1st,2nd\nbea,,1st\ncal,1st,\n\nPlätze,2,1",
            "Project\nmoss\ntide",
            {("--doctor-row", "6=seats"), ("--cells", "ranks")},
            TIED,
            id="a row of seats in German",
        ),
        pytest.param(
            "Klasse,Schüler,Wunsch 1,Wunsch 2\n5a,al,moss,tide\n5a,bea,tide\n5b,cal,moss",
            WARDS,
            {("--doctor-column", "Schüler=name")},
            TIED,
            id="names after a class",
        ),
    ],
)
def test_kinds_of_sheet(doctors, hospitals, truths, expected, convert):
    assert convert(doctors=doctors, hospitals=hospitals, truths=truths)[0] == expected


def test_names_that_begin_like_a_heading_are_agents(convert):
    doctors = "Name,moss,Total synthesis of taxol\nal,1st,2nd\nMax Weber,2nd,1st\nNote Sri,,"
    hospitals = "Project,Seats\nmoss,2\nTotal synthesis of taxol,1"
    instance, _ = convert(doctors=doctors, hospitals=hospitals)
    assert (list(instance.doctors), len(instance.hospitals)) == (["al", "Max Weber", "Note Sri"], 2)


@pytest.mark.parametrize(
    ("table", "status"),
    [
        ("Student,Project,Assigned\nal,moss,1\nal,tide,0\nbea,tide,1\ncal,moss,1", 0),
        ("Student,Project,Assigned\nal,moss,yes\nbea,tide,no\ncal,moss,yes", 1),
        ("Student,Project,Offer\nal,moss,a\nal,tide,b\nbea,tide,a\ncal,moss,a", 2),
        ("Name,Wunsch,Zuteilung\nal,moss,Tide\nbea,tide,\ncal,moss,Moss", 2),
        ("Project,Student\nmoss,al\n,cal\ntide,bea", 2),
    ],
)
def test_a_table_is_judged_only_by_its_result(table, status, cli, write):
    assert cli("check", write("m.json", RANKED.to_dict()), write("r.csv", table)).status == status


@pytest.mark.parametrize(
    ("corner", "name"), [("Student", "Student {}"), ("First name,Last name", "Student,{}")]
)
def test_a_heading_may_be_a_word_of_the_names(corner, name, convert):
    rows = "".join(f"\n{name.format(k)},Lab 1" for k in (1, 2, 3))
    labs = "Lab,Choice 1,Choice 2,Choice 3\nLab 1,Student 3,Student 1,Student 2"
    instance, _ = convert(doctors=f"{corner},Choice 1{rows}", hospitals=labs)
    assert list(instance.hospitals["Lab 1"]) == ["Student 3", "Student 1", "Student 2"]


def test_a_first_name_that_reads_as_a_heading_does_not_lengthen_the_header(convert):
    rows = "".join(f"\nStudent,{k},moss,tide" for k in (1, 2, 3))
    instance, _ = convert(doctors=f"First name,Last name,1st,2nd{rows}", hospitals=WARDS)
    assert list(instance.doctors) == ["Student 1", "Student 2", "Student 3"]


def test_a_guess_sets_only_a_few_rows_aside(cli, write):
    rows = "".join(f"Student no. {k}: year 2,,\n" for k in range(9))
    files = write("d.csv", f"{PICKS}\n{rows}"), write("h.csv", WARDS)
    arguments = "--doctors", files[0], "--hospitals", files[1]
    assert "9 rows" in cli("convert", *arguments, "-o", "m.json").err
    instance, _ = converted(cli, arguments, {("--doctor-row", "5-13=agent")})
    assert len(instance.doctors) == 12


def test_choices_that_give_no_pair_stop(cli, write):
    files = write("d.csv", "Name,1st\nal,moss\nbea,tide"), write("h.csv", "moss,bea\ntide,al")
    ran = cli("convert", "--doctors", files[0], "--hospitals", files[1], "-o", "m.json")
    assert ran.status == 2
    assert "no pair" in ran.err


@pytest.mark.parametrize("blank", ["", "n/a"])
def test_blank_seats_name_their_hospital(blank, convert):
    instance, ran = convert(doctors=PICKS, hospitals=f"Project,Seats\nmoss,2\ntide,{blank}")
    assert instance == TIED
    assert "no seats are given for 'tide'" in ran.err


def test_one_sheet_for_both_sides_is_roommates_unless_somebody_lists_themselves(write):
    people = write("p.csv", "Name,1st,2nd\nal,bea,cal\nbea,cal,al\ncal,al,bea")
    with pytest.raises(closura.InputError, match="roommates"):
        closura.load_sheets(people, people)
    houses = write("h.csv", "Name,1st,2nd\nal,bea,al\nbea,al,bea")
    assert len(list(closura.load_sheets(houses, houses).edges())) == 4


@pytest.mark.parametrize(
    "sheets",
    [
        {"hospitals": "Project,Seats,Tutor,Tutor's capacity\nmoss,2,Oy,2\ntide,1,Oy,"},
        {"hospitals": WARDS, "groups": "Tutor,Capacity,Projects\nOy,2,moss tide"},
        {"hospitals": "Project,Seats,Tutor\nmoss,2,Oy\ntide,1,Oy", "groups": "Tutor,Seats\nOy,2"},
    ],
)
def test_shared_seats(sheets, convert):
    groups = {"Oy": {"hospitals": ["moss", "tide"], "capacity": 2}}
    expected = closura.Instance(**TIED.to_dict() | {"groups": groups})
    assert convert(doctors=PICKS, **sheets)[0] == expected


def test_a_slip_in_the_name_of_a_group_stops(write):
    wards = write("h.csv", "Project,Tutor,Tutor's capacity\nmoss,Oy,2\ntide,OY.,2")
    with pytest.raises(closura.InputError, match=r"line 3.*did you mean 'Oy'"):
        closura.load_sheets(write("d.csv", PICKS), wards)


def test_a_list_in_a_very_long_cell(convert):
    names = [f"applicant-{k}" for k in range(12_000)]
    doctors = "Name,Choice 1\n" + "".join(f"{name},moss\n" for name in names)
    instance, _ = convert(doctors=doctors, hospitals=f"Project,Ranking\nmoss,{'>'.join(names)}")
    assert list(instance.hospitals["moss"]) == names


@pytest.mark.parametrize(
    "text",
    [
        "2\n1 2 1\n2 1\n1 2 1\n2 1",
        "2\n1: 2 1\n2: 1\n1: 2 1\n2: 1",
        "2 2\n1: 2 1\n2: 1\n1: 0: 1: 2 1\n2: 0: 1: 1",
    ],
)
def test_layouts_of_benchmarks(text, write):
    assert closura.load(write("b.txt", text)) == market("1: 2 > 1; 2: 1", "1: 2 > 1; 2: 1")


def test_a_lower_quota_above_0_is_refused(write):
    with pytest.raises(closura.InputError, match="lower quota"):
        closura.load(write("b.txt", "1 1\n1: 1\n1: 1: 1: 1"))


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("Name,First choice,Assigned\nal,moss,moss\nbea,tide,tide\ncal,moss,moss", ()),
        ("Name,Wanted,Got\nal,tide,moss\nbea,tide,tide\ncal,moss,moss", ("--column", "Got")),
        (",al,bea,cal\nmoss,1,0,1\ntide,0,1,0", ()),
        ("tide,moss\nbea,al\n,cal", ()),
    ],
)
def test_tables_of_results(table, options, cli, write):
    arguments = "check", write("m.json", RANKED.to_dict()), write("r.csv", table)
    assert cli(*arguments, *options).status == 0
    if options:
        ran = cli(*arguments)
        assert (ran.status, " ".join(options) in ran.err) == (2, True)
    assert cli(*arguments[:2], write("r.csv", "Name,Room\nal,12\nbea,14")).status == 2


TRUTHS = {
    ("--keep", "last"),
    ("--doctor-column", "Merit rank=merit-rank"),
    ("--hospital-column", "Supervisor=ignore"),
    ("--hospital-column", "Stream=ignore"),
    ("--hospital-column", "定員=seats"),
    ("--hospital-column", "Number of Mentees Wanted=seats"),
}


@pytest.mark.parametrize(
    ("folder", "words", "doctors", "pairs", "seats"),
    [
        ("timestamp", "students.csv labs.csv", 2, 4, [1, 1, 1]),
        ("timestamp", "grid.csv labs.csv", 3, 8, [1, 1, 1]),
        ("timestamp", "msforms.csv labs.csv", 2, 4, [1, 1, 1]),
        ("spaces", "students.txt labs.txt", 3, 5, [1, 1, 1]),
        ("spa", "students.csv projects.csv", 4, 8, [1, 1, 1]),
        ("spa", "students.csv names_only.csv", 4, 8, [1, 1, 1]),
        ("spa", "students.csv nolist.csv", 4, 8, [1, 1, 1]),
        ("blankseats", "students.csv projects.csv", 4, 7, [1, 1]),
        ("seatsrow", "sheet.csv labs.csv --cells ranks", 4, 12, [2, 1, 1]),
        ("merit", "students.csv labs.csv", 3, 6, [1, 1, 1]),
        ("longcell", "residents.csv programs.csv --in-cell order", 15_000, 15_000, [100]),
        ("firstlast", "students.csv labs.csv", 3, 6, [1, 1, 1]),
        ("qualtrics", "students.csv labs.csv --cells ranks", 3, 9, [1, 1, 1]),
        ("moodle", "ratings.csv labs.csv --cells scores", 3, 8, [1, 1, 1]),
        ("moodle", "words.csv labs.csv", 3, 8, [1, 1, 1]),
        ("de", "students.csv labs.csv", 3, 6, [2, 1, 3]),
        ("jp", "students.csv labs.csv", 3, 6, [2, 1, 3]),
        ("mentors", "mentees.csv mentors.csv", 3, 6, [1, 2, 1]),
        ("zeropad", "students.csv colleges.csv --names above", 3, 4, [1, 1]),
    ],
)
def test_the_shared_forms(folder, words, doctors, pairs, seats, shared, cli, tmp_path):
    shutil.copytree(shared / "cases/forms" / folder, tmp_path, dirs_exist_ok=True)
    if folder == "longcell":
        runpy.run_path("make.py")
    first, second, *options = words.split()
    side = "--capacities" if folder == "de" else "--hospitals"
    instance, _ = converted(cli, ["--doctors", first, side, second, *options], TRUTHS)
    assert (len(instance.doctors), len(list(instance.edges()))) == (doctors, pairs)
    assert list(map(instance.seats, instance.hospitals)) == seats
    if folder == "merit":
        assert closura.solve(instance, notion="weak").matching == {("cy", "optics"), ("bo", "soil")}


@pytest.mark.parametrize("flag", ["--groups", "--hospitals"])
def test_a_year_of_preflib_with_its_supervisors(flag, shared, cli):
    year = shared / "data/preflib/00038-00000008"
    instance, _ = converted(cli, ["--doctors", f"{year}.soi", flag, f"{year}.dat"])
    lines = year.with_suffix(".dat").read_text().splitlines()[1:]
    for name, seats, projects in (line.split(",") for line in lines):
        group = instance.to_dict()["groups"][name]
        assert group["capacity"] == int(seats)
        assert set(group["hospitals"]) == {str(int(number) + 1) for number in projects.split()}
    assert cli("solve", "out.json", "--notion", "weak", "-o", "result.xlsx").status == 0
    assert cli("check", "out.json", "result.xlsx", "--notion", "weak").status == 0
