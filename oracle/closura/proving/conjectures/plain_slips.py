"""Signs of a slip in a plain predicate, as far as its own compiled code shows them."""

from collections.abc import Callable, Iterator
from dis import Instruction, get_instructions
from itertools import pairwise
from types import CodeType
from typing import Any

CHANGES = "without", "with_closable", "with_seat"


def _codes(code: object) -> Iterator[CodeType]:
    """A function's code, and that of the functions and comprehensions inside it."""
    if isinstance(code, CodeType):
        yield code
        for constant in code.co_consts:
            yield from _codes(constant)


def mentioned_in(function: Callable[..., Any]) -> set[str]:
    """The attributes and the texts that it has."""
    codes = _codes(getattr(function, "__code__", None))
    return {own for code in codes for own in (*code.co_names, *code.co_consts) if type(own) is str}


def oddities(function: Callable[..., Any]) -> Iterator[str]:
    """Forms that are seldom meant."""
    for code in _codes(getattr(function, "__code__", None)):
        steps = list(get_instructions(code))
        for step, after in pairwise(steps):
            if step.opname == "FOR_ITER" and after.opname == "STORE_FAST":
                name = after.argval
                if not name.startswith("_") and not any(_reads(own, name) for own in steps):
                    yield f"The loop's variable {name} is never used."
            if step.opname != "CALL":
                continue
            called = _called(step, steps)
            if called in CHANGES and after.opname == "POP_TOP":
                yield f"What {called} returns is not used. It leaves the market itself as it is."
            is_none_test = "NONE" in after.opname or (after.opname, after.argval) == (
                "LOAD_CONST",
                None,
            )
            if called in ("solve", "solve_all") and is_none_test:
                yield f"What {called} returns is never None, even if there is no stable matching."


def _reads(step: Instruction, name: str) -> bool:
    return "LOAD_FAST" in step.opname and name in str(step.argrepr).split(", ")


def _called(call: Instruction, steps: list[Instruction]) -> object:
    """The last name before the call that begins where the call does in the source."""

    def start(step: Instruction) -> object:
        return step.positions and (step.positions.lineno, step.positions.col_offset)

    before = (step for step in reversed(steps) if step.offset < call.offset)
    loads = (s for s in before if s.opname.startswith("LOAD") and start(s) == start(call))
    return next((step.argval for step in loads), None)
