"""A small part of an instance that is already unsolvable."""

from collections.abc import Callable, Collection, Iterable

from closura_impl.processes.deadline import Deadline
from closura_impl.sat import cadical
from closura_impl.sat.counters import widest_counter
from closura_spec.checker import Refused
from closura_spec.checker.steps.trees import DratProof
from closura_spec.extension.changes import without
from closura_spec.extension.demands import Demands
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Edge

LARGEST_CORE = 2000
"""In pairs. A larger part would tell a reader nothing."""


def unsolvable_part(
    reduction: Reduction,
    notion: Notion,
    proof: DratProof,
    demands: Demands,
    behind: Callable[[Collection[Edge]], Iterable[list[Edge]]],
    deadline: Deadline,
) -> DratProof | None:
    """A proof, which uses no removal, that one of a few pairs blocks each matching.

    The given proof's pairs are thinned, the pairs `behind` the removals that they rest on are
    added, and the whole is thinned again.
    """
    instance = reduction.instance
    pairs = cadical.smaller_part(reduction, notion, proof.part, demands, deadline)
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
    pairs = cadical.smaller_part(plain, notion, part, demands, deadline)
    if pairs is None or len(pairs) > LARGEST_CORE:
        return None
    refutation = cadical.solve_part(plain, notion, pairs, demands, deadline, widest_counter(plain))
    if not isinstance(refutation, DratProof):
        raise Refused("The part that was found unsolvable has a stable matching.")
    return refutation
