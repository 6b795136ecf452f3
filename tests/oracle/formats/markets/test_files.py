import gzip
import io
import warnings
import zipfile
from contextlib import suppress
from typing import get_args

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import closura
from closura.formats.markets.readers import Format
from closura.formats.markets.writers import render
from closura.generating.shrinking.edits import AuditCase, renamed
from closura.lists import limits
from closura.strategies import instances
from tests.markets import EXAMPLES, VECTORS, market, wpi

pytestmark = pytest.mark.filterwarnings("ignore:a spreadsheet that opens")

CLINIC = closura.load(EXAMPLES / "clinic.txt")
ODD = market("Zoë: 007 ~ NA; 1: NA", "007: Zoë; NA: 1 > Zoë", NA=2)
TRICKY = [
    "1.0",
    "=1+1",
    "'=x",
    '\'"a"',
    " a",
    "doctors",
    "closable",
    "#",
    "a,b;c",
    "(x)",
    "_x005F_",
    "_x000D_",
    "#N/A",
    "0",
    "sep=;",
]
NAMES = st.text(min_size=1, max_size=4) | st.sampled_from(TRICKY)

pytestmark = pytest.mark.filterwarnings("ignore:PrefLib")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@pytest.mark.filterwarnings("ignore::closura.InputWarning")
@pytest.mark.parametrize(
    "suffix", [".json", ".txt", ".csv", ".tsv", ".xlsx", ".instance", ".json.gz"]
)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_writing_and_reading_gives_the_same_instance(suffix, folder, data):
    problem = "no-closures" if suffix == ".instance" else "general"
    instance = data.draw(instances(problem, capacities=True, max_size=3))
    names = st.lists(NAMES, min_size=3, max_size=3, unique=True)
    sides = (
        dict(zip(side, data.draw(names), strict=False))
        for side in (instance.doctors, instance.hospitals)
    )
    instance = renamed(AuditCase(instance), *sides).instance
    closura.save(instance, folder / f"round{suffix}")
    assert closura.load(folder / f"round{suffix}", strict=True) == instance


@pytest.mark.parametrize("suffix", [".toi", ".cat"])
@settings(max_examples=30)
@given(instance=instances("envy-free", max_size=4))
def test_preflib_keeps_all_but_the_names(suffix, folder, instance):
    closura.save(instance, folder / f"round{suffix}", drop=["names"])
    closura.save(instance, folder / "round.json", drop=["names"])
    assert closura.load(folder / f"round{suffix}") == closura.load(folder / "round.json")


@pytest.mark.parametrize(
    ("name", "file", "format", "loss"),
    [
        ("p2-just-met", "a.instance", None, "closures"),
        ("zero-seats", "a", "glasgow-plain", "capacities"),
        ("single-pair", "a.toi", None, "hospitals"),
        ("envy-free-exists", "a.toi", None, "names"),
    ],
)
def test_nothing_is_dropped_unasked(name, file, format, loss, write):
    path = write(file, "precious")
    with pytest.raises(closura.InputError, match=f"--drop {loss}"):
        closura.save(VECTORS[name], path, format=format)
    assert path.read_text() == "precious"
    closura.save(VECTORS[name], path, format=format, drop=[loss, "names"])
    assert len(list(closura.load(path).edges())) == len(list(VECTORS[name].edges()))


def test_a_failed_write_loses_nothing(write, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = write("a.json", "precious")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(closura.InputError, match="No space"):
        closura.save(CLINIC, path)
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("a.json", "precious")]


def test_no_name_becomes_a_formula():
    instance = market('"=1+1": "@x"', '"@x": "=1+1"')
    assert "'=1+1,'@x" in render(instance, "csv")
    cell = openpyxl.load_workbook(io.BytesIO(render(instance, "xlsx"))).active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.filterwarnings("ignore:.*cp1252", "ignore:a spreadsheet")
@pytest.mark.parametrize(
    "format", ["json", "text", "csv", "tsv", "bracketed", "glasgow-capacities"]
)
def test_any_encoding_and_line_ending_with_no_help_from_the_name(format, write):
    for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252":
        for ending in "\n", "\r\n", "\r", " \n\n":
            content = render(ODD, format).replace("\n", ending).encode(encoding)
            assert closura.load(write("file", content)) == ODD, (encoding, ending)


