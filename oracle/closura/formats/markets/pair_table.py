"""A table with one row for each pair."""

import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterator
from unicodedata import normalize

from closura.errors import InputError, InputWarning, unmodelled
from closura.formats.tables import cells
from closura.formats.tables.grids import Grid, cell_at
from closura.formats.tables.header import Table, table_with
from closura.formats.tables.hints import hint_of
from closura.lists.names import suggestion
from closura.lists.rankings import OTHER_SIDE, Lists
from closura_spec.paper.model import Instance, ranking, ties

COLUMNS = (
    "doctor",
    "hospital",
    "doctor_rank",
    "hospital_rank",
    "doctor_score",
    "hospital_score",
    "closable",
    "capacity",
)
_HEADINGS = {cells.heading(column): column for column in COLUMNS} | {
    "closeable": "closable",
    "seats": "capacity",
    "capacities": "capacity",
}


def pair_table_in(grid: Grid) -> Table | None:
    """The table of pairs, if the grid has its header."""
    return table_with(grid, ("doctor", "hospital"))


def read_pair_table(grid: Grid) -> Lists:
    """Read the table. A row with one name defines an agent who has no pair."""
    if (table := pair_table_in(grid)) is None:
        raise InputError(
            "no row is the header doctor, hospital, doctor_rank, hospital_rank; for a sheet of "
            "one side's preferences, use `closura convert --doctors SHEET --hospitals SHEET`"
        )
    columns, lists = _columns(table), Lists()
    scores: dict[str, dict[str, dict[str, float]]] = {"doctor": {}, "hospital": {}}
    traits = Traits(lists)
    seen: dict[tuple[str, str], int] = {}
    for number, place, row in table.rows():
        if len(row) == 1 and cells.is_note(row[0]):
            warnings.warn(
                f"{place}: {row[0]!r:.40} is taken for a note", InputWarning, stacklevel=2
            )
            continue
        names = {side: cells.name_at(cell_at(row, columns[side]), place) for side in scores}
        ranked = False
        for side, name in names.items():
            if name and name not in scores[side]:
                scores[side][name], lists.places[side, name] = {}, place
            is_score = f"{side}_score" in columns
            cell = cell_at(row, columns[f"{side}_score" if is_score else f"{side}_rank"])
            if not cells.is_padding(cell):
                if not all(names.values()):
                    raise InputError(f"{place}: there is a rank, but a name is missing")
                value, ranked = cells.read_number(cell, grid.decimal_comma, place), True
                if value > 0 or not is_score:
                    scores[side][name][names[OTHER_SIDE[side]]] = -value if is_score else value
        if all(pair := (names["doctor"], names["hospital"])):
            if not ranked:
                raise InputError(f"{place}: the pair has no rank on either side")
            if seen.setdefault(pair, number) != number:
                raise InputError(
                    f"{place}: the pair is given twice, first at {grid.place(seen[pair])}"
                )
        elif len(row) == 1 and not re.fullmatch(r"\S*\w\S*(?: \S+){0,3}", row[0][:80]):
            message = f"{place}: {row[0]!r:.40} is read as a name; delete the row if it is a note"
            warnings.warn(message, InputWarning, stacklevel=2)
        traits.read(names["hospital"], row, columns, place)
    lists.doctors, lists.hospitals = (
        {name: ties(ranking(own)) for name, own in side.items()} for side in scores.values()
    )
    if not seen:
        warnings.warn("the table has no pair", InputWarning, stacklevel=2)
    _warn_of_lookalikes(lists)
    if "capacity" in columns:
        warn_of_blank_seats(lists.hospitals, lists)
    return lists


