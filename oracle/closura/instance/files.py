"""`load`: an instance from a file."""

from typing import get_args

from closura.errors import require_one_of
from closura.formats.files import Format, read_lists, reading
from closura.formats.storage import PathLike
from closura.instance import Instance, from_lists
from closura.lists.rankings import Unlisted


def load(
    path: PathLike,
    *,
    format: Format | None = None,
    encoding: str | None = None,
    strict: bool = False,
    unlisted: Unlisted = "unacceptable",
) -> Instance:
    """Read an instance from a file.

    Args:
        path: The file, which may be gzipped. "-" is standard input.
        format: By default, the one that the file's ending or content shows.
        encoding: By default, the one that the bytes show.
        strict: Refuse a pair that only one side lists, instead of dropping it with a warning.
        unlisted: "tied-last" puts everyone left off a list in one tie at its end.
    """
    require_one_of("format", format or "json", get_args(Format))
    with reading(path):
        return from_lists(read_lists(path, format, encoding, unlisted), strict, unlisted)
