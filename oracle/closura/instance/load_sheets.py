"""`load_sheets`: an instance from a sheet for each side, and others for seats and groups."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from textwrap import shorten
from typing import Any

from closura.errors import InputError, require_one_of
from closura.explaining.sentences import counted
from closura.formats.files.storage import PathLike
from closura.formats.tables.repeats import Keep
from closura.instance import Instance, from_lists
from closura.lists.rankings import Unlisted
from closura.sheets import accounting
from closura.sheets.guessing.market import guess_layouts
from closura.sheets.layout import (
    OWN_SIDE_DOWN,
    Cells,
    InCell,
    Meaning,
    Names,
    Role,
    RowRole,
    Rows,
    Subject,
    Told,
)
from closura.sheets.market_files import open_files
from closura.sheets.missing_lists import completed
from closura.sheets.options import options_of
from closura.sheets.reading import read
from closura_spec.paper.model import ties


def load_sheets(
    doctors: PathLike,
    hospitals: PathLike | None,
    capacities: PathLike | None = None,
    *,
    groups: PathLike | None = None,
    cells: Cells | None = None,
    hospital_cells: Cells | None = None,
    rows: Rows | None = None,
    zero_counts: bool = False,
    encoding: str | None = None,
    strict: bool = False,
    unlisted: Unlisted = "unacceptable",
    in_cell: InCell | None = None,
    keep: Keep | None = None,
    separator: str | Mapping[Subject, str] | None = None,
    names: Names | None = None,
    hospital_names: Names | None = None,
    capacity_names: Names | None = None,
    doctor_columns: Mapping[str, Role] | None = None,
    hospital_columns: Mapping[str, Role] | None = None,
    capacity_columns: Mapping[str, Role] | None = None,
    group_columns: Mapping[str, Role] | None = None,
    doctor_rows: Mapping[str, RowRole] | None = None,
    hospital_rows: Mapping[str, RowRole] | None = None,
    capacity_rows: Mapping[str, RowRole] | None = None,
    group_rows: Mapping[str, RowRole] | None = None,
    bids: Sequence[str] = (),
    report: Callable[[str], None] | None = None,
) -> Instance:
    """Read an instance from CSV, TSV or xlsx sheets, or from JSON or YAML mappings.

    "BOOK.xlsx:TITLE" is one sheet of several. What is not said of a sheet's layout is guessed.

    Args:
        doctors: The doctors' preferences, which may also be a PrefLib file.
        hospitals: The hospitals' preferences. If this has no lists, or is None, each
            hospital ranks its applicants by merit, or else ties them all.
        capacities: A row for each hospital, with its seats and perhaps whether it is closable.
        groups: A row for each group, with its seats, and perhaps its hospitals and its ranking.
        cells: What the cells hold: names as "choices", "ranks" (lower is better) or "scores"
            (higher is better). Needed where the sheets do not show it.
        hospital_cells: The same for the hospitals' sheet, if it differs.
        rows: Who is on the rows of the matrices: the "doctors" or the "hospitals" in both, each
            sheet's "own" side, or the "other" side. Needed where the sheets do not show it.
        zero_counts: Read 0 and negative numbers as values. By default 0 is "unacceptable".
        in_cell: Whether several names in a cell are in "order", or are a "tie".
        keep: Whether the "first" or the "last" counts, of a repeated choice or row.
        separator: One character, or "comma", "semicolon", "tab", "bar", "colon" or "space". Or
            one for each of "doctor", "hospital", "capacity" and "group".
        names: Whether names stand "beside" the lists or "above" them; with "none", agents are
            numbered.
        hospital_names: The same for the hospitals' sheet, if it differs.
        capacity_names: The same for the sheet of capacities.
        doctor_columns: Roles for columns, by heading or by numbers from 1 such as "2" or "2-5".
            The manual's page on sheets lists the roles. The other sheets have such arguments too.
        doctor_rows: Roles for rows, by their numbers: "agent", "header", "cornerless-header",
            "seats" or "ignore". The other sheets have such arguments too.
        report: Called with each line of what was understood.

    The other arguments are those of `load`.
    """
    require_one_of("rows", rows or "own", OWN_SIDE_DOWN)
    meaning = Meaning(in_cell=in_cell, keep=keep, zero_counts=zero_counts, bids=bids)
    paths: dict[Subject, PathLike | None]
    paths = {"doctor": doctors, "hospital": hospitals, "capacity": capacities, "group": groups}
    marks = separator if isinstance(separator, Mapping) else dict.fromkeys(paths, separator)
    for subject in marks:
        require_one_of("the sheet of a separator", subject, paths)
    capacity_names = capacity_names or (None if hospitals else hospital_names)
    hospital_names, has_borrowed_cells = hospital_names or names, not hospital_cells
    hospital_cells = hospital_cells or cells
    said: dict[Subject, tuple[Any, ...]] = {
        "doctor": (names, cells, doctor_columns, doctor_rows),
        "hospital": (hospital_names, hospital_cells, hospital_columns, hospital_rows),
        "capacity": (capacity_names, None, capacity_columns, capacity_rows),
        "group": (None, None, group_columns, group_rows),
    }
    told = {
        subject: Told(subject, marks.get(subject), where, kind, columns or {}, odd_rows or {})
        for subject, (where, kind, columns, odd_rows) in said.items()
    }
    told["hospital"] = replace(told["hospital"], has_borrowed_cells=has_borrowed_cells)
    files = guess_layouts(open_files(paths, told, encoding), rows, meaning)
    accounting.require_plausible(files, meaning)
    written = read(files, meaning)
    accounting.require_accounted(files, written)
    options = options_of(files, meaning)
    try:
        instance = from_lists(completed(written, unlisted), strict, unlisted)
        accounting.require_pairs(instance, written)
    except InputError as error:
        if not options or "did you mean" in str(error):
            raise
        raise InputError(
            f"{error}\nIf a sheet is misread, change what it was read by: {options}"
        ) from None
    lines = [*accounting.summary(files), *written.remarks, *_examples(instance)]
    if options:
        lines.append(f"The same layout, with no guessing: {options}")
    if report:
        for line in lines:
            report(line)
    return instance


def _examples(instance: Instance) -> Iterator[str]:
    for side, agents in ("Doctor", instance.doctors), ("Hospital", instance.hospitals):
        if agent := next((agent for agent, own in agents.items() if own), None):
            listed = shorten(" > ".join(map(" ~ ".join, ties(agents[agent]))), 70, placeholder=" …")
            seats = f" ({counted(instance.seats(agent), 'seat')})" if side == "Hospital" else ""
            yield f"{side} {agent}{seats} is read as: {listed}"
