"""From a file in any format to its lists."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from closura.errors import InputError
from closura.formats import bracketed, grids, notation, pair_table, preflib
from closura.formats.grids import Grid, read_delimited
from closura.formats.json_text import parse_json, read_json
from closura.formats.storage import PathLike, decode, is_workbook, read_bytes
from closura.lists.collector import collector_paused
from closura.lists.rankings import Lists, Unlisted

Format = Literal["json", "text", "csv", "tsv", "xlsx", "preflib", bracketed.Dialect]

SUFFIXES: dict[str, Format] = {
    ".json": "json",
    ".csv": "csv",
    ".tsv": "tsv",
    ".xlsx": "xlsx",
    **dict.fromkeys([".soc", ".soi", ".toc", ".toi", ".cat"], "preflib"),
}


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Put the file's name before any error in it."""
    try:
        with collector_paused():
            yield
    except InputError as error:
        raise InputError(f"{'standard input' if path == '-' else path}: {error}") from None


def load_json(path: PathLike, encoding: str | None = None) -> Any:
    """The value in a JSON file."""
    with reading(path):
        return parse_json(decode(read_bytes(path), encoding))


def format_by_name(path: PathLike) -> Format | None:
    """The format that a file's ending stands for."""
    return SUFFIXES.get(suffix_of(path))


def suffix_of(path: PathLike) -> str:
    """A file's ending, in lower case and before any .gz."""
    return Path(str(path).lower().removesuffix(".gz")).suffix


def read_lists(
    path: PathLike, format: Format | None, encoding: str | None, unlisted: Unlisted
) -> Lists:
    """The lists in a file, in the given format or the one that its ending or content shows."""
    data, format = read_bytes(path), format or format_by_name(path)
    if is_workbook(data):
        from closura.formats.workbooks import read_workbook

        book = read_workbook(data)
        tables = [title for title in book if pair_table.header_index(book[title]) is not None]
        if len(tables) > 1:
            raise InputError(f"several sheets are tables of pairs: {', '.join(tables)}")
        return pair_table.read_pair_table(book[tables[0]] if tables else grids.Grid([], "row"))
    text = decode(data, encoding)
    del data
    match format or _format_by_content(text):
        case "json":
            return read_json(text)
        case "text":
            return notation.read_notation(text)
        case "csv" | "tsv" | "xlsx":
            return pair_table.read_pair_table(grids.read_delimited(text))
        case "preflib":
            return preflib.read_preflib(text, unlisted == "tied-last")
        case dialect:
            return bracketed.read_bracketed(text, dialect)


def _format_by_content(text: str) -> Format:
    if not text or text.isspace():
        raise InputError("the file is empty")
    if text.lstrip().startswith("{"):
        return "json"
    if preflib.looks_like_preflib(text):
        return "preflib"
    if notation.looks_like_notation(text):
        return "text"
    if bracketed.looks_bracketed(text):
        return "bracketed"
    if re.search(r"(?i)doctor[\W_]*+(?:rank|score)", text[:20_000]):
        return "csv"
    raise InputError(
        "cannot tell the format: expected JSON, a heading 'doctors:', a header 'n m', a "
        "PrefLib header or a table of pairs; name it with --format"
    )


def read_grid(source: PathLike, role: str, encoding: str | None) -> Grid:
    """A sheet. Of a workbook it is the one named after a colon, or whose title has the role."""
    path, title = str(source), None
    if not Path(path).exists() and (named := re.fullmatch(r"(?is)(.+\.xlsx):(.+)", path)):
        path, title = named[1], named[2]
    with reading(path):
        if is_workbook(data := read_bytes(path)):
            from closura.formats.workbooks import read_workbook

            book = read_workbook(data)
            fitting = [own for own in book if len(book) == 1 or role in own.casefold()]
            if (title := title or (fitting[0] if len(fitting) == 1 else None)) not in book:
                raise InputError(f"name a sheet as {path}:TITLE, from: {', '.join(book) or 'none'}")
            grid = book[title or ""]
        else:
            grid = read_delimited(decode(data, encoding))
        if not grid.rows:
            raise InputError("the sheet is empty")
    return replace(grid, unit=f"{path}: {grid.unit}")
