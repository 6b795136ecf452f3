"""The files of a market, before they have a layout."""

import re
from collections.abc import Mapping
from dataclasses import replace

from closura.errors import InputError
from closura.formats.files.storage import PathLike
from closura.formats.markets.preflib import Voters
from closura.formats.markets.sides import read_side
from closura.formats.tables.grids import Grid
from closura.formats.tables.hints import group_word, hint_of
from closura.lists.names import keyed
from closura.sheets.layout import Layout, Subject, Told
from closura.sheets.sheet import File, Files, Listed, Sheet


def open_files(
    paths: Mapping[Subject, PathLike | None], told: Mapping[Subject, Told], encoding: str | None
) -> Files:
    """Each file, by the part that it plays. With no hospitals' sheet, their seats define them."""
    files: dict[Subject, File] = {}
    for subject, path in paths.items():
        if path is not None:
            file = _open(path, told[subject], encoding)
            may_be_groups = subject != "doctor" and not paths["group"]
            if may_be_groups and isinstance(file, Sheet) and _is_of_groups(file):
                subject, file = "group", replace(file, told=told["group"])
            files[subject] = file
    if len(files) < 2:
        raise InputError("give the hospitals' sheet, or at least their capacities or their groups")
    if "hospital" not in files:
        files["hospital"] = seats = files.pop("capacity", Listed({}))
        if isinstance(seats, Sheet):
            columns = {**told["hospital"].columns, **seats.told.columns}
            files["hospital"] = replace(seats, told=replace(seats.told, columns=columns))
    if isinstance(voters := files["doctor"], Listed) and files["hospital"] == Listed({}):
        files["hospital"] = Listed({number: [] for number in voters.alternatives})
    return files


def _open(path: PathLike, told: Told, encoding: str | None) -> File:
    content = read_side(path, told.subject.rstrip("y"), encoding, told.separator)
    if isinstance(content, Grid):
        return Sheet(content, told, Layout(names="beside"))
    if told.subject == "group":
        raise InputError(f"{path}: expected a sheet with a row for each group")
    alternatives = content.alternatives if isinstance(content, Voters) else {}
    return Listed(keyed(content, told.subject), alternatives)


def _is_of_groups(file: Sheet) -> bool:
    """Whether its header is like that of PrefLib's .dat: Supervisor, Capacity, Projects."""
    if file.told.columns:
        return False
    header = file.grid.rows[0][1]
    has_members = any(re.fullmatch("(?i)projects|hospitals", cell) for cell in header[1:])
    return has_members and bool(group_word(header[0])) and "seats" in map(hint_of, header)