def test_an_accent_in_either_encoding_is_one_name(write):
    expected = market("Zoë: x > y", "x: Zoë; y: Zoë")
    assert closura.load(write("a.csv", f"{HEADER}Zoë,x,1,1\nZoe\u0308,y,2,1")) == expected
    assert closura.Instance({"Zoë": ["x", "y"]}, {"x": ["Zoë"], "y": ["Zoe\u0308"]}) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,x,1,1\nb,X.,1,1", "misspelt"),
        ("a,x,1,1\nExported from our survey tool", "a note"),
        ("", "no pair"),
    ],
)
def test_a_table_that_is_probably_not_what_was_meant_is_warned_of(rows, message, write):
    with pytest.warns(closura.InputWarning, match=message):
        closura.load(write("a.csv", HEADER + rows))


def test_a_guessed_code_page_is_warned_of_and_can_be_named(write):
    path = write("a.txt", "doctors:\nŁucja:\nhospitals:\n".encode("cp1250"))
    with pytest.warns(closura.InputWarning, match="line 2.*--encoding"):
        closura.load(path)
    assert list(closura.load(path, encoding="cp1250").doctors) == ["Łucja"]


@pytest.mark.parametrize(
    "text",
    [
        "doctor,hospital,doctor_rank,hospital_rank\n1,x,1,1\n1,y,2,1\n",
        "sep=;\nMy survey, 2024;;;\n;;;\n Doctor ;HOSPITAL;Doctor Rank;hospital-rank\n"
        "1,0;x;1,5;1\n\n1;y;1,75;1\n",
        ",hospital_rank,hospital,doctor,doctor_score\n,1,y,1.0,0.2\n,1,x,1.0,0.9\n",
        '"doctor"\t"hospital"\t"doctor_rank"\t"hospital_rank"\n1\tx\t1st\t1st\n1\ty\t2nd\t1st',
    ],
)
def test_tables_as_people_save_them(text, write):
    assert closura.load(write("a.csv", text)) == market("1: x > y", "x: 1; y: 1")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 2\n1 (1 2)\n2 2\n1 1\n2 2 1\n", {}),
        ("0\r\n2\r\n2\r\n1: (1 2) \r\n2: 2\r\n1: 1 1\r\n2: 1 (2) 1\r\n", {}),
        ("2 2\n1 (1 2)\n2 2\n1 3 1\n2 0 2 1\n", {"1": 3, "2": 0}),
    ],
)
def test_the_bracketed_dialects(text, expected, write):
    assert closura.load(write("a.txt", text)) == market(
        "1: 1 ~ 2; 2: 2", "1: 1; 2: 2 > 1", **expected
    )


