"""YAML, workbooks and code pages, as their specifications and other programs have them."""

import io
import warnings
import zipfile
from datetime import date

import openpyxl
import pytest
import yaml

import closura
from tests.markets import EXAMPLES, market, saved

ONE = market("a: x", "x: a")


@pytest.mark.parametrize("text", ["null", "~", "matching: null", "status: none\nmatching:"])
def test_null_in_yaml_claims_that_there_is_no_matching(text, cli, write):
    assert cli("check", EXAMPLES / "stalemate.txt", write("a.yml", text)).status == 0
    assert cli("check", write("m.json", ONE.to_dict()), write("a.yml", text)).status == 1


@pytest.mark.parametrize(
    ("name", "question"), [("stalemate.txt", {}), ("clinic.txt", {"objective": "rank-sum"})]
)
def test_a_whole_answer_may_be_yaml(name, question, cli, write):
    answer = saved(closura.solve(closura.load(EXAMPLES / name), **question))
    as_yaml, as_json = write("a.yml", yaml.safe_dump(answer)), write("a.json", answer)
    verdicts = [cli("check", EXAMPLES / name, path, "--json").json for path in (as_yaml, as_json)]
    assert verdicts[0]["checked"] == verdicts[1]["checked"] != []


def test_names_in_a_yaml_answer_stay_text(cli, write):
    instance = write("m.json", closura.Instance({"true": ["1.10"]}, {"1.10": ["true"]}).to_dict())
    assert cli("check", instance, write("a.yml", "matching: [[true, 1.10]]")).status == 0


def test_a_version_and_merge_keys(write):
    text = (
        "format_version: 1\ndoctors:\n  <<: [{a: [x]}, {a: []}]\nhospitals: {<<: {x: []}, x: [a]}"
    )
    assert closura.load(write("m.yml", text)) == ONE
    assert "<<" in closura.load(write("m.yml", "doctors: {'<<': []}\nhospitals: {}")).doctors


@pytest.mark.parametrize("escape", ["00110000", "FFFFFFFF"])
def test_an_escape_for_no_character_is_bad_input(escape, cli, write):
    ran = cli("solve", write("m.yml", f'doctors: {{"\\U{escape}": []}}'))
    assert (ran.status, "no character" in ran.err) == (2, True)


@pytest.mark.parametrize("padding", ["# {}\n", "note: {}\n"])
def test_padding_buys_no_aliases(padding, write):
    levels = "".join(f"l{k + 1}: &l{k + 1} [{f'*l{k}, ' * 9}*l{k}]\n" for k in range(6))
    text = padding.format("x" * 50_000) + f"l0: &l0 a\n{levels}doctors: {{}}\nhospitals: {{}}"
    with pytest.raises(closura.InputError, match="its aliases stand for"):
        closura.load(write("m.yml", text))


@pytest.mark.parametrize("name", ["007", "1E5", "1.10", "3/4", "MARCH1", "1234567890123456"])
def test_a_csv_file_warns_of_a_name_that_a_spreadsheet_changes(name, tmp_path):
    answer = closura.solve(closura.Instance({name: ["12"]}, {"12": [name]}))
    with pytest.warns(closura.InputWarning, match=f"such as '{name}'; save as .xlsx"):
        answer.save(tmp_path / "r.csv")
    with warnings.catch_warnings(action="error"):
        answer.save(tmp_path / "r.xlsx")


def workbook(*rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def test_a_date_is_the_same_name_in_a_workbook_and_in_csv(write):
    doctors = write("d.xlsx", workbook(["Name", "Choice 1"], ["a", date(2027, 3, 1)]))
    instance = closura.load_sheets(doctors, write("h.csv", "Name,Choice 1\n2027-03-01,a"))
    assert list(instance.edges()) == [("a", "2027-03-01")]


@pytest.mark.parametrize(
    ("name", "parts", "kind"),
    [
        ("m.ods", {"mimetype": "application/vnd.oasis", "content.xml": "<a/>"}, "OpenDocument"),
        ("m.xlsx", {"_rels/.rels": "http://purl.oclc.org/ooxml/officeDocument"}, "Strict"),
        ("m.zip", {"m.csv": ""}, "no workbook"),
    ],
)
def test_other_archives_are_named(name, parts, kind, write):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for part, text in parts.items():
            archive.writestr(part, text)
    with pytest.raises(closura.InputError, match=f"{kind}.*save the sheet as"):
        closura.load(write(name, data.getvalue()))


@pytest.mark.parametrize(
    ("name", "page"), [("北京", "gbk"), ("Яна", "cp1251"), ("Łucja", "cp1250")]
)
def test_a_weak_guess_offers_the_right_code_page(name, page, write):
    path = write("m.txt", f"doctors:\n  {name}: x\nhospitals:\n  x: {name}".encode(page))
    with pytest.warns(closura.InputWarning, match=f"{page}(, which)? gives '{name}'"):
        closura.load(path)
