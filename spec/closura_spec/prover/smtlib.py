"""A step of a proof as an SMT-LIB script, which any prover can check.

Every sort, symbol and variable gets a name of its own here. Z3 tells symbols apart by their sorts
and variables by their places, so the names that it prints may clash.
"""

import re
from collections.abc import Sequence

import z3

from closura_spec.prover.signature import OPERATORS, Term


class Printer:
    """Writes terms that the kernel has vetted. It remembers them, as steps cite the same facts."""

    def __init__(self) -> None:
        self._declared: dict[int, tuple[Term, str]] = {}
        self._written: dict[tuple[int, int], tuple[Term, str, dict[str, None]]] = {}

    def script(self, formulas: Sequence[Term]) -> str:
        """A script that is unsatisfiable if the formulas contradict each other."""
        declarations: dict[str, None] = {}
        assertions = [f"(assert {self._term(formula, 0, declarations)})" for formula in formulas]
        return "\n".join(["(set-logic UFNIA)", *declarations, *assertions, "(check-sat)", ""])

    def _term(self, term: Term, depth: int, needed: dict[str, None]) -> str:
        """The text of a term under so many variables. Its declarations are added to `needed`."""
        if (key := (term.get_id(), depth)) not in self._written:
            own: dict[str, None] = {}
            self._written[key] = term, self._text(term, depth, own), own
        _, text, own = self._written[key]
        needed |= own
        return text

    def _text(self, term: Term, depth: int, needed: dict[str, None]) -> str:
        if isinstance(term, z3.QuantifierRef):
            sorts = [self._sort(term.var_sort(i), needed) for i in range(term.num_vars())]
            variables = " ".join(f"(x{depth + i} {sort})" for i, sort in enumerate(sorts))
            body = self._term(term.body(), depth + len(sorts), needed)
            return f"({'forall' if term.is_forall() else 'exists'} ({variables}) {body})"
        if z3.is_var(term):
            return f"x{depth - 1 - z3.get_var_index(term)}"
        if z3.is_int_value(term):
            digits: str = term.as_string()
            return f"(- {digits[1:]})" if digits.startswith("-") else digits
        symbol = term.decl()
        arguments = [self._term(child, depth, needed) for child in term.children()]
        if (kind := symbol.kind()) == z3.Z3_OP_UNINTERPRETED:
            name = self._symbol(symbol, needed)
        elif len(arguments) < 2 and kind == z3.Z3_OP_DISTINCT:
            return "true"
        elif len(arguments) < 2 and kind in _TOO_FEW:
            return arguments[0] if arguments else _TOO_FEW[kind]
        else:
            name = OPERATORS[kind]
        return f"({name} {' '.join(arguments)})" if arguments else name

    def _sort(self, sort: Term, needed: dict[str, None]) -> str:
        if sort.kind() != z3.Z3_UNINTERPRETED_SORT:
            return {z3.Z3_BOOL_SORT: "Bool", z3.Z3_INT_SORT: "Int"}[sort.kind()]
        name = self._name(sort)
        needed[f"(declare-sort {name} 0)"] = None
        return name

    def _symbol(self, symbol: Term, needed: dict[str, None]) -> str:
        domain = " ".join(self._sort(symbol.domain(i), needed) for i in range(symbol.arity()))
        name, result = self._name(symbol), self._sort(symbol.range(), needed)
        needed[f"(declare-fun {name} ({domain}) {result})"] = None
        return name

    def _name(self, declared: Term) -> str:
        if (key := declared.get_id()) not in self._declared:
            word = "".join(re.findall("[A-Za-z_]", str(declared.name()))) or "symbol"
            self._declared[key] = declared, f"{word}.{len(self._declared)}"
        return self._declared[key][1]


_TOO_FEW = {
    z3.Z3_OP_AND: "true",
    z3.Z3_OP_OR: "false",
    z3.Z3_OP_ADD: "0",
    z3.Z3_OP_SUB: "0",
    z3.Z3_OP_MUL: "1",
}
"""SMT-LIB wants two arguments for these. Of one, each is that one; and of none, this."""
