"""Step 2: read the lists by the layouts. Nothing is guessed here."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from closura.errors import InputError
from closura.formats.markets.bids import read_bids
from closura.formats.markets.pair_table import Traits
from closura.formats.tables import cells
from closura.formats.tables.grids import cell_at
from closura.formats.tables.repeats import once
from closura.lists.documents import unpacked
from closura.lists.names import is_list
from closura.lists.rankings import Lists
from closura.sheets.choice_cells import TIE_MARKS, names_in, places_in
from closura.sheets.layout import Meaning, Role, Subject
from closura.sheets.matrix_cells import is_unrated, value_in
from closura.sheets.sheet import Column, Files, Listed, Sheet, hospitals_in, members_in
from closura_spec.paper.model import ranking, ties

Entry = tuple[str, str, list[str]]
"""An agent's name, the place of their row, and the row."""


@dataclass
class Written:
    """All that the files say, before the hospitals without lists are given any."""

    lists: Lists = field(default_factory=Lists)
    merit: dict[str, float] = field(default_factory=dict)
    """For each doctor; lower is better."""
    remarks: list[str] = field(default_factory=list)
    doubts: set[str] = field(default_factory=set)
    """To be warned of, once each."""
    used: set[tuple[Subject, int]] = field(default_factory=set)
    """The columns that were read."""


def read(files: Files, meaning: Meaning) -> Written:
    """What the files say."""
    written = Written()
    traits = Traits(written.lists)
    doctors, hospitals = set(files["doctor"].agents), hospitals_in(files)
    for subject, file in files.items():
        if isinstance(file, Listed):
            _read_mapping(subject, file, written.lists, traits)
            continue
        reader = _Reader(subject, file, meaning, written, traits)
        if subject == "group":
            reader.read_groups(doctors, files)
        elif file.holding("partner"):
            reader.read_pairs()
        elif file.is_matrix:
            reader.read_matrix()
        else:
            reader.read_rows(hospitals if subject == "doctor" else doctors)
    return written


def _read_mapping(subject: Subject, file: Listed, lists: Lists, traits: Traits) -> None:
    for name, entry in file.entries.items():
        own, seats = unpacked(entry, place := f"{subject} {name!r}")
        is_count = not is_list(own) and cells.is_number(str(own))
        if subject == "capacity" or (subject == "hospital" and is_count):
            own, seats = [], own if seats is None else seats
        if seats is not None:
            traits.read(name, [str(seats)], {"capacity": 0}, place)
        if subject != "capacity":
            lists.define(subject, name, own, f"the {subject}s' file")


