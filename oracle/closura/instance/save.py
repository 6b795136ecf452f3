"""`save`: an instance in any format, with nothing dropped unasked."""

import gzip
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import get_args

from closura.errors import require_one_of
from closura.formats.files.storage import PathLike, write_atomically
from closura.formats.markets.readers import Format
from closura.formats.markets.writers import Loss, format_for, render
from closura.instance import public
from closura.lists.renaming import numbered
from closura_spec.paper.envy import house_market
from closura_spec.paper.model import Instance


def save(
    instance: Instance, path: PathLike, *, format: Format | None = None, drop: Iterable[Loss] = ()
) -> None:
    """Write an instance, atomically. A format that cannot hold all of it is refused.

    Args:
        instance: The instance.
        path: The file. "-" is standard output, and the ending .gz compresses.
        format: By default, the one that the file's ending shows.
        drop: What to leave out: "closures"; "capacities"; "groups"; "names", to number each side
            from 1; "hospitals", to keep only the doctors' lists, as house allocation.
    """
    format = format or format_for(path)
    require_one_of("format", format, get_args(Format))
    content = render(
        _without(instance, list(drop)), format, str(path), vars(instance).get("_extras")
    )
    if Path(path).suffix.lower() == ".gz":
        content = gzip.compress(content.encode() if isinstance(content, str) else content, mtime=0)
    write_atomically(path, content)


def _without(instance: Instance, drop: Collection[Loss]) -> Instance:
    for loss in drop:
        require_one_of("drop", loss, get_args(Loss))
    if not drop:
        return instance
    closable = frozenset() if "closures" in drop else instance.closable
    capacities = {} if "capacities" in drop else instance.capacities
    groups = {} if "groups" in drop else instance.groups
    kept = public(Instance(instance.doctors, instance.hospitals, closable, capacities, groups))
    if "hospitals" in drop:
        kept = public(house_market(instance.doctors, instance.hospitals))
    return numbered(kept) if "names" in drop else kept
