"""A verdict on a conjecture says what it is about."""

import json
from functools import reduce
from operator import or_

import pytest

import closura
from closura import Conjecture, Instance, stable_matchings
from closura.proving.methods import bounded
from closura.running.imports import import_named
from closura_impl.processes.deadline import OutOfTime
from tests.markets import EXAMPLES, market
from tests.oracle.proving.conjectures.test_conjectures import check, stated_as

METHODS = "exhaustive", "random", "bounded", "all-sizes"
OPEN = {"open": lambda m: ~m.hospitals.some(m.closable)}


def warnings_of(conjecture, **options):
    return " ".join(check(conjecture, "exhaustive", size=(2, 1), **options).warnings)


@pytest.mark.parametrize("method", METHODS)
def test_markets_without_pairs_prove_nothing(method):
    empty = stated_as(lambda m, a: a.size == 0, hypotheses={"h": lambda m: m.pairs.count() == 0})
    result = check(empty, method, size=(2, 1), examples=10)
    assert (result.status, result.example) == ("unknown", None)
    assert result.note == "only markets without pairs met the hypotheses"


@pytest.mark.parametrize("method", METHODS)
def test_the_example_has_a_pair_and_meets_the_hypotheses(method):
    hypotheses = {"closing": lambda m: m.hospitals.every(m.closable)}
    claim = stated_as(lambda m, a: a.size >= 0, hypotheses=hypotheses)
    result = check(claim, method, size=(2, 1), examples=10)
    example = Instance.from_dict(result.example)
    assert result.status == "holds" and any(example.edges())
    assert example.closable == example.hospitals.keys()


def test_the_reading_has_its_brackets_and_keeps_names_apart():
    def has_rival(m, d):
        return m.doctors.some(lambda c: c != d)

    def claim(m, a, b):
        return m.doctors.every(lambda c: a.places(c) | has_rival(m, c) >> b.places(c))

    result = check(stated_as(claim, hypotheses=OPEN, notion="weak"), "exhaustive", size=(1, 1))
    assert result.reading == (
        "∀ stable a, b: ¬(∃h ∈ H: closable(h)) → "
        "(∀c ∈ D: (places(a, c) ∨ ((∃c′ ∈ D: ¬(c′ = c)) → places(b, c))))"
    )
    assert "one seat a hospital; weak stability; assuming open" in result.scope


def closes(m, a):
    return m.hospitals.every(lambda h: ~m.closable(h) | (a.load(h) == 0))


def counts_in_the_old_market(m):
    return m.hospitals.every(lambda h: m.with_closable(h).matchings.count(m.is_stable) >= 0)


def judges_with_more_seats(m):
    return m.hospitals.every(lambda h: m.matchings.count(m.with_seat(h).is_stable) >= 0)


def changes_in_place(own):
    own.with_seat("x")
    return len(stable_matchings(own.without("a"))) < 9


def returns_at_once(own):
    for matching in stable_matchings(own):
        return len(matching) < 9
    return True


def is_some_placed(m, a):
    return m.pairs.some(lambda d, h: a(d, h) >> a.places(d))


@pytest.mark.parametrize(
    ("claim", "options", "words"),
    [
        (closes, {"problem": "strict"}, "no hospital is closable"),
        (closes, {"problem": "envy-free"}, "every hospital is closable"),
        (lambda m: m.hospitals.every(lambda h: m.seats(h) < 2), {}, "capacities=True"),
        (lambda m, a: m.hospitals.every(lambda h: a.load(h) <= 1), {}, "capacities=True"),
        (lambda m, a: m.is_stable(a, "super"), {"problem": "strict"}, "all notions are the same"),
        (lambda m, a: (a.size > m.doctors.count()) >> m.has_ties, {}, "(|a| > |D|) held in none"),
        (lambda m, a: m.matchings.some(m.is_stable), {}, "a is never used"),
        (lambda m, a: m.doctors.every(lambda d: a.size >= 0), {}, "d is never used"),
        (lambda m, a: a.size == a.size, {}, "Both sides"),
        (is_some_placed, {}, "Is ∧ meant?"),
        (lambda m, a: (a.size > 0) >> m.has_ties >> m.is_stable(a), {}, "groups to the left"),
        (lambda m, a: m.doctors.every(lambda d: ~m.better_off(d, a, a)), {}, "with itself"),
        (lambda m, a: m.implies(m.has_ties, m.is_stable(a)), {}, "stable(a), which it assumes"),
        (lambda m: m.matchings.some(lambda b: ~m.is_stable(b) | m.has_ties), {}, "Is ∧ meant?"),
        (counts_in_the_old_market, {}, "from m.with_closable(h), but its stability is judged only"),
        (judges_with_more_seats, {}, "from m, but"),
        (
            lambda m: m.hospitals.every(lambda h: (m.with_seat(h), h == h)[1]),
            {},
            "with_seat returns",
        ),
    ],
)
def test_a_stated_slip_is_warned_about(claim, options, words):
    assert words in warnings_of(stated_as(claim, **options))


