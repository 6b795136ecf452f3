"""`python -m closura_spec.checker`: it stands alone, is short, and accepts only what is true."""

import json
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import closura
from closura_spec.checker.__main__ import main
from closura_spec.checker.claims import CLAIMS
from closura_spec.checker.files import MarketFile, ProofFile, load
from closura_spec.extension.demands import Demands
from tests.markets import EXAMPLES, ROOT, STORED, check_stored, market
from tests.oracle.answers.checking.test_judging import answers
from tests.spec.checker.forging import is_true

LIMIT = 2400

ALONE = """
import json, runpy, sys
folder, *files = sys.argv[1:]
sys.path.insert(0, folder)
before, statuses = set(sys.modules), []
for sys.argv[1:] in zip(files[::2], files[1::2]):
    try:
        runpy.run_module("closura_spec.checker", run_name="__main__")
    except SystemExit as end:
        statuses.append(end.code)
new = set(sys.modules) - before
loaded = {n: sys.modules[n].__file__ for n in new if n.split(".")[0] not in sys.stdlib_module_names}
print(json.dumps([statuses, loaded]))
"""


def run(*paths):
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
        return main(list(map(str, paths))), out.getvalue(), err.getvalue()


@pytest.fixture(scope="module")
def stored_files(tmp_path_factory):
    folder, files = tmp_path_factory.mktemp("stored"), []
    for number, stored in enumerate(STORED):
        files.append((folder / f"{number}-market.json", folder / f"{number}-proof.json"))
        closura.save(closura.Instance.from_dict(stored["instance"]), files[-1][0])
        check_stored(stored).save_proof(files[-1][1])
    return files


def test_a_copy_of_the_spec_accepts_every_stored_answer_in_few_lines(stored_files, tmp_path):
    shutil.copytree(ROOT / "spec/closura_spec", copy := tmp_path / "closura_spec")
    paths = [path for both in stored_files for path in both]
    printed = subprocess.check_output([sys.executable, "-I", "-S", "-c", ALONE, tmp_path, *paths])
    statuses, loaded = json.loads(printed.splitlines()[-1])
    assert statuses == [0] * len(STORED)
    loaded["closura_spec.checker.__main__"] = str(copy / "checker/__main__.py")
    assert all(path.startswith(str(copy)) for path in loaded.values())
    lines = sum(len((copy / path).read_text("utf-8").splitlines()) for path in loaded.values())
    assert lines <= LIMIT

    trust = (ROOT / "docs/trust.md").read_text("utf-8")
    assert f"{lines:,} lines" in trust and f"{lines:,} lines" in (ROOT / "README.md").read_text()
    table = trust.partition("## The trusted modules")[2].partition("\n## ")[0]
    listed = {row.split("`")[1] for row in table.splitlines() if row.startswith("| `")}
    modules = {name for name, path in loaded.items() if not path.endswith("__init__.py")}
    assert {f"closura_spec.{name}" for name in listed} == modules


def test_the_proofs_fit_their_schema_and_have_every_kind_of_claim(stored_files):
    schema = json.loads((ROOT / "oracle/closura/schemas/proof.schema.json").read_text())
    proofs = [json.loads(proof.read_text()) for _, proof in stored_files]
    for proof in proofs:
        if len(str(proof)) < 5000:
            jsonschema.validate(proof, schema)
    assert {claim[0] for proof in proofs for claim, _ in proof["claims"]} == CLAIMS.keys()
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(proofs[0] | {"claims": [[["unsolvable", 1], None]]}, schema)


def test_released_proofs_are_still_accepted(write):
    lines = (ROOT / "tests/stored/proofs-1.jsonl").read_text().splitlines()
    assert len(lines) > 10
    for stored in map(json.loads, lines):
        assert run(write("m.json", stored["market"]), write("p.json", stored["proof"]))[0] == 0


def test_it_says_what_it_established_and_of_which_matchings(cli, write):
    question = "--notion", "weak", "--largest", "--forbid", "ann", "city"
    cli("convert", EXAMPLES / "clinic.txt", "-o", "m.json")
    cli("solve", "m.json", *question, "-o", "a.json")
    assert cli("check", "m.json", "a.json", "--save-proof", "p.json").status == 0
    status, out, _ = run("m.json", "p.json")
    assert status == 0 and "Notion: weak" in out and 'avoids [["ann", "city"]]' in out
    assert "No solution beats 3 by size" in out and '#1 is [["ann", ' in out