HEADER = "doctor,hospital,doctor_rank,hospital_rank,closable\n"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", '{"doctors": {"a": [],\n"a": []}}', r"'a' is defined twice \(lines 1, 2\)"),
        ("a.json", '{"doctors":\n }', "line 2, column 2"),
        (
            "a.json",
            '{"doctors": {"ann": [],\n"bo": ["cty"]},\n"hospitals": {"city": []}}',
            "line 2.*did you mean 'city'",
        ),
        ("a.json", "[" * 100_000, "nest too deep"),
        ("a.txt", "", "empty"),
        ("a.txt", "doctors:\nZoë, Léa".encode() + b"\xeb", "line 2.*stray bytes"),
        ("a.txt", "hello", "cannot tell the format"),
        ("a.txt", "doctors:\na: cty\nhospitals:\ncity: a", "line 2.*did you mean 'city'"),
        ("a.txt", "doctors:\na: x >\n", "line 2: a name is missing"),
        ("a.txt", "doctors:\na: x, y\n", "line 2: expected"),
        ("a.txt", "doctors:\na:\na:\n", "line 3.*defined twice, first at line 2"),
        ("a.txt", "1 1\n1 (1\n1 1", "line 2: a tie is not closed"),
        ("a.txt", "1 2\n1 1\n1 1", "declares 1 doctors and 2 hospitals"),
        ("a.txt", "2 1\n1 1\n2 1\n1 2", "--format bracketed-plain"),
        ("a.txt", "999999999999 1\n", "limit"),
        ("a.soi", "# NUMBER ALTERNATIVES: 999999999999\n1: 1", "limit"),
        ("a.soi", "# NUMBER ALTERNATIVES: 1\n999999999999: 1", "limit"),
        ("a.soi", "# NUMBER ALTERNATIVES: 1\n1: 2", "line 2.*no hospital '2'"),
        ("a.soi", "# NUMBER ALTERNATIVES: 1\n# NUMBER VOTERS: 2\n1: 1", "declares 2 voters"),
        ("a.csv", "name,first\n", "--doctors SHEET"),
        ("a.csv", HEADER + "a,x,one,1\n", "line 2: expected a number"),
        ("a.csv", HEADER + 'a,x,"1,234",1\n', "line 2.*thousands"),
        ("a.csv", HEADER + 'a,x,1,1\n"b,x,1,1\n', "line 3: a quotation mark"),
        ("a.csv", HEADER + "a,x,1,1\na,x,2,1\n", "line 3.*twice"),
        ("a.csv", HEADER + "a,x,1,1,yes\nb,x,1,1,no\n", "line 3.*disagrees with line 2"),
        ("a.csv", HEADER + "a,x,1,1,maybe\n", "line 2: expected yes or no"),
        ("a.xlsx", b"PK\x03\x04junk", "not a readable xlsx"),
        ("a.xls", b"\xd0\xcf\x11\xe0junk", "save it as .xlsx"),
        ("a.gz", b"\x1f\x8bjunk", "damaged gzip"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_name_the_place_and_the_cause(name, content, message, write):
    with pytest.raises(closura.InputError, match=f"(?s){name}: .*{message}"):
        closura.load(write(name, content))


@pytest.mark.parametrize(
    ("limit", "name", "content"),
    [
        ("FILE_BYTES", "a.txt", str(CLINIC)),
        ("FILE_BYTES", "a.gz", gzip.compress(b" " * 9000, mtime=0)),
        ("WORKBOOK_BYTES", "a.xlsx", render(CLINIC, "xlsx")),
        ("CELLS", "a.csv", "a" + "," * 200),
        ("PAIRS", "a.soc", "# NUMBER ALTERNATIVES: 2\n60: 1,2"),
        ("AGENTS", "a.json", {"doctors": dict.fromkeys(range(200), ()), "hospitals": {}}),
    ],
    ids=range(6),
)
def test_limits(limit, name, content, write, monkeypatch):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(closura.InputError, match="limit of 100"):
        closura.load(write(name, content))


HOUSES = closura.Instance.house_allocation({1: [1, [2, 3]], 2: [3]})


def damaged(draw, content):
    content = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        insert = st.binary(max_size=3) | st.sampled_from(
            [bytes([b]) for b in b'"\\[]{}(),:;\n\r0-~>']
        )
        content[start : start + draw(st.integers(0, 6))] = draw(insert)
    return bytes(content)


@pytest.mark.filterwarnings("ignore:a spreadsheet")
@pytest.mark.parametrize("format", get_args(Format)[:7])
@given(data=st.data())
def test_any_bytes_give_an_instance_or_our_own_error(format, folder, data):
    content = render(HOUSES if format == "preflib" else ODD, format)
    if format == "xlsx":  # damage what is inside the archive
        with (
            zipfile.ZipFile(io.BytesIO(content)) as old,
            zipfile.ZipFile(buffer := io.BytesIO(), "w") as new,
        ):
            for name in old.namelist():
                new.writestr(
                    name, damaged(data.draw, old.read(name)) if "sheet1" in name else old.read(name)
                )
        content = buffer.getvalue()
    else:
        content = damaged(data.draw, content)
    (folder / "fuzz").write_bytes(data.draw(st.just(content) | st.just(content) | st.binary()))
    with warnings.catch_warnings(action="ignore"), suppress(closura.InputError):
        instance = closura.load(folder / "fuzz", format=data.draw(st.sampled_from([None, format])))
        assert closura.Instance.from_dict(instance.to_dict(), strict=True) == instance


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("00032-00000004.toi", (15, 12, 71, 3, False)),
        ("00038-00000001.soi", (35, 61, 175, 20, False)),
        ("00038-00000001.toc", (35, 61, 2135, 0, False)),
        ("00039-00000001.cat", (31, 54, 1629, 31, True)),
        ("00039-00000003.cat", (146, 176, 25_563, 146, True)),
    ],
)
def test_preflib_data(name, expected, shared):
    answer = closura.solve(instance := closura.load(shared / "data/preflib" / name))
    sizes = map(
        len, (instance.doctors, instance.hospitals, list(instance.edges()), answer.matching)
    )
    assert (*sizes, answer.envy_free) == expected


@pytest.mark.filterwarnings("ignore:dropped")
@pytest.mark.parametrize(("name", "pairs"), [("glasgow", 4154), ("wpi", 14_359)])
def test_many_to_one_data(name, pairs, shared):
    instance = wpi(shared) if name == "wpi" else closura.load(shared / "data/glasgow/hrt.instance")
    assert len(list(instance.edges())) == pairs
    statuses = [closura.solve(instance, notion=n).status for n in ("weak", "strong", "super")]
    assert statuses == ["stable", "none", "none"]
