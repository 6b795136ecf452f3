"""`load_sheets`: an instance from a sheet for each side, and one for capacities."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from textwrap import shorten

from closura.explaining.sentences import counted
from closura.formats.reading import InCell, Keep, Names, Reading, Role
from closura.formats.sheets import Cells, Rows, read_sheets
from closura.formats.storage import PathLike
from closura.instance import Instance, from_lists
from closura.lists.rankings import Unlisted
from closura_spec.model import ties


def load_sheets(
    doctors: PathLike,
    hospitals: PathLike | None,
    capacities: PathLike | None = None,
    *,
    cells: Cells | None = None,
    hospital_cells: Cells | None = None,
    rows: Rows | None = None,
    zero_counts: bool = False,
    encoding: str | None = None,
    strict: bool = False,
    unlisted: Unlisted = "unacceptable",
    in_cell: InCell | None = None,
    keep: Keep | None = None,
    names: Names | None = None,
    hospital_names: Names | None = None,
    doctor_columns: Mapping[str, Role] | None = None,
    hospital_columns: Mapping[str, Role] | None = None,
    bids: Sequence[str] = (),
    report: Callable[[str], None] | None = None,
) -> Instance:
    """Read an instance from CSV, TSV or xlsx sheets, or from JSON or YAML mappings.

    "BOOK.xlsx:TITLE" is one sheet of several.

    Args:
        doctors: The doctors' preferences.
        hospitals: The hospitals' preferences. If this has only seats, or is None, each
            hospital ties all its applicants.
        capacities: A row for each hospital, with its seats and perhaps whether it is closable.
        cells: What the cells hold: names as "choices", "ranks" (lower is better) or "scores"
            (higher is better). Needed where the sheets do not show it.
        hospital_cells: The same for the hospitals' sheet, if it differs.
        rows: Who is on the rows of the matrices: the "doctors" or the "hospitals" in both, each
            sheet's "own" side, or the "other" side. Needed where the sheets do not show it.
        zero_counts: Read 0 and negative numbers as values. By default 0 is "unacceptable".
        in_cell: Whether several names in a cell are in "order", or are a "tie".
        keep: Whether the "first" or the "last" counts, of a repeated choice or row.
        names: Whether names stand "beside" the lists or "above" them; with "none", agents are
            numbered.
        hospital_names: The same for the hospitals' sheet, if it differs.
        doctor_columns: Roles for columns, by heading or by number from 1: "name", "choice",
            "refusal", "seats", "closable" or "ignore".
        hospital_columns: The same for the hospitals' sheet.
        report: Called with each line of what was understood.

    The other arguments are those of `load`.
    """
    both = partial(Reading, in_cell=in_cell, keep=keep, zero_counts=zero_counts, bids=bids)
    readings = (
        both(side="doctor", cells=cells, names=names, columns=doctor_columns or {}),
        both(
            side="hospital",
            cells=hospital_cells or cells,
            names=hospital_names or names,
            columns=hospital_columns or {},
        ),
    )
    lists, taken = read_sheets((doctors, hospitals, capacities), readings, rows, encoding)
    taken.warn()
    instance = from_lists(lists, strict, unlisted)
    if report:
        for line in *dict.fromkeys(taken.remarks), *_examples(instance):
            report(line)
    return instance


def _examples(instance: Instance) -> Iterator[str]:
    for side, agents in ("Doctor", instance.doctors), ("Hospital", instance.hospitals):
        for agent in [agent for agent, own in agents.items() if own][:1]:
            listed = shorten(" > ".join(map(" ~ ".join, ties(agents[agent]))), 70, placeholder=" …")
            seats = f" ({counted(instance.seats(agent), 'seat')})" if side == "Hospital" else ""
            yield f"{side} {agent}{seats} is read as: {listed}"