def test_a_wrong_answer_has_no_proof(cli, write, tmp_path):
    ran = cli("check", EXAMPLES / "clinic.txt", write("a.json", []), "--save-proof", "p.json")
    assert ran.status == 1 and "not written" in ran.err and not (tmp_path / "p.json").exists()
    with pytest.raises(closura.InputError, match="only a verdict that holds"):
        closura.check(market("a: x", "x: a"), []).save_proof(tmp_path / "p.json")


def test_a_cost_is_named_as_not_checked(stored_files):
    has_cost = ["cost" in stored["answer"].get("checked", ()) for stored in STORED]
    assert any(has_cost)
    assert ["Not checked: the cost" in run(*files)[1] for files in stored_files] == has_cost


@st.composite
def changed_markets(draw, instance):
    """The same agents, with one thing changed: a closure, some seats, or a list."""
    document = instance.to_dict()
    side = draw(st.sampled_from(["doctors", "hospitals"]))
    agent = draw(st.sampled_from([*document[side], None]))
    own = [name for tie in document[side].get(agent, ()) for name in tie]
    change = draw(st.sampled_from(["closure", "seats", "order", "tie", "pair"]))
    if side == "hospitals" and agent and change == "closure":
        document["closable"] = sorted(set(document["closable"]) ^ {agent})
    elif side == "hospitals" and agent and change == "seats":
        document.setdefault("capacities", {})[agent] = draw(st.integers(0, 5))
    elif own and change == "pair":
        other = "hospitals" if side == "doctors" else "doctors"
        document[side][agent] = own[1:]
        ties = [[name for name in tie if name != agent] for tie in document[other][own[0]]]
        document[other][own[0]] = list(filter(None, ties))
    elif own:
        document[side][agent] = [own] if change == "tie" else draw(st.permutations(own))
    return document


