"""Clauses as other programs read them, and their models as matchings."""

from collections.abc import Iterable

from closura_spec.checker.sat.circuits import Circuit
from closura_spec.checker.sat.clauses import Encoding
from closura_spec.paper.model import Matching


def dimacs(circuit: Circuit) -> str:
    """The clauses in DIMACS CNF."""
    lines = [" ".join(map(str, [*clause, 0])) for clause in circuit.clauses]
    return "\n".join([f"p cnf {circuit.variables} {len(lines)}", *lines, ""])


def smtlib(circuit: Circuit) -> str:
    """The clauses as SMT-LIB declarations and assertions. Variable i is called `xi`."""
    lines = [f"(declare-const x{x} Bool)" for x in range(1, circuit.variables + 1)]
    for clause in circuit.clauses:
        terms = " ".join([f"x{x}" if x > 0 else f"(not x{-x})" for x in clause])
        lines.append(f"(assert (or {terms}))" if len(clause) > 1 else f"(assert {terms})")
    return "\n".join([*lines, ""])


def matching_in(encoding: Encoding, model: Iterable[int]) -> Matching:
    """The matching that a model stands for, given its true literals."""
    true = set(model)
    return frozenset(edge for edge, x in encoding.edge_variables.items() if x in true)
