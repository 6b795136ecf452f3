"""One judge: every saved answer passes with no solver, and no change to one passes falsely."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import closura
from closura.answers.checking import finder
from closura.answers.solving import checked_search
from closura.strategies import instances
from closura_impl.processes.deadline import OutOfTime
from closura_spec.checker import judge
from closura_spec.enumeration.brute_force import stable_matchings
from closura_spec.rewriting.certificates import Certificate, Shortage
from tests.markets import STORED, VECTORS, check_stored, listing, market, no_solver, pairs, saved
from tests.speeds import quick_and_slow
from tests.truth import false_keys

TWO = market("a: x ~ y; b: x", "x: a ~ b; y: a")
AX = {"notion": "weak", "matching": [["a", "x"]]}
NAMES = ["size", "rank-sum", "doctor-rank-sum", "regret", "weight"]
WEIGHTS = (
    st.floats(allow_nan=False, allow_infinity=False)
    | st.floats(-9, 9)
    | st.integers(-9, 9).map(lambda n: Fraction(n, 3))
    | st.integers(-(10**30), 10**30)
    | st.integers(-3, 3).map(lambda n: 10**30 + n)
)


def cut_short(instance, steps, **question):
    """The answer when the time limit passes after so many steps of the search for an optimum."""
    real = checked_search.CheckedSearch.optimise

    def optimise(*arguments):
        for step, ruling in enumerate(real(*arguments)):
            if step == steps:
                raise OutOfTime
            yield ruling

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checked_search.CheckedSearch, "optimise", optimise)
        return closura.solve(instance, **question)


@st.composite
def answers(draw, kind):
    """An instance, and two answers of one kind about it."""
    notion = draw(st.sampled_from(["weak", "strong", "super"]))
    if kind == "houses":
        notion, instance = "strong", draw(instances("envy-free", max_size=3))
    else:
        instance = draw(instances(notion=notion, capacities=draw(st.booleans()), max_size=4))
    edges = list(instance.edges())
    some = st.sets(st.sampled_from(edges), max_size=1) if edges else st.just(set())

    def one():
        question = {"notion": notion}
        if draw(st.integers(0, 2)) == 2:
            question |= {"forced": draw(some), "forbidden": draw(some)}
        if kind == "listing":
            return listing(instance, **question, limit=draw(st.sampled_from([None, None, 2])))
        if kind in ("optimum", "gap"):
            names = draw(st.lists(st.sampled_from(NAMES), max_size=2, unique=True))
            question["objective"] = names = names or ["weight"]
            if "weight" in names:
                question["weights"] = {edge: draw(WEIGHTS) for edge in edges}
        if kind == "gap":
            return saved(cut_short(instance, draw(st.integers(1, 5)), **question))
        more = {"core": {"method": "general"}, "doctors": {"doctor_optimal": True}}
        more["hospitals"] = {"hospital_optimal": True}
        return saved(closura.solve(instance, **question, **more.get(kind, {})))

    return instance, one(), one()


def changes(instance, document, other):
    """Pairs of a key and another value for it. `...` takes the key out."""
    edges = [list(edge) for edge in instance.edges()]
    weak = [sorted(map(list, m)) for m in stable_matchings(instance, "weak")][:4]
    yield from ((key, ...) for key in document)
    yield from other.items()
    for key in "complete", "largest", "doctor_optimal", "hospital_optimal", "envy_free":
        yield from [(key, True), (key, False)]
    yield from [("unverified_none", True), ("format_version", 1), ("method", "magic"), ("new", 1)]
    yield from (("status", status) for status in ("stable", "none", "unknown"))
    yield from (("notion", notion) for notion in ("weak", "strong", "super"))
    yield from ((key, matching) for key in ("matching", "best") for matching in weak)
    yield from ((key, [edge]) for key in ("forced", "forbidden", "removed") for edge in edges[:3])
    yield from [("matchings", document.get("matchings", weak)[1:]), ("matchings", weak)]
    yield from [("core", instance.to_dict()), ("core", market("a: x", "x: a").to_dict())]
    for index, (*edge, _) in enumerate(document.get("weights", [])[:3]):
        rows = document["weights"]
        yield "weights", [*rows[:index], [*edge, 10**31], *rows[index + 1 :]]
    for index, entry in enumerate(entries := document.get("objectives", [])):
        plain = {key: entry[key] for key in ("name", "value", "bound")}
        for changed in (
            entry
            | {"bound": entry["value"], "exact_bound": entry.get("exact_value", entry["value"])},
            entry | {"value": entry["bound"]},
            plain | {"bound": entry["bound"] - 1},
            plain | {"bound": entry["bound"] + 1},
            plain | {"name": "size"},
        ):
            yield "objectives", [*entries[:index], changed, *entries[index + 1 :]]


@pytest.mark.parametrize(
    "kind",
    quick_and_slow(
        ["plain", "core", "houses", "doctors", "hospitals", "listing", "optimum", "gap"],
        ["plain", "houses", "listing", "optimum"],
    ),
)
@settings(max_examples=settings().max_examples // 3)
@given(data=st.data())
def test_a_saved_answer_passes_with_no_solver_and_no_change_passes_falsely(kind, data):
    instance, document, other = data.draw(answers(kind))
    with no_solver():
        verdict = closura.check(instance, document)
    assert verdict, verdict.reasons
    assert set(verdict.checked) >= set(document["checked"])
    assert set(verdict.unchecked) <= {"method", "checked", "explanation", "reason", "complete"}
    assert not false_keys(instance, document)
    for key, value in changes(instance, document, other):
        changed = {k: v for k, v in (document | {key: value}).items() if v is not ...}
        try:
            verdict = closura.check(instance, changed)
        except closura.InputError:
            continue
        assert not verdict or false_keys(instance, changed) <= set(verdict.unchecked), (key, value)


@pytest.mark.parametrize(
    "kind", ["plain", "houses", "doctors", "hospitals", "listing", "optimum", "gap"]
)
@settings(max_examples=settings().max_examples // 4)
@given(data=st.data())
def test_evidence_is_found_for_a_claim_that_brings_none(kind, data):
    instance, document, _ = data.draw(answers(kind))
    del document["certificate"]
    verdict = closura.check(instance, document)
    assert verdict, verdict.reasons
    assert "removed" in verdict.unchecked


def test_a_weight_too_small_for_a_float_still_counts():
    weights = {("a", "x"): 1e16, ("a", "y"): 1e16, ("b", "x"): 0.5}
    verdict = closura.check(TWO, AX, objective="weight", weights=weights)
    assert (verdict.status, verdict.best) == ("wrong", pairs("ay bx"))
    assert "but 0.5 from the best" in verdict.reasons[0]
    claim = {"weights": [[*edge, w] for edge, w in weights.items()], "format_version": 2}
    claim["objectives"] = [{"name": "weight", "value": 1e16, "bound": 1e16}]
    assert closura.check(TWO, AX | claim).status == "wrong"


def test_a_bound_is_rounded_outward_and_has_its_exact_form():
    weights = {("a", "y"): 0.1 + 0.2, ("b", "x"): 2}
    answer = closura.solve(TWO, notion="weak", objective="weight", weights=weights, timeout=0)
    document, exact = saved(answer), Fraction("2.30000000000000004")
    (entry,) = document["objectives"]
    assert (entry["bound"], Fraction(entry["exact_bound"])) == (2.3000000000000003, exact)
    assert (answer.objectives[0].exact_bound, document["format_version"]) == (exact, 3)
    assert "weighs more than 2.30000000000000004." in closura.check(TWO, document).reasons[1]
    nearest = {"objectives": [{"name": "weight", "value": 0, "bound": 2.3}]}
    assert closura.check(TWO, document | nearest | {"format_version": 2})
    assert closura.check(TWO, document | nearest).status == "wrong"
    for change in {"bound": 2.3}, {"value": 1}, {"exact_bound": "23/10"}:
        assert closura.check(TWO, document | {"objectives": [entry | change]}).status == "wrong"


@pytest.mark.parametrize(
    ("name", "value", "bound", "status"),
    [
        ("size", 1, 1.5, "wrong"),
        ("size", 1, 2.5, "holds"),
        ("size", 1, 10**400, "holds"),
        ("size", 10**400, 10**400, "wrong"),
        ("size", 1.5, 2, "wrong"),
        ("rank-sum", 2, 1.5, "holds"),
        ("rank-sum", 2, 2.5, "wrong"),
    ],
)
def test_a_bound_is_taken_as_it_is_written(name, value, bound, status):
    claim = {"status": "unknown", "notion": "weak", "best": AX["matching"]}
    claim["objectives"] = [{"name": name, "value": value, "bound": bound}]
    assert closura.check(TWO, claim).status == status


@pytest.mark.parametrize(
    ("number", "exit"),
    [
        ("9" * 400, 1),
        ("9" * 5000, 2),
        ("1e400", 1),
        ("1e99999", 2),
        ("NaN", 2),
        ("true", 2),
        ("1." + "0" * 30 + "1", 1),
    ],
    ids=lambda value: str(value)[:8],
)
def test_no_digit_of_a_file_is_lost(number, exit, cli, write):
    claim = {"status": "unknown", "notion": "weak", "best": AX["matching"]}
    claim["objectives"] = [{"name": "size", "value": "N", "bound": 2}]
    text = json.dumps(claim).replace('"N"', number)
    assert cli("check", write("m.txt", str(TWO)), write("a.json", text)).status == exit


@pytest.mark.parametrize("weight", ["0.50000000000000000000000000001", "2/3"])
def test_a_sheet_of_weights_is_read_exactly(weight, cli, write):
    sheet = write("w.csv", f"doctor,hospital,weight\na,x,0.5\nb,x,{weight}\n")
    flags = "--notion", "weak", "--objective", "weight", "--weights", sheet, "--json"
    answer = cli("solve", write("m.txt", str(TWO)), *flags).json
    assert Fraction(answer["objectives"][0]["exact_value"]) == Fraction(weight)


def test_weights_too_long_to_save_are_refused():
    weights = {("a", "x"): Fraction(1, 10**1500), ("a", "y"): Fraction(1, 3**3000)}
    for given_weights in weights, {("a", "x"): 10**2000}, {("a", "x"): 10**5000}:
        with pytest.raises(closura.InputError, match="limit of"):
            closura.solve(TWO, objective="weight", weights=given_weights)


def test_a_matching_cannot_make_itself_optimal(cli, write):
    files = write("m.txt", str(TWO)), write("a.json", AX | {"forced": [["a", "x"]]})
    ran = cli("check", *files, "--objective", "size", "--json")
    assert (ran.status, ran.json["forced"], ran.json["forbidden"]) == (0, [["a", "x"]], [])
    assert "no better one that uses a–x exists" in ran.json["reasons"][0]
    ran = cli("check", *files, "--objective", "size", "--unconditional", "--json")
    assert (ran.status, ran.json["forced"], ran.json["unchecked"]) == (1, [], ["forced"])


def test_a_true_claim_holds_without_the_conditions_that_its_proof_used():
    instance = VECTORS["formula-unsatisfiable"]
    answer = closura.solve(instance, forbidden=list(instance.edges())[:3])
    assert "avoids" in closura.check(instance, answer).reasons[0]
    verdict = closura.check(instance, answer, unconditional=True)
    assert verdict.reasons == ("Solving confirms that there is no stable matching.",)
    assert {"forbidden", "certificate", "core"} <= set(verdict.unchecked)
    answer = closura.solve(TWO, notion="weak", forced=pairs("ax bx"))
    assert closura.check(TWO, answer, unconditional=True).status == "wrong"


@pytest.mark.parametrize(
    "stray",
    [
        {"core": TWO.to_dict()},
        {"complete": True},
        {"best": [["b", "y"]]},
        {"largest": False},
        {"optimal": True},
    ],
)
def test_a_key_that_is_passed_over_is_named(stray, cli, write):
    ran = cli("check", write("m.txt", str(TWO)), write("a.json", AX | stray))
    assert ran.out.endswith(f"Checked: stable.\nPassed over: {next(iter(stray))}.\n")


def test_a_false_core_is_wrong():
    instance = market("a: x; b: x; c: y > z", "x: a ~ b; y: c; z: c")
    document = saved(closura.solve(instance, method="general"))
    assert "core" in closura.check(instance, document).checked
    for core in market("c: y", "y: c"), market("a: x; b: x", "x: a > b"), market("e: x", "x: e"):
        assert closura.check(instance, document | {"core": core.to_dict()}).status == "wrong"
    document["certificate"]["supports"]["core"]["part"] = [["a", "x"]]
    assert closura.check(instance, document).status == "wrong"


def test_witnesses_that_show_nothing_are_refused():
    instance = VECTORS["no-doctor-optimum"]
    document = saved(closura.solve(instance, doctor_optimal=True))
    solvable = VECTORS["rotating-three"]
    every = listing(solvable)
    for matching in every["matchings"]:
        support = {"no-doctor-optimal": {"matchings": [matching, every["matching"]]}}
        forged = {
            "matching": matching,
            "doctor_optimal": False,
            "certificate": {"supports": support},
        }
        assert closura.check(solvable, forged).status == "wrong"
    document["certificate"]["supports"]["no-doctor-optimal"]["matchings"][1] = [["no", "pair"]]
    assert closura.check(instance, document).status == "wrong"


@pytest.mark.parametrize(
    "found",
    [frozenset(), pairs("ax"), Certificate(), Certificate(refutation=Shortage(frozenset("x")))],
)
def test_the_finder_is_not_believed(found, monkeypatch):
    monkeypatch.setattr(finder.EvidenceFinder, "decide", lambda *_: found)
    with pytest.raises(closura.SelfCheckError):
        closura.check(TWO, AX | {"largest": True})


def test_nothing_is_replayed_twice(monkeypatch):
    calls = []
    real_tree, real_reduce = judge.check_tree, judge.Judge.reduce

    def check_tree(root, nodes, tick):
        calls.append(("tree", repr(root.demands)))
        real_tree(root, nodes, tick)

    def reduce(self, start, removals, tick):
        calls.append(("log", repr([start, list(removals.log), removals.offers])))
        return real_reduce(self, start, removals, tick)

    monkeypatch.setattr(judge, "check_tree", check_tree)
    monkeypatch.setattr(judge.Judge, "reduce", reduce)
    instance = next(
        closura.generate(size=12, seats=2, classes=3, ties=0.3, planted=True, closable=2)
    )
    closura.solve(instance, objective=["rank-sum", "size", "regret"])
    assert dict(calls).keys() == {"tree", "log"}
    assert len(set(calls)) == len(calls) >= 3


NEED_SOLVING = "hospital-optimal", "no-hospital-optimal", "listing", "rounded-drat"


@pytest.mark.parametrize("stored", STORED, ids=lambda stored: stored["name"])
def test_stored_answers_still_pass(stored):
    verdict = check_stored(stored)
    assert verdict
    if stored["name"] not in NEED_SOLVING and stored["answer"]["format_version"] > 1:
        with no_solver():
            assert check_stored(stored)
    if "certificate" in stored["answer"]:
        assert set(verdict.checked) >= set(stored["answer"]["checked"])


def test_the_stored_answers_have_every_kind_of_evidence():
    written = json.dumps([stored["answer"].get("certificate") for stored in STORED])
    kinds = """dominated blocked crowded outnumbered overfull cut group-cut offered undersupplied
        critical stranded shortage drat widest cover prices combs groups split doctor demanded
        overpriced exhausted complete core cost doctor-optimal hospital-optimal no-doctor-optimal
        no-hospital-optimal"""
    assert [kind for kind in kinds.split() if f'"{kind}"' not in written] == []


def test_only_a_stored_answer_may_have_its_bound_rounded_inward():
    claim = {"status": "unknown", "notion": "weak", "best": AX["matching"]}
    claim["weights"] = [["a", "x", 10**16], ["a", "y", 10**16 + 1]]
    claim["objectives"] = [{"name": "weight", "value": 1e16, "bound": 1e16}]
    assert closura.check(TWO, claim).status == "wrong"
    assert "10,000,000,000,000,001" in closura.check(TWO, claim | {"format_version": 2}).reasons[1]
    odd = float(2**53 + 2)  # 2**53 + 1 is half way to it, and rounds to its even neighbour
    claim |= {"weights": [["a", "x", 2**53 + 1]], "format_version": 2}
    claim["objectives"] = [{"name": "weight", "value": odd, "bound": odd}]
    assert closura.check(TWO, claim).status == "wrong"


def test_a_very_long_bound_is_shown_in_short():
    claim = {"status": "unknown", "notion": "weak", "best": AX["matching"]}
    claim["weights"] = [["a", "y", f"1/{3**1000}"]]
    claim["objectives"] = [{"name": "weight", "value": 0, "bound": Fraction(10**4000 + 1, 2)}]
    assert "about 5.0" in closura.check(TWO, claim).reasons[1]


@pytest.mark.parametrize(
    ("answer", "unchecked"),
    [
        ({"a": "x", "b": None}, ()),
        ({"a": "x", "x": None}, ("x",)),
        ({"x": ["a"], "a": None}, ("a",)),
        ({"x": ["a"], "y": [], "ghost": []}, ("ghost",)),
        ({"matching": {"a": "x", "ghost": None}}, ("matching.ghost",)),
        ({"matching": {"a": "x"}, "envy_free": False}, ("envy_free",)),
    ],
)
def test_an_entry_that_says_nothing_of_the_matching_is_named(answer, unchecked):
    verdict = closura.check(TWO, answer, notion="weak")
    assert (verdict.status, verdict.unchecked) == ("holds", unchecked)


def test_further_removals_leave_the_papers_lemmas_their_own():
    certificate = {"log": [["crowded", "a", [["b", "x"]]]], "mu": [], "critical": "x"}
    certificate["bounds"] = {"log": [], "offers": [["offered", "a", "x"]], "refutations": []}
    assert closura.check(
        market("a: x; b: x", "x: a ~ b"), {"status": "none", "certificate": certificate}
    )
