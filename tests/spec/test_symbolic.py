"""The Z3 constraints and the plain predicates are two readings of the paper, and must agree."""

import re
from functools import cache
from itertools import product

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from closura.generating.edits import Case, plainly_named
from closura.strategies import instances
from closura_spec.model import Instance
from closura_spec.stability import blocking_pairs
from closura_spec.statements import STATEMENTS, domains
from closura_spec.statements.cases import Market, State
from closura_spec.symbolic import forms
from closura_spec.symbolic.state import Unknowns
from tests.markets import VECTORS

WORLD = Unknowns((4, 4))
DOCTORS, HOSPITALS = WORLD.names()
PAIRS = list(product(enumerate(DOCTORS), enumerate(HOSPITALS)))


def padded(instance):
    own = plainly_named(Case(instance)).instance
    return Instance.from_ranks(
        {d: own.doctors.get(d, {}) for d in DOCTORS},
        {h: own.hospitals.get(h, {}) for h in HOSPITALS},
        own.closable,
    )


def model_of(state, sigma=frozenset()):
    """The Z3 model that stands for a state."""
    model, instance = z3.Model(), state.instance
    true = {True: z3.BoolVal(True), False: z3.BoolVal(False)}
    sets = {WORLD.edge: set(instance.edges()), WORLD.removed: state.removed}
    sets |= {WORLD.mu: state.mu, WORLD.sigma: sigma}
    for (i, d), (j, h) in PAIRS:
        for relation, edges in sets.items():
            model.update_value(relation(i, j), true[(d, h) in edges])
        model.update_value(WORLD.closable(j), true[h in instance.closable])
        mine, theirs = instance.doctors[d], instance.hospitals[h]
        for k, (c, g) in enumerate(zip(DOCTORS, HOSPITALS, strict=True)):
            model.update_value(WORLD.doctor_likes(i, j, k), true[mine.get(h, 9) <= mine.get(g, 9)])
            model.update_value(
                WORLD.hospital_likes(j, i, k), true[theirs.get(d, 9) <= theirs.get(c, 9)]
            )
    return model


def value(model, formula):
    return formula if isinstance(formula, bool) else z3.is_true(model.eval(formula, True))


@cache
def built(constraint):
    return constraint(WORLD)


@st.composite
def states(draw, problem):
    """Any state at all, or one that meets some of the invariants."""
    market = Market(padded(draw(instances(problem, max_size=4))), sample=16)
    hypotheses = domains.given(*draw(st.sets(st.sampled_from(domains.INVARIANTS))))
    arbitrary = [State(market, market.stage(frozenset()))]
    return draw(st.sampled_from(list(domains.STATES.cases(market, hypotheses)) or arbitrary))


BLOCKS = cache(lambda i, j: WORLD.blocks(WORLD.mu, i, j))


@given(states("general") | states("degree-two"))
def test_definitions_and_hypotheses_agree(state):
    model = model_of(state)
    assert value(model, built(Unknowns.well_formed))
    assert WORLD.instance_in(model) == state.instance
    assert WORLD.edges_in(model, BLOCKS) == set(blocking_pairs(state.instance, state.mu))
    assert WORLD.edges_in(model, WORLD.chosen) == state.chosen
    assert WORLD.edges_in(model, WORLD.blocking) == set(state.stage.blocking)
    assert value(model, built(Unknowns.has_stable_matching)) == bool(state.market.stable)
    if not state.stage.dominated:
        assert WORLD.edges_in(model, WORLD.crowded) == state.stage.crowded
    for name, plain in domains.HYPOTHESES.items():
        models = [model_of(state, s) for s in state.market.stable[:9]] if name == "R1" else [model]
        if name != "R1" or len(state.market.stable) <= 9:
            symbolic = all(value(m, built(forms.HYPOTHESES[name])) for m in models)
            assert symbolic == plain(state), name


@given(states("general") | states("degree-two"))
def test_conclusions_agree_even_where_the_hypotheses_fail(state):
    sigmas = state.market.stable or [frozenset()]
    models = [model_of(state, sigma) for sigma in sigmas[:6]]
    for id, form in forms.FORMS.items() if len(sigmas) <= 6 else ():
        if id != "r5-preserved":  # it has an unknown of its own
            symbolic = all(value(model, built(form.conclusion)) for model in models)
            assert symbolic == all(STATEMENTS[id].conclusion(state)), id


@pytest.mark.parametrize("names", [("R1",), ("R5",), ("R2", "R3"), domains.INVARIANTS])
@given(instance=instances(max_size=2))
def test_the_domain_lists_exactly_the_states_that_meet_its_hypotheses(names, instance):
    market, hypotheses = Market(instance), domains.given(*names)
    every = list(domains.STATES.cases(market, {}))
    assert len(every) == len(market.matchings) * 2 ** len(list(instance.edges()))
    expected = {(s.removed, s.mu) for s in every if all(test(s) for test in hypotheses.values())}
    assert {(s.removed, s.mu) for s in domains.STATES.cases(market, hypotheses)} == expected


@pytest.mark.parametrize("name", [name for name in VECTORS if re.match("p[1-4]-", name)])
def test_both_digraphs_agree_where_a_condition_is_just_met_or_missed(name):
    for state in domains.OUTPUTS.cases(Market(padded(VECTORS[name])), {}):
        symbolic = value(model_of(state), built(forms.HYPOTHESES["paths"]))
        assert symbolic == state.has_paths == (not name.endswith("missed"))
