"""One side's preferences, with a row for each agent and partner."""

from closura.errors import InputError
from closura.formats import cells
from closura.formats.grids import Grid, cell_at
from closura.formats.headings import is_label, side_named
from closura.formats.reading import Reading, Unclear
from closura.lists.rankings import OTHER_SIDE
from closura_spec.model import ranking, ties

_VALUES = {"rank": 1, "ranking": 1, "choice": 1, "preference": 1, "order": 1, "score": -1}


def read_long(grid: Grid, reading: Reading) -> dict[str, list[list[str]]] | None:
    """The lists, if the header names both sides and at most a rank or score, and names repeat."""
    (_, header), *rows = grid.rows
    sides = {side_named(cell): index for index, cell in enumerate(header) if is_label(cell)}
    values = {
        i: _VALUES[word]
        for i, cell in enumerate(header)
        if (word := cells.heading(cell)) in _VALUES
    }
    if sides.keys() != OTHER_SIDE.keys() or len(header) != 2 + len(values) or len(values) > 1:
        return None
    own, other = sides[reading.side], sides[OTHER_SIDE[reading.side]]
    if len({cell_at(row, own) for _, row in rows}) == len(rows) and not values:
        return None
    if not (values or reading.in_cell):
        raise Unclear(
            f"{grid.name}: a name has several rows; say whether they are a ranking with --in-cell "
            "order or --in-cell tie"
        )
    entries = []
    for number, row in rows:
        place, score = grid.place(number), float(number if reading.in_cell == "order" else 1)
        if len(row) == 1 and cells.is_note(row[0]):
            continue
        agent, partner = (cells.name_at(cell_at(row, index), place) for index in (own, other))
        if not (agent and partner):
            raise InputError(f"{place}: a name is missing")
        for index, sign in values.items():
            score = sign * cells.read_number(cell_at(row, index), grid.decimal_comma, place)
        entries.append((f"{agent}–{partner}", place, (agent, partner, score)))
    scores: dict[str, dict[str, float]] = {}
    for _, _, (agent, partner, score) in reading.once(entries, "given"):
        is_refused = -1 in values.values() and score >= 0 and not reading.zero_counts
        scores.setdefault(agent, {}).update({} if is_refused else {partner: score})
    reading.remarks.append(f"{grid.name}: a row for each {reading.side} and partner.")
    return {agent: ties(ranking(listed)) for agent, listed in scores.items()}
