"""The lists in a sheet for each side, and one for capacities.

The usual shape is tried first. If its names do not fit together, the sheets are turned, and a
reading is taken only if it is the one that fits.
"""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from closura.errors import InputError, require_one_of
from closura.formats import cells
from closura.formats.bids import is_bids, read_bids
from closura.formats.choice_cells import mentions
from closura.formats.choice_sheets import ChoiceSheet
from closura.formats.files import read_side
from closura.formats.grids import Grid
from closura.formats.headings import hint_of, is_footer, is_label
from closura.formats.long_sheets import read_long
from closura.formats.matrices import Matrix, kind_of
from closura.formats.pair_table import Traits
from closura.formats.reading import Cells, Reading, Rows, Unclear
from closura.formats.seats import lies_across, read_seats
from closura.formats.storage import PathLike
from closura.lists.documents import unpacked
from closura.lists.names import defined, is_list, keyed, name_of
from closura.lists.rankings import OTHER_SIDE, Lists, rankings

__all__ = ["Cells", "Rows", "read_sheets"]

Source = Grid | Mapping[str, Any]
Layout = tuple[bool, bool]
"""Whether the doctors are on the rows of the doctors' sheet, and of the hospitals' sheet."""

_LAYOUTS: dict[str, Layout] = {
    "own": (True, False),
    "doctors": (True, True),
    "hospitals": (False, False),
    "other": (False, True),
}


@dataclass
class _Listed:
    """A side that came as a mapping from each agent to their entry."""

    entries: dict[str, Any]
    reading: Reading

    @property
    def agents(self) -> list[str]:
        return list(self.entries)


Sheet = ChoiceSheet | Matrix | _Listed


def read_sheets(
    paths: tuple[PathLike, PathLike | None, PathLike | None],
    readings: tuple[Reading, Reading],
    rows: Rows | None,
    encoding: str | None,
) -> tuple[Lists, Reading]:
    """Read the sheets, as `closura.load_sheets` describes. The reading has the remarks."""
    require_one_of("rows", rows or "own", _LAYOUTS)
    if paths[1] is None:
        if paths[2] is None:
            raise InputError("give the hospitals' sheet, or at least their capacities")
        paths = paths[0], paths[2], None
    roles = "doctor", "hospital", "capacit"
    sources = [
        path and read_side(path, role, encoding) for path, role in zip(paths, roles, strict=True)
    ]
    turnable = [
        (False, True)[: 1 + (isinstance(s, Grid) and not r.names)]
        for s, r in zip(sources, readings, strict=False)
    ]
    seatings = ("down", "across", "bare") if isinstance(sources[2], Grid) else ("down",)
    found: list[tuple[Lists, Reading]] = []
    failure = None
    for *turns, seating in product(*turnable, seatings):
        shared: dict[str, Any] = {"remarks": [], "doubts": [], "nameless": []}
        own = [replace(r, **shared) for r in readings]
        own = [replace(r, names="above") if t else r for r, t in zip(own, turns, strict=True)]
        try:
            lists = _read(sources, own, rows, str(seating))
        except InputError as error:
            if failure is None and isinstance(error, Unclear):
                raise
            if failure is None:
                _require_names(sources, own, rows, None)
            failure = failure or error
            continue
        if failure is None:
            _require_names(sources, own, rows, lists)
            return lists, own[0]
        skips = any("ignored" in r and "a column for each" in r for r in own[0].remarks)
        if not any(turns) or (_mutual_share(lists) > 0.5 and not skips):
            found.append((lists, own[0]))
            if not any(turns):
                return found[-1]
    if failure and not found:
        raise failure
    if any(
        (one.doctors, one.hospitals) != (found[0][0].doctors, found[0][0].hospitals)
        for one, _ in found
    ):
        raise InputError(
            "cannot tell where the names are; say so with --names and --hospital-names"
        )
    return found[0]


def _require_names(
    sources: list[Any], readings: list[Reading], rows: Rows | None, named: Lists | None
) -> None:
    """Stop if the sheets fit together as well with no names as with them."""
    if not (sides := readings[0].nameless):
        return
    bare = [
        replace(r, names="none" if r.side in sides else r.names, remarks=[], doubts=[], nameless=[])
        for r in readings
    ]
    try:
        share = _mutual_share(_read(sources, bare, rows, "down"))
    except InputError:
        return
    if named is None or share >= _mutual_share(named):
        raise Unclear(
            f"the first column of the {sides[0]}s' sheet may hold names or first choices; say "
            "which with --names beside or --names none"
        )