@pytest.mark.parametrize(
    ("claim", "options", "words"),
    [
        (lambda own: not own.closable, {"problem": "no-closures"}, "no hospital is closable"),
        (lambda own: all(own.seats(h) < 2 for h in own.hospitals), {}, "capacities=True"),
        (lambda own: not own.groups, {}, "groups=True"),
        (
            lambda own: len(stable_matchings(own)) < 9,
            {"notion": "weak"},
            "stable_matchings with no",
        ),
        (lambda own: closura.solve(own).status != "", {"notion": "super"}, "solve with no notion"),
        (lambda own: len(own.doctors["a"]) >= len(own.doctors.get("b", ())), {}, "names or order"),
        (returns_at_once, {}, "ends in its first turn"),
        (changes_in_place, {}, "What with_seat returns is not used"),
        (lambda own: all(len(own.doctors) < 9 for n in own.lies("a")), {}, "variable n is never"),
        (lambda own: closura.solve(own) is not None, {}, "never None"),
    ],
)
def test_a_plain_slip_is_warned_about(claim, options, words):
    assert words in warnings_of(Conjecture("mine", claim, **options))


def counts_and_changes(own):
    sizes = {sum(1 for pair in matching) for matching in stable_matchings(own)}
    is_roomy = all(own.with_seat(h).seats(h) == 2 for h in own.hospitals)
    return (
        is_roomy and len(sizes) == 1 and all(stable_matchings(own.without(d)) for d in own.doctors)
    )


def test_a_right_predicate_gets_no_warning_and_names_that_tell_the_sides_apart():
    result = check(Conjecture("mine", counts_and_changes, problem="strict"), "random", examples=10)
    assert (result.status, result.warnings) == ("holds", ())


def test_a_place_that_is_not_listed_is_no_gain():
    def claim(m, a, b):
        return m.doctors.every(lambda d: ~m.without(d).better_off(d, a, b))

    assert check(stated_as(claim), "bounded", size=(1, 1)).status == "holds"


def test_a_notion_that_is_named_is_no_slip():
    claim = Conjecture("mine", lambda own: len(stable_matchings(own, "strong")) < 9, notion="weak")
    assert warnings_of(claim) == ""


@pytest.mark.parametrize(
    "name",
    ["same_size.py:conjecture", "half.py:half"]
    + [f"classics.py:{name}" for name in ("rural", "join", "implied")]
    + [f"changes.py:{name}" for name in ("any_lie", "any_newcomer", "nine")],
)
def test_the_manuals_examples_get_no_warning(name):
    tiny = market("a: x", "x: a")
    assert check(import_named(f"{EXAMPLES}/{name}"), instance=tiny).warnings == ()


@pytest.mark.parametrize(("problem", "can_go"), [("general", True), ("strict", False)])
def test_a_hypothesis_that_the_class_implies_is_not_said_to_go(problem, can_go, cli, write):
    write(
        f"of_{problem}.py",
        f"""from closura import Conjecture
OPEN = {{"open": lambda m: ~m.hospitals.some(m.closable)}}
mine = Conjecture("mine", lambda m, a: a.size >= 0, OPEN, problem="{problem}", stated=True)""",
    )
    options = "--drop", "open", "--method", "bounded", "--size", "2x1", "--jobs", "1"
    out = cli("lemmas", f"of_{problem}.py:mine", *options).out
    assert ("open can go" in out, "may imply it" in out) == (can_go, not can_go)
    assert "mine is about markets" in out and "It was read as" in out


@pytest.mark.parametrize(
    "claim",
    [
        lambda own: bool(closura.solve(own)),
        lambda own: not closura.solve_all(own),
        lambda own: all(("x", "a") not in matching for matching in stable_matchings(own)),
        lambda own: all(matching != [] for matching in stable_matchings(own)),
        lambda own: all("a" not in matching for matching in stable_matchings(own)),
        lambda own: (every := closura.solve_all(own)) is None or list(every) == list(every),
    ],
)
def test_a_conjecture_cannot_rest_on_a_results_truth_value(claim):
    with pytest.raises(
        closura.InputError, match=r"even if there is no stable|only once|holds pairs"
    ):
        check(Conjecture("mine", claim), "exhaustive", size=(1, 1))


