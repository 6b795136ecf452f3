"""Finding what a user names as FILE.py:NAME or MODULE:NAME."""

from typing import Any

from closura.errors import InputError
from closura.running.serving import Unloadable, imported


def import_named(reference: str) -> Any:
    """The object, from a file or from a module, or `InputError`."""
    try:
        return imported(reference)
    except Unloadable as error:
        raise InputError(str(error)) from None
