"""The general case by Z3, on the plain encoding: no removals and no splitting."""

from math import ceil, isinf

import z3

from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_impl.sat.counters import widest_counter
from closura_impl.sat.exchange import matching_in, smtlib
from closura_spec.checker.sat.clauses import Encoding, encode
from closura_spec.extension.changes import without
from closura_spec.extension.demands import NO_DEMANDS, Demands
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Instance, Matching
from closura_spec.prover.backends import checked


def solve_with_z3(
    instance: Instance, notion: Notion, deadline: Deadline, demands: Demands = NO_DEMANDS
) -> Matching | None:
    """A stable matching that meets the demands, or None if Z3 finds that there is none."""
    plain = without(instance, ())
    encoding = encode(plain, notion, None, demands, deadline.tick, widest_counter(plain))
    try:
        return _model_of(encoding, deadline)
    except z3.Z3Exception as error:
        if "memory" in str(error):
            raise MemoryError from None
        raise


def _model_of(encoding: Encoding, deadline: Deadline) -> Matching | None:
    context = z3.Context()
    solver = z3.SolverFor("QF_FD", ctx=context)
    solver.from_string(smtlib(encoding))
    deadline.tick()
    if not isinf(deadline.left):
        solver.set(timeout=min(ceil(1000 * deadline.left), 2**31))
    verdict = checked(solver)
    if verdict == z3.unknown:
        raise stopped(solver.reason_unknown())
    if verdict == z3.unsat:
        return None
    model = solver.model()
    variables = encoding.edge_variables.values()
    true = (x for x in variables if z3.is_true(model[z3.Bool(f"x{x}", context)]))
    return matching_in(encoding, true)


def stopped(reason: str) -> BaseException:
    """The error for Z3's reason to say "unknown". It catches Ctrl-C itself."""
    if "keyboard" in reason:
        return KeyboardInterrupt()
    return MemoryError() if "mem" in reason or "alloc" in reason else OutOfTime()