@pytest.mark.parametrize("solve", [closura.solve, closura.solve_all])
def test_elsewhere_a_result_is_true_with_a_warning(solve):
    with pytest.warns(closura.InputWarning, match="even if there is no stable matching"):
        assert solve(market("a: x; b: x", "x: a ~ b"))


def test_a_conjecture_is_swept_with_three_doctors_too():
    result = check(Conjecture("mine", lambda own: len(own.doctors) < 3), "exhaustive")
    assert (result.status, result.size) == ("refuted", "2x3 and 3x2")


@pytest.mark.parametrize("seed", range(3))
def test_random_finds_a_market_with_many_stable_matchings(seed):
    def has_few(own):
        return len(stable_matchings(own)) <= max(1, len(own.doctors))

    assert check(Conjecture("few", has_few, problem="strict"), "random", seed=seed).counterexample


@pytest.mark.parametrize("method", ["exhaustive", "random", "bounded"])
def test_a_counterexample_says_where(method):
    def same_places(m, first, second):
        is_fine = m.hospitals.every(lambda h: first.load(h) <= m.seats(h))
        return is_fine & m.doctors.every(lambda d: first.places(d) >> second.places(d))

    found = check(stated_as(same_places), method, size=(1, 1)).counterexample
    matchings = {"first": [["a", "x"]], "second": []}
    assert found["where"] == {"matchings": matchings, "agents": {"d": "a"}, "markets": {}}


@pytest.mark.slow
def test_only_the_models_own_matchings_are_replayed():
    def repeats(m, a, b, c, d, e, f, g, h, i, j):
        every = a, b, c, d, e, f, g, h, i, j
        same = [x == y for k, x in enumerate(every) for y in every[:k]]
        return reduce(or_, same)

    found = check(stated_as(repeats, problem="strict"), "bounded", size=(4, 4)).counterexample
    assert len(set(map(str, found["where"]["matchings"].values()))) == 10


def test_a_proof_that_needs_a_dropped_matching_is_unknown():
    claim = stated_as(
        lambda m: m.doctors.count() >= 0,
        hypotheses={"large": lambda m, a: a.size >= 1},
        proof=lambda p, m, a: p.small(a),
    )
    result = check(claim, drop=["large"], size=(1, 1))
    assert (result.status, "dropped hypothesis" in result.note) == ("unknown", True)


def test_a_lemma_is_swept_at_its_own_size_beside_a_rule(monkeypatch):
    monkeypatch.setattr("closura.proving.runner.SWEEP", (1, 2))
    monkeypatch.setattr("closura.proving.runner.RULE_SIZE", (1, 1))
    results = closura.check_lemmas("lemma-7", "rule-stuck", methods=["exhaustive"])
    assert [result.size for result in results] == ["1x2", "1x1"]


def test_a_named_statement_keeps_its_row_on_one_instance():
    tiny = market("a: x", "x: a")
    results = closura.check_lemmas("lemma-7", "lemma-4", drop=["R5"], instance=tiny)
    assert [result.id for result in results] == ["lemma-7", "lemma-4"]
    assert results[1].status == "not-applicable"


def test_ctrl_c_prints_the_rows_that_are_finished(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("closura.proving.runner.bounded", interrupt)
    ran = cli("lemmas", "lemma-4", "--size", "1x1", "--jobs", "1", "--json")
    statuses = [row["status"] for row in json.loads(ran.out)["results"]]
    assert (ran.status, statuses) == (130, ["holds", "holds", "unknown", "unknown"])


@pytest.mark.parametrize(
    ("statement", "sizes"),
    [("lemma-4", "2x2"), (stated_as(lambda m, a: a.size >= 0), "2x3 and 3x2")],
)
def test_a_bounded_run_that_times_out_says_how_far_it_came(statement, sizes, monkeypatch):
    def until_the_last(asked, deadline):
        if asked.world.size == (3, 3):
            raise OutOfTime
        return real(asked, deadline)

    real = bounded._refutation
    monkeypatch.setattr(bounded, "_refutation", until_the_last)
    assert check(statement, "bounded").note == f"the time limit passed; it holds up to {sizes}"


def test_z3_does_the_same_work_on_a_proof_whatever_came_before(monkeypatch):
    def counted(solver):
        verdict = solver.check()
        work.append(solver.statistics().get_key_value("rlimit count"))
        return verdict

    monkeypatch.setattr("closura_spec.prover.backends.checked", counted)
    monkeypatch.setattr("closura.proving.methods.all_sizes.SMALL", (1, 1))
    runs, half = [], import_named(f"{EXAMPLES}/half.py:half")
    for statement in half, "lemma-6", half:
        runs.append(work := [])
        assert check(statement).status == "holds"
    assert runs[0] == runs[2] != runs[1]
