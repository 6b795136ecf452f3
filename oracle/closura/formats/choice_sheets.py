"""A sheet with a row for each agent, and their first, second and later choices across."""

from collections.abc import Collection

from closura.errors import InputError
from closura.formats import cells, roles
from closura.formats.choice_cells import is_names, split, ties_in
from closura.formats.grids import Grid, Row, cell_at
from closura.formats.headings import hint_of, is_choice, is_label, place_in_list
from closura.formats.pair_table import Traits
from closura.formats.reading import Reading, Role, Unclear
from closura.lists.rankings import Lists

_HELD: dict[Role, str] = {
    "name": "names in",
    "choice": "choices in",
    "refusal": "refusals in",
    "seats": "seats in",
    "closable": "closures in",
    "ignore": "ignored",
}
_TRAITS: dict[str, Role] = {"capacity": "seats", "closable": "closable"}


class ChoiceSheet:
    """The sheet, split into a header if it has one, and its agents' rows.

    `listed` has the names that the other sheet mentions, which tell a first row from a header.
    """

    def __init__(self, grid: Grid, listed: Collection[str], reading: Reading) -> None:
        self.grid, self.reading = grid, reading
        header, rows = self._split(listed)
        if header and hint_of(header[0]) in ("choice", "likely") and not any(map(is_label, header)):
            header = [""] * any(
                len(row) == len(header) + 1 for _, row in rows
            ) + header  # no corner
        self.has_header, self.place = bool(header), grid.place(grid.rows[0][0])
        self.name = roles.name_column(
            roles.columns_of(header, rows, reading, self.place), listed
        ).index
        if not header and "name" not in reading.columns.values() and rows[0][1][0] in listed:
            self.name = 0
        self.rows = roles.without_footer(rows, self.name, listed, reading)
        self.columns = roles.columns_of(header, self.rows, reading, self.place)
        self.agents = [cells.read_name(cell_at(row, self.name)) for _, row in self.rows]
        if self._may_be_nameless():
            reading.nameless.append(reading.side)

    def _split(self, listed: Collection[str]) -> tuple[list[str], list[Row]]:
        rows, told = (
            self.grid.rows,
            {title.casefold() for title in self.reading.columns if not title.isdigit()},
        )
        for index, (_, row) in enumerate(rows[:10]):
            if any(map(is_choice, row[1:])) or told.intersection(map(str.casefold, row)):
                return row, rows[index + 1 :]
            if cells.read_name(row[0]) in listed:
                break
            if (
                row[2:]
                and row[1:] == [str(k) for k in range(1, len(row))]
                and hint_of(row[0]) in ("choice", "likely")
                and not any(map(str.isdigit, row[0]))
            ):
                return ["name", *row[1:]], rows[index + 1 :]
            if row[1:] and (any(map(is_label, row)) or "seats" in map(hint_of, row[1:])):
                return row, rows[index + 1 :]
        start = next((i for i, (_, row) in enumerate(rows) if row[1:]), 0)
        if any(cells.read_name(row[0]) in listed for _, row in rows[:start]):
            return [], rows
        first, later = rows[start][1], [row for _, row in rows[start + 1 :]]
        if start and hint_of(rows[start - 1][1][0]) == "choice" and len(first) == 2:
            return rows[start - 1][1], rows[start:]
        for number, row in rows[:start]:
            self.reading.doubts.append(
                f"{self.grid.place(number)}: {row[0]!r:.40} is taken for a title"
            )
        used = {cell for row in later for cell in row}
        is_strange = not any(cell in used or is_names(cell, listed) for cell in first)
        is_header = not first[0] or (
            later
            and is_strange
            and "likely" in map(hint_of, first[1:])
            and not any(map(cells.is_number, first))
            and not any(any(c.isdigit() for c in cell) for cell in used)
        )
        return (first, rows[start + 1 :]) if is_header else ([], rows[start:])

    def _may_be_nameless(self) -> bool:
        """Whether the first column could as well hold first choices."""
        if self.has_header or self.reading.names or self.reading.columns or len(self.rows) < 2:
            return False
        rows = ([cells.read_name(cell) for cell in row] for _, row in self.rows)
        return all(row[0].isdigit() and row[0] not in row[1:] for row in rows)

    def read(self, lists: Lists, partners: Collection[str], traits: Traits) -> bool:
        """Define each row's agent, and say whether the sheet has any lists."""
        reading, side = self.reading, self.reading.side
        found = roles.roles_of(
            self.columns, self.name, partners, reading, self.place, bool(lists.capacities)
        )
        held = {role: [c for c in self.columns if found[c.index] == role] for role in _HELD}
        for column in held["seats"] + held["closable"] if side == "doctor" else ():
            option = reading.option_for(column.title, "ignore")
            raise InputError(f"{self.place}: a doctor has no {column.title}; give {option}")
        strange = [c for c in held["ignore"] if c.values and not c.given and c.hint != "remark"]
        if (
            strange
            and not any(c.texts for c in held["choice"] + held["seats"])
            and not (side == "hospital" and lists.capacities)
        ):
            raise InputError(
                f"{self.place}: no column holds known names as choices; if one should, see "
                f"{reading.option_for(strange[-1].title, 'choice')}"
            )
        self._describe(held)
        own = {key: held[role][0].index for key, role in _TRAITS.items() if held[role]}
        order = _in_order(held["choice"], reading, self.place)
        alone = sum(bool(c.values or set(c.texts) & set(partners)) for c in held["choice"]) < 2
        entries = [
            (a, self.grid.place(n), row) for a, (n, row) in zip(self.agents, self.rows, strict=True)
        ]
        for name, place, row in entries:
            if not cells.sound(cell_at(row, self.name), place) or not name:
                raise InputError(f"{place}: there are choices, but no name; see --names")
        for name, place, row in reading.once(entries, "defined"):
            chosen = [row[index] for index in order if index < len(row)]
            while chosen and chosen[-1] not in partners and roles.is_blank(chosen[-1]):
                chosen.pop()
            ties = [
                t
                for cell in chosen
                for t in ties_in(cells.sound(cell, place), partners, reading, place, alone)
            ]
            ranks = reading.once(
                [(p, place, k) for k, tie in enumerate(ties) for p in tie], "in the list"
            )
            kept: list[list[str]] = [[] for _ in ties]
            for partner, _, rank in ranks:
                kept[rank].append(partner)
            for column in held["refusal"]:
                cell = cell_at(row, column.index)
                for tie in (
                    split(cells.sound(cell, place), partners)[1]
                    if cell in partners or not roles.is_blank(cell)
                    else ()
                ):
                    if both := set(tie).intersection(partner for partner, _, _ in ranks):
                        raise InputError(f"{place}: {min(both)!r} is both chosen and refused")
                    lists.refused.update((side, name, partner) for partner in tie)
            lists.define(side, name, list(filter(None, kept)), place)
            traits.read(name, row, own, place)
        return any(column.texts for column in held["choice"])

    def _describe(self, held: dict[Role, list[roles.Column]]) -> None:
        def titles(columns: list[roles.Column]) -> str:
            shown = [f"{c.heading!r:.40}" if c.heading else f"column {c.title}" for c in columns]
            return ", ".join(shown if len(shown) < 7 else [*shown[:4], "…", shown[-1]])

        facts = [f"{_HELD[role]} {titles(own)}" for role, own in held.items() if own]
        turned = "a column for each agent; " * self.grid.unit.endswith("column")
        self.reading.remarks.append(f"{self.grid.name}: {turned}{'; '.join(facts)}.")
        if ignored := [column for column in held["ignore"] if not column.given and column.values]:
            self.reading.doubts.append(
                f"ignored, as not choices: the columns {titles(ignored)}; "
                f"--{self.reading.side}-column gives one a role"
            )


def _in_order(columns: list[roles.Column], reading: Reading, place: str) -> list[int]:
    """As the user names them all; or as the headings number them; or else from left to right."""
    told = [title.strip().casefold() for title, role in reading.columns.items() if role == "choice"]
    if columns and all(column.title.casefold() in told for column in columns):
        return [c.index for c in sorted(columns, key=lambda c: told.index(c.title.casefold()))]
    places = {c.index: place_in_list(c.heading) for c in columns if c.heading}
    known = [k for k in places.values() if k is not None]
    if len(set(known)) == len(places):
        return [
            c.index
            for c in sorted(
                columns, key=lambda c: (places.get(c.index) is None, places.get(c.index))
            )
        ]
    is_late = bool(known) and known[0] <= 1 and next(iter(places.values())) is None
    if (is_late or known != sorted(known)) and len(set(known)) == len(known):
        raise Unclear(
            f"{place}: the headings do not show the order of the choices; name each, best first, "
            f"as {reading.option_for(columns[0].title, 'choice')}"
        )
    return [column.index for column in columns]
