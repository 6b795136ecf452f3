"""From a file in any format to its lists."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from closura.errors import InputError, unmodelled
from closura.formats.files.encodings import decode
from closura.formats.files.json_text import parse_json, read_json
from closura.formats.files.storage import PathLike, is_workbook, read_bytes
from closura.formats.files.yaml_text import parse_yaml
from closura.formats.markets import bids, bracketed, notation, pair_table, partitions, preflib
from closura.formats.tables import cells
from closura.formats.tables.grids import Grid, read_delimited
from closura.formats.tables.repeats import Keep
from closura.lists.collector import collector_paused
from closura.lists.documents import lists_of
from closura.lists.names import keyed
from closura.lists.rankings import Lists, Unlisted

Format = Literal["json", "text", "csv", "tsv", "xlsx", "preflib", "partition", bracketed.Dialect]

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


def suffix_of(path: PathLike) -> str:
    """A file's ending, in lower case and before any .gz."""
    return Path(str(path).lower().removesuffix(".gz")).suffix


def read_lists(
    path: PathLike,
    format: Format | None = None,
    encoding: str | None = None,
    unlisted: Unlisted = "unacceptable",
    bid_words: Sequence[str] = (),
    keep: Keep | None = None,
) -> Lists:
    """The lists in a file, in the given format or the one that its ending or content shows."""
    data, format = read_bytes(path), format or SUFFIXES.get(suffix_of(path))
    if is_workbook(data):
        return _read_table(_sheet_of_pairs(data), bid_words, keep)
    text = decode(data, encoding)
    del data
    if format is None and suffix_of(path) in (".yml", ".yaml"):
        return _read_yaml(text)
    if format in (None, "text") and partitions.looks_partitioned(text):
        format = "partition"
    match format or _format_by_content(text):
        case "json":
            return read_json(text)
        case "text":
            return notation.read_notation(text)
        case "csv" | "tsv" | "xlsx":
            return _read_table(read_delimited(text), bid_words, keep)
        case "preflib":
            return preflib.read_preflib(text, unlisted == "tied-last")
        case "partition":
            return partitions.read_partitions(text)
        case dialect:
            return bracketed.read_bracketed(text, dialect)


def _sheet_of_pairs(data: bytes) -> Grid:
    """A workbook's only sheet, or else the one with the header of a table of pairs."""
    from closura.formats.tables.workbook_reader import Workbook  # openpyxl is slow to import

    titles = (book := Workbook(data)).titles
    if len(titles) > 1:
        titles = [title for title in titles if pair_table.pair_table_in(book.top(title))]
    if len(titles) > 1:
        raise InputError(f"several sheets are tables of pairs: {', '.join(titles)}")
    return book.grid(titles[0]) if titles else Grid([], "row")


def _read_table(grid: Grid, words: Sequence[str], keep: Keep | None) -> Lists:
    if not bids.is_bids(grid, words):
        return pair_table.read_pair_table(grid)
    rows = grid.rows[1:] if bids.has_header(grid, words) else grid.rows
    return bids.read_bids([(grid.place(number), row) for number, row in rows], words, keep)[0]


def _read_yaml(text: str) -> Lists:
    """An instance. Null is an empty list, but a group whose ranking is null has none."""
    null: list[str] = []
    lists = lists_of(parse_yaml(text, null))
    lists.hospitals = lists.hospitals or {}
    seats = keyed(lists.capacities or {}, "capacity")
    lists.capacities = {h: cells.read_seats(str(n), f"capacity {h!r}") for h, n in seats.items()}
    lists.groups = keyed(lists.groups or {}, "group")
    for name, group in lists.groups.items():
        if isinstance(group, dict) and "capacity" in group:
            group["capacity"] = cells.read_seats(str(group["capacity"]), f"group {name!r}")
            if group.get("ranking") is null:
                del group["ranking"]
    return lists


def _format_by_content(text: str) -> Format:
    if not text or text.isspace():
        raise InputError("the file is empty")
    text = text.lstrip()
    if text.startswith("{"):
        return "json"
    if preflib.looks_like_preflib(text):
        return "preflib"
    if re.match(r"[1-9][0-9]*\s*?\n\s*[1-9][0-9]*\s*?\n\s*[0-9]+\s*?\n\s*\w+:? ", text[:1000]):
        raise unmodelled("a header of three counts declares couples")
    if bracketed.looks_bracketed(text):
        return "bracketed"
    if notation.looks_like_notation(text):
        return "text"
    if re.search(r"(?i)doctor[\W_]*+(?:rank|score)|\Abidder\b", text[:20_000]):
        return "csv"
    raise InputError(
        "cannot tell the format: expected JSON, a heading 'doctors:', a header 'n m', a "
        "PrefLib header or a table of pairs; name it with --format"
    )
