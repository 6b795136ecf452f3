"""The general case by Z3, on the plain encoding: no removals and no splitting."""

from math import ceil, isinf

import z3

from closura_impl.deadline import Deadline, OutOfTime
from closura_spec.clauses import encode
from closura_spec.demands import NO_DEMANDS, Demands
from closura_spec.invariants import without
from closura_spec.model import Instance, Matching
from closura_spec.notions import Notion


def solve_with_z3(
    instance: Instance, notion: Notion, deadline: Deadline, demands: Demands = NO_DEMANDS
) -> Matching | None:
    """A stable matching that meets the demands, or None if Z3 finds that there is none."""
    encoding = encode(without(instance, ()), notion, None, demands, deadline.tick)
    context = z3.Context()
    solver = z3.SolverFor("QF_FD", ctx=context)
    solver.from_string(encoding.smtlib())
    deadline.tick()
    if not isinf(deadline.left):
        solver.set(timeout=min(ceil(1000 * deadline.left), 2**31))
    verdict = solver.check()
    if verdict == z3.unknown:
        if deadline.left > 0.1:  # Z3 catches Ctrl-C itself
            raise KeyboardInterrupt
        raise OutOfTime
    if verdict == z3.unsat:
        return None
    model = solver.model()
    variables = encoding.edge_variables.values()
    return encoding.matching(x for x in variables if z3.is_true(model[z3.Bool(f"x{x}", context)]))
