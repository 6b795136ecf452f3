"""YAML text. A scalar stays text where it may be a name, so that `007` and `no` are names."""

import re
from typing import Any

from closura.errors import InputError
from closura.formats.files.json_text import parse_json
from closura.lists import limits

_NULLS = "", "~", "null"
_LITERAL = re.compile(r"[Tt]rue|[Ff]alse|-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_OF_NAMES = "matching", "matchings", "best", "forced", "forbidden", "removed"
_ALLOWANCE = 100
"""How many entries aliases may stand for, for each character of what the file spells out."""


def parse_yaml(text: str, null: object) -> Any:
    """An instance, or one side's lists, with `null` wherever YAML has its null."""
    value = {} if (root := _composed(text)) is None else _converted(root, null, has_literals=False)
    version = value.get("format_version") if isinstance(value, dict) else None
    if isinstance(version, str) and re.fullmatch("[0-9]{1,9}", version):
        value["format_version"] = int(version)
    return value


def parse_yaml_answer(text: str) -> Any:
    """An answer, as its JSON would be: with null, and with numbers and flags beside the names."""
    if (root := _composed(text)) is None:
        raise InputError("the file is empty")
    if root.id == "scalar" and root.value in ("Null", "NULL"):
        return None
    value = _converted(root, None, has_literals=False)
    if isinstance(value, dict) and not value.keys().isdisjoint(("status", *_OF_NAMES)):
        literal = _converted(root, None, has_literals=True)
        return literal | {key: value[key] for key in _OF_NAMES if key in value}
    return value


def _composed(text: str) -> Any:
    import yaml  # slow to import

    try:
        root = yaml.compose(text, yaml.BaseLoader)
        if root is not None:
            _require_modest(root)
    except InputError:
        raise
    except yaml.YAMLError as error:
        raise InputError(f"this is not YAML: {' '.join(str(error).split())[:200]}") from None
    except (ValueError, OverflowError):
        raise InputError("this is not YAML: an escape stands for no character") from None
    except RecursionError:
        raise InputError("lists nest too deep; an instance has ties in lists and no more") from None
    return root


def _children(node: Any) -> list[Any]:
    if node.id == "mapping":
        return [part for pair in node.value for part in pair]
    return [] if node.id == "scalar" else list(node.value)


def _require_modest(root: Any) -> None:
    """An alias can stand for much. Comments, spacing and long texts buy no allowance."""
    sizes: dict[int, int] = {}
    spelt = 0

    def size(node: Any) -> int:
        nonlocal spelt
        spelt += 3
        if id(node) not in sizes:
            spelt += min(len(node.value), 30) if node.id == "scalar" else 0
            sizes[id(node)] = min(1 + sum(map(size, _children(node))), 10**18)
        return sizes[id(node)]

    if (entries := size(root)) > max(100_000, _ALLOWANCE * spelt):
        raise InputError("its aliases stand for over 100 times the entries that it spells out")
    limits.within(3 * limits.PAIRS, entries, "entries")


def _converted(node: Any, null: Any, has_literals: bool) -> Any:
    if node.id == "scalar":
        if not node.style and node.value in _NULLS:
            return null
        is_literal = has_literals and not node.style and _LITERAL.fullmatch(node.value)
        return parse_json(node.value.lower()) if is_literal else node.value
    if node.id == "sequence":
        return [_converted(item, null, has_literals) for item in node.value]
    own: dict[str, Any] = {}
    merged: dict[str, Any] = {}
    for key, item in node.value:
        place, value = f"line {key.start_mark.line + 1}", _converted(item, null, has_literals)
        if key.id != "scalar":
            raise InputError(f"{place}: expected a name")
        if key.value == "<<" and not key.style:
            merged = _merged(value, place) | merged
        elif key.value in own:
            raise InputError(f"{place}: {key.value!r} is defined twice")
        else:
            own[key.value] = value
    return merged | own


def _merged(value: Any, place: str) -> dict[str, Any]:
    """What a merge key brings. Of several mappings, the earlier wins."""
    result: dict[str, Any] = {}
    for part in value if isinstance(value, list) else [value]:
        if not isinstance(part, dict):
            raise InputError(f"{place}: << merges mappings; as a name, write it in quotes")
        result |= {key: item for key, item in part.items() if key not in result}
    return result
