"""The role of each column of a sheet, from its heading and its contents together."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from closura.errors import InputError, unmodelled
from closura.formats import cells
from closura.formats.choice_cells import is_names
from closura.formats.grids import Row, cell_at
from closura.formats.headings import Hint, hint_of, is_choice, is_footer
from closura.formats.reading import Reading, Role
from closura.lists.names import suggestion


@dataclass(frozen=True)
class Column:
    """A column: its heading, the role that the user gave it, and its filled cells."""

    index: int
    heading: str
    given: Role | None
    texts: list[str]

    @cached_property
    def hint(self) -> Hint:
        """What the heading suggests."""
        return hint_of(self.heading)

    @property
    def title(self) -> str:
        """How an option names it."""
        return self.heading or str(self.index + 1)

    @property
    def values(self) -> list[str]:
        """The cells that are not padding."""
        return [text for text in self.texts if not is_blank(text)]

    @property
    def is_counts(self) -> bool:
        """Whether it holds whole numbers only."""
        return bool(self.values) and all(cells.read_name(v).isdigit() for v in self.values)

    def refuse_unmodelled(self, reading: Reading, place: str) -> None:
        """Refuse couples and lower quotas, unless the column says there are none."""
        said = {cells.read_name(value).casefold() for value in self.values} - {"0", "no", "false"}
        if self.hint == "unmodelled" and not self.given and said:
            way_on = (
                f". To go on without the column, give {reading.option_for(self.title, 'ignore')}"
            )
            raise unmodelled(f"{place}: there is a column {self.heading!r:.60}", way_on)


def is_blank(cell: str) -> bool:
    """Whether a cell is padding, as text or as a workbook's #N/A."""
    return cells.is_padding(cell.partition(cells.BROKEN)[0])


def columns_of(header: list[str], rows: list[Row], reading: Reading, place: str) -> list[Column]:
    """The columns. The user names one by its heading, or by its number from 1."""
    texts: list[list[str]] = [[] for _ in range(max([len(header), *(len(r) for _, r in rows)]))]
    for _, row in rows:
        for own, cell in zip(texts, row, strict=False):
            if cell:
                own.append(cell)
    given: dict[int, Role] = {}
    for title, role in reading.columns.items():
        found = [i for i, cell in enumerate(header) if cell.casefold() == title.strip().casefold()]
        if not found and not (title.isdecimal() and 0 < int(title[:9]) <= len(texts)):
            hint = suggestion(title, header)
            raise InputError(
                f"{place}: --{reading.side}-column: there is no column {title!r}{hint}"
            )
        given |= dict.fromkeys(found or [int(title) - 1], role)
    return [Column(i, cell_at(header, i), given.get(i), own) for i, own in enumerate(texts)]


def name_column(columns: list[Column], listed: Collection[str]) -> Column:
    """The column that is said to hold names, or else whose names the other sheet lists."""
    known = {c.index: len(set(map(cells.read_name, c.texts)).intersection(listed)) for c in columns}
    free = [c for c in columns if not c.given and not is_choice(c.heading)]
    labels = [c for c in free if c.hint == "name"]
    plain = [
        c
        for c in free
        if c.hint in ("", "remark") and known[c.index] and not (labels and c.is_counts)
    ]
    if labels:  # an unlabelled column must be complete to be preferred to these
        plain = [c for c in plain if known[c.index] == len(labels[0].texts) and c.hint == "remark"]
    options = (
        [c for c in columns if c.given == "name"]
        or sorted((c for c in labels if known[c.index]), key=lambda c: -known[c.index])
        or sorted(plain, key=lambda c: (c.index > 0, -known[c.index]))
        or sorted(labels, key=lambda c: (not c.texts, "name" not in c.heading.casefold()))
        or free
        or columns
    )
    return options[0]


def without_footer(
    rows: list[Row], name: int, listed: Collection[str], reading: Reading
) -> list[Row]:
    """The rows before any totals and notes at the end. Nobody lists those."""
    end = len(rows)
    for number, row in reversed(rows[1:]):
        text = next(cell for cell in row if cell)
        rest = [cell for cell in row if cell and cell != text]
        is_prose = not rest and (":" in text or len(text.split()) > 5)
        is_total = (
            is_footer(text)
            and (" " in text or (rest and len(text) > 1))
            and all(map(cells.is_number, rest))
        )
        if cells.read_name(cell_at(row, name)) in listed or not (is_total or is_prose):
            break
        reading.doubts.append(
            f"row {number} of the {reading.side}s' sheet, {text!r:.40}, is taken for a footer"
        )
        end -= 1
    return rows[:end]


def roles_of(
    columns: list[Column],
    name: int,
    partners: Collection[str],
    reading: Reading,
    place: str,
    seated: bool,
) -> list[Role]:
    """Each column's role. `seated` says that another sheet has the seats."""
    others = [c for c in columns if c.index != name]
    hinted = any(c.hint in ("choice", "likely") for c in others)
    seated = seated or any(
        c.given == "seats" or (c.hint == "seats" and c.is_counts) for c in others
    )

    def role(column: Column) -> Role:
        column.refuse_unmodelled(reading, place)
        sample = [t for t in column.texts if t in partners or not is_blank(t)][:300]
        share = sum(is_names(text, partners) for text in sample) / max(1, len(sample))
        hint, heading = column.hint, column.heading

        def ask(question: str, *roles: Role) -> InputError:
            option = reading.option_for(column.title, *roles)
            return InputError(
                f"{place}: does the column {heading!r:.60} hold {question}? Say so with {option}"
            )

        if not heading:
            return "ignore" if column.index < name and (column.is_counts or not share) else "choice"
        if hint == "closable" or (
            hint == "seats" and (column.is_counts or not (share or (hinted and len(heading) > 30)))
        ):
            return "closable" if hint == "closable" else "seats"
        if not sample or hint == "unmodelled":
            return "choice" if hint in ("choice", "likely") else "ignore"
        if hint == "refusal" and share:
            if is_choice(heading):  # such as "Choice if not placed"
                raise ask("choices or refusals", "choice", "refusal")
            return "refusal"
        if hint == "remark" and is_choice(heading) and share > 0.5:
            raise ask("choices", "choice", "ignore")
        if hint == "remark" and not hinted and share > 0.5 and not column.is_counts:
            raise ask("choices", "choice", "ignore")
        if hint in ("remark", "refusal") or (hint == "name" and (hinted or not share)):
            return "ignore"
        if (
            column.is_counts
            and reading.side == "hospital"
            and not (seated or hint)
            and (hinted or not share)
        ):
            raise ask("seats", "seats", "ignore")
        if share > 0.5 and ((hinted and hint in ("", "seats")) or "least" in heading.casefold()):
            raise ask("choices", "choice", "refusal", "ignore")
        misspelt = any(cells.BROKEN in t or suggestion(t, partners) for t in sample[:3])
        if hint == "choice" or (hint == "likely" and cells.is_number(heading)):
            return "choice"
        return "choice" if (share or misspelt) and (hint or not hinted) else "ignore"

    roles: list[Role] = ["name" if c.index == name else c.given or role(c) for c in columns]
    for single in "name", "seats", "closable":
        if len(alike := [c.title for c, r in zip(columns, roles, strict=True) if r == single]) > 1:
            option = reading.option_for(alike[1], "ignore")
            raise InputError(
                f"{place}: {alike[0]!r} and {alike[1]!r} both hold {single}; give {option}"
            )
    return roles
