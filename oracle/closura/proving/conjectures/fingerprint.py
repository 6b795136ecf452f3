"""What must be unchanged for the sweep of a conjecture to resume."""

import inspect
from contextlib import suppress
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from typing import Any

import cloudpickle

from closura.proving.conjectures import counted_sets, parameters, ranges, stated, vocabulary, words


def fingerprint(conjecture: object) -> str:
    """Of its values, the file of each function and class in it, and the code that reads it."""
    reached: list[object] = [counted_sets, parameters, ranges, stated, vocabulary, words]

    class Noting(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, value: object) -> None:
            if callable(value):
                reached.extend((value, inspect.unwrap(value)))

    Noting(pickled := BytesIO()).dump(conjecture)
    digest = sha256(pickled.getvalue())
    for file in dict.fromkeys(filter(None, map(_file_of, reached))):
        with suppress(OSError):  # it was typed at a prompt
            digest.update(Path(file).read_bytes())
    return digest.hexdigest()


def _file_of(code: Any) -> str | None:
    try:
        return inspect.getfile(code)
    except (OSError, TypeError):
        return None
