"""`load`: an instance from a file."""

from collections.abc import Sequence
from typing import get_args

from closura.errors import require_one_of
from closura.formats.files.storage import PathLike
from closura.formats.markets.readers import Format, read_lists, reading
from closura.formats.tables.repeats import Keep
from closura.instance import Instance, from_lists
from closura.lists.rankings import Unlisted


def load(
    path: PathLike,
    *,
    format: Format | None = None,
    encoding: str | None = None,
    strict: bool = False,
    unlisted: Unlisted = "unacceptable",
    bids: Sequence[str] = (),
    keep: Keep | None = None,
) -> Instance:
    """Read an instance from a file.

    Args:
        path: The file, which may be gzipped. "-" is standard input.
        format: By default, the one that the file's ending or content shows.
        encoding: By default, the one that the bytes show.
        strict: Refuse a pair that only one side lists, instead of dropping it with a warning.
        unlisted: "tied-last" puts everyone left off a list in one tie at its end.
        bids: For a table of bids: the acceptable words, best first.
        keep: For a table of bids: whether the "first" or the "last" of two on one item counts.
    """
    require_one_of("format", format or "json", get_args(Format))
    require_one_of("keep", keep or "first", get_args(Keep))
    with reading(path):
        lists = read_lists(path, format, encoding, unlisted, bids, keep)
        instance = from_lists(lists, strict, unlisted)
    if lists.extras:
        vars(instance)["_extras"] = lists.extras
    return instance
