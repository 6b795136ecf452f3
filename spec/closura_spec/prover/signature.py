"""The sorts and the terms that the kernel allows. Whatever is not listed here is refused.

Z3 has much more, and some of it would prove False: a recursive function hides a definition, and a
type variable may be read as one sort in one step and as another in the next.
"""

from typing import Any, NamedTuple

import z3

Term = Any

OPERATORS = {
    z3.Z3_OP_TRUE: "true",
    z3.Z3_OP_FALSE: "false",
    z3.Z3_OP_EQ: "=",
    z3.Z3_OP_DISTINCT: "distinct",
    z3.Z3_OP_ITE: "ite",
    z3.Z3_OP_AND: "and",
    z3.Z3_OP_OR: "or",
    z3.Z3_OP_NOT: "not",
    z3.Z3_OP_IMPLIES: "=>",
    z3.Z3_OP_LE: "<=",
    z3.Z3_OP_GE: ">=",
    z3.Z3_OP_LT: "<",
    z3.Z3_OP_GT: ">",
    z3.Z3_OP_ADD: "+",
    z3.Z3_OP_SUB: "-",
    z3.Z3_OP_UMINUS: "-",
    z3.Z3_OP_MUL: "*",
}
"""With their names in SMT-LIB. A term may also have whole numbers and uninterpreted symbols."""


class Unsound(Exception):
    """The kernel refuses a request."""


class _Vetted(NamedTuple):
    term: Term
    """It is kept, so that Z3 does not give its id to another."""
    constants: dict[int, Term]
    loose: frozenset[tuple[int, int]]
    """The index and the sort's id of each variable whose quantifier is further out."""


class Signature:
    """Truth values, integers, and the sorts and the names that were made here."""

    def __init__(self) -> None:
        self.finite: dict[Term, tuple[Term, ...]] = {}
        """For a sort of sets, its members' sorts. For any other finite sort, nothing."""
        self.weightings: dict[Term, tuple[Term, ...]] = {}
        """For a sort of functions into the integers, the finite sorts of their arguments."""
        self.names: set[str] = set()
        self._vetted: dict[int, _Vetted] = {}

    def name(self, kind: str) -> str:
        """A name that no term so far can have."""
        self.names.add(name := f"{kind}#{len(self.names)}")
        return name

    def sort(self, family: dict[Term, tuple[Term, ...]], members: tuple[Term, ...]) -> Term:
        """The one sort of `finite` or `weightings` over some finite sorts; over none, a new one."""
        if not all(_is_ours(member) and member in self.finite for member in members):
            raise Unsound("a rule about finite sets was given a sort that may be infinite")
        for sort, own in family.items():
            if members and own == members:
                return sort
        family[sort := z3.DeclareSort(self.name("sort"))] = members
        return sort

    def vet(self, *terms: Term) -> list[Term]:
        """Refuse all but closed terms of the logic. Return the constants in them."""
        constants: dict[int, Term] = {}
        for term in terms:
            constants |= self._closed(self._visit(_ours(term)))
        return list(constants.values())

    def vet_function(self, function: Term) -> list[Term]:
        """The same for a `z3.Lambda`, which may stand nowhere else."""
        if not (z3.is_quantifier(_ours(function)) and function.is_lambda()):
            raise Unsound("that is not a function")
        return list(self._closed(self._binder(function)).values())

    def _closed(self, vetted: _Vetted) -> dict[int, Term]:
        if vetted.loose:
            raise Unsound("a variable is outside its quantifier")
        return vetted.constants

    def _visit(self, term: Term) -> _Vetted:
        if (key := term.get_id()) not in self._vetted:
            if isinstance(term, z3.QuantifierRef):
                if term.is_lambda():
                    raise Unsound("a function inside a term is outside the logic")
                self._vetted[key] = self._binder(term)
            elif z3.is_var(term):
                variable = z3.get_var_index(term), self._sort_id(term.sort())
                self._vetted[key] = _Vetted(term, {}, frozenset([variable]))
            else:
                self._vetted[key] = self._application(term)
        return self._vetted[key]

    def _binder(self, binder: Term) -> _Vetted:
        if binder.num_patterns() or binder.num_no_patterns():
            raise Unsound("a pattern is outside the logic")  # Z3 would read the terms in it
        count, body = binder.num_vars(), self._visit(binder.body())
        own = {(count - 1 - i, self._sort_id(binder.var_sort(i))) for i in range(count)}
        loose = frozenset((index - count, sort) for index, sort in body.loose - own)
        if any(index < 0 for index, _ in loose):
            raise Unsound("a variable is not of its quantifier's sort")
        return _Vetted(binder, body.constants, loose)

    def _application(self, term: Term) -> _Vetted:
        symbol, children = term.decl(), [self._visit(child) for child in term.children()]
        self._sort_id(term.sort())
        constants: dict[int, Term] = {}
        if (kind := symbol.kind()) == z3.Z3_OP_UNINTERPRETED:
            self._vet_symbol(symbol, [child.term for child in children])
            if not children:
                constants[term.get_id()] = term
        elif kind in (z3.Z3_OP_ADD, z3.Z3_OP_SUB, z3.Z3_OP_MUL) and not children:
            raise Unsound("a sum or a product needs a term")
        elif kind not in OPERATORS and not z3.is_int_value(term):
            raise Unsound(f"{symbol.name()} is outside the logic")
        for child in children:
            constants |= child.constants
        return _Vetted(term, constants, frozenset().union(*(child.loose for child in children)))

    def _vet_symbol(self, symbol: Term, arguments: list[Term]) -> None:
        name = symbol.name()
        if name.startswith("bound#") or ("#" in name and name not in self.names):
            raise Unsound(f"{name} is the kernel's own, or is not yet defined")
        # Z3 also calls some symbols uninterpreted that belong to its theories, or are generic.
        plain = z3.Function(name, *(argument.sort() for argument in arguments), symbol.range())
        if not symbol.eq(plain):
            raise Unsound(f"{name} is outside the logic")

    def _sort_id(self, sort: Term) -> int:
        is_basic = sort.kind() in (z3.Z3_BOOL_SORT, z3.Z3_INT_SORT)
        if not (is_basic or sort in self.finite or sort in self.weightings):
            raise Unsound(f"the sort {sort} is outside the logic")
        return int(sort.get_id())


def _is_ours(value: object) -> bool:
    return isinstance(value, z3.AstRef) and value.ctx is z3.main_ctx()


def _ours(term: Term) -> Term:
    """Ids tell terms apart only within one of Z3's contexts."""
    if not (_is_ours(term) and isinstance(term, z3.ExprRef)):
        raise Unsound("that is not a term of Z3's main context")
    return term
