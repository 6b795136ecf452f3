"""Rows of a bidder, an item and a word such as "yes" or "maybe"."""

import warnings
from collections.abc import Iterable, Sequence

from closura.errors import InputError, InputWarning
from closura.formats.tables import cells
from closura.formats.tables.grids import Grid
from closura.formats.tables.repeats import Keep, once
from closura.lists.rankings import Lists
from closura_spec.paper.model import ranking, ties

WELCOME = "eager", "yes", "willing", "maybe", "in a pinch"
UNWELCOME = "no", "conflict", "coi", "not willing"


def is_bids(grid: Grid, words: Sequence[str] = ()) -> bool:
    """Whether it has three columns, and the last is headed as bids or holds their words."""
    rows = [row for _, row in grid.rows]
    if not rows or any(len(row) != 3 for row in rows):
        return False
    said = {row[2].casefold() for row in rows[1:] or rows}
    known = {*WELCOME, *UNWELCOME, *map(str.casefold, words)}
    is_headed = cells.heading(rows[0][2]) in ("bid", "bids")
    is_one_each = len({row[0] for row in rows}) == len(rows)
    has_seats = is_one_each and all(cells.is_number(row[1]) for row in rows[1:])
    return is_headed or (said <= known and not (has_seats and said <= {"yes", "no"}))


def has_header(grid: Grid, words: Sequence[str]) -> bool:
    """Whether the first row holds no bid."""
    return grid.rows[0][1][2].casefold() not in (*_order(words), *UNWELCOME)


def _order(words: Sequence[str]) -> list[str]:
    return [word.strip().casefold() for word in words or WELCOME]


def read_bids(
    rows: Iterable[tuple[str, list[str]]], words: Sequence[str], keep: Keep | None
) -> tuple[Lists, str]:
    """A house allocation from rows after their places, and a sentence on how the bids were read.

    The `words`, best first, are the acceptable ones.
    """
    order, entries = _order(words), []
    for place, (bidder, item, word) in rows:
        if word.casefold() not in (*order, *UNWELCOME) and not words:
            raise InputError(
                f"{place}: how good a bid is {word!r:.30}? "
                f"List the acceptable words, best first, as --bids yes,maybe"
            )
        pair = cells.name_at(bidder, place), cells.name_at(item, place)
        entries.append(("–".join(pair), place, (*pair, word.casefold())))
    bids: dict[str, dict[str, float]] = {}
    bidders: dict[str, list[str]] = {}
    for _, _, (bidder, item, word) in once(entries, "bid on", keep):
        own, keen = bids.setdefault(bidder, {}), bidders.setdefault(item, [])
        if word in order:
            own[item] = order.index(word)
            keen.append(bidder)
    said = dict.fromkeys(word for _, _, (_, _, word) in entries)
    refused = "".join(f"; {word!r} is unacceptable" for word in said if word not in order)
    if "no" in said and not words:
        doubt = "the bid 'no' is read as unacceptable; if it is only last, list it in --bids"
        warnings.warn(doubt, InputWarning, stacklevel=2)
    lists = Lists(
        {bidder: ties(ranking(own)) for bidder, own in bids.items()},
        {item: [keen] if keen else [] for item, keen in bidders.items()},
        list(bidders),
    )
    return lists, f"Bids: {' > '.join(word for word in order if word in said)}{refused}."
