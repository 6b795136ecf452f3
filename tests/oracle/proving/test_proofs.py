"""The proofs for every size, and conjectures in the vocabulary."""

import re
from dataclasses import replace
from itertools import islice

import pytest
from closura.proving.posed import Posed

import closura
from closura.proving import stated
from closura.proving.all_sizes import _prove
from closura.running.imports import import_named
from closura_spec.brute_force import matchings, stable_matchings
from closura_spec.proofs import PROOFS
from closura_spec.proofs.proof import Proof
from closura_spec.statements import STATEMENTS
from closura_spec.symbolic.forms import FORMS
from closura_spec.symbolic.kernel import RULES, Kernel, Unproved
from tests.markets import EXAMPLES

NUMBERED = [id for id in STATEMENTS if re.fullmatch(r"(lemma|theorem|claim)-\d+", id)]


def check(statement, method="all-sizes", **options):
    [result] = closura.check_lemmas(statement, methods=[method], **options)
    return result


def test_each_numbered_statement_has_a_form_and_each_form_a_proof():
    assert len(NUMBERED) == 26
    assert set(NUMBERED) <= FORMS.keys() == PROOFS.keys()


@pytest.mark.parametrize("id", FORMS)
def test_it_is_proved_from_general_rules_and_is_not_vacuous(id):
    result = check(id)
    assert (result.status, result.nonvacuous) == ("holds", 1), result.note
    assert set(result.assumptions) <= RULES.keys()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 11))
def test_the_proofs_do_not_depend_on_z3s_seed(seed):
    results = closura.check_lemmas(*FORMS, methods=["all-sizes"], seed=seed)
    assert [result.note for result in results if result.status != "holds"] == []


@pytest.mark.slow
@pytest.mark.parametrize("id", [id for id in FORMS if STATEMENTS[id].hypotheses])
def test_no_needed_hypothesis_can_be_dropped(id):
    for name in STATEMENTS[id].hypotheses:
        if check(id, "bounded", drop=[name]).status == "refuted":
            with pytest.raises(Unproved):
                _prove(STATEMENTS[id].without([name]), None, Kernel(seconds=0.3))


def test_the_misprinted_lemma_is_not_proved(monkeypatch):
    with pytest.raises(Unproved):
        _prove(STATEMENTS["lemma-14"].as_printed(), None, Kernel(seconds=0.5))
    monkeypatch.setattr("closura.proving.all_sizes.SMALL", (1, 2))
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
    def have(self, name, claim, *cited, real=Proof.have, **options):
        return real(self, name, name.startswith(taken_out) or claim, *cited, **options)

    monkeypatch.setattr(Proof, "have", have)
    monkeypatch.setattr("closura.proving.all_sizes.STEP_SECONDS", 0.5)
    result = check(id)
    assert result.status == "unknown"
    assert failing in result.note


def test_a_look_alike_or_a_private_assumption_proves_nothing(monkeypatch):
    monkeypatch.setattr("closura.proving.all_sizes.STEP_SECONDS", 0.5)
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
    assert [int(number) for number, _, _ in steps] == list(range(1, 8))
    assert all(int(k) < int(n) for n, _, cites in steps for k in re.findall(r"\b\d+\b", cites))
    assert "rule inject" in ran.out and RULES["inject"] in ran.out


@pytest.mark.parametrize(
    ("name", "with_closures"), [("rural", "refuted"), ("join", "refuted"), ("implied", "holds")]
)
@pytest.mark.parametrize("method", ["exhaustive", "random", "bounded"])
@pytest.mark.slow
def test_the_classic_results_with_and_without_closures(name, with_closures, method):
    conjecture = import_named(f"{EXAMPLES}/classics.py:{name}")
    size = (2, 2) if method == "exhaustive" and name != "join" else (2, 3)
    assert check(conjecture, method, size=size, examples=30).status == "holds"
    if method != "random":
        assert check(conjecture, method, size=size, drop=["no-closures"]).status == with_closures


def test_a_conjecture_is_attempted_for_all_sizes(monkeypatch):
    monkeypatch.setattr("closura.proving.all_sizes.ATTEMPT_SECONDS", 0.5)
    rural, implied = (import_named(f"{EXAMPLES}/classics.py:{n}") for n in ("rural", "implied"))
    assert check(implied, drop=["no-closures"]).status == "holds"
    assert check(rural, drop=["no-closures"]).counterexample["instance"]["closable"] == ["x"]
    at_most_three = closura.Conjecture("few", lambda m: m.doctors.count() <= 3, stated=True)
    assert [check(at_most_three, m).status for m in ("bounded", "all-sizes")] == [
        "holds",
        "unknown",
    ]


@pytest.mark.parametrize("notion", ["weak", "strong", "super"])
@pytest.mark.parametrize("method", ["exhaustive", "bounded"])
def test_a_conjecture_takes_a_notion_and_capacities(notion, method):
    def same_size(m, first, second):
        return first.size == second.size

    def open_(m):
        return ~m.hospitals.some(m.closable)

    sizes = closura.Conjecture("sizes", same_size, {"open": open_}, notion=notion, stated=True)
    assert check(sizes, method, size=(2, 2)).status == ("refuted" if notion == "weak" else "holds")
    single = closura.Conjecture(
        "one", lambda m, a: m.hospitals.every(lambda h: a.load(h) <= 1), notion=notion, stated=True
    )
    assert check(single, method, size=(2, 2)).status == "holds"
    found = check(replace(single, capacities=True), method, size=(2, 2)).counterexample
    assert found["instance"]["capacities"] == {"x": 2}


@pytest.mark.parametrize("notion", ["weak", "strong", "super"])
def test_the_vocabularys_stability_is_the_specifications(notion):
    for instance in islice(closura.generate(size=3, capacities=True), 40):
        case, stable = Posed(instance, notion), stable_matchings(instance, notion)
        for matching in matchings(instance):
            case.chosen = (matching,)
            assert stated.holds(lambda m, own: m.is_stable(own), case) == (matching in stable)


@pytest.mark.parametrize("method", ["exhaustive", "bounded", "all-sizes"])
@pytest.mark.parametrize(
    "conclusion",
    [
        lambda m: m.pairs.every(lambda d, h: m.closable(h) or m.closable(h)),
        lambda m: m.doctors.every(m.closable),
        lambda m: m.doctors.every(lambda d: m.doctors.every(lambda c: d is c)),
        lambda m: m.doctors.count(),
    ],
)
def test_a_slip_in_the_vocabulary_is_bad_input(conclusion, method):
    with pytest.raises(closura.InputError, match="TypeError"):
        check(closura.Conjecture("mine", conclusion, stated=True), method)
