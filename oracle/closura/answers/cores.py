"""A small part of an instance that is already unsolvable."""

from closura.answers.answer import Answer
from closura.answers.causes import causes, would_be_blockers
from closura.answers.search import self_check
from closura.instance import Instance, public
from closura_impl import sat
from closura_impl.deadline import Deadline, OutOfTime
from closura_spec.certificates import Certificate, Proof, check_none
from closura_spec.demands import Demands
from closura_spec.invariants import without
from closura_spec.model import restricted
from closura_spec.removals import Refused

LARGEST_CORE = 2000
"""In pairs. A larger part would tell a reader nothing."""


def unsolvable_part(answer: Answer, proof: Proof, deadline: Deadline) -> Instance | None:
    """Pairs, one of which blocks each matching. So the instance of these alone is unsolvable.

    The proof's pairs are thinned, the pairs behind the removals that they rest on are added,
    and the whole is thinned again and proved without any removal.
    """
    instance, notion, reduction = answer.instance, answer.notion, answer._reduction
    demands = Demands(answer.forced, answer.forbidden)
    try:
        pairs = sat.smaller_part(reduction, notion, proof.part, demands, deadline)
        if pairs is None:
            return None
        relied_on = set(demands.forced)
        for doctor, hospital in pairs:
            own, theirs = instance.doctors[doctor], instance.hospitals[hospital]
            relied_on.update((doctor, h) for h in own if own[h] <= own[hospital])
            relied_on.update((d, hospital) for d in theirs if theirs[d] <= theirs[doctor])
        part = set(pairs)
        for step in causes(instance, answer._certificate.log, relied_on):
            part.update(would_be_blockers(instance, step))
            if len(part) > LARGEST_CORE:
                return None
        plain = without(instance, ())
        pairs = sat.smaller_part(plain, notion, part, demands, deadline)
        if pairs is None or len(pairs) > LARGEST_CORE:
            return None
        refutation = sat.solve_part(plain, notion, pairs, demands, deadline)
        with self_check(instance):
            if not isinstance(refutation, Proof):
                raise Refused("The part that was found unsolvable has a stable matching.")
            check_none(plain, notion, Certificate(refutation=refutation), demands, deadline.tick)
    except OutOfTime:
        return None
    return public(restricted(instance, {*pairs, *demands.forced, *demands.forbidden}))
