"""A small part of an instance that is already unsolvable."""

from collections.abc import Callable, Collection, Iterable

from closura_impl import sat
from closura_impl.counters import widest_counter
from closura_impl.deadline import Deadline
from closura_spec.certificates import Proof
from closura_spec.demands import Demands
from closura_spec.invariants import Reduction, without
from closura_spec.model import Edge
from closura_spec.notions import Notion
from closura_spec.removals import Refused

LARGEST_CORE = 2000
"""In pairs. A larger part would tell a reader nothing."""


def unsolvable_part(
    reduction: Reduction,
    notion: Notion,
    proof: Proof,
    demands: Demands,
    behind: Callable[[Collection[Edge]], Iterable[list[Edge]]],
    deadline: Deadline,
) -> Proof | None:
    """A proof, which uses no removal, that one of a few pairs blocks each matching.

    The given proof's pairs are thinned, the pairs `behind` the removals that they rest on are
    added, and the whole is thinned again.
    """
    instance = reduction.instance
    pairs = sat.smaller_part(reduction, notion, proof.part, demands, deadline)
    if pairs is None:
        return None
    relied_on = set(demands.forced)
    for doctor, hospital in pairs:
        own, theirs = instance.doctors[doctor], instance.hospitals[hospital]
        relied_on.update((doctor, h) for h in own if own[h] <= own[hospital])
        relied_on.update((d, hospital) for d in theirs if theirs[d] <= theirs[doctor])
    part = set(pairs)
    for blockers in behind(relied_on):
        part.update(blockers)
        if len(part) > LARGEST_CORE:
            return None
    plain = without(instance, ())
    pairs = sat.smaller_part(plain, notion, part, demands, deadline)
    if pairs is None or len(pairs) > LARGEST_CORE:
        return None
    refutation = sat.solve_part(plain, notion, pairs, demands, deadline, widest_counter(plain))
    if not isinstance(refutation, Proof):
        raise Refused("The part that was found unsolvable has a stable matching.")
    return refutation