def _read(sources: list[Any], readings: list[Reading], rows: Rows | None, seating: str) -> Lists:
    sides = [_shaped(s, r, o) for s, r, o in zip(sources, readings, sources[1::-1], strict=False)]
    bodies = [_body(side) for side in sides[::-1]]
    listed = list(map(_mentioned, sides, bodies))
    first, second = map(_sheet, sides, listed[::-1], bodies, readings)
    lists = Lists()
    traits, seats = Traits(lists, listed[0] | _agents(second, True)), sources[2]
    plain = replace(readings[1], columns={})
    if isinstance(seats, Grid):
        order = second.agents if seating == "bare" and not isinstance(second, Matrix) else []
        is_across = (seating == "across") != lies_across(seats)
        read_seats(seats.transposed() if is_across else seats, traits, plain, order)
    elif seats:
        for hospital, count in keyed(seats, "capacity").items():
            traits.read(hospital, [str(count)], {"capacity": 0}, f"the seats of {hospital!r}")
    for sheet, other in (second, first), (first, second):
        if isinstance(sheet, Matrix):
            sheet.align(_agents(other, True) | _agents(other, False) | set(lists.capacities))
    layout = _LAYOUTS[rows] if rows else _layout(first, second, set(lists.capacities))
    on_rows = layout[0], not layout[1]
    agents = _agents(first, on_rows[0]), _agents(second, on_rows[1])
    has_lists = True
    for index, sheet in enumerate((first, second)):
        if isinstance(sheet, Matrix):
            sheet.read(lists, on_rows[index], traits)
        elif isinstance(sheet, ChoiceSheet):
            has_lists = sheet.read(lists, agents[1 - index], traits) or not index
        else:
            has_lists = _read_listed(sheet, lists, traits) or not index
    doctors = _checked(lists)
    if not has_lists and lists.capacities:
        applicants: dict[str, list[str]] = {hospital: [] for hospital in lists.hospitals}
        for doctor, ranks in doctors.items():
            for hospital in ranks:
                applicants[hospital].append(doctor)
        lists.hospitals = {hospital: [own] * bool(own) for hospital, own in applicants.items()}
        readings[1].remarks.append("The hospitals have no lists, so each ties all its applicants.")
    return lists


def _shaped(source: Source, reading: Reading, other: Source) -> Source:
    """The sheet with its names down the side."""
    if not isinstance(source, Grid):
        return source
    if is_bids(source, reading.bids) and not reading.cells:
        bids: dict[str, Any] = read_bids(source, reading).doctors
        return bids
    if (lists := read_long(source, reading)) is not None:
        return lists
    rows = source.rows
    if (
        reading.side == "hospital"
        and not reading.cells
        and not reading.names
        and _is_seats(source, other)
    ):
        return replace(source, rows=[(0, ["name", "seats"]), *rows])
    if reading.names != "none":
        return source.transposed() if reading.names == "above" else source
    is_matrix = reading.cells in ("ranks", "scores")
    least = int(is_matrix or "0" not in _mentioned(other))
    rows = [(number, [str(name), *row]) for name, (number, row) in enumerate(rows, start=least)]
    numbers = map(str, range(1, max(len(row) for _, row in rows)))
    header = [f"{reading.side}s", *(numbers if is_matrix else (f"choice {n}" for n in numbers))]
    return replace(source, rows=[(0, header), *rows])


def _is_seats(grid: Grid, doctors: Source) -> bool:
    """Whether each row is a hospital and a number, and no doctor is known by a number."""
    names = [row[0] for _, row in doctors.rows] if isinstance(doctors, Grid) else list(doctors)
    pairs = all(len(row) == 2 and cells.read_name(row[1]).isdigit() for _, row in grid.rows)
    return pairs and not is_label(grid.rows[0][1][0]) and not any(map(cells.is_number, names))


def _body(source: Source) -> set[str]:
    """Texts that stand where names do, and so are no headings, such as a doctor called Max."""
    if not isinstance(source, Grid):
        return set(map(str, source))
    return {cell for _, row in source.rows[1:] for cell in row} | {
        c for c in source.rows[0][1][:1] if hint_of(c) not in ("name", "remark")
    }


