"""Groups in files, in sentences and in pictures."""

import json

import jsonschema
import openpyxl
import pytest
from hypothesis import given, settings

import closura
from closura.strategies import instances
from tests.markets import EXAMPLES, ROOT, VECTORS, grouped, pairs, project_market

LECTURERS = closura.load(EXAMPLES / "lecturers.txt")
DOCTORS = {"a": ["x"], "b": ["x", "y"]}
SPA = "2 2 1\n1 1\n2 (1 2)\n1 1 1\n2 3 1\n1 2 2 1\n"


@pytest.mark.parametrize("suffix", [".json", ".txt"])
@settings(max_examples=settings().max_examples // 2)
@given(instance=instances(capacities=True, groups=True))
def test_writing_and_reading_gives_the_same_instance(suffix, instance, tmp_path):
    closura.save(instance, path := tmp_path / f"m{suffix}")
    assert closura.load(path, strict=True) == instance
    assert closura.Instance.from_networkx(instance.to_networkx()) == instance


@settings(max_examples=settings().max_examples // 2)
@given(instance=instances("no-closures", capacities=True, groups=True, max_size=4))
def test_three_parts_keep_the_stable_matchings(instance, tmp_path):
    closura.save(instance, path := tmp_path / "m.spa")
    read = closura.load(path, strict=True)
    assert set(closura.stable_matchings(read, "weak")) == set(
        closura.stable_matchings(instance, "weak")
    )
    assert set(closura.stable_matchings(read)) == set(closura.stable_matchings(instance))


def test_algmatch_reads_what_we_write(tmp_path):
    import algmatch

    closura.save(project_market(60, 2), path := tmp_path / "m.spa", drop=["names"])
    found = algmatch.SPAS(filename=str(path), optimised_side="students").get_stable_matching()
    theirs = {(s[1:], p[1:]) for s, p in found["student_sided"].items() if p}
    assert theirs == closura.solve(closura.load(path)).matching


def test_every_form_of_one_market(write):
    expected = grouped("1: 1; 2: 1 ~ 2", "1: 2: 1, 2: 2 > 1", **{"2": 3})
    dictionary = {
        "students": {1: [1], 2: [[1, 2]]},
        "projects": {1: {"capacity": 1, "lecturer": 1}, 2: {"capacity": 3, "lecturer": 1}},
        "lecturers": {1: {"capacity": 2, "preferences": [2, 1]}},
    }
    yaml = (
        "doctors: {1: [1], 2: [[1, 2]]}\nhospitals:\ncapacities: {2: 3}\n"
        "groups:\n  1: {hospitals: [1, 2], capacity: 2, ranking: [2, 1]}\n"
    )
    files = (
        write("a.txt", SPA),
        write("b", SPA.replace("\n", " \r\n")),
        write("c.json", dictionary),
        write("d.yml", yaml),
    )
    assert [closura.load(path) for path in files] == [expected] * 4
    assert closura.Instance.from_dict(dictionary) == expected
    schema = json.loads((ROOT / "oracle/closura/schemas/instance.schema.json").read_text())
    jsonschema.validate(expected.to_dict(), schema)


def test_a_group_ties_its_applicants_or_ranks_just_those(recwarn):
    tied = closura.Instance(DOCTORS, {}, groups={"g": {"hospitals": ["x", "y"], "capacity": 0}})
    assert tied.to_dict()["hospitals"] == {"x": [["a", "b"]], "y": [["b"]]}
    group = {"hospitals": ["y"], "capacity": 1, "ranking": ["a", "b"]}
    master = closura.Instance(DOCTORS, {"x": ["b", "a"]}, groups={"g": group})
    assert (dict(master.groups["g"].ranks), len(recwarn)) == ({"b": 0}, 0)
    closura.Instance(DOCTORS, {}, groups={"g": group | {"hospitals": ["x", "y"], "ranking": ["b"]}})
    assert "a lists x, but hospital x does not list a" in str(recwarn.pop().message)


def test_an_agent_may_still_be_called_groups(write):
    instance = closura.Instance({"groups": [], "a": ["x"]}, {"x": ["a"], "groups": []})
    assert closura.load(write("m.txt", str(instance))) == instance
    flat = "doctors:\ngroups:\na: x\nhospitals:\nx: a\n"
    assert list(closura.load(write("flat.txt", flat)).doctors) == ["groups", "a"]


def test_an_empty_section_of_groups_is_no_hospital(write):
    text = "doctors:\n  a: x\nhospitals:\n  x: a\ngroups:\n#  g: 1: x\n"
    assert list(closura.load(write("m.txt", text)).hospitals) == ["x"]
    with pytest.raises(closura.InputError, match="line 7: expected a group as"):
        closura.load(write("bad.txt", text + "  g: x\n"))


NULL_RANKING = """{"doctors": {"a": ["x"], "b": ["x"]},
 "groups": {"g": {"hospitals": ["x"], "capacity": 1, "ranking": null}}}"""


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.json", NULL_RANKING),
        ("m.yaml", NULL_RANKING),
        ("m.txt", "doctors:\n a: x\n b: x\ngroups:\n g: 1: x:\n"),
        (
            "m.yaml",
            "students: {a: [x], b: [x]}\nprojects: {x: {lecturer: g}}\n"
            "lecturers: {g: {capacity: 1}}\n",
        ),
    ],
)
def test_a_blank_ranking_ties_the_applicants_in_every_format(name, text, write):
    assert dict(closura.load(write(name, text)).groups["g"].ranks) == {"a": 0, "b": 0}


