"""A sheet of capacities."""

from collections.abc import Sequence

from closura.errors import InputError
from closura.formats import cells, roles
from closura.formats.grids import Grid, cell_at
from closura.formats.headings import hint_of
from closura.formats.pair_table import Traits
from closura.formats.reading import Reading


def lies_across(grid: Grid) -> bool:
    """Whether a later row begins with a word for seats, and the first row has none."""
    first, *later = (row for _, row in grid.rows)
    is_label = [hint_of(row[0]) == "seats" for row in later[:2]]
    return any(is_label) and len(later) < 3 and "seats" not in map(hint_of, first)


def read_seats(grid: Grid, traits: Traits, reading: Reading, hospitals: Sequence[str] = ()) -> None:
    """Read a row for each hospital. With `hospitals`, the sheet has only their seats, in order."""
    if hospitals:
        seats = [(number, cell) for number, row in grid.rows for cell in row]
        if len(seats) != len(hospitals):
            raise InputError(f"{grid.name}: expected the seats of {len(hospitals)} hospitals")
        for hospital, (number, cell) in zip(hospitals, seats, strict=True):
            traits.read(hospital, [cell], {"capacity": 0}, grid.place(number))
        reading.remarks.append(f"{grid.name}: seats, in the order of the hospitals' sheet.")
        return
    rows = [(number, row) for number, row in grid.rows if row[1:]]
    held, name, described = {"capacity": 1, "closable": 2}, 0, "names and seats"
    if rows and not any(cells.is_number(cell) or cells.BROKEN in cell for cell in rows[0][1][1:]):
        number, header = rows.pop(0)
        columns = roles.columns_of(header, rows, reading, place := grid.place(number))
        for column in columns:
            column.refuse_unmodelled(reading, place)
        seats_in = [c for c in columns if c.hint == "seats"]
        seats_in = [c for c in seats_in if cells.heading(c.heading) == "capacity"] or seats_in
        if seats_in[1:]:
            raise InputError(f"{place}: several columns may hold seats; name one of them capacity")
        found = {"capacity": seats_in, "closable": [c for c in columns if c.hint == "closable"]}
        named = {key: own[0].index for key, own in found.items() if own}
        if named:
            held, free = named, [c for c in columns if c.index not in named.values()]
            labels = [c for c in free if c.hint == "name"]
            name = next(
                (
                    c.index
                    for c in [c for c in labels if cells.heading(c.heading) == "hospital"]
                    + labels
                    + free
                ),
                0,
            )
            described = "; ".join(
                f"{what} in {header[i]!r}" for what, i in ({"names": name} | held).items()
            )
        elif len(header) > 2:
            raise InputError(f"{place}: expected a column named capacity")
    if not rows:
        raise InputError(f"{grid.place(1)}: expected rows with a hospital and its capacity")
    for number, row in roles.without_footer(rows, name, traits.listed, reading):
        if not (hospital := cells.name_at(cell_at(row, name), grid.place(number))):
            raise InputError(f"{grid.place(number)}: the hospital's name is missing")
        traits.read(hospital, row, held, grid.place(number))
    reading.remarks.append(f"{grid.name}: {described}.")
