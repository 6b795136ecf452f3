"""Hypothesis strategies, for testing a solver in its own test suite."""

from hypothesis import strategies as st

from closura.generating.scope import Problem, Scope
from closura.generating.strategies import instances_in
from closura.instance import Instance
from closura_spec.extension.notions import Notion

__all__ = ["instances"]


def instances(
    problem: Problem = "general",
    *,
    notion: Notion = "strong",
    capacities: bool = False,
    groups: bool = False,
    complete: bool = False,
    equal_sides: bool = False,
    non_empty: bool = False,
    solvable: bool = False,
    max_size: int = 6,
) -> st.SearchStrategy[Instance]:
    """Instances of a problem class: arbitrary ones, and those of the audit's generators.

    The arguments are those of `closura.audit`.
    """
    return instances_in(Scope.among(locals()))
