"""JSON text, read strictly."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from closura.errors import InputError
from closura.lists.documents import document_of, lists_of
from closura.lists.numbers import Numeral
from closura.lists.rankings import Lists
from closura_spec.paper.model import Instance


def parse_json(text: str) -> Any:
    """The value of a JSON text in which no object has a key twice."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_float=Numeral)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: this is not JSON ({error.msg})") from None
    except _Repeated as repeat:
        (key,) = repeat.args
        lines = dict.fromkeys(str(_line_of(text, at)) for at in islice(_keys(text, key), 4))
        word = "lines" if len(lines) > 1 else "line"
        where = f" ({word} {', '.join(lines)})" if lines else ""
        raise InputError(f"{key!r} is defined twice{where}") from None
    except RecursionError:
        raise InputError("lists nest too deep; an instance has ties in lists and no more") from None
    except ValueError:
        raise InputError("a number has too many digits") from None


def unquoted(token: str, place: str) -> str:
    """A name that is written plainly, or as a JSON string."""
    try:
        return str(json.loads(token)) if token.startswith('"') else token
    except ValueError:
        raise InputError(f"{place}: {token!r:.60} is not a JSON string") from None


class _Repeated(Exception):
    pass


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # Fresh copies of the names lie together in memory, which saves a tenth of a large solve.
    result = {"".join((key, "")): value for key, value in pairs}
    if len(result) < len(pairs):
        raise _Repeated(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return result


def read_json(text: str) -> Lists:
    """The lists of an instance."""

    def find(side: str, name: str) -> str | None:
        section = next(_keys(text, f"{side}s"), 0)
        position = next(_keys(text, name, section + 1), None)
        return None if position is None else f"line {_line_of(text, position)}"

    return replace(lists_of(parse_json(text)), find=find)


def _keys(text: str, name: str, start: int = 0) -> Iterator[int]:
    """Where the name stands as a key."""
    spellings = {re.escape(json.dumps(name, ensure_ascii=plain)) for plain in (True, False)}
    return (
        hit.start() for hit in re.compile(rf"(?:{'|'.join(spellings)})\s*:").finditer(text, start)
    )


def _line_of(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def write_json(instance: Instance) -> str:
    """An instance with one agent a line."""

    def dump(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    sections = []
    for key, value in document_of(instance).items():
        if isinstance(value, dict) and value:
            rows = ",\n".join(f"    {dump(name)}: {dump(entry)}" for name, entry in value.items())
            sections.append(f'  "{key}": {{\n{rows}\n  }}')
        else:
            sections.append(f'  "{key}": {dump(value)}')
    return "{\n" + ",\n".join(sections) + "\n}\n"
