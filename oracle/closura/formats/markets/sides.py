"""A file that holds a part of a market: a sheet, or a mapping from each agent to their list."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from closura.errors import InputError
from closura.formats.files.encodings import decode
from closura.formats.files.json_text import parse_json
from closura.formats.files.storage import PathLike, is_workbook, read_bytes
from closura.formats.files.yaml_text import parse_yaml
from closura.formats.markets import preflib
from closura.formats.markets.readers import SUFFIXES, reading, suffix_of
from closura.formats.tables.grids import Grid, read_delimited


def read_side(
    source: PathLike, role: str, encoding: str | None, separator: str | None = None
) -> Grid | Mapping[str, Any]:
    """A sheet or a mapping. Of a workbook: the sheet named after a colon, or titled by the role."""
    path, title = str(source), None
    if not Path(path).exists() and (named := re.fullmatch(r"(?is)(.+\.xlsx):(.+)", path)):
        path, title = named[1], named[2]
    with reading(path):
        if is_workbook(data := read_bytes(path)):
            grid = sheet_of(data, path, role, title)
        else:
            text, suffix = decode(data, encoding), suffix_of(path)
            if role == "doctor" and (SUFFIXES.get(suffix) == "preflib" or preflib.is_headed(text)):
                return preflib.Voters(text)
            if (mapping := _mapping(text, suffix)) is not None:
                return mapping
            grid = read_delimited(text, separator)
        if not grid.rows:
            raise InputError("the sheet is empty")
    return replace(grid, unit=f"{path}: {grid.unit}")


def sheet_of(data: bytes, path: PathLike, role: str, title: str | None = None) -> Grid:
    """The only sheet, or the one with this title, or the one whose title has the role."""
    from closura.formats.tables.workbook_reader import Workbook  # openpyxl is slow to import

    titles = (book := Workbook(data)).titles
    fitting = [own for own in titles if len(titles) == 1 or role in own.casefold()]
    if (title := title or (fitting[0] if len(fitting) == 1 else None)) not in titles:
        raise InputError(f"name a sheet as {path}:TITLE, from: {', '.join(titles) or 'none'}")
    return book.grid(title or "")


def read_grid(source: PathLike, role: str, encoding: str | None) -> Grid:
    """A sheet, as `read_side` finds it."""
    if not isinstance(grid := read_side(source, role, encoding), Grid):
        raise InputError(f"{source}: expected a sheet")
    return grid


def _mapping(text: str, suffix: str) -> Mapping[str, Any] | None:
    """The mapping, if the file is one."""
    head = text.lstrip()[:200]
    if suffix in (".yml", ".yaml") or re.match(r"---\s|[^\n,;\t]+:[ ]*(?:\r?\n *- |\[)", head):
        value = parse_yaml(text, null=[])
    elif suffix == ".json" or re.match(r'\{\s*"[^"]*"\s*:', head):
        value = parse_json(text)
    else:
        return None
    if not isinstance(value, Mapping):
        raise InputError("expected a mapping from each name to its entry")
    return value
