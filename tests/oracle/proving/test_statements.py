import inspect
import pkgutil
import re
from dataclasses import replace
from importlib import import_module

import pytest

import closura
import closura_spec.statements
from closura_spec.soundness import CHECKER_RULES
from closura_spec.statements import STATEMENTS
from closura_spec.statements.statement import Statement
from closura_spec.symbolic import forms
from closura_spec.symbolic.forms.form import Form
from tests.markets import EXAMPLES

NUMBERED = [
    f"{kind}-{n + 1}"
    for kind, count in (("lemma", 17), ("theorem", 3), ("claim", 6))
    for n in range(count)
]


def check(*ids, method, **options):
    return closura.check_lemmas(*ids, methods=[method], **options)


def test_no_statement_is_left_out_of_the_run():
    package = closura_spec.statements
    modules = [
        import_module(f"{package.__name__}.{m.name}")
        for m in pkgutil.iter_modules(package.__path__)
    ]
    defined = [
        v.id for module in modules for v in vars(module).values() if isinstance(v, Statement)
    ]
    assert sorted([*defined, *CHECKER_RULES]) == sorted(STATEMENTS)
    assert set(NUMBERED) <= STATEMENTS.keys()


@pytest.mark.slow
def test_every_statement_holds_and_is_reached_at_2x3():
    results = check(method="exhaustive", size=(2, 3), formula_size=(1, 2))
    assert {result.status for result in results} == {"holds"}
    assert {result.instances for result in results} == {60_000, 64}
    assert {r.id: r.nonvacuous for r in results}["claim-1"] == 54_553


@pytest.mark.slow
def test_every_statement_holds_at_random():
    assert {result.status for result in check(method="random", examples=40)} == {"holds"}


@pytest.mark.slow
def test_every_form_holds_in_a_bounded_world():
    assert {
        r.status for r in check(*forms.FORMS, method="bounded", size=(2, 3), formula_size=(2, 2))
    } == {"holds"}


@pytest.mark.slow
@pytest.mark.parametrize(("id", "side"), [("lemma-7", 5), ("lemma-16", 4), ("theorem-3", 4)])
def test_larger_bounded_worlds(id, side):
    assert check(id, method="bounded", size=(side, side))[0].status == "holds"


SABOTAGE = {
    "closures-are-cases": ("subsets(instance.closable)", "subsets(instance.hospitals)"),
    "lemma-1": ("== 1", "== 2"),
    "lemma-2": ("(-literal)", "(literal)"),
    "lemma-3": ("(1, 2, 3)", "(1, 2)"),
    "theorem-1": ("bool(satisfying) ==", "True =="),
    "choice-is-flat": ("choice(s.instance, kept)", "kept"),
    "lemma-4": ("*INVARIANTS", "*INVARIANTS, 'no-critical'"),
    "lemma-5": "R3",
    "lemma-6": "no-critical",
    "claim-1": "R1",
    "lemma-7": "R5",
    "claim-2": "separated",
    "theorem-2": "separated",
    "envy-is-blocking": ("blocking_pairs(houses", "blocking_pairs(market.instance"),
    "envy-free-equivalence": ("== len(preferences))", "> 0)"),
    "lemma-8": "R3",
    "inequality-1": ("- 1 <=", "- 1 <"),
    "lemma-9": ("<= 1", "< 1"),
    "lemma-10": "degree-two",
    "lemma-11": ("hospital not in", "hospital in"),
    "one-arc-enters": ("<= 1", "< 1"),
    "lemma-12": "paths",
    "lemma-13": "R1",
    "theorem-3": "R1",
    "construction-has-properties": ("yield not critical", "yield critical"),
    "construction-is-stable": "R4",
    "claim-3": ("==", "!="),
    "claim-4": ("edge not in blocking", "edge in blocking"),
    "claim-5": ("and _as_good_as_mu(s, edge)", ""),
    "reachable-is-acyclic": ("yield", "yield not"),
    "stable-avoids-removed": "R1",
    "rho-is-submodular": (">=", "<="),
    "one-minimal-minimiser": ("not found[0]", "True"),
    "lemma-14": ("max(1, _size(run))", "1"),
    "lemma-15": ("if not stage.dominated", "if True"),
    "undominated-doctors-choose": "no-dominated",
    "lemma-16": ("(s.removed)", "(s.chosen)"),
    "dominated-step": "R1",
    "crowded-step": "R1",
    "blocked-step": "R1",
    "claim-6": ("crowd - placed", "placed - crowd"),
    "claim-6-reduction": ("sigma: sigma", "sigma: edges"),
    "lemma-17": ('"R5"', '"R5", "no-critical"'),
    "r5-preserved": "R5",
    "full-size-covers": "full-size",
}
"""A hypothesis to drop, or a change to the conclusion's source."""


