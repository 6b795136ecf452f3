"""The Z3 constraints and the plain predicates are two readings of the paper, and must agree."""

import re
from functools import cache
from itertools import islice, product

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from closura.generating.shrinking.edits import AuditCase, plainly_named
from closura.strategies import instances
from closura_spec.enumeration import small_instances
from closura_spec.paper import hardness
from closura_spec.paper.model import Instance
from closura_spec.paper.stability import blocking_pairs
from closura_spec.prover.logic import Kind, both, iff, no
from closura_spec.statements import STATEMENTS, degree_two, domains
from closura_spec.statements.runs import Run
from closura_spec.statements.subjects import Market, State
from closura_spec.symbolic import forms
from closura_spec.symbolic.hardness import Construction
from closura_spec.symbolic.notions import Seated
from closura_spec.symbolic.paper import HYPOTHESES, Paper
from closura_spec.symbolic.state import Unknowns
from closura_spec.symbolic.vacancies import Building
from tests.markets import VECTORS

WORLD = Paper((4, 4))
LOOSE = {
    "claim-6-reduction",
    "lemma-4",
    "lemma-14",
    "lemma-16",
    "lemma-17",
    "r5-preserved",
    "construction-is-stable",
}
"""These have unknowns of their own, or range over every R; they have tests of their own."""
DOCTORS, HOSPITALS = WORLD.names()
PAIRS = list(product(enumerate(DOCTORS), enumerate(HOSPITALS)))


def well_formed(world):
    return both(*world.premises().values())


def padded(instance):
    own = plainly_named(AuditCase(instance)).instance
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


CASE_THREE = "claim-3", "claim-4", "claim-5"
IS_MOVED = cache(lambda: WORLD.x.is_moved(WORLD.sigma))
HALVES = cache(lambda: [WORLD.is_safe(WORLD.removed), WORLD.is_settled(WORLD.removed)])
IS_CROWD = cache(lambda n: WORLD.algorithm.is_crowd(WORLD.chosen, n))
BLOCKS = cache(lambda i, j: WORLD.blocks(WORLD.mu, i, j))


@given(states("general") | states("degree-two"))
def test_definitions_and_hypotheses_agree(state):
    model = model_of(state)
    assert value(model, built(well_formed))
    assert WORLD.instance_in(model) == state.instance
    assert WORLD.edges_in(model, BLOCKS) == set(blocking_pairs(state.instance, state.mu))
    assert WORLD.edges_in(model, WORLD.chosen) == state.chosen
    assert WORLD.edges_in(model, WORLD.blocking) == set(state.stage.blocking)
    assert value(model, built(Unknowns.has_stable_matching)) == bool(state.market.stable)
    if not state.stage.dominated:
        [crowd] = [n for n in WORLD.doctor_sets if value(model, IS_CROWD(n))]
        assert (
            WORLD.edges_in(model, WORLD.algorithm.pruned(WORLD.removed, crowd))
            == state.stage.crowded
        )
    for name, plain in domains.HYPOTHESES.items():
        models = [model_of(state, s) for s in state.market.stable[:9]] if name == "R1" else [model]
        if name != "R1" or len(state.market.stable) <= 9:
            symbolic = all(value(m, built(HYPOTHESES[name])) for m in models)
            assert symbolic == plain(state), name


def plain_case(id, state):
    """What the plain statement takes, for the statements whose form speaks of a state."""
    if id == "lemma-15":
        return Run(((state.stage, state.stage),), state.mu)
    return state.market.open if STATEMENTS[id].domain is domains.OPEN_MARKETS else state


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 2)
@given(states("general") | states("degree-two"))
def test_conclusions_agree_even_where_the_hypotheses_fail(state):
    sigmas = state.market.stable or [frozenset()]
    models = [model_of(state, sigma) for sigma in sigmas[:6]]
    for id, form in forms.FORMS.items() if len(sigmas) <= 6 else ():
        is_dominated = id == "crowded-step" and state.stage.dominated
        if id not in {*LOOSE, *CASE_THREE} and form.world is Paper and not is_dominated:
            symbolic = all(value(model, built(form.conclusion)) for model in models)
            assert symbolic == all(STATEMENTS[id].conclusion(plain_case(id, state))), id


@pytest.mark.parametrize("name", [name for name in VECTORS if re.match("p[1-4]-", name)])
def test_each_construction_of_section_6_1_is_one_that_the_forms_speak_of(name):
    for state in domains.OUTPUTS.cases(Market(padded(VECTORS[name])), {}):
        built_here = set(degree_two._constructions(state))
        assert bool(built_here) == state.has_paths
        for sigma in state.market.matchings:
            model = model_of(state, sigma)
            is_moved = value(model, IS_MOVED())
            assert (sigma in built_here) <= is_moved <= (sigma in state.market.stable)
            for id in CASE_THREE if built_here == {sigma} else ():
                reached = bool(list(STATEMENTS[id].conclusion(state)))
                assert value(model, built(forms.FORMS[id].subject)) == reached, id


