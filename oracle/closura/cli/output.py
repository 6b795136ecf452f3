"""Results go to standard output; warnings and progress to standard error."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from threading import Event, Thread
from time import monotonic

from closura.explaining.sentences import printable
from closura.formats.files.storage import write_atomically
from closura.lists.documents import FORMAT_VERSION


def say(text: str) -> None:
    """Print a result."""
    print(printable(text), flush=True)


def note(text: str) -> None:
    """Print a warning, an error or a remark."""
    print(printable(text), file=sys.stderr, flush=True)


def emit(document: object) -> None:
    """Print the command's one JSON document."""
    print(json.dumps(document, check_circular=False))


def deliver(text: str, output: str, as_json: bool) -> None:
    """Write a command's product. With --json, standard output gets it inside a document."""
    if output != "-" or not as_json:
        write_atomically(output, text)
    if as_json:
        product = {"content": text} if output == "-" else {"output": output}
        emit({"format_version": FORMAT_VERSION, **product})


@contextmanager
def progress(pause: float = 0.1) -> Iterator[Callable[[str, float], None]]:
    """A function that shows what is being done, and the share that is done.

    A terminal gets a bar. Anything else gets a line every few seconds.
    """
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
        if monotonic() - last >= (pause if console.is_terminal else 3):
            last = monotonic()
            if console.is_terminal:
                bar.update(task, description=text, completed=share, refresh=True)
            else:
                note(f"{share:4.0%}  {text}")

    with bar if console.is_terminal else nullcontext():
        yield show


def ticker(wanted: bool) -> AbstractContextManager[Callable[[str, float], None] | None]:
    """`progress`, if it is wanted and there is a terminal to show it."""
    return progress(pause=0) if wanted and sys.stderr.isatty() else nullcontext()


@contextmanager
def patience(doing: str, pause: float = 4) -> Iterator[None]:
    """Say every few seconds that something is still being done."""
    done, began = Event(), monotonic()

    def remind() -> None:
        while not done.wait(pause):
            note(f"Still {doing} ({monotonic() - began:.0f} s).")

    thread = Thread(target=remind, daemon=True)
    with suppress(RuntimeError):  # no room for a thread
        thread.start()
    try:
        yield
    finally:
        done.set()
        if thread.is_alive():
            thread.join()
