"""The file that `check` is given: a document, a table, or lines of names."""

import re
from typing import Any

from closura.errors import InputError
from closura.formats.answers.placements import TABLES
from closura.formats.files.encodings import decode
from closura.formats.files.json_text import parse_json
from closura.formats.files.storage import PathLike, is_workbook, numbered_lines, read_bytes
from closura.formats.files.yaml_text import parse_yaml_answer
from closura.formats.markets.readers import reading, suffix_of
from closura.formats.markets.sides import read_grid, sheet_of
from closura.formats.tables.grids import Grid, read_delimited
from closura.sheets.allocations import Shape, pairs_in
from closura_spec.paper.model import Instance


def read_answer(
    path: PathLike,
    instance: Instance,
    encoding: str | None,
    shape: Shape | None = None,
    column: str | None = None,
) -> Any:
    """The value of a JSON or YAML file, or the pairs in a table or in lines of names."""
    if re.search(r"(?i)\.xlsx(?::.+)?$", str(path)):
        return pairs_in(read_grid(path, "doctor", encoding), instance, shape, column)
    with reading(path):
        if is_workbook(data := read_bytes(path)):
            return pairs_in(sheet_of(data, path, "doctor"), instance, shape, column)
        text, suffix = decode(data, encoding), suffix_of(path)
        if suffix in (".yml", ".yaml"):
            return parse_yaml_answer(text)
        if re.search(r"(?m)^\s*doctors:\s*$", text):
            raise InputError("this is an instance, and not a matching")
        is_table = suffix in TABLES or bool(shape or column)
        if suffix == ".json" or (not is_table and re.match(r"\s*(?:[\[{]|null\s*$|$)", text)):
            return parse_json(text)
        grid = None if is_table else _lines(text, instance)
        return pairs_in(grid or read_delimited(text), instance, shape, column)


def _lines(text: str, instance: Instance) -> Grid | None:
    """Lines of two names, or of "hospital: doctors", or the text that `solve` prints."""
    lines = list(numbered_lines(text))
    place, first = lines[0]
    if len(lines) == 1 and first.count("–") > 1:  # pairs in a sentence
        lines = [(place, pair) for pair in re.split(", | and ", first)]
        first = lines[0][1]
    if re.match(r"(?:A|The best) .*matching.*:$", first):
        lines = [(place, line) for place, line in lines[1:] if " – " in line]
    elif "\t" in first or not re.search(r"[\s:–]", first) or re.match(r"[^:]*[,;]", first):
        return None
    names = {*instance.doctors, *instance.hospitals}
    return Grid([(int(place.split()[1]), _halves(line, names)) for place, line in lines], "line")


def _halves(line: str, names: set[str]) -> list[str]:
    """The line cut where that leaves two known names, or else the longest known name first."""
    marks = re.finditer(r"\s*(?:->|→|–|:|\s-\s)\s*|\s+", line[:1000])
    cuts = [(line[: mark.start()], line[mark.end() :]) for mark in marks]
    known = [cut for cut in cuts if cut[0] in names]
    exact = [cut for cut in known if cut[1] in names]
    return list(filter(None, (exact or known[::-1] or cuts or [(line, "")])[0])) or [line]
