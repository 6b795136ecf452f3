"""How wide the encoding's unary counters may be."""

from closura_impl.processes.work import count_pairs
from closura_spec.paper.invariants import Reduction

UNARY_BUDGET = 300_000
"""How many pairs times seats may be counted in unary."""


def widest_counter(reduction: Reduction) -> int:
    """The most seats that the encoding counts in unary, so that it stays linear."""
    return max(4, UNARY_BUDGET // max(1, count_pairs(reduction.remaining)))