def _mentioned(source: Source, names: Collection[str] = ()) -> set[str]:
    """Every name of the other side that a file could be listing."""
    if not isinstance(source, Grid):
        entries = [unpacked(entry, f"the entry of {name!r}")[0] for name, entry in source.items()]
        ties = (e if is_list(e) else [e] for own in entries if is_list(own) for e in own)
        return {name_of(name, "a list") for tie in ties for name in tie}
    header = source.rows[0][1]
    hints = (
        [hint_of(cell) * (cell not in names) for cell in header]
        if any(map(is_label, header))
        else ["name"]
    )
    aside = {index for index, hint in enumerate(hints) if hint in ("remark", "seats")}
    with suppress(InputError):
        if kind_of(source, None, names) == "choices":  # of a matrix, either side may be on the rows
            aside |= {index for index, hint in enumerate(hints) if hint == "name"}
    texts = [
        cell
        for _, row in source.rows
        for index, cell in enumerate(row)
        if index not in aside and not (row is header and is_label(cell))
        if index or not (is_footer(cell) and " " in cell and row is source.rows[-1][1])
    ]
    texts += [inner for cell in header for inner in re.findall(r"\[([^\[\]]+)\]$", cell)]
    return mentions(texts) - {""}


def _sheet(source: Source, listed: set[str], names: set[str], reading: Reading) -> Sheet:
    if not isinstance(source, Grid):
        return _Listed(keyed(source, reading.side), reading)
    roles = set(reading.columns.values())
    kind = (
        "choices"
        if "seats" in roles and not reading.cells
        else kind_of(source, reading.cells, names)
    )
    if kind == "choices":
        return ChoiceSheet(source, listed, reading)
    return Matrix(source, kind, listed, reading)


def _read_listed(sheet: _Listed, lists: Lists, traits: Traits) -> bool:
    side, has_lists = sheet.reading.side, False
    for name, entry in sheet.entries.items():
        own, seats = unpacked(entry, place := f"{side} {name!r}")
        if side == "hospital" and not is_list(own) and cells.is_number(str(own)):
            own, seats = [], own
        if seats is not None:
            traits.read(name, [str(seats)], {"capacity": 0}, place)
        lists.define(side, name, own, f"the {side}s' file")
        has_lists = has_lists or bool(own)
    return has_lists


def _checked(lists: Lists) -> Mapping[str, Mapping[str, int]]:
    """Refuse names that are not defined. Return the doctors' rankings."""
    sides = {"doctor": lists.doctors, "hospital": lists.hospitals}
    for name in [*lists.capacities, *lists.closable]:
        defined(name, lists.hospitals, "hospital", lists.place("capacity", name))
    for side, agent, partner in sorted(lists.refused):
        defined(partner, sides[OTHER_SIDE[side]], OTHER_SIDE[side], lists.place(side, agent))
    ranked = {}
    for side, own in sides.items():
        try:
            ranked[side] = rankings(lists, side, own, sides[OTHER_SIDE[side]])
        except InputError as error:
            advice = f" (If the sheet is misread, see --{side}-column and --names.)"
            raise InputError(f"{error}{advice * ('did you mean' not in str(error))}") from None
    return ranked["doctor"]


def _mutual_share(lists: Lists) -> float:
    """How much of what either side lists is returned."""
    doctors = rankings(lists, "doctor", lists.doctors, lists.hospitals)
    hospitals = rankings(lists, "hospital", lists.hospitals, lists.doctors)
    returned = [d in hospitals[h] for d, own in doctors.items() for h in own]
    return 2 * sum(returned) / max(1, len(returned) + sum(map(len, hospitals.values())))


def _agents(sheet: Sheet, on_rows: bool) -> set[str]:
    if not isinstance(sheet, Matrix):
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
        said = [s.names_first() if isinstance(s, Matrix) else None for s in (first, second)]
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
        raise Unclear(
            "cannot tell which side is on the rows, as both sides have the same names; say so "
            f"with --rows {'|'.join(_LAYOUTS)}"
        )
    if len(left) > 1 and left[0] != _LAYOUTS["own"]:
        message = "the rows of both sheets are taken for doctors; if not, give --rows hospitals"
        first.reading.doubts.append(message)
    return left[0]
