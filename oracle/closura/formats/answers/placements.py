"""A matching as a table to hand on."""

from collections.abc import Iterator

from closura.explaining.placements import Placements
from closura.formats.markets.pair_table import COLUMNS
from closura.formats.tables import cells
from closura.formats.tables.grids import write_delimited

TABLES = ".csv", ".tsv", ".xlsx"
Table = Iterator[list[str | int]]


def write_result(placements: Placements, suffix: str) -> str | bytes:
    """Every doctor's place. A workbook also has the hospitals, their rosters, and any groups."""
    if suffix != ".xlsx":
        return write_delimited(_doctors(placements, True), "," if suffix == ".csv" else "\t")
    from closura.formats.tables.workbook_writer import write_workbook  # openpyxl is slow to import

    tables = _doctors(placements, False), _hospitals(placements), _rosters(placements)
    sheets = dict(zip(("doctors", "hospitals", "rosters"), tables, strict=True))
    if placements.instance.groups:
        sheets["groups"] = _groups(placements)
    return write_workbook(sheets)


def _doctors(placements: Placements, live: bool) -> Table:
    instance, partner = placements.instance, dict(placements.matching)
    yield list(COLUMNS[:4])
    for d, own in instance.doctors.items():
        if (h := partner.get(d)) is None:
            yield [cells.write_name(d, live), "", "", ""]
        else:
            names = (cells.write_name(name, live) for name in (d, h))
            yield [*names, own[h] + 1, instance.hospitals[h][d] + 1]


def _hospitals(placements: Placements) -> Table:
    """The cut-off is a full hospital's rank of its worst doctor."""
    instance = placements.instance
    yield ["hospital", "seats", "filled", "free_seats", "cut_off", "closed"]
    for h, held in placements.rosters().items():
        free = instance.seats(h) - len(held)
        cut_off: str | int = instance.hospitals[h][held[-1]] + 1 if held and not free else ""
        closed = "yes" if h in instance.closable and not held else "no"
        yield [cells.write_name(h, False), instance.seats(h), len(held), free, cut_off, closed]


def _groups(placements: Placements) -> Table:
    yield ["group", "seats", "filled", "free_seats", "cut_off", "hospitals"]
    for group, held in placements.group_rosters().items():
        free = group.seats - len(held)
        cut_off: str | int = group.ranks[held[-1]] + 1 if held and not free else ""
        name, hospitals = (
            cells.write_name(n, False) for n in (group.name, ", ".join(group.hospitals))
        )
        yield [name, group.seats, len(held), free, cut_off, hospitals]


def _rosters(placements: Placements) -> Table:
    instance = placements.instance
    yield ["hospital", "doctor", "hospital_rank", "doctor_rank"]
    for h, held in placements.rosters().items():
        for d in held:
            names = (cells.write_name(name, False) for name in (h, d))
            yield [*names, instance.hospitals[h][d] + 1, instance.doctors[d][h] + 1]
