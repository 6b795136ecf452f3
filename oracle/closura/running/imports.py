"""Finding what a user names as FILE.py:NAME or MODULE:NAME."""

import importlib
import importlib.util
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from closura.errors import InputError
from closura.lists.names import suggestion


def import_named(reference: str) -> Any:
    """The object, from a file or from a module. The current folder is searched for modules."""
    source, _, name = reference.rpartition(":")
    if not source or not name:
        raise InputError(f"expected FILE.py:NAME or MODULE:NAME, not {reference!r}")
    if source.endswith(".py") and not Path(source).is_file():
        raise InputError(f"{source}: there is no such file")
    try:
        if source.endswith(".py"):
            value: Any = _run_file(Path(source).resolve())
        else:
            sys.path.insert(0, str(Path.cwd()))
            value = importlib.import_module(source)
    except (Exception, SystemExit) as error:
        raise InputError(f"{source} cannot be imported: {type(error).__name__}: {error}") from None
    for part in name.split("."):
        if not hasattr(value, part):
            raise InputError(f"{source} has no {name!r}{suggestion(part, dir(value))}")
        value = getattr(value, part)
    return value


def _run_file(path: Path) -> ModuleType:
    sys.path.insert(0, str(path.parent))
    name = path.stem if path.stem not in sys.modules else f"_user_{path.stem}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError("it is not Python source")
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
