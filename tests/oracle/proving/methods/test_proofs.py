"""The proofs for every size."""

import re
import sys

import pytest
import z3

import closura
from closura.proving.methods.all_sizes import prove
from closura_spec.proofs import PROOFS
from closura_spec.prover import backends
from closura_spec.prover.kernel import RULES, Kernel, Unproved
from closura_spec.prover.language import Proof
from closura_spec.soundness import CHECKER_RULES
from closura_spec.statements import STATEMENTS
from closura_spec.symbolic.forms import FORMS
from tests.markets import EXAMPLES

NUMBERED = [id for id in STATEMENTS if re.fullmatch(r"(lemma|theorem|claim)-\d+", id)]


def check(statement, method="all-sizes", **options):
    [result] = closura.check_lemmas(statement, methods=[method], **options)
    return result


def test_each_statement_has_a_form_and_a_proof():
    assert len(NUMBERED) == 26
    assert {*FORMS, *CHECKER_RULES} == PROOFS.keys() == STATEMENTS.keys()


@pytest.mark.parametrize("prover", ["z3", "cvc5"])
@pytest.mark.parametrize("id", ["lemma-6", "claim-6", "envy-free-equivalence", "rule-group-cut"])
def test_it_is_proved_from_general_rules_and_is_not_vacuous(id, prover):
    """`.ci/run` has each prover check all the proofs."""
    result = check(id, prover=prover)
    assert (result.status, result.nonvacuous, result.prover) == ("holds", 1, prover), result.note
    assert set(result.assumptions) <= RULES.keys()


@pytest.mark.slow
@pytest.mark.parametrize(("prover", "seed"), [("cvc5", 0), *(("z3", n) for n in range(10))])
def test_the_proofs_depend_on_neither_the_prover_nor_its_seed(prover, seed):
    results = closura.check_lemmas(methods=["all-sizes"], seed=seed, prover=prover)
    assert [result.note for result in results if result.status != "holds"] == []


def test_with_cvc5_no_step_goes_to_z3(monkeypatch):
    monkeypatch.setattr(backends.Z3, "verdict", lambda *_: "sat")
    assert [check("lemma-7", prover=name).status for name in ("cvc5", "z3")] == ["holds", "unknown"]
    monkeypatch.setitem(PROOFS, "lemma-7", PROOFS["lemma-5"])
    monkeypatch.setattr("closura.proving.methods.all_sizes.STEP_SECONDS", 0.3)
    assert check("lemma-7", prover="cvc5").note.startswith("cvc5 did not prove")


def test_a_prover_that_is_not_installed_is_bad_input(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "cvc5", None)
    ran = cli("lemmas", "lemma-7", "--prover", "cvc5")
    assert (ran.status, "extra [cvc5]" in ran.err) == (2, True)


@pytest.mark.parametrize("name", ["rule-cut", f"{EXAMPLES}/half.py:half"])
def test_exported_steps_are_refuted_by_a_prover_that_reads_only_the_files(name, cli, tmp_path):
    files = cli("export", "--steps", name, "-o", "steps", "--json").json["files"]
    [row] = cli("lemmas", name, "--method", "all-sizes", "--json", "--jobs", 1).json["results"]
    assert sum("premise" not in file for file in files) == len(row["steps"]) < len(files)
    for file in files:
        lines = (tmp_path / "steps" / file).read_text("utf-8").splitlines()
        solver = z3.Solver(ctx=z3.Context())
        solver.from_string("\n".join(lines))
        assert solver.check() == z3.unsat
        assert lines[0].startswith(f"; {int(file[:3])}. ") and lines[-2].startswith("(assert (not ")
    assert cli("export", "--steps", "lemma-5", "-o", "steps").status == 2


@pytest.mark.slow
@pytest.mark.parametrize("id", [id for id in FORMS if STATEMENTS[id].hypotheses])
def test_no_needed_hypothesis_can_be_dropped(id):
    for name in STATEMENTS[id].hypotheses:
        if check(id, "bounded", drop=[name]).status == "refuted":
            with pytest.raises(Unproved):
                prove(STATEMENTS[id].without([name]), Kernel(seconds=0.3))


def test_the_misprinted_lemma_is_not_proved(monkeypatch):
    with pytest.raises(Unproved):
        prove(STATEMENTS["lemma-14"].as_printed(), Kernel(seconds=0.5))
    monkeypatch.setattr("closura.proving.methods.all_sizes.SMALL", (1, 2))
    result = check("lemma-14", as_printed=True)
    assert (result.status, result.counterexample["instance"]["doctors"]) == ("refuted", {})


@pytest.mark.parametrize(
    ("id", "taken_out", "failing"),
    [
        ("lemma-7", "So the sought-after hospitals map", "Then μ fills them all"),
        ("claim-6", "The matching sends T", "N is not minimal"),
        ("lemma-9", "r is one hospital", "Leaf(D_X)"),
    ],
)
def test_a_proof_without_a_needed_step_fails_and_names_the_next(
    id, taken_out, failing, monkeypatch
):
    def step(self, name, claim, *rest, real=Proof._step):
        return real(self, name, name.startswith(taken_out) or claim, *rest)

    monkeypatch.setattr(Proof, "_step", step)
    monkeypatch.setattr("closura.proving.methods.all_sizes.STEP_SECONDS", 0.5)
    result = check(id)
    assert result.status == "unknown"
    assert failing in result.note


def test_a_look_alike_or_a_private_assumption_proves_nothing(monkeypatch):
    monkeypatch.setattr("closura.proving.methods.all_sizes.STEP_SECONDS", 0.5)
    monkeypatch.setitem(PROOFS, "lemma-7", PROOFS["lemma-5"])
    assert check("lemma-7").status == "unknown"
    monkeypatch.setitem(
        PROOFS, "lemma-7", lambda p: p.kernel.assume(FORMS["lemma-7"].conclusion(p.s))
    )
    with pytest.raises(closura.SelfCheckError, match="assumes more"):
        check("lemma-7")


def test_the_steps_are_numbered_sentences_that_cite_earlier_ones(cli):
    ran = cli("lemmas", "lemma-7", "--method", "all-sizes", "--steps", "--jobs", 1)
    steps = re.findall(r"(?m)^(\d+)\. (.*)\.  \[(.*)\]$", ran.out)
    assert [int(number) for number, _, _ in steps] == list(range(1, 7))
    assert "applies to the next step" not in ran.out and ran.out.count("Suppose σ is stable") == 1
    assert all(int(k) < int(n) for n, _, cites in steps for k in re.findall(r"\b\d+\b", cites))
    assert "rule inject" in ran.out and RULES["inject"] in ran.out
