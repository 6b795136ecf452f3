"""All that a "Holds" rests on, beside the definitions. It needs only the standard library.

The `claims` go before the `judge`, with evidence that is made of `steps` and of refutations by
`sat`. The command, `__main__`, takes them from two `files`.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

Tick = Callable[[], None]
"""Is called during any long work, and may raise an exception to stop it."""


def no_limit() -> None:
    """The `Tick` that never stops the work."""


def paced(items: Iterable[T], tick: Tick, stride: int = 1) -> Iterator[T]:
    """The items, with a tick after each so many. For loops in which one item can be dear."""
    for done, item in enumerate(items):
        if done and not done % stride:
            tick()
        yield item


class Refused(Exception):
    """The evidence does not show what is claimed. The message says why."""


def require(condition: object, reason: str) -> None:
    """Refuse, unless the condition is true."""
    if not condition:
        raise Refused(reason)
