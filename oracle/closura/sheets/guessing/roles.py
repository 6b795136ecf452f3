"""The role of each column, from its heading and its contents together."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from closura.errors import unmodelled
from closura.formats.tables import cells
from closura.formats.tables.hints import (
    Hint,
    group_word,
    is_choice,
    place_in_list,
    position,
    side_named,
    suggests_merit,
)
from closura.lists.names import suggestion
from closura.sheets.choice_cells import is_names
from closura.sheets.guessing.matrices import matrix_role
from closura.sheets.guessing.rows import odd_row
from closura.sheets.layout import Role, Subject
from closura.sheets.sheet import Column, Files, Sheet, hospitals_in, lack_lists, tables

Options = tuple[Role, ...]
"""The roles that a column may have, the likeliest first. Several make a question."""

Rule = tuple[bool, Options]
"""Whether a rule applies to a column, and what it then gives."""

_BY_PLACE: dict[int, Role] = {1: "seats", 2: "closable"}


@dataclass(frozen=True)
class Clues:
    """What the market's other sheets hold."""

    subject: Subject
    files: Files

    @cached_property
    def partners(self) -> set[str]:
        """Those whom this sheet's lists can name."""
        if self.subject == "doctor":
            return hospitals_in(self.files)
        return set() if self.subject == "capacity" else set(self.files["doctor"].agents)

    @cached_property
    def groups(self) -> set[str]:
        return set(self.files["group"].agents) if "group" in self.files else set()

    @property
    def has_seats(self) -> bool:
        return self.subject == "hospital" and "capacity" in self.files

    @property
    def lacks_seats(self) -> bool:
        """Whether this is the doctors' sheet, and the others give neither seats nor lists."""
        is_given = "capacity" in self.files or any(s.holding("seats") for s in tables(self.files))
        return self.subject == "doctor" and not is_given and lack_lists(self.files)


def with_roles(sheet: Sheet, clues: Clues) -> Sheet:
    """The sheet with a role for every column, and a question for each that is in doubt."""
    guess, roles, questions = _Guess(sheet, clues), dict(sheet.layout.roles), []
    for column in guess.others:
        options = (sheet.given[column.index],) if column.index in sheet.given else guess(column)
        roles[column.index] = options[0]
        if options[1:]:
            option = sheet.option(column, *options)
            questions.append(f"what does {_the(column)} hold? Say so with {option}")
    choices = [sheet.columns[index] for index, role in roles.items() if role == "choice"]
    order = choices if sheet.is_matrix else _in_order(choices, sheet)
    if order is None or (choices and not questions and guess.is_foreign):
        each = " ".join(sheet.option(column, "choice") for column in choices)
        questions.append(
            "the headings do not show the choices and their order; name each, best first, "
            f"and give any other column its role: {each}"
        )
    roles = {index: role for index, role in roles.items() if role != "choice"}
    roles |= {column.index: "choice" for column in order or choices}
    sheet = sheet.having(roles=roles)
    has_content = any(c.texts for c in sheet.holding("choice", "partner", "seats", "group-seats"))
    if not (has_content or questions or clues.has_seats or clues.groups) and sheet.unexplained:
        *first, last = sheet.unexplained
        each = " ".join(sheet.option(column, "ignore") for column in first)
        each = f"{each} {sheet.option(last, 'ignore', 'choice')}".strip()
        questions.append(f"no column seems to hold lists or seats; say what they hold: {each}")
    if clues.lacks_seats and not sheet.rows("seats") and (number := odd_row(sheet)):
        option = f"{sheet.told.flag('row')} {number}=seats or =agent"
        questions.append(f"does {sheet.grid.row_word} {number} hold seats? Say so with {option}")
    return replace(sheet, questions=tuple(questions))


def _the(column: Column) -> str:
    return f"the column {column}" if column.heading else str(column)