def sabotaged(statement):
    if isinstance(change := SABOTAGE[statement.id], str):
        return statement.without([change])
    source = re.sub(
        r"(?s)^.*?(?=^def )", "", inspect.getsource(statement.conclusion), count=1, flags=re.M
    )
    assert change[0] in source
    exec(source.replace(*change), namespace := dict(statement.conclusion.__globals__))
    return replace(statement, conclusion=namespace[statement.name])


@pytest.mark.parametrize("id", forms.FORMS)
def test_each_statement_is_refuted_once_it_is_falsified(id, monkeypatch):
    monkeypatch.setitem(STATEMENTS, id, sabotaged(STATEMENTS[id]))
    size = (3, 2) if id == "claim-6-reduction" else (2, 3)
    [result] = check(id, method="exhaustive", size=size, formula_size=(1, 2))
    assert result.status == "refuted"
    if id in forms.FORMS and isinstance(SABOTAGE[id], str):
        assert check(id, method="bounded", size=size)[0].status == "refuted"


@pytest.mark.parametrize("method", ["exhaustive", "random", "bounded", "all-sizes"])
@pytest.mark.parametrize(
    ("dropped", "status"), [("R5", "refuted"), ("separated", "refuted"), ("R4", "holds")]
)
def test_which_hypotheses_lemma_7_needs(method, dropped, status):
    [result] = check(
        "lemma-7", method=method, drop=[dropped], size=(2, 2) if method == "exhaustive" else None
    )
    assert result.status == status
    if status == "refuted":
        instance = closura.Instance.from_dict(result.counterexample["instance"])
        assert closura.stable_matchings(instance)
        assert method == "random" or len(list(instance.edges())) == 2


@pytest.mark.parametrize(
    ("id", "options"),
    [
        ("lemma-14", {"size": (1, 1)}),
        ("claim-6-reduction", {"size": (3, 2)}),
        ("stable-avoids-removed", {"size": (2, 3)}),
        ("reachable-is-acyclic", {"instance": closura.load(EXAMPLES / "two_swaps.txt")}),
    ],
)
def test_the_printed_wording_is_refuted(id, options):
    assert check(id, method="exhaustive", as_printed=True, **options)[0].status == "refuted"


@pytest.mark.parametrize("method", ["exhaustive", "random", "bounded", "all-sizes"])
def test_contradictory_hypotheses_never_hold(method, monkeypatch):
    both = {**STATEMENTS["lemma-6"].hypotheses, **STATEMENTS["lemma-7"].hypotheses}
    monkeypatch.setitem(STATEMENTS, "lemma-7", replace(STATEMENTS["lemma-7"], hypotheses=both))
    [result] = check("lemma-7", method=method, size=(2, 2))
    assert (result.status, result.nonvacuous) == ("unknown", 0)


def test_a_time_out_is_unknown():
    assert {r.status for r in check("lemma-7", "lemma-16", method="bounded", timeout=0)} == {
        "unknown"
    }


def test_a_model_that_does_not_replay_is_never_shown(monkeypatch):
    monkeypatch.setitem(forms.FORMS, "lemma-7", Form(lambda s: s.sigma_is_stable))
    with pytest.raises(closura.SelfCheckError, match="does not replay"):
        check("lemma-7", method="bounded")


@pytest.mark.parametrize("method", ["exhaustive", "random"])
def test_a_users_conjecture(method, cli):
    words = "lemmas", f"{EXAMPLES}/same_size.py:conjecture", "--method", method, "--size", "2x2"
    assert cli(*words, "--jobs", "1").status == 0
    ran = cli(*words, "--drop", "no-closures", "--json", "--jobs", "2")
    assert (ran.status, ran.json["results"][0]["counterexample"]["stable_matchings"]) == (
        1,
        [[], [["a", "x"]]],
    )


@pytest.mark.parametrize(
    "conclusion", [lambda _: 1 / 0, lambda _: None, lambda _: [False], closura.solve]
)
def test_a_broken_conjecture_is_bad_input(conclusion):
    with pytest.raises(closura.InputError, match="the conclusion of mine failed"):
        check(closura.Conjecture("mine", conclusion), method="exhaustive")


def test_brute_force_refuses_only_what_it_could_not_finish():
    many = [f"a{i}" for i in range(40)]
    star = closura.Instance({d: ["x"] for d in many}, {"x": many})
    assert closura.stable_matchings(star) == [{("a0", "x")}]
    with pytest.raises(closura.InputError, match="use solve_all"):
        closura.stable_matchings(closura.Instance(*[{a: [a] for a in many}] * 2))
