"""Algorithm 1, for preferences that meet (⋆). Without closures it is classic strong stability."""

from closura_spec.paper.critical import is_critical
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Matching
from closura_spec.rewriting.certificates import Critical


def algorithm_one(reduction: Reduction, mu: Matching) -> Matching | Critical:
    """Steps 2 to 4: "No" if a hospital is critical, and μ otherwise."""
    filled = {hospital for _, hospital in mu}
    for hospital in reduction.instance.hospitals:
        if is_critical(reduction, hospital, filled):
            return Critical(hospital)
    return mu