@pytest.mark.parametrize("name", [name for name in VECTORS if re.match("p[1-4]-.*met", name)])
def test_the_choices_of_section_6_1_give_the_plain_constructions(name):
    """So the proof of the four properties is about the σ that the paper builds."""
    world, solver = built(building), z3.SolverFor("QF_FD")
    for state in domains.OUTPUTS.cases(Market(padded(VECTORS[name])), {}):
        model, found, sigma = model_of(state), set(), world.choices.sigma
        solver.reset()
        solver.add(built(are_made), *(unknown() == model[unknown] for unknown in model.decls()))
        while solver.check() == z3.sat:
            found.add(own := world.edges_in(solver.model(), sigma))
            solver.add(no(world.algorithm.adds(world.constant(own), lambda *_: False, sigma)))
        assert found >= set(degree_two._constructions(state)) != set()


def building(_):
    return Building((4, 4))


def are_made(_):
    return built(building).choices.are_made()


@cache
def runs_in_z3():
    world = Paper((2, 3))
    solver = z3.SolverFor("QF_FD")
    solver.add(*world.premises().values(), world.algorithm.runs(counted=True))
    return world, solver


@settings(max_examples=settings().max_examples // 2)
@given(st.sampled_from(list(islice(small_instances.labelled(2, 3), 0, None, 56))))
def test_the_runs_and_their_counts_are_those_of_the_plain_algorithm(instance):
    (world, solver), market, found = runs_in_z3(), Market(instance), set()
    a, last = world.algorithm, world.u.most
    known = Seated.of(instance)
    solver.push()
    for d, h in product(world.D, world.H):
        solver.add(iff(world.edge(d, h), known.edge(d, h)))
        solver.add([iff(world.doctor_likes(d, h, g), known.doctor_likes(d, h, g)) for g in world.H])
        solver.add(
            [iff(world.hospital_likes(h, d, c), known.hospital_likes(h, d, c)) for c in world.D]
        )
    solver.add(a.is_maximum(a.removed_at(last), world.mu))
    while solver.check() == z3.sat:
        model = solver.model()
        removed, mu = (world.edges_in(model, x) for x in (a.removed_at(last), world.mu))
        counts = [sum(value(model, x) for x in n(last).tally[1:]) for n in (a.inner, a.outer)]
        found.add((removed, mu, *counts))
        same = a.adds(world.constant(mu), lambda *_: False, world.mu)
        same_removed = a.adds(world.constant(removed), lambda *_: False, a.removed_at(last))
        solver.add(
            no(both(same, same_removed, a.inner(last) == counts[0], a.outer(last) == counts[1]))
        )
    solver.pop()
    assert found == {
        (r.last.removed, r.mu, len(r.passes[-1]) - 1, len(r.passes)) for r in market.runs
    }


@given(states("general"))
def test_the_two_halves_of_lemma_4_are_the_plain_invariants(state):
    def holds(case, *names):
        return all(test(case) for test in domains.given(*names).values())

    model, market = model_of(state), state.market
    fits = any(holds(State(market, state.stage, m), "R2", "R3", "R4") for m in market.matchings)
    assert [value(model, half) for half in HALVES()] == [holds(state, "R1", "R5"), fits]


@settings(max_examples=15)
@given(
    st.lists(st.tuples(*[st.sampled_from([1, -1, 2, -2])] * 3), min_size=2, max_size=2).filter(
        lambda f: len(hardness.variables(f)) == 2
    )
)
def test_the_symbolic_construction_is_the_plain_one(formula):
    g, instance = Construction((2, 2)), hardness.market(formula)
    g.mentions = {j: lambda t, i, j=j: abs(formula[t][int(j) - 1]) == i + 1 for j in "123"}
    g.is_positive = {j: lambda t, j=j: formula[t][int(j) - 1] > 0 for j in "123"}
    ds, hs = (
        {f"{k[0]}{i + 1}{'.' * len(k[1:])}{k[1:]}": Kind(k, i) for k in side for i in range(2)}
        for side in (g.D, g.H)
    )

    def pairs(relation):
        return {(d, h) for d, h in product(ds, hs) if relation(ds[d], hs[h])}

    assert pairs(g.edge) == set(instance.edges())
    assert {h for h in hs if g.closable(hs[h])} == instance.closable
    for side, likes, own, other in (
        (instance.doctors, g.doctor_likes, ds, hs),
        (instance.hospitals, g.hospital_likes, hs, ds),
    ):
        for agent, ranks in side.items():
            for a, b in product(ranks, repeat=2):
                assert likes(own[agent], other[a], other[b]) == (ranks[a] <= ranks[b])
    for values in product([False, True], repeat=2):
        g.phi, phi = values.__getitem__, dict(enumerate(values, start=1))
        assert g.satisfies(g.phi) == hardness.satisfies(formula, phi)
        assert not g.satisfies(g.phi) or pairs(g.built) == hardness.matching_of(formula, phi)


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
        symbolic = value(model_of(state), built(HYPOTHESES["paths"]))
        assert symbolic == state.has_paths == (not name.endswith("missed"))
