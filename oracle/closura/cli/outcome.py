"""How a command ends: its exit status, and what is said about an error."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from enum import IntEnum
from pathlib import Path

import click

from closura.cli.output import emit, note
from closura.errors import InputError, InputWarning, SelfCheckError, Undecided
from closura.formats.files.json_text import write_json
from closura.formats.files.storage import write_atomically
from closura.lists.documents import FORMAT_VERSION
from closura_spec.paper.model import Instance


class Exit(IntEnum):
    OK = 0
    WRONG = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    SELF_CHECK = 4
    INTERRUPTED = 130
    OUTPUT_CLOSED = 141


class Reported(Exception):
    """Wraps an error after which the command has already closed its JSON document."""


def run(group: click.Group, arguments: Sequence[str] | None = None) -> int:
    """Run a command. No error escapes as a traceback with status 1, which means "wrong"."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            with group.make_context("closura", list(arguments)) as context:
                status = group.invoke(context)
        sys.stdout.flush()
        return int(status or Exit.OK)
    except click.exceptions.Exit as finished:
        return finished.exit_code
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.OUTPUT_CLOSED
    except Reported as error:
        return _describe(error.__cause__ or error)[0]
    except (Exception, KeyboardInterrupt) as error:
        status, message = _describe(error)
    finally:
        signal.signal(signal.SIGTERM, handler)
    if "--json" in arguments:
        emit({"format_version": FORMAT_VERSION, "error": message})
    return status


def _describe(error: BaseException) -> tuple[Exit, str]:
    """Say what went wrong on standard error, and return the status and the message."""
    match error:
        case click.ClickException():
            error.show()
            return Exit.BAD_INPUT, error.format_message()
        case InputError():
            status, message = Exit.BAD_INPUT, str(error)
        case MemoryError():
            status, message = Exit.BAD_INPUT, "the input needs more memory than is available"
        case Undecided():
            status, message = Exit.UNDECIDED, str(error)
        case KeyboardInterrupt():
            status, message = Exit.INTERRUPTED, "interrupted"
        case SelfCheckError():
            status, message = Exit.SELF_CHECK, f"{error} {_saved(error.instance)}"
        case _:
            import traceback

            traceback.print_exception(error)
            status, message = Exit.SELF_CHECK, f"this is a bug in Closura: {error!r}"
    note(f"error: {message}")
    return status, message


def _saved(instance: Instance | None) -> str:
    import hashlib
    import tempfile

    if instance is not None:
        text = write_json(instance)
        name = f"closura-bug-{hashlib.sha256(text.encode()).hexdigest()[:10]}.json"
        for path in Path(name), Path(tempfile.gettempdir(), name):
            with suppress(InputError):
                write_atomically(path, text)
                return f"The instance is saved in {path}; please report it."
    return "Please report it."