def test_the_unlisted_are_added_to_a_member_as_its_group_ranks_them(tmp_path):
    closura.save(LECTURERS, path := tmp_path / "m.json")
    expected = closura.load(EXAMPLES / "lecturers.txt", unlisted="tied-last")
    assert closura.load(path, unlisted="tied-last") == expected != LECTURERS
    group = {"hospitals": ["x", "y"], "capacity": 1, "ranking": ["a", "b"]}
    path.write_text(
        json.dumps({"doctors": DOCTORS, "hospitals": {"x": ["b", "a"]}, "groups": {"g": group}})
    )
    with pytest.raises(closura.InputError, match="the hospital prefers b to a"):
        closura.load(path, unlisted="tied-last")


def test_a_doctor_who_would_move_within_a_group_is_not_said_to_fill_it():
    group = {"hospitals": ["x", "y"], "capacity": 1, "ranking": ["a", "b"]}
    instance = closura.Instance({"a": [["x", "y"]], "b": [["x", "y"]]}, {}, groups={"x": group})
    text = closura.solve(instance).explain()
    assert "Group x loses a and b: it has 1 seat, and one of a–x and a–y would block" in text
    assert "is full" not in text and "So group x must fill" in text


@pytest.mark.parametrize(
    ("hospitals", "changes", "message"),
    [
        (
            {},
            {"h": {"hospitals": ["y"], "capacity": 1}},
            "group 'h': hospital 'y' is already in group 'g'",
        ),
        (
            {"x": ["b", "a"]},
            {},
            "group 'g' and its hospital 'x' disagree: the hospital prefers b to a",
        ),
        (
            {"x": [["a", "b"]]},
            {},
            "group 'g' and its hospital 'x' disagree: the hospital ties a and b",
        ),
        ({"x": ["a", "b"]}, {"ranking": ["b"]}, "hospital 'x' disagree: the group does not rank a"),
        ({"x": ["a", "b"]}, {"ranking": None}, "hospital 'x' disagree: .* no ranking ties all"),
        ({}, {"ranking": ["a", "c"]}, "group 'g': there is no doctor 'c'"),
        ({}, {"hospitals": ["x", "y", "x"]}, "'x' is in its hospitals twice"),
        ({}, {"hospitals": "x"}, "expected a list of hospitals"),
        ({}, {"capacity": -1}, "group 'g': expected a whole number of seats"),
        ({}, {"capacty": 1}, "did you mean 'capacity'"),
        ({}, {"lower_quota": 1}, "does not model couples or lower quotas"),
    ],
)
def test_errors_name_the_group_and_the_hospital(hospitals, changes, message):
    group = {"hospitals": ["x", "y"], "capacity": 1, "ranking": ["a", "b"]}
    groups = {"g": group} | changes if "h" in changes else {"g": group | changes}
    with pytest.raises(closura.InputError, match=message):
        closura.Instance(DOCTORS, hospitals, groups=groups)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SPA.replace("2 3 1", "2 3 7"), "line 5: project 2 has lecturer 7"),
        (SPA.replace("2 3 1", "2 1 3 1"), "line 5: .* lower quotas"),
        (SPA + "9 9\n", "but 6 lines follow"),
        ("3\n1 2 3\n2 1 3\n3 1 2\n", "does not model roommates"),
        ('{"1": [2], "2": [1]}', "does not model roommates"),
        ("doctors:\n a: x\ngroups:\n g: 1: x\n h: x, y\n", "line 5: expected a group as"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(text, message, write):
    with pytest.raises(closura.InputError, match=message):
        closura.load(write("m.txt", text))


@pytest.mark.parametrize(
    "format", ["csv", "xlsx", "preflib", "glasgow-capacities", "bracketed-plain"]
)
def test_a_format_that_cannot_hold_groups_says_so(format, tmp_path):
    with pytest.raises(
        closura.InputError, match="cannot hold groups; to lose that, give --drop groups"
    ):
        closura.save(LECTURERS, tmp_path / "m", format=format)


def test_dropping_something_else_keeps_the_groups(tmp_path):
    closura.save(LECTURERS, tmp_path / "m.json", drop=["closures", "capacities"])
    closura.save(LECTURERS, tmp_path / "m.csv", drop=["groups"])
    assert closura.load(tmp_path / "m.json") == LECTURERS != closura.load(tmp_path / "m.csv")


def test_results_and_pictures_show_each_groups_seats(tmp_path):
    answer = closura.solve(LECTURERS)
    assert "ito is full, with better doctors, which rules out cy–lasers." in answer.explain()
    answer.save(path := tmp_path / "r.xlsx")
    rows = list(openpyxl.load_workbook(path)["groups"].values)
    assert rows[1] == ("ito", 2, 2, 0, 2, "lasers, optics, soil")
    assert "lasers (ito has 2 seats)" in closura.draw(LECTURERS, answer)
    assert "ito loses cy" in answer.to_html()
    large = project_market(300, 5)
    assert "Seats filled, by group" in closura.draw(large, closura.solve(large))
    assert (
        "Group g has 1 seat, and must fill 1"
        in closura.solve(VECTORS["tie-across-group"], notion="super").explain()
    )


@pytest.mark.parametrize(
    ("name", "matching", "phrase"),
    [
        ("full-group-prefers", "ax", "group g is full, but it prefers b to a."),
        ("move-within-group", "ay", "a would only move within group g."),
        ("move-within-group", "", "g has room."),
    ],
)
def test_a_blocking_pair_says_what_its_group_does(name, matching, phrase):
    assert closura.check(VECTORS[name], pairs(matching)).reasons[0].endswith(phrase)
