"""Z3's main context, in which the statements are written. One thread may use it at a time."""

from collections.abc import Iterator
from contextlib import contextmanager

import z3

from closura_impl.processes.threads import Turns

_TURNS = Turns()


@contextmanager
def using_z3() -> Iterator[None]:
    """Wait for our turn. The garbage collector may still free terms from any thread."""
    with _TURNS:
        z3.Z3_enable_concurrent_dec_ref(z3.main_ctx().ref())
        yield
