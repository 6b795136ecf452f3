"""Section 3: the problem is NP-complete."""

from collections.abc import Iterator
from itertools import product

from closura_spec.paper import hardness
from closura_spec.paper.hardness import falsifying_edge, selecting_edge
from closura_spec.paper.model import matching_defects
from closura_spec.paper.stability import is_stable
from closura_spec.statements.domains import FORMULAS
from closura_spec.statements.statement import statement
from closura_spec.statements.subjects import Gadgets


@statement("lemma-1", FORMULAS)
def every_variable_gets_one_value(g: Gadgets) -> Iterator[bool]:
    """A stable matching gives dᵢ,₂ exactly one of tᵢ and fᵢ."""
    for mu, i in product(g.stable, hardness.variables(g.formula)):
        yield len(mu & {falsifying_edge(i), falsifying_edge(-i)}) == 1


@statement("lemma-2", FORMULAS)
def a_selected_literal_is_true(g: Gadgets) -> Iterator[bool]:
    """If a stable matching selects a literal, then dᵢ,₂ holds the opposite literal's hospital."""
    for mu, (t, clause) in product(g.stable, enumerate(g.formula, start=1)):
        for j, literal in enumerate(clause, start=1):
            if selecting_edge(t, j) in mu:
                yield falsifying_edge(-literal) in mu


@statement("lemma-3", FORMULAS)
def every_clause_selects_one_literal(g: Gadgets) -> Iterator[bool]:
    """A stable matching has exactly one of the three selecting edges of each clause."""
    for mu, t in product(g.stable, range(1, len(g.formula) + 1)):
        yield len(mu & {selecting_edge(t, j) for j in (1, 2, 3)}) == 1


@statement(
    "theorem-1",
    FORMULAS,
    note="the reduction, with the order of S and the degree bound; not its running time, "
    "membership in NP, or the hardness of (3,B2)-SAT",
)
def solvable_exactly_if_satisfiable(g: Gadgets) -> Iterator[bool]:
    """The market has a stable matching exactly if the formula is satisfiable."""
    names, instance = hardness.variables(g.formula), g.instance
    values = product((False, True), repeat=len(names))
    every = [dict(zip(names, own, strict=True)) for own in values]
    satisfying = [phi for phi in every if hardness.satisfies(g.formula, phi)]
    yield bool(satisfying) == bool(g.stable)
    for phi in satisfying:
        mu = hardness.matching_of(g.formula, phi)
        yield not matching_defects(instance, mu) and is_stable(instance, mu)
    for mu in g.stable:
        yield hardness.assignment_of(g.formula, mu) in satisfying
    for ranks in instance.doctors.values():
        pairs = product(ranks.keys() & instance.closable, ranks.keys() - instance.closable)
        yield all(ranks[closable] < ranks[other] for closable, other in pairs)
    if hardness.is_balanced(g.formula):
        yield max(map(len, [*instance.doctors.values(), *instance.hospitals.values()])) <= 3
