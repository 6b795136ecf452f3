"""The far end of the protocol: a loop that serves a Python function, in a process of its own.

This file also runs as a script in the solver's own environment. So it imports only the standard
library, and keeps to what Python 3.8 has.
"""

from __future__ import annotations

import difflib
import importlib
import importlib.util
import json
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, Literal


class Failure(Exception):
    """The solver gave no usable reply. Failures with one `signature` count as the same fault."""

    def __init__(
        self, kind: Literal["crash", "timeout", "malformed"], message: str, signature: str = ""
    ) -> None:
        super().__init__(message)
        self.kind, self.signature = kind, signature


class Unloadable(Exception):
    """What the user named cannot be imported."""


def imported(reference: str) -> Any:
    """What FILE.py:NAME or MODULE:NAME names. The current folder is searched for modules."""
    source, _, name = reference.rpartition(":")
    if not source or not name:
        raise Unloadable(f"expected FILE.py:NAME or MODULE:NAME, not {reference!r}")
    if source.endswith(".py") and not Path(source).is_file():
        raise Unloadable(f"{source}: there is no such file")
    try:
        if source.endswith(".py"):
            value: Any = _run_file(os.path.realpath(source))
        else:
            sys.path.insert(0, str(Path.cwd()))
            value = importlib.import_module(source)
    except (Exception, SystemExit) as error:
        raise Unloadable(f"{source} cannot be imported: {type(error).__name__}: {error}") from None
    for part in name.split("."):
        if not hasattr(value, part):
            close = difflib.get_close_matches(part, dir(value), 1)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise Unloadable(f"{source} has no {name!r}{hint}")
        value = getattr(value, part)
    return value


def _run_file(path: str) -> ModuleType:
    folder, stem = os.path.split(path[: -len(".py")])
    sys.path.insert(0, folder)
    name = stem if stem not in sys.modules else f"_user_{stem}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError("it is not Python source")
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def serve(load: Callable[[], Callable[..., Any]], role: str) -> None:
    """Say whether the function could be loaded, and then answer one request a line.

    The function gets no standard input, and what it prints goes to standard error.
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, errors="replace", closefd=False)
    try:
        function = load()
    except Unloadable as error:
        replies.write(json.dumps({"error": str(error)}) + "\n")
        return
    replies.write("{}\n")
    for line in requests:
        began = time.monotonic()
        try:
            reply = _plain(_call(function, role, json.loads(line)), depth=0)
        except Failure as failure:
            reply = {"failure": [failure.kind, str(failure)[-2000:], failure.signature]}
        except BaseException as error:
            reply = {"failure": ["crash", *_describe(error)]}
        replies.write(json.dumps({**reply, "seconds": time.monotonic() - began}) + "\n")


def _call(function: Callable[..., Any], role: str, request: dict[str, Any]) -> dict[str, Any]:
    doctors = set(request.get("doctors", ()))
    if role == "checker":
        result = function(request["instance"], list(map(tuple, request["matching"])))
    else:
        result = function(request)
    keys = set(result) - doctors if isinstance(result, Mapping) else set()
    if result is NotImplemented or ("declined" in keys and result["declined"]):
        return {"declined": True}
    if role == "checker":
        return {"stable": result}
    if role == "enumerator":
        return {"matchings": [] if result is None else result}
    if type(result).__module__.startswith("closura.") and hasattr(result, "status"):
        if result.status == "unknown":
            raise Failure("timeout", "The solver answered 'unknown'.", "unknown")
        return {"matching": result.matching}
    if "matching" in keys:
        return {key: result[key] for key in ("matching", "removed", "mu") if key in result}
    return {"matching": result}


def _plain(value: Any, depth: int) -> Any:
    """The value in JSON's types. Generators run here, so their errors count as crashes."""
    if value is None or isinstance(value, (str, int, float)):
        return value
    if depth < 5:
        if hasattr(value, "tolist"):  # NumPy
            return _plain(value.tolist(), depth + 1)
        if isinstance(value, Mapping):
            return {str(key): _plain(item, depth + 1) for key, item in value.items()}
        if isinstance(value, Iterable) and not isinstance(value, bytes):
            items = [_plain(item, depth + 1) for item in value]
            return sorted(items, key=repr) if isinstance(value, (set, frozenset)) else items
    raise Failure("malformed", f"The solver's answer has a {type(value).__name__} in it.")


_HOME = str(Path(__file__).parent.parent) + os.sep

_TOOLS = {"numpy", "scipy", "pandas", "networkx", "pulp", "ortools", "sortedcontainers"}
"""Libraries that solvers use. A crash in one of them is the caller's."""


def _describe(error: BaseException) -> tuple[str, str]:
    """A sentence with the last few frames, and a signature.

    The place is the deepest frame of the solver's own package. That is the first installed package
    which the user's code calls, if any, since that code is then only an adapter.
    """
    frames = [_Frame(*entry) for entry in traceback.walk_tb(error.__traceback__)]
    frames = [frame for frame in frames if frame.path != __file__] or frames
    users = [place for place, frame in enumerate(frames) if frame.is_users]
    later = frames[users[-1] :] if users else frames
    package = next((frame.package for frame in later if frame.is_installed), None)
    own = [frame for frame in later if frame.package == package and package not in _TOOLS]
    caller = later[0] if users else frames[-1]
    place, name = own[-1] if own else caller, type(error).__name__
    lines = [f"The solver raised {name} in {place}: {error!s:.500}"]
    shown = [frame for frame in frames[:-4] if frame in (caller, place)] + frames[-4:]
    if len(shown) > 1:
        lines += ["Its last frames:", *(f"  {frame}" for frame in shown)]
    if isinstance(error, (RecursionError, MemoryError)):  # the line is an accident
        return "\n".join(lines), name
    return "\n".join(lines), f"{name} in {place}" + (f" from {caller}" if users else "")


class _Frame:
    """Where a call stood, and whose code that is."""

    def __init__(self, frame: Any, line: int) -> None:
        self.path, self.function, self.line = frame.f_code.co_filename, frame.f_code.co_name, line
        self.package = str(frame.f_globals.get("__name__")).partition(".")[0]
        is_closura = self.package.startswith("closura") or self.path.startswith(_HOME)
        is_pythons = self.path.startswith((str(Path(os.__file__).parent), "<frozen"))
        self.is_installed = "-packages" + os.sep in self.path and not is_closura
        self.is_users = not (self.is_installed or is_pythons or is_closura)

    def __str__(self) -> str:
        path = self.path.rpartition("-packages" + os.sep)[2]
        if Path.cwd() in Path(path).parents:
            path = os.path.relpath(path)
        return f"{self.function} ({path}, line {self.line})"


def _load(name: str, arguments: list[str]) -> Any:
    if not callable(function := imported(name)):
        raise Unloadable(f"{name} is not a function")
    return function(*arguments) if arguments else function


if __name__ == "__main__":
    settings = json.loads(sys.argv[1])
    sys.path[:] = settings["path"] or [
        p for p in sys.path if Path(p) != Path(__file__).resolve().parent
    ]
    sys.modules["closura.running.server"] = sys.modules[__name__]  # one class of each exception
    serve(lambda: _load(settings["name"], settings["arguments"]), settings["role"])
