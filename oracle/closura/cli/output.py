"""Results go to standard output; warnings and progress to standard error."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    """The text with its control characters spelled out, so that no name drives the terminal."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def say(text: str) -> None:
    """Print a result."""
    print(harmless(text), flush=True)


def note(text: str) -> None:
    """Print a warning, an error or a remark."""
    print(harmless(text), file=sys.stderr, flush=True)


def emit(document: object) -> None:
    """Print the command's one JSON document."""
    print(json.dumps(document, check_circular=False))


@contextmanager
def progress() -> Iterator[Callable[[str, float], None]]:
    """A function that shows what is being done, and the share that is done.

    A terminal gets a bar. Anything else gets a line every few seconds.
    """
    from time import monotonic

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    # No refreshing thread: the audit forks.
    bar = Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task, last = bar.add_task("", total=1), monotonic()

    def show(text: str, share: float) -> None:
        nonlocal last
        if monotonic() - last >= (0.1 if console.is_terminal else 3):
            last = monotonic()
            if console.is_terminal:
                bar.update(task, description=text, completed=share, refresh=True)
            else:
                note(f"{share:4.0%}  {text}")

    with bar if console.is_terminal else nullcontext():
        yield show
