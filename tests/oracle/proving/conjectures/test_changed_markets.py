"""Changed markets, and the other words that compare matchings."""

from itertools import product

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

import closura
from closura import Instance, stable_matchings
from closura.inquiry import PROBLEM, holding
from closura.proving.conjectures.stated import Known
from closura.proving.conjectures.vocabulary import Vocabulary
from closura.running.imports import import_named
from closura_spec.enumeration.brute_force import matchings
from closura_spec.extension.objectives import better_off, hospitals_better_off
from closura_spec.paper.classes import has_any_ties
from closura_spec.prover.logic import iff
from closura_spec.statements.posed import Posed
from closura_spec.symbolic.notions import Seated
from closura_spec.symbolic.world import value_in
from tests.markets import EXAMPLES, market
from tests.oracle.proving.conjectures.test_conjectures import check, stated_as


def example(name):
    return import_named(f"{EXAMPLES}/changes.py:{name}")


def summary(m):
    """A number that most changes of a market would change."""
    ranked = m.pairs.count(lambda d, h: m.hospitals.some(lambda g: m.prefers(d, h, g)))
    return m.matchings.count(m.is_stable) + 2 * m.matchings.count() + ranked


def plain_summary(own, notion):
    ranked = sum(
        any(ranks[h] < ranks.get(g, 99) for g in own.hospitals)
        for ranks in own.doctors.values()
        for h in ranks
    )
    return len(stable_matchings(own, notion)) + 2 * len(list(matchings(own))) + ranked


def optimal(own, notion, is_better):
    stable = stable_matchings(own, notion)
    return sum(not any(is_better(own, other, best) for other in stable) for best in stable)


def changing(side, change):
    """How many agents of a side raise the summary by this change, and how many lower it."""

    def stated(m):
        agents = getattr(m, side)
        more = agents.count(lambda x: summary(getattr(m, change)(x)) > summary(m))
        return more + 10 * agents.count(lambda x: summary(getattr(m, change)(x)) + 3 < summary(m))

    def plain(own, notion):
        before = plain_summary(own, notion)
        after = [plain_summary(getattr(own, change)(x), notion) for x in getattr(own, side)]
        return sum((k > before) + 10 * (k + 3 < before) for k in after)

    return stated, plain


WORDS = {
    "without a doctor": changing("doctors", "without"),
    "without a hospital": changing("hospitals", "without"),
    "with_closable": changing("hospitals", "with_closable"),
    "with_seat": changing("hospitals", "with_seat"),
    "the hospital that is changed": (
        lambda m: (
            m.hospitals.count(lambda h: m.with_seat(h).seats(h) == 2)
            + 10 * m.hospitals.count(lambda h: m.with_closable(h).closable(h))
            + 100 * m.pairs.count(lambda d, h: m.without(h).acceptable(d, h))
            + 100 * m.pairs.count(lambda d, h: m.without(d).acceptable(d, h))
        ),
        lambda own, _: sum(
            (own.with_seat(h).seats(h) == 2) + 10 * (h in own.with_closable(h).closable)
            for h in own.hospitals
        ),
    ),
    "lies": (
        lambda m: (
            m.doctors.count(lambda d: m.lies(d).some(lambda n: summary(n) == summary(m) + 1))
            + 10 * m.doctors.count(lambda d: m.lies(d).every(lambda n: ~n.has_ties))
            + 100 * m.doctors.count(lambda d: m.lies(d).count() >= 5)
        ),
        lambda own, notion: sum(
            any(plain_summary(n, notion) == plain_summary(own, notion) + 1 for n in own.lies(d))
            + 10 * (not any(map(has_any_ties, own.lies(d))))
            + 100 * (len(own.lies(d)) >= 5)
            for d in own.doctors
        ),
    ),
    "is_doctor_optimal": (
        lambda m: m.matchings.count(m.is_doctor_optimal),
        lambda own, notion: optimal(own, notion, better_off),
    ),
    "is_hospital_optimal": (
        lambda m: m.matchings.count(m.is_hospital_optimal),
        lambda own, notion: optimal(own, notion, hospitals_better_off),
    ),
    "implies and has_ties": (
        lambda m: m.hospitals.count(lambda h: m.implies(m.closable(h), m.has_ties)),
        lambda own, _: sum(h not in own.closable or has_any_ties(own) for h in own.hospitals),
    ),
    "count": (summary, plain_summary),
}


@st.composite
def small_markets(draw):
    doctors, hospitals = draw(st.sampled_from([("ab", "xy"), ("abc", "xy"), ("a", "xyz")]))
    mine, theirs = {d: {} for d in doctors}, {h: {} for h in hospitals}
    for d, h in product(doctors, hospitals):
        if draw(st.sampled_from([True, True, True, False])):
            mine[d][h], theirs[h][d] = draw(st.integers(0, 2)), draw(st.integers(0, 2))
    closable = draw(st.sets(st.sampled_from(hospitals)))
    seats = {h: draw(st.sampled_from([1, 1, 2, 0])) for h in hospitals}
    return Instance.from_ranks(mine, theirs, closable, seats)


