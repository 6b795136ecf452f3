"""Signs of a slip in a plain predicate, which has no formula to read."""

from collections.abc import Callable, Iterable, Iterator
from dis import Instruction, get_instructions
from itertools import pairwise
from types import CodeType
from typing import Any, Self

from closura_spec.paper.model import Edge, Instance

CHANGES = "without", "with_closable", "with_seat"
SOLVERS = "solve", "solve_all", "stable_matchings"


class GuardedMatching(frozenset[Edge]):
    """A matching that refuses those questions whose answer is always no."""

    _no_doctors: set[str]

    def __new__(cls, pairs: Iterable[Edge] = (), market: Instance | None = None) -> Self:
        new = super().__new__(cls, pairs)
        new._no_doctors = market.hospitals.keys() - market.doctors.keys() if market else set()
        return new

    def __contains__(self, pair: object) -> bool:
        if not isinstance(pair, tuple) or not self._no_doctors.isdisjoint(pair[:1]):
            raise TypeError(f"a matching holds pairs (doctor, hospital), and never {pair!r:.60}")
        return super().__contains__(pair)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, list | tuple | dict):
            raise TypeError(f"a matching holds pairs in a set, and never equals {other!r:.60}")
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = frozenset.__hash__


def _codes(code: object) -> Iterator[CodeType]:
    """A function's code, and that of the functions and comprehensions inside it."""
    if isinstance(code, CodeType):
        yield code
        for constant in code.co_consts:
            yield from _codes(constant)


def mentioned_in(function: Callable[..., Any]) -> set[str]:
    """The attributes and the texts that it has, but for what it changes itself."""
    codes = _codes(getattr(function, "__code__", None))
    names = {own for code in codes for own in (*code.co_names, *code.co_consts) if type(own) is str}
    if "with_closable" in names:
        names -= {"closable"}
    return names - {"seats", "capacities"} if "with_seat" in names else names


def oddities(function: Callable[..., Any]) -> Iterator[str]:
    """Forms in its compiled code that are seldom meant."""
    for code in _codes(getattr(function, "__code__", None)):
        steps = list(get_instructions(code))
        yield from _of_loops(steps)
        for step, after in pairwise(steps):
            called = _called(step, steps) if step.opname == "CALL" else None
            if called in CHANGES and after.opname == "POP_TOP":
                yield f"What {called} returns is not used. It leaves the market itself as it is."
            loads_none = (after.opname, after.argval) == ("LOAD_CONST", None)
            if called in SOLVERS and (loads_none or "NONE" in after.opname):
                yield f"What {called} returns is never None, even if there is no stable matching."


def _of_loops(steps: list[Instruction]) -> Iterator[str]:
    read = {
        name for step in steps if "LOAD_FAST" in step.opname for name in step.argrepr.split(", ")
    }
    jumps = {step.argval for step in steps if "BACKWARD" in step.opname}
    is_counting = any(step.opname == "LOAD_CONST" and step.argval == 1 for step in steps)
    for before, loop, after in zip(steps, steps[1:], steps[2:], strict=False):
        if loop.opname != "FOR_ITER":
            continue
        if jumps.isdisjoint((before.offset, loop.offset)):
            yield "A loop always ends in its first turn."
        is_unused = after.opname == "STORE_FAST" and after.argval not in read
        if is_unused and not is_counting and not after.argval.startswith("_"):
            yield f"The loop's variable {after.argval} is never used."


def _called(call: Instruction, steps: list[Instruction]) -> object:
    """The last name before the call that begins where the call does in the source."""

    def start(step: Instruction) -> object:
        return step.positions and (step.positions.lineno, step.positions.col_offset)

    before = (step for step in reversed(steps) if step.offset < call.offset)
    loads = (s for s in before if s.opname.startswith("LOAD") and start(s) == start(call))
    return next((step.argval for step in loads), None)
