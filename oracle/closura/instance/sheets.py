"""`load_sheets`: an instance from a sheet for each side, and one for capacities."""

from closura.formats.sheets import Cells, Rows, read_sheets
from closura.formats.storage import PathLike
from closura.instance import Instance, from_lists
from closura.lists.rankings import Unlisted


def load_sheets(
    doctors: PathLike,
    hospitals: PathLike,
    capacities: PathLike | None = None,
    *,
    cells: Cells | None = None,
    hospital_cells: Cells | None = None,
    rows: Rows | None = None,
    zero_counts: bool = False,
    encoding: str | None = None,
    strict: bool = False,
    unlisted: Unlisted = "unacceptable",
) -> Instance:
    """Read an instance from CSV, TSV or xlsx sheets. "BOOK.xlsx:TITLE" is one sheet of several.

    Args:
        doctors: The doctors' preferences.
        hospitals: The hospitals' preferences.
        capacities: A row for each hospital, with its seats and perhaps whether it is closable.
        cells: What the cells hold: names as "choices", "ranks" (lower is better) or "scores"
            (higher is better). Needed where the sheets do not show it.
        hospital_cells: The same for the hospitals' sheet, if it differs.
        rows: Who is on the rows of the matrices: the "doctors" or the "hospitals" in both, each
            sheet's "own" side, or the "other" side. Needed where the sheets do not show it.
        zero_counts: Read 0 and negative numbers as values. By default 0 is "unacceptable".

    The other arguments are those of `load`.
    """
    lists = read_sheets(
        doctors, hospitals, capacities, cells, hospital_cells, rows, zero_counts, encoding
    )
    return from_lists(lists, strict, unlisted)
