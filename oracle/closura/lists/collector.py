"""Holding off the garbage collector, whose passes over a large instance double the time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def never_free(*values: object) -> None:
    """Leave these to the operating system. Freeing a million pairs one by one takes a second."""
    cycle: list[object] = [values]
    cycle.append(cycle)
    gc.freeze()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Run a block without cyclic collection, and restore the setting afterwards."""
    if was_enabled := gc.isenabled():  # if not, another thread may be about to enable it
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
