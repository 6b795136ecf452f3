"""The far end of the protocol: a loop that serves a Python function, in a process of its own."""

import json
import os
import sys
import traceback
from collections.abc import Callable, Mapping
from typing import Any, Literal

from closura.answers.answer import Answer
from closura.auditing.peers import PEERS
from closura.errors import InputError
from closura.lists.names import is_list
from closura.running.imports import import_named
from closura.running.process import Failure

Role = Literal["solver", "enumerator", "checker"]
Function = Callable[..., Any]


def serve(load: Callable[[], Function], role: Role) -> None:
    """Say whether the function could be loaded, and then answer one request a line.

    The function gets no standard input, and what it prints goes to standard error.
    """
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, errors="replace", closefd=False)
    try:
        function = load()
    except InputError as error:
        print(json.dumps({"error": str(error)}), file=replies, flush=True)
        return
    print("{}", file=replies, flush=True)
    for line in requests:
        try:
            reply = _encoded(_call(function, role, json.loads(line)))
        except Failure as failure:
            reply = _failure(failure.kind, str(failure), failure.signature)
        except BaseException as error:
            reply = _failure("crash", _describe(error), type(error).__name__)
        print(reply, file=replies, flush=True)


def _call(function: Function, role: Role, request: dict[str, Any]) -> dict[str, Any]:
    if role == "checker":
        return {"stable": function(request["instance"], list(map(tuple, request["matching"])))}
    doctors = set(request["doctors"])
    result = function(request)
    if role == "enumerator":
        return {"matchings": [] if result is None else result}
    if isinstance(result, Answer):
        if result.status == "unknown":
            raise Failure("timeout", "The solver answered 'unknown'.")
        return {"matching": result.matching}
    if isinstance(result, Mapping) and "matching" in result and "matching" not in doctors:
        return {key: result[key] for key in ("matching", "removed", "mu") if key in result}
    return {"matching": result}


def _encoded(reply: dict[str, Any]) -> str:
    return json.dumps(_plain(reply, depth=0))


def _plain(value: Any, depth: int) -> Any:
    """The value in JSON's types. Generators run here, so their errors count as crashes."""
    if value is None or isinstance(value, str | int | float):
        return value
    if depth < 5:
        if hasattr(value, "tolist"):  # NumPy
            return _plain(value.tolist(), depth + 1)
        if isinstance(value, Mapping):
            return {str(key): _plain(item, depth + 1) for key, item in value.items()}
        if is_list(value):
            items = [_plain(item, depth + 1) for item in value]
            return sorted(items, key=repr) if isinstance(value, set | frozenset) else items
    raise Failure("malformed", f"The solver's answer has a {type(value).__name__} in it.")


def _failure(kind: str, message: str, signature: str) -> str:
    return json.dumps({"failure": [kind, message[-2000:], signature]})


def _describe(error: BaseException) -> str:
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename != __file__]
    where = f" in {frames[-1].name}, line {frames[-1].lineno}" if frames else ""
    return f"The solver raised {type(error).__name__}{where}: {error!s:.500}"


def _load(flag: str, name: str, notion: Any) -> Function:
    if flag == "peer":
        return PEERS[name].load(notion)
    function: Function = import_named(name)
    if not callable(function):
        raise InputError(f"{name} is not a function")
    return function


if __name__ == "__main__":
    settings = json.loads(sys.argv[1])
    sys.path[:] = settings["path"]
    serve(lambda: _load(settings["flag"], settings["name"], settings["notion"]), settings["role"])
