"""Section 6: doctors with at most two edges."""

from collections.abc import Iterable, Iterator
from itertools import product

from closura_spec.paper.critical import critical_hospitals
from closura_spec.paper.digraph import Component
from closura_spec.paper.model import Edge, Matching, doctor_rank, matching_defects
from closura_spec.paper.stability import blocking_pairs
from closura_spec.paper.vacancies import closable_choices, moved_matching, path_to, tree_matching
from closura_spec.statements.domains import INVARIANTS, STATES, given
from closura_spec.statements.statement import statement
from closura_spec.statements.subjects import State

SETTING = given(*INVARIANTS, "degree-two")
WITH_PATHS = given(*INVARIANTS, "degree-two", "paths")


def _family(s: State, *families: str) -> list[Component]:
    return [x for x in s.digraph.components if x.family in families]


@statement("lemma-8", STATES, SETTING)
def no_component_has_spare_doctors(s: State) -> Iterator[bool]:
    """A component with an edge has no more doctors than hospitals."""
    for x in s.digraph.components:
        if x.lists:
            yield len(x.lists) <= len(x.hospitals)


@statement("inequality-1", STATES, SETTING)
def a_component_has_a_spanning_tree(s: State) -> Iterator[bool]:
    """In P or Q, the doctors who are not leaves number at least the hospitals less one."""
    for x in _family(s, "P", "Q"):
        yield len(x.hospitals) - 1 <= len(x.lists) - len(x.leaves)


@statement("lemma-9", STATES, SETTING)
def a_tight_component_has_at_most_one_leaf(s: State) -> Iterator[bool]:
    """A component in P has at most one doctor with a single edge in L."""
    for x in _family(s, "P"):
        yield len(x.leaves) <= 1


@statement("lemma-10", STATES, SETTING)
def a_loose_component_has_one_spare_hospital(s: State) -> Iterator[bool]:
    """In a component in Q, every doctor has two edges in L, and one hospital is spare."""
    for x in _family(s, "Q"):
        yield all(len(own) == 2 for own in x.lists.values())
        yield len(x.hospitals) == len(x.lists) + 1


@statement("lemma-11", STATES, SETTING)
def any_hospital_can_be_the_spare_one(s: State) -> Iterator[bool]:
    """In a component in Q, L can place every doctor and leave any one hospital empty."""
    for x in _family(s, "Q"):
        for hospital in x.hospitals:
            xi = tree_matching(x, hospital)
            yield xi.items() <= s.chosen and not matching_defects(s.instance, xi.items())
            yield hospital not in xi.values() and xi.keys() == x.lists.keys()


@statement("one-arc-enters", STATES, SETTING)
def at_most_one_arc_enters_a_vertex(s: State) -> Iterator[bool]:
    """At most one arc of D enters each vertex, and none enters V⁺."""
    digraph = s.digraph
    heads = [y for own in digraph.successors.values() for y in own]
    for y in heads:
        yield heads.count(y) <= 1 and y not in digraph.sources


@statement("lemma-12", STATES, WITH_PATHS, note="given a critical hospital, as section 6 assumes")
def paths_give_a_stable_matching(s: State) -> Iterator[bool]:
    """If every element of V⁺ has a path to V⁻, then there is a stable matching."""
    if s.critical:
        yield bool(s.market.stable)


@statement("lemma-13", STATES, SETTING)
def a_stable_matching_gives_paths(s: State) -> Iterator[bool]:
    """If there is a stable matching, then every element of V⁺ has a path to V⁻."""
    if s.market.stable and s.digraph.sources:
        yield s.has_paths


@statement("theorem-3", STATES, SETTING, note="the equivalence; not the running time")
def solvable_exactly_if_paths_exist(s: State) -> Iterator[bool]:
    """There is a stable matching exactly if every element of V⁺ has a path to V⁻."""
    yield bool(s.market.stable) == s.has_paths


def _constructions(s: State) -> Iterator[Matching]:
    """σ of section 6.1, for every choice of the paths and of the hospitals fr_X."""
    digraph, closable = s.digraph, closable_choices(s.digraph)
    trees = map(digraph.reachable, digraph.sources)
    options = [[path_to(tree, y) for y in tree if y in digraph.sinks] for tree in trees]
    for paths, closed in product(product(*options), product(*closable.values())):
        yield moved_matching(digraph, paths, dict(zip(closable, closed, strict=True)))


