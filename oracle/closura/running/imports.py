"""Finding what a user names as FILE.py:NAME or MODULE:NAME."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

from closura.errors import InputError
from closura.lists.goals import Cost
from closura.running.server import Unloadable, imported


def import_named(reference: str) -> Any:
    """The object, from a file or from a module, or `InputError`."""
    try:
        return imported(reference)
    except Unloadable as error:
        raise InputError(str(error)) from None


def reference_to(function: Callable[..., Any]) -> str:
    """The name by which `import_named` would find a function, if it has one."""
    module, name = (getattr(function, key, "?") for key in ("__module__", "__qualname__"))
    return f"{module}:{name}"


def cost_named(reference: str) -> Cost:
    """A cost function. What it prints goes to standard error."""
    with redirect_stdout(sys.stderr):
        function = import_named(reference)
    if not callable(function):
        raise InputError(f"--cost: {reference} is not a function")

    def quiet(*arguments: Any) -> Any:
        with redirect_stdout(sys.stderr):
            return function(*arguments)

    return quiet