class _Guess:
    """Gives the options for each column that holds no names."""

    def __init__(self, sheet: Sheet, clues: Clues) -> None:
        self.sheet, self.clues, self.subject = sheet, clues, sheet.told.subject
        self.others = [c for c in sheet.columns if c.index not in sheet.layout.roles]
        self.has_choice_heading = any(c.hint in ("choice", "likely") for c in self.others)
        self.has_seats = clues.has_seats or any(
            sheet.given.get(c.index) == "seats" or (c.hint == "seats" and c.is_counts)
            for c in self.others
            if c.index not in self._group_columns
        )

    @property
    def is_foreign(self) -> bool:
        """Whether it has a header of which no word is known, and the user has explained none."""
        is_worded = all(column.heading and not column.hint for column in self.sheet.columns)
        return is_worded and not (self.sheet.given or self.sheet.is_matrix)

    def share(self, column: Column) -> float:
        """The share of its cells that name partners."""
        partners = self.clues.partners
        sample = [t for t in column.texts[:1000] if t in partners or not cells.is_blank(t)][:300]
        return sum(is_names(text, partners) for text in sample) / max(1, len(sample))

    def __call__(self, column: Column) -> Options:
        is_partner = self.sheet.is_matrix and column.index in self.sheet.layout.across
        if not is_partner:
            self._refuse_unmodelled(column)
            if options := self._of_merit(column) or self._of_groups(column):
                return options
        if self.sheet.is_matrix:
            is_doubtful = self._may_be_seats(column)
            return ("seats", "ignore") if is_doubtful else (matrix_role(self.sheet, column),)
        return self._by_heading(column) if column.heading else self._by_place(column)

    def _may_be_seats(self, column: Column) -> bool:
        """Whether a matrix has counts beside its hospitals, under a heading that is no name."""
        layout, partners = self.sheet.layout, self.clues.partners
        if self.subject != "hospital" or not layout.has_own_side_down or self.has_seats:
            return False
        named = layout.across.get(column.index)
        is_name = named in partners or suggestion(column.heading, partners)
        is_after_names = column.index > min(layout.roles)
        return is_after_names and column.is_counts and not (column.hint or is_name)

    def _refuse_unmodelled(self, column: Column) -> None:
        if column.hint == "unmodelled" and not all(map(cells.says_none, column.values)):
            way_on = f". To go on without the column, give {self.sheet.option(column, 'ignore')}"
            raise unmodelled(f"{self.sheet.grid.name}: there is a column {column}", way_on)

    def _of_merit(self, column: Column) -> Options:
        is_numeric = 2 * sum(text[0].isdigit() for text in column.values) > len(column.values)
        if self.subject != "doctor" or not is_numeric or is_choice(column.heading):
            return ()
        is_bare_rank = cells.heading(column.heading) == "rank" and self.share(column) < 1
        if not (suggests_merit(column.heading) or is_bare_rank):
            return ()
        if not lack_lists(self.clues.files):
            return ("ignore",)
        if re.search("(?i)rank|order|position|priority|lottery", column.heading):
            return "merit-rank", "merit-score", "ignore"
        return "merit-score", "merit-rank", "ignore"

    @cached_property
    def _group_columns(self) -> dict[int, Role]:
        """A column such as "Supervisor", with another such as "Supervisor's capacity"."""
        counts = [column for column in self.others if column.hint == "seats"]
        seats = {group_word(column.heading): column for column in counts}
        load = next((c for c in counts if "load" in c.heading.casefold()), None)
        for column in self.others:
            word = group_word(column.heading)
            if column.hint != "seats" and word and (own := seats.get(word, load)):
                return {column.index: "group", own.index: "group-seats"}
        return {}

    def _of_groups(self, column: Column) -> Options:
        if self.subject == "doctor":
            return ()
        if self.subject == "group":
            is_members = side_named(column.heading) == "hospital" and column.hint != "seats"
            if is_members or (column.hint == "" and column.values and not column.is_counts):
                return ("hospitals",) if is_members or not self.share(column) else ()
            return ()
        names, groups = set(map(cells.read_name, column.values)), self.clues.groups
        if names and all(name in groups for name in names) and column.hint != "seats":
            return ("group",) if group_word(column.heading) or not column.is_counts else ()
        return (self._group_columns[column.index],) if column.index in self._group_columns else ()

    def _by_place(self, column: Column) -> Options:
        """A column with no heading holds choices, unless it stands before the names."""
        share, names = self.share(column), self.sheet.layout.roles
        if column.index < min(names) and (column.is_counts or not share):
            return ("ignore",)
        if self.subject == "capacity" and not self.sheet.header:
            return (_BY_PLACE.get(column.index, "ignore"),)
        if self.subject != "doctor" and column is self.others[0] and column.is_counts:
            is_alone = len(self.others) == 1
            if self.subject != "hospital" or (is_alone and not share):
                return ("seats",)
            if not share:
                return "seats", "ignore"
        if self.subject == "capacity" and column.index == 2 and not share:
            return ("closable",)
        return ("choice",)

    def _by_heading(self, column: Column) -> Options:
        """The first rule that applies, of those for what the heading suggests."""
        hint, heading, share = column.hint, column.heading, self.share(column)
        is_hinted, is_mostly_names = self.has_choice_heading, share > 0.5
        is_sentence = is_hinted and len(heading) > 30
        is_plural = cells.heading(heading).endswith("s")  # such as "Students"
        may_be_choice = is_choice(heading) or not (is_hinted or column.is_counts)
        may_be_seats = column.is_counts and self.subject != "doctor" and not self.has_seats
        is_alone = self.subject != "hospital" and len(self.others) == 1

        lone_counts: Rule = may_be_seats and is_alone, ("seats",)
        either: Options = "choice", "refusal", "ignore"
        odd_one_out: Rule = is_mostly_names and is_hinted, either
        least_wanted: Rule = is_mostly_names and "least" in heading.casefold(), either
        of_choices: list[Rule] = [lone_counts, least_wanted, (True, ("choice",))]
        of_people: list[Rule] = [(is_hinted or not share, ("ignore",)), *of_choices]
        rules: dict[Hint, list[Rule]] = {
            "closable": [(True, ("closable",))],
            "unmodelled": [],
            "choice": of_choices,
            "forename": of_people,
            "surname": of_people,
            "name": [(may_be_seats and is_plural and not share, ("seats", "ignore")), *of_people],
            "remark": [(is_mostly_names and may_be_choice, ("choice", "ignore"))],
            "refusal": [
                (share > 0 and is_choice(heading), ("choice", "refusal")),
                (share > 0, ("refusal",)),
            ],
            "seats": [
                (column.is_counts or not (share or is_sentence), ("seats",)),
                odd_one_out,
                least_wanted,
            ],
            "likely": [
                lone_counts,
                least_wanted,
                (not column.values or cells.is_number(heading), ("choice",)),
            ],
            "": [
                lone_counts,
                (may_be_seats and (is_hinted or not share), ("seats", "group-seats", "ignore")),
                (may_be_seats, ("seats", "choice", "ignore")),
                odd_one_out,
                least_wanted,
            ],
        }
        for applies, options in rules[hint]:
            if applies:
                return options
        cells_decide = hint in ("seats", "likely") or not (hint or is_hinted)
        return ("choice",) if cells_decide and (share or self._is_misspelt(column)) else ("ignore",)

    def _is_misspelt(self, column: Column) -> bool:
        partners = self.clues.partners
        return any(cells.BROKEN in text or suggestion(text, partners) for text in column.values[:3])


def _in_order(columns: list[Column], sheet: Sheet) -> list[Column] | None:
    """As the user names them all; or as the headings number them; or else from left to right."""
    if all(column.index in sheet.given for column in columns):
        return [sheet.columns[index] for index, role in sheet.given.items() if role == "choice"]
    headed = [column for column in columns if column.heading]
    differ_by_number = len({re.sub(r"\d+", "", column.heading) for column in headed}) == 1
    places = {c.index: (position if differ_by_number else place_in_list)(c.heading) for c in headed}
    known = [place for place in places.values() if place is not None]
    if len(set(known)) == len(places):
        return sorted(columns, key=lambda c: (c.index not in places, places.get(c.index)))
    is_late = bool(known) and known[0] <= 1 and places[headed[0].index] is None
    is_muddled = (is_late or known != sorted(known)) and len(set(known)) == len(known)
    return None if is_muddled else columns
