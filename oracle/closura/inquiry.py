"""What the library does differently while it runs the functions of a user's conjecture."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from math import inf
from typing import TypeVar, cast

from closura.errors import InputWarning
from closura_impl.processes.deadline import OutOfTime
from closura_spec.checker import Tick, no_limit
from closura_spec.extension.notions import Notion

T = TypeVar("T")


class _Unsaid(str):
    """A default, as against the same word from the caller."""


UNSAID = cast(Notion, _Unsaid("strong"))
"""The notion of a call that names none."""

CALL = 100
"""The work that a call of a solver counts for. A formula counts 1 for each value that it tries."""


@dataclass
class Meter:
    """The work of a conjecture's functions. It is counted, so that no result goes by the clock."""

    tick: Tick = no_limit
    most: float = inf
    work: int = 0
    without_notion: set[str] = field(default_factory=set)
    """The functions that were called with no notion."""


METER = ContextVar[Meter | None]("meter", default=None)

PROBLEM = ContextVar[str | None]("problem", default=None)
"""The class of markets of the conjecture that is running, if one is."""


@contextmanager
def holding(variable: ContextVar[T | None], value: T) -> Iterator[T]:
    """Give `METER` or `PROBLEM` a value for the length of a block."""
    token = variable.set(value)
    try:
        yield value
    finally:
        variable.reset(token)


def spend(work: int) -> None:
    """Count some work, and raise `OutOfTime` if the meter allows no more."""
    if meter := METER.get():
        meter.work += work
        meter.tick()
        if meter.work > meter.most:
            raise OutOfTime


def notion_given_to(function: str, notion: Notion) -> Notion:
    """A call's notion. The meter counts the call, and notes if it named none."""
    spend(CALL)
    if notion is UNSAID and (meter := METER.get()):
        meter.without_notion.add(function)
    return "strong" if notion is UNSAID else notion


def always_true(what: str, advice: str) -> bool:
    """The truth value of a result that has none. A conjecture may not rest on it."""
    message = f"{what} is true even if there is no stable matching; {advice}"
    if PROBLEM.get():
        raise TypeError(message)
    warnings.warn(message, InputWarning, stacklevel=3)
    return True
