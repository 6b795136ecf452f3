"""The lists in a sheet for each side, and one for capacities."""

import re
import warnings
from itertools import product
from typing import Literal, get_args

from closura.errors import InputError, InputWarning, require_one_of
from closura.formats import cells as cell_text
from closura.formats.choice_sheets import SIDE_WORDS, ChoiceSheet, mentions, names_choices
from closura.formats.files import read_grid
from closura.formats.grids import Grid, cell_at
from closura.formats.matrices import Matrix, body_values
from closura.formats.pair_table import Traits, column_of
from closura.formats.storage import PathLike
from closura.lists.rankings import Lists

Cells = Literal["choices", "ranks", "scores"]
Rows = Literal["doctors", "hospitals", "own", "other"]
Sheet = ChoiceSheet | Matrix
Layout = tuple[bool, bool]
"""Whether the doctors are on the rows of the doctors' sheet, and of the hospitals' sheet."""

_LAYOUTS: dict[str, Layout] = {
    "own": (True, False),
    "doctors": (True, True),
    "hospitals": (False, False),
    "other": (False, True),
}


def read_sheets(
    doctors: PathLike,
    hospitals: PathLike,
    capacities: PathLike | None,
    cells: Cells | None,
    hospital_cells: Cells | None,
    rows: Rows | None,
    zero_counts: bool,
    encoding: str | None,
) -> Lists:
    """Read the sheets, as `closura.load_sheets` describes."""
    for given in filter(None, (cells, hospital_cells)):
        require_one_of("cells", given, get_args(Cells))
    require_one_of("rows", rows or "own", _LAYOUTS)
    grids = read_grid(doctors, "doctor", encoding), read_grid(hospitals, "hospital", encoding)
    kinds = _kind(grids[0], cells), _kind(grids[1], hospital_cells or cells)
    listed = [
        mentions(g) | (set() if kind == "choices" else set(Matrix(g).down))
        for g, kind in zip(grids, kinds, strict=True)
    ]
    first, second = (
        ChoiceSheet(grid, others) if kind == "choices" else Matrix(grid)
        for grid, kind, others in zip(grids, kinds, listed[::-1], strict=True)
    )
    lists = Lists()
    traits = Traits(lists)
    if capacities is not None:
        _read_capacities(read_grid(capacities, "capacit", encoding), traits)
    for sheet, other in (second, first), (first, second):
        if isinstance(sheet, Matrix):
            sheet.align(_agents(other, True) | _agents(other, False) | set(lists.capacities))
    layout = _LAYOUTS[rows] if rows else _layout(first, second, set(lists.capacities))
    on_rows = layout[0], not layout[1]
    agents = _agents(first, on_rows[0]), _agents(second, on_rows[1])
    for index, (side, sheet) in enumerate((("doctor", first), ("hospital", second))):
        if isinstance(sheet, ChoiceSheet):
            sheet.read(lists, side, agents[1 - index], traits)
        else:
            sheet.read(lists, side, on_rows[index], kinds[index] == "scores", zero_counts)
    return lists


def _kind(grid: Grid, given: Cells | None) -> Cells:
    values = body_values(grid)
    numbers = [value for value in values if cell_text.is_number(value)]
    if given and (given == "choices" or 2 * len(numbers) >= len(values)):
        return given
    if 2 * len(numbers) < len(values) or not values or names_choices(grid):
        return "choices"
    if any(re.fullmatch(r"0?[.,][0-9]*[1-9][0-9]*", number[:40]) for number in numbers):
        return "scores"  # no rank is between 0 and 1
    raise InputError(
        f"{grid.unit.rpartition(' ')[0].rstrip(':,')}: the cells are numbers, which may be ranks "
        "(lower is better), scores (higher is better) or the ids of choices; say which with --cells"
    )


def _agents(sheet: Sheet, on_rows: bool) -> set[str]:
    if isinstance(sheet, ChoiceSheet):
        return set(sheet.agents)
    return set(sheet.down if on_rows else sheet.across) - {""}


def _layout(first: Sheet, second: Sheet, seated: set[str]) -> Layout:
    """Which side is on the rows: by the names, the capacities and the corner cells, in turn."""

    def mismatch(layout: Layout) -> int:
        count = 0
        if isinstance(first, Matrix):
            count += len(_agents(first, not layout[0]) - _agents(second, not layout[1]))
        if isinstance(second, Matrix):
            count += len(_agents(second, layout[1]) - _agents(first, layout[0]))
        return count + len(seated - _agents(second, not layout[1]))

    def against_corners(layout: Layout) -> int:
        corners = (sheet.corner if isinstance(sheet, Matrix) else "" for sheet in (first, second))
        said = [_side_named(corner) for corner in corners]
        return sum(
            side == ("hospital" if on else "doctor") for side, on in zip(said, layout, strict=True)
        )

    options = list(
        product(
            (True, False) if isinstance(first, Matrix) else (True,),
            (False, True) if isinstance(second, Matrix) else (False,),
        )
    )
    best = min((mismatch(layout), against_corners(layout)) for layout in options)
    left = [layout for layout in options if (mismatch(layout), against_corners(layout)) == best]
    if len(left) > 1 and (left[0][0] == left[1][0] or left[0][1] == left[1][1]):
        raise InputError(
            "cannot tell which side is on the rows, as both sides have the same names; say so "
            f"with --rows {'|'.join(_LAYOUTS)}"
        )
    if len(left) > 1 and left[0] != _LAYOUTS["own"]:
        message = "the rows of both sheets are taken for doctors; if not, give --rows hospitals"
        warnings.warn(message, InputWarning, stacklevel=3)
    return left[0]


def _side_named(corner: str) -> str | None:
    """The side that a corner such as "Student \\ Project" names first."""
    found = {side: re.search(words, corner.casefold()) for side, words in SIDE_WORDS.items()}
    return min(((hit.start(), side) for side, hit in found.items() if hit), default=(0, None))[1]


def _read_capacities(grid: Grid, traits: Traits) -> None:
    rows = [(number, row) for number, row in grid.rows if row[1:]]
    columns, name = {"capacity": 1, "closable": 2}, 0
    if rows and not any(map(cell_text.is_number, rows[0][1][1:])):
        number, header = rows.pop(0)
        named = {column: index for index, cell in enumerate(header) if (column := column_of(cell))}
        if named.keys() & columns.keys():
            columns = named
            name = named.get("hospital", min(set(range(3)) - set(named.values()), default=0))
        elif len(header) > 2:
            raise InputError(f"{grid.place(number)}: expected a column named capacity")
    if not rows:
        raise InputError(f"{grid.place(1)}: expected rows with a hospital and its capacity")
    for number, row in rows:
        if not (hospital := cell_text.read_name(cell_at(row, name))):
            raise InputError(f"{grid.place(number)}: the hospital's name is missing")
        traits.read(hospital, row, columns, grid.place(number))
