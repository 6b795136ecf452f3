"""What a program's exit status and standard error say about its crash."""

import re
import signal

from closura.running.server import Failure

KEPT = 8000
"""The bytes of standard error that are read."""

_PLACE = re.compile(r"(\w{1,80}\.[A-Za-z]{1,5})(?::|\", line )(\d+)")
_EXCEPTION = re.compile(r"\b\w{1,60}(?:Error|Exception)\b|\bstd::\w+")


def crash(status: int, complaints: bytes) -> Failure:
    """The failure of a solver that ended without an answer."""
    number = -status if status < 0 else status - 128
    how, signature = f"exited with status {status}", f"exit {status}"
    if signalled := number in signal.valid_signals():
        how = f"was stopped by signal {number} ({signal.strsignal(number)})"
        signature = f"signal {number}"
    lines = complaints[-KEPT:].decode(errors="replace").strip().splitlines()
    if len(complaints) >= KEPT and lines[1:]:
        del lines[0]  # its beginning is lost
    if not signalled or number == signal.SIGABRT:
        signature = ", ".join([signature, *_origin("\n".join(lines))])
    if len(lines) > 12:  # some languages put the cause first, and some last
        cause = [line for line in lines[:-10] if _EXCEPTION.search(line)][-1:]
        lines = [*cause, "…", *lines[-10:]]
    last = "\n".join(line if len(line) <= 160 else f"{line[:160]}…" for line in lines)
    words = f" Its last words:\n{last}" if last else ""
    return Failure("crash", f"The solver {how}.{words}", signature)


def _origin(text: str) -> list[str]:
    """The last exception that is named, and the place in the source that goes with it."""
    exception = [None, *_EXCEPTION.finditer(text)][-1]
    if exception and re.search("Recursion|StackOverflow|Memory|bad_alloc", exception[0]):
        return [exception[0]]
    after = _PLACE.findall(text, exception.end()) if exception else []
    places = after[:1] or _PLACE.findall(text)[-1:]
    return [*([exception[0]] if exception else []), *map(":".join, places)]