KINDS = "plain", "core", "houses", "doctors", "hospitals", "listing", "optimum", "gap"


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=settings().max_examples // 4)
@given(data=st.data())
def test_a_proof_is_refused_for_each_market_in_which_it_is_false(kind, data, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp()
    instance, answer, _ = data.draw(answers(kind))
    closura.check(instance, answer).save_proof(folder / "proof.json")
    proof = load(ProofFile, folder / "proof.json")
    for turn in range(8):
        document = data.draw(changed_markets(instance)) if turn else instance.to_dict()
        (folder / "market.json").write_text(json.dumps(document))
        changed = load(MarketFile, folder / "market.json")
        assert changed == closura.Instance.from_dict(document)
        status, *_ = run(folder / "market.json", folder / "proof.json")
        assert status in ((0, 1) if turn else (0,))
        conditions = Demands(proof.forced, proof.forbidden)
        for claim, _ in proof.claims if status == 0 else ():
            assert is_true(changed, proof.notion, conditions, claim), claim


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


JUNK = [None, True, -1, 0, 1.5, 10**30, "", "a\nb", "1/0", "\ud800", [], {}, [[]], {"kind": "Tree"}]


@settings(max_examples=settings().max_examples * 8)
@given(data=st.data())
def test_no_damage_to_a_file_gives_a_traceback(data, stored_files):
    files = list(
        data.draw(st.sampled_from([f for f in stored_files if f[1].stat().st_size < 4000]))
    )
    which = data.draw(st.sampled_from([0, 1, 1, 1]))
    document = json.loads(files[which].read_text())
    every = list(places(document))
    holder, key = data.draw(st.sampled_from(every))
    another, its_key = data.draw(st.sampled_from(every))
    holder[key] = data.draw(st.sampled_from([*JUNK, json.loads(json.dumps(another[its_key]))]))
    if data.draw(st.integers(0, 9)) == 9:
        del holder[key]
    files[which] = files[which].with_name("damaged.json")
    files[which].write_text(json.dumps(document))
    status, out, err = run(*files)
    assert (status, len(err.splitlines())) in [(0, 0), (1, 0), (2, 1)]
    assert status == 0 or len((out + err).splitlines()) == 1


ONE = {"doctors": {"a": [["x"]]}, "hospitals": {"x": [["a"]]}}
GROUP = {"hospitals": ["x"], "capacity": 1, "ranking": [["a"]]}
STABLE = {"proof_version": 1, "notion": "weak", "forced": [], "forbidden": [], "reductions": []}
STABLE["claims"] = [[["solution", [["a", "x"]]], None]]
SIZE = {"name": "size", "scale": 2}


@pytest.mark.parametrize(
    ("instance", "proof", "cause"),
    [
        ("{", STABLE, "m.json: Expecting"),
        (b"\xff", STABLE, "m.json"),
        ("[" * 100_000, STABLE, "recursion"),
        ('{"doctors": {}, "doctors": {}, "hospitals": {}}', STABLE, "twice"),
        (ONE | {"minimum": {}}, STABLE, "other keys"),
        ({"doctors": {}}, STABLE, "lacks"),
        (ONE | {"hospitals": {"x": []}}, STABLE, "only one of a and x"),
        (ONE | {"doctors": {"a": ["x", "x"]}}, STABLE, "m.json: x is given twice in the list of a"),
        (ONE | {"closable": ["y"]}, STABLE, "no hospital y"),
        (ONE | {"capacities": {"x": -1}}, STABLE, "negative"),
        (ONE | {"capacities": {"x": True}}, STABLE, "capacities: x: expected"),
        (ONE | {"groups": {"g": GROUP, "k": GROUP}}, STABLE, "two groups"),
        (ONE | {"groups": {"g": GROUP | {"ranking": []}}}, STABLE, "does not rank as g"),
        (ONE, STABLE | {"proof_version": 2}, "proof_version"),
        (ONE, STABLE | {"proof_version": True}, "proof_version"),
        (ONE, STABLE | {"claims": [[["rule", []], None]]}, "claims: 0: 0: "),
        (ONE, STABLE | {"claims": [[["solution", [["a", "x"]] * 2], None]]}, "twice"),
        (ONE, STABLE | {"claims": [[["value", [["a", "x"]], SIZE, "1/2"], None]]}, "scale"),
        (ONE, {"status": "stable", "matching": [["a", "x"]]}, "other keys"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_malformed_file_gets_one_line_and_exit_2(instance, proof, cause, write):
    assert run(write("m.json", ONE), write("p.json", STABLE))[0] == 0
    status, out, err = run(write("m.json", instance), write("p.json", proof))
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err


@pytest.mark.parametrize("claims", [[], [[["unsolvable"], None]], [[["unsolvable"], "listed"]]])
def test_a_proof_with_no_claim_or_no_evidence_does_not_hold(claims, write):
    assert run(write("m.json", ONE), write("p.json", STABLE | {"claims": claims}))[0] == 1


EXHAUSTED = {"kind": "Tree", "reduction": 0, "nodes": [{"kind": "Exhausted"}]}


@pytest.mark.parametrize(
    "claim",
    [
        ["removed", [["x", "a"]], 0],
        ["value", [["a", "x"]], {"name": "weight", "weights": [[["x", "a"], 100]]}, "0"],
        ["solution", [["x", "a"]]],
    ],
)
def test_a_claim_speaks_only_of_pairs_of_the_market(claim, write):
    status, out, _ = run(
        write("m.json", ONE), write("p.json", STABLE | {"claims": [[claim, None]]})
    )
    assert status == 1 and "x, a is no pair" in out


def test_a_sides_optimum_is_explained_and_takes_any_number_of_seats(write):
    proof = STABLE | {"claims": [[["side_optimal", "hospital", [["a", "x"]]], EXHAUSTED]]}
    status, out, _ = run(
        write("m.json", ONE | {"capacities": {"x": 2**70}}), write("p.json", proof)
    )
    assert status == 0 and "the hospitals of a group count as one" in out


def test_without_docstrings_it_says_so(write):
    command = sys.executable, "-OO", "-m", "closura_spec.checker"
    ran = subprocess.run(
        [*command, write("m.json", ONE), write("p.json", STABLE)], capture_output=True, text=True
    )
    assert ran.returncode == 2 and "-OO" in ran.stderr and "Traceback" not in ran.stderr