def _columns(table: Table) -> dict[str, int]:
    """The index of each known column. A column of counts under any word for seats is capacity."""
    header, place = table.header, table.place
    named = [_HEADINGS.get(cells.heading(cell)) for cell in header]
    for index, heading in enumerate(header):
        if named[index] or (hint := hint_of(heading)) not in ("unmodelled", "seats"):
            continue
        texts = [cell_at(row, index) for _, row in table.body]
        values = [cells.read_name(text) for text in texts if not cells.is_blank(text)]
        if hint == "unmodelled" and not all(map(cells.says_none, values)):
            raise unmodelled(f"{place}: there is a column {heading!r:.60}")
        if hint == "seats" and values and all(map(str.isdigit, values)) and "capacity" not in named:
            named[index] = "capacity"
    for column, count in Counter(filter(None, named)).items():
        if count > 1:
            raise InputError(f"{place}: there are {count} columns {column}")
    unknown = [cell for cell, column in zip(header, named, strict=True) if cell and not column]
    for side in "doctor", "hospital":
        if (f"{side}_rank" in named) == (f"{side}_score" in named):
            near = suggestion(f"{side}_rank", unknown)
            raise InputError(f"{place}: expected one column {side}_rank or {side}_score{near}")
    for cell in unknown:
        near = suggestion(cell, [column for column in COLUMNS[-2:] if column not in named])
        warnings.warn(f"{place}: the column {cell!r} is ignored{near}", InputWarning, stacklevel=2)
    return {column: index for index, column in enumerate(named) if column}


class Traits:
    """Collects the columns closable and capacity, which may repeat but must not disagree."""

    def __init__(self, lists: Lists) -> None:
        self._lists = lists
        self._said: dict[tuple[str, str], int] = {}

    def read(self, hospital: str, row: list[str], columns: dict[str, int], place: str) -> None:
        """Take in what a row says of a hospital."""
        for column, parse in ("closable", cells.read_yes), ("capacity", cells.read_seats):
            if cells.is_padding(cell := cell_at(row, columns.get(column))):
                continue
            key, value = (column, hospital), parse(cell, place)
            if key not in self._said and hospital:
                self._said[key], self._lists.places[key] = value, place
                if column == "capacity":
                    self._lists.capacities[hospital] = value
                elif value:
                    self._lists.closable.append(hospital)
            elif hospital and self._said[key] != value:
                first = self._lists.places[key]
                raise InputError(f"{place}: {column} of {hospital!r} disagrees with {first}")


def warn_of_blank_seats(hospitals: Collection[str], lists: Lists) -> None:
    """Where seats are given, a hospital without any may have been overlooked."""
    if blank := sorted(hospital for hospital in hospitals if hospital not in lists.capacities):
        more = f" and {len(blank) - 20:,} more" if len(blank) > 20 else ""
        named = ", ".join(map(repr, blank[:20])) + more
        warnings.warn(f"no seats are given for {named}, so 1 is taken", InputWarning, stacklevel=2)


def _warn_of_lookalikes(lists: Lists) -> None:
    """Here any name defines an agent, so a slip of the shift key would make a new one."""
    for side, agents in ("doctor", lists.doctors), ("hospital", lists.hospitals):
        first: dict[str, str] = {}
        for name in agents:
            folded = normalize("NFKC", name).casefold().replace(" ", "").rstrip(".,;")
            if (twin := first.setdefault(folded, name)) != name:
                message = f"{lists.place(side, name)} is not {twin!r}; is one misspelt?"
                warnings.warn(message, InputWarning, stacklevel=2)
                break


def pair_rows(instance: Instance, formulas_are_live: bool) -> Iterator[list[str | int]]:
    """The header and the rows. Ranks count from 1."""
    width = 6 if instance.capacities else 5

    def row(doctor: str | None, hospital: str | None, *ranks: str | int) -> list[str | int]:
        names = [cells.write_name(name or "", formulas_are_live) for name in (doctor, hospital)]
        traits: list[str | int] = ["", ""]
        if hospital is not None:
            traits = ["yes" if hospital in instance.closable else "no", instance.seats(hospital)]
        return [*names, *ranks, *traits][:width]

    yield [*COLUMNS[:4], *COLUMNS[6 : width + 2]]
    for d, ranks in instance.doctors.items():
        yield from (row(d, h, k + 1, instance.hospitals[h][d] + 1) for h, k in ranks.items())
        if not ranks:
            yield row(d, None, "", "")
    yield from (row(None, h, "", "") for h, ranks in instance.hospitals.items() if not ranks)
