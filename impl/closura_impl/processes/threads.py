"""What Closura must know of the other threads in its process."""

import os
import threading
from contextlib import ContextDecorator


def is_only_thread() -> bool:
    """Whether the system shows no other thread, not even one of a C library. Only Linux tells."""
    try:
        return len(os.listdir("/proc/self/task")) == 1  # noqa: PTH208
    except OSError:
        return False


class Turns(ContextDecorator):
    """A lock for something of which a process has only one. In a forked child it is free."""

    def __init__(self) -> None:
        self._renew()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._renew)

    def _renew(self) -> None:
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, *_: object) -> None:
        self._lock.release()


STARTING = Turns()
"""Held while a child's ends of its pipes are open here, so that no other child inherits them."""