@statement("construction-has-properties", STATES, WITH_PATHS)
def the_construction_has_four_properties(s: State) -> Iterator[bool]:
    """The σ of section 6.1 is a matching with the four properties that Claims 3 to 5 rest on."""
    digraph, instance = s.digraph, s.instance
    arcs = {digraph.fallback(y) for heads in digraph.successors.values() for y in heads}
    leaves = [x.leaf for x in digraph.vertices if x.leaf]
    for sigma in _constructions(s):
        yield not matching_defects(instance, sigma)
        yield all(edge in s.chosen or edge in arcs for edge in sigma)
        yield dict(s.chosen).keys() <= dict(sigma).keys()
        yield not critical_hospitals(s.reduction, sigma)
        refilled = {hospital for _, hospital in sigma & s.chosen}
        yield all(leaf in sigma for leaf in leaves if leaf[1] in refilled)


@statement("construction-is-stable", STATES, WITH_PATHS)
def moving_the_vacancies_is_stable(s: State) -> Iterator[bool]:
    """The matching that the proof of Lemma 12 builds is stable, whatever it chooses."""
    for sigma in _constructions(s):
        yield sigma in s.market.stable


def _case_three(s: State) -> Iterator[tuple[Matching, Edge, bool]]:
    """Each σ and edge outside σ and all components, and whether its hospital is in P or Q."""
    home = {hospital: x for x in _family(s, "P", "Q") for hospital in x.hospitals}
    for sigma, (d, h) in product(_constructions(s), s.instance.edges()):
        if (d, h) not in sigma and not (h in home and d in home[h].lists):
            yield sigma, (d, h), h in home


def _as_good_as_mu(s: State, edge: Edge) -> bool:
    return s.instance.doctors[edge[0]][edge[1]] <= doctor_rank(s.instance, s.mu)[edge[0]]


@statement("claim-3", STATES, WITH_PATHS)
def doctors_of_crossing_edges_stay_put(s: State) -> Iterator[bool]:
    """In Case 3, σ gives the edge's doctor what μ does."""
    for sigma, (doctor, _), _ in _case_three(s):
        yield dict(sigma).get(doctor) == dict(s.mu).get(doctor)


@statement("claim-4", STATES, WITH_PATHS)
def remaining_crossing_edges_do_not_block(s: State) -> Iterator[bool]:
    """In cases (3a) and (3b), an edge outside R that is as good as μ(d) does not block σ."""
    for sigma, edge, inside in _case_three(s):
        filled = any(hospital == edge[1] for _, hospital in sigma)
        if inside and filled and _as_good_as_mu(s, edge) and edge not in s.removed:
            yield edge not in blocking_pairs(s.instance, sigma)


@statement("claim-5", STATES, WITH_PATHS)
def good_edges_to_lone_hospitals_are_removed(s: State) -> Iterator[bool]:
    """In cases (3c) and (3d), an edge that is as good as μ(d) is in R."""
    for _, edge, inside in _case_three(s):
        if not inside and _as_good_as_mu(s, edge):
            yield edge in s.removed


def _acyclic(s: State, sigma: Matching, vertices: Iterable[Component]) -> bool:
    """Whether the arcs that σ takes form no cycle among the vertices."""
    left = set(vertices)
    arcs = [(x, y) for x in left for y in s.digraph.successors[x] if s.digraph.fallback(y) in sigma]
    while ends := left - {x for x, y in arcs if y in left}:
        left -= ends
    return not left


def _whole_digraph_is_acyclic(s: State) -> Iterator[bool]:
    for sigma, _ in product(s.market.stable, s.digraph.sources):
        yield _acyclic(s, sigma, s.digraph.vertices)


@statement("reachable-is-acyclic", STATES, SETTING, printed=_whole_digraph_is_acyclic)
def the_reachable_part_is_acyclic(s: State) -> Iterator[bool]:
    """In the proof of Lemma 13, the part of D_X that X reaches has no cycle."""
    for sigma, source in product(s.market.stable, s.digraph.sources):
        yield _acyclic(s, sigma, s.digraph.reachable(source))


def _avoids_itself(s: State) -> Iterator[bool]:
    for sigma, _ in product(s.market.stable, s.digraph.sources):
        yield sigma <= set(s.instance.edges()) - sigma


@statement(
    "stable-avoids-removed", STATES, SETTING, printed=_avoids_itself, note="this restates (R1)"
)
def a_stable_matching_avoids_r(s: State) -> Iterator[bool]:
    """In the proof of Lemma 13, σ ⊆ E ∖ R."""
    for sigma, _ in product(s.market.stable, s.digraph.sources):
        yield sigma <= set(s.instance.edges()) - s.removed