@dataclass
class _Reader:
    """Reads one sheet into what is written."""

    subject: Subject
    sheet: Sheet
    meaning: Meaning
    written: Written
    traits: Traits

    def take(self, *roles: Role) -> list[Column]:
        """The columns with these roles, which now count as used."""
        columns = self.sheet.holding(*roles)
        self.written.used.update((self.subject, column.index) for column in columns)
        return columns

    def entries(self) -> Iterator[Entry]:
        """Every agent's row."""
        sheet, columns = self.sheet, self.take("name")
        for name, (number, row) in zip(sheet.down, sheet.body, strict=True):
            place = sheet.grid.place(number)
            for column in columns:
                cells.sound(cell_at(row, column.index), place)
            if not name:
                option = f"{sheet.told.flag('row')} {number}=ignore"
                raise InputError(
                    f"{place}: the name is missing; to go on without it, give {option}"
                )
            yield name, place, row

    def once(self) -> list[Entry]:
        """One row for each name."""
        every = list(self.entries())
        kept = once(every, "defined", self.meaning.keep)
        if dropped := len(every) - len(kept):
            self.written.remarks.append(
                f"{self.sheet.grid.name}: rows set aside, as they repeat a name: {dropped:,}."
            )
        return kept

    def read_rows(self, partners: Collection[str]) -> None:
        """A row for each agent, with their first, second and later choices."""
        if self.subject == "capacity":
            self._read_traits(list(self.entries()), "hospital")
            return
        entries, refusals = self.once(), self.take("refusal")
        for (name, place, row), own in zip(entries, self._lists(entries, partners), strict=True):
            self.written.lists.define(self.subject, name, own, place)
            for column in refusals:
                refused = names_in(cells.sound(cell_at(row, column.index), place), partners)
                if both := set(refused).intersection(p for tie in own for p in tie):
                    raise InputError(f"{place}: {min(both)!r} is both chosen and refused")
                self.written.lists.refused.update((self.subject, name, p) for p in refused)
        self._read_traits(entries, self.subject)

    def _lists(self, entries: list[Entry], partners: Collection[str]) -> Iterator[list[list[str]]]:
        columns = self.take("choice")
        filled = [c for c in columns if c.values or any(text in partners for text in c.texts)]
        for _, place, row in entries:
            chosen = [cell_at(row, column.index) for column in columns]
            while chosen and chosen[-1] not in partners and cells.is_blank(chosen[-1]):
                chosen.pop()
            listed: list[list[str]] = []
            for cell in chosen:
                listed += self._ties(cells.sound(cell, place), partners, place, len(filled) < 2)
            ranks = [(name, place, rank) for rank, tie in enumerate(listed) for name in tie]
            kept = once(ranks, "in the list", self.meaning.keep)
            yield ties(ranking({name: rank for name, _, rank in kept}))

    def _ties(
        self, cell: str, partners: Collection[str], place: str, is_alone: bool
    ) -> list[list[str]]:
        """The ties that a cell adds to a list. `is_alone` says that every list is in one cell."""
        mark, parts = places_in(cell, partners)
        in_cell = self.meaning.in_cell
        if mark == ">" or len(parts) < 2 or (in_cell == "order" and mark not in TIE_MARKS):
            return parts
        if not in_cell and mark not in TIE_MARKS and cell[0] not in "({":
            may_be_tie = mark in (",", "/", "&", " and ") and cell[0] != "["
            if cell.endswith(";") or (is_alone and not may_be_tie):
                raise InputError(
                    f"{place}: {cell!r:.50} may be a ranking or a tie; "
                    "say which with --in-cell order or --in-cell tie"
                )
            if is_alone:
                doubt = "each list is one cell, and its names are read as a tie"
                self.written.doubts.add(f"{doubt}; if that is a ranking, give --in-cell order")
        return [[name for part in parts for name in part]]

    def _read_traits(self, entries: list[Entry], side: str) -> None:
        """What the rows say beside any lists: a doctor's merit, or a hospital's seats and group."""
        if side == "doctor":
            for column in self.take("merit-rank", "merit-score"):
                sign = 1 if self.sheet.layout.roles[column.index] == "merit-rank" else -1
                for name, place, row in entries:
                    cell, comma = cell_at(row, column.index), self.sheet.grid.decimal_comma
                    number = cells.read_number(cell.strip("%= "), comma, place)  # "3=" is a tie
                    self.written.merit[name] = sign * number
            return
        held: dict[str, int] = {}
        for column in self.take("seats", "closable"):
            is_seats = self.sheet.layout.roles[column.index] == "seats"
            held["capacity" if is_seats else "closable"] = column.index
        for name, place, row in entries:
            self.traits.read(name, row, held, place)
        for column in self.take("group"):
            for name, place, row in entries:
                if not cells.is_padding(group := cells.name_at(cell_at(row, column.index), place)):
                    self._add_to_group(group, [name], "group-seats", (name, place, row))
                elif self.written.lists.groups:
                    doubt = "is in no group; if a blank means 'as above', fill it in"
                    self.written.doubts.add(f"{place}: {name!r} {doubt}")

    def _add_to_group(self, name: str, members: list[str], seats: Role, entry: Entry) -> None:
        """Several rows may add to one group."""
        _, place, row = entry
        first = self.written.lists.places.setdefault(("group", name), place)
        group = self.written.lists.groups.setdefault(name, {"hospitals": []})
        group["hospitals"] = list(dict.fromkeys([*group["hospitals"], *members]))
        for column in self.take(seats):
            if not cells.is_padding(cell := cell_at(row, column.index)):
                count = cells.read_seats(cell, place)
                if group.setdefault("capacity", count) != count:
                    raise InputError(f"{place}: the seats of group {name!r} disagree with {first}")

    def read_groups(self, doctors: Collection[str], files: Files) -> None:
        """A row for each group, with its seats, and perhaps its hospitals and its ranking."""
        entries, columns = self.once(), self.take("hospitals")
        for entry, own in zip(entries, self._lists(entries, doctors), strict=True):
            name, place, row = entry
            texts = [cells.sound(cell_at(row, column.index), place) for column in columns]
            self._add_to_group(name, members_in(texts, files), "seats", entry)
            if any(column.values for column in self.take("choice")):
                self.written.lists.groups[name]["ranking"] = own

    def read_matrix(self) -> None:
        """One side down, the other across, and ranks or scores between."""
        sheet, is_down = self.sheet, self.sheet.layout.has_own_side_down
        top = sheet.grid.place(sheet.header[-1][0])
        columns = [c for c in self.take("choice") if c.heading or not all(map(is_unrated, c.texts))]
        across = [(sheet.layout.across[column.index], top, column.index) for column in columns]
        if not all(cells.sound(name, top) for name, _, _ in across):
            option = sheet.option(next(c for c in columns if not c.heading), "ignore")
            raise InputError(f"{top}: a column has no name; to go on without it, give {option}")
        entries, across = self.once(), once(across, "defined", self.meaning.keep)
        agents = entries if is_down else across
        own: dict[str, dict[str, float]] = {name: {} for name, _, _ in agents}
        for down, place, row in entries:
            for name, _, index in across:
                value = self._value(cell_at(row, index), f"{place}, under {name!r}")
                if value is not None:
                    own[down if is_down else name][name if is_down else down] = value
        for agent, place, _ in agents:
            self.written.lists.define(self.subject, agent, ties(ranking(own[agent])), place)
        has_doctors_down = is_down == (self.subject == "doctor")
        self._read_traits(entries, "doctor" if has_doctors_down else "hospital")
        for number, row in sheet.rows("seats"):
            for name, _, index in across:
                self.traits.read(name, row, {"capacity": index}, sheet.grid.place(number))

    def _value(self, cell: str, place: str) -> float | None:
        """A cell on a scale on which lower is better; None if the pair is unacceptable."""
        if is_unrated(cell) or not cell:
            return None
        value = value_in(cell, self.sheet.grid.decimal_comma, place)
        is_score = self.sheet.layout.cells == "scores"
        if value > 0 or self.meaning.zero_counts:
            return -value if is_score else value
        if value < 0:
            raise InputError(f"{place}: {cell} is negative; if it counts, give --zero-counts")
        if not is_score:
            doubt = "rank 0 is read as unacceptable; if it is best, give --zero-counts"
            self.written.doubts.add(f"{self.subject}s' {doubt}")
        return None

    def read_pairs(self) -> None:
        """A row for each agent and partner, with a rank, a score, a bid or nothing more."""
        sheet, [partner] = self.sheet, self.take("partner")
        values = self.take("rank", "score", "bid")[:1]
        kind = sheet.layout.roles[values[0].index] if values else self.meaning.in_cell
        if kind is None:
            raise InputError(
                f"{sheet.grid.name}: a name has several rows; say whether they are a ranking with "
                "--in-cell order or --in-cell tie"
            )
        rows = [
            (name, place, [cell_at(row, column.index) for column in (partner, *values)])
            for name, place, row in self.entries()
        ]
        lists = self._bids(rows) if kind == "bid" else self._ranked(rows, kind)
        places = {name: place for name, place, _ in reversed(rows)}
        for name, own in lists.items():
            self.written.lists.define(self.subject, name, own, places[name])

    def _bids(self, rows: list[Entry]) -> dict[str, list[list[str]]]:
        bids = [(place, [name, *row]) for name, place, row in rows]
        lists, remark = read_bids(bids, self.meaning.bids, self.meaning.keep)
        self.written.remarks.append(remark)
        return dict(lists.doctors)

    def _ranked(self, rows: list[Entry], kind: str) -> dict[str, list[list[str]]]:
        pairs = []
        for order, (name, place, row) in enumerate(rows):
            if not (partner := cells.name_at(row[0], place)):
                raise InputError(f"{place}: a name is missing")
            value = float(order if kind == "order" else 0)
            if kind in ("rank", "score"):
                value = value_in(row[1], self.sheet.grid.decimal_comma, place)
            pairs.append((f"{name}–{partner}", place, (name, partner, value)))
        scores: dict[str, dict[str, float]] = {name: {} for name, _, _ in rows}
        for _, _, (name, partner, value) in once(pairs, "given", self.meaning.keep):
            if kind != "score" or value > 0 or self.meaning.zero_counts:
                scores[name][partner] = -value if kind == "score" else value
        return {name: ties(ranking(own)) for name, own in scores.items()}
