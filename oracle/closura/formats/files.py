"""From a file in any format to its lists."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from closura.errors import InputError
from closura.formats import bracketed, grids, notation, pair_table, preflib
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
