"""The formulas that the statements of section 3 range over."""

from collections import Counter
from itertools import permutations, product

from closura.answers.solving.solve import solve_all
from closura.instance import public
from closura_spec.paper.hardness import Formula, market
from closura_spec.statements.subjects import Gadgets


def gadgets(formula: Formula) -> Gadgets:
    """The market is too large for brute force, so its stable matchings come with a proof."""
    instance = market(formula)
    return Gadgets(formula, instance, list(solve_all(public(instance))))


def formula_classes(variables: int, clauses: int) -> Counter[Formula]:
    """One formula for each class under renaming, negating and reordering, with the class's size.

    A literal may repeat in a clause, so that even tiny formulas can be unsatisfiable.
    """
    literals = [sign * i for i in range(1, variables + 1) for sign in (1, -1)]
    renamings = [
        {
            s * i: s * sign * j
            for i, (j, sign) in enumerate(zip(order, signs, strict=True), 1)
            for s in (1, -1)
        }
        for order in permutations(range(1, variables + 1))
        for signs in product((1, -1), repeat=variables)
    ]
    return Counter(
        max(tuple(sorted((new[a], new[b], new[c]) for a, b, c in formula)) for new in renamings)
        for formula in product(product(literals, repeat=3), repeat=clauses)
    )