def by_z3(word, own, notion, problem):
    """The word's value in a world of unknowns, which Z3 is then told are this market's."""
    known = Seated.of(own)
    world = Seated(known.size, capacities=True)
    value = word(Vocabulary(world, notion, problem)).value
    solver, D, H = z3.Solver(), world.D, world.H
    relations = {"edge": (D, H), "closable": (H,), "doctor_likes": (D, H, H)}
    for name, sorts in (relations | {"hospital_likes": (H, D, D)}).items():
        for x in product(*sorts):
            solver.add(iff(getattr(world, name)(*x), getattr(known, name)(*x)))
    solver.add(*(world.seats(h) == known.seats(h) for h in H))
    assert solver.check() == z3.sat
    return value_in(solver.model(), value)


@pytest.mark.parametrize("word", WORDS)
@settings(max_examples=settings().max_examples // 8)
@given(
    own=small_markets(),
    notion=st.sampled_from(["weak", "strong", "super"]),
    problem=st.sampled_from(["general", "strict", "separated"]),
)
def test_the_readings_of_a_word_agree(word, own, notion, problem):
    stated, plain = WORDS[word]
    with holding(PROBLEM, problem):
        expected = plain(own, notion)
    assert stated(Known(Posed(own, notion), problem).words).value == expected
    assert by_z3(stated, own, notion, problem) == expected


def test_an_instance_has_the_four_changes():
    own = market("a: x > y; b: x", "x: b > a; y: a")
    assert own.without("b") == market("a: x > y; b:", "x: a; y: a")
    assert own.without("x") == market("a: y; b:", "x:; y: a")
    assert own.with_closable("y").closable == {"y"}
    assert own.with_seat("x").with_seat("x").capacities == {"x": 3}
    assert own in own.lies("a") and len(own.lies("a")) == 5 and len(own.lies("a", ties=True)) == 6
    with pytest.raises(closura.InputError, match="no hospital a"):
        own.with_seat("a")
    twins = Instance({1: [1, 2]}, {1: [1], 2: [1]})
    with pytest.raises(closura.InputError, match="give the side"):
        twins.without(1)
    assert list(twins.without(1, "hospital").edges()) == [("1", "2")]


@pytest.mark.parametrize("name", ["lie", "newcomer", "seat", "closing"])
@pytest.mark.parametrize("size", [(2, 2), pytest.param((3, 3), marks=pytest.mark.slow)])
def test_the_manuals_theorems_hold_with_no_warning(name, size):
    result = check(example(name), "bounded", size=size)
    assert (result.status, result.warnings) == ("holds", ())


@pytest.mark.parametrize(
    "method",
    [
        "bounded",
        *(pytest.param(m, marks=pytest.mark.slow) for m in ("exhaustive", "random", "all-sizes")),
    ],
)
def test_a_counterexample_shows_the_lie(method):
    found = check(example("any_lie"), method).counterexample
    true, where = Instance.from_dict(found["instance"]), found["where"]
    liar, told = where["agents"]["d"], Instance.from_dict(where["markets"]["n"]["instance"])
    gained, truthful = (frozenset(map(tuple, where["matchings"][k])) for k in ("b", "truthful"))
    assert told in true.lies(liar, ties=True) and gained in stable_matchings(told)
    assert liar in better_off(true, gained, truthful)
    assert where["markets"]["n"]["change"].startswith(f"doctor {liar} lists")


@pytest.mark.slow
def test_a_counterexample_shows_the_newcomer():
    where = check(example("any_newcomer"), "bounded").counterexample["where"]
    assert (
        where["markets"]["m.without(c)"]["change"] == f"doctor {where['agents']['c']} has no pair"
    )


@pytest.mark.slow
def test_a_strict_market_can_have_ten_stable_matchings():
    found = check(example("nine"), "bounded", size=(4, 4)).counterexample
    assert len(found["stable_matchings"]) == 10


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        (
            lambda m, a: m.doctors.every(lambda d: ~m.without(d).pairs.some(lambda c, _: c == d)),
            "holds",
        ),
        (
            lambda m, a: m.hospitals.every(lambda h: m.with_seat(h).seats(h) == m.seats(h) + 1),
            "holds",
        ),
        (
            lambda m, a: m.doctors.every(
                lambda d: m.lies(d).every(lambda n: n.pairs.every(m.acceptable))
            ),
            "holds",
        ),
        (
            lambda m, a: m.doctors.every(
                lambda d: m.lies(d).every(lambda n: m.has_ties | ~n.has_ties)
            ),
            "unknown",
        ),
        (lambda m, a: m.is_doctor_optimal(a), "unknown"),
        (lambda m, a: m.is_hospital_optimal(a), "unknown"),
        (lambda m, a: m.matchings.count(m.is_stable) <= 1, "unknown"),
    ],
)
def test_for_all_sizes_only_what_is_true_is_proved(claim, status, monkeypatch):
    monkeypatch.setattr("closura.proving.methods.all_sizes.SMALL", (1, 1))
    monkeypatch.setattr("closura.proving.methods.all_sizes.ATTEMPT_SECONDS", 0.2)
    monkeypatch.setattr("closura.proving.conjectures.proofs.GLANCE_SECONDS", 0.01)
    assert check(stated_as(claim, problem="no-closures"), size=(1, 1)).status == status
