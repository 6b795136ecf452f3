"""The content of a file in each format. One that cannot hold the instance is refused."""

from typing import Any, Literal

from closura.errors import InputError
from closura.formats.files.json_text import write_json
from closura.formats.files.storage import PathLike
from closura.formats.markets import bracketed, notation, partitions, preflib
from closura.formats.markets.pair_table import pair_rows
from closura.formats.markets.readers import SUFFIXES, Format, suffix_of
from closura.formats.tables import grids
from closura_spec.paper.envy import is_house_market
from closura_spec.paper.model import Instance

Loss = Literal["closures", "capacities", "groups", "names", "hospitals"]

_ENDINGS: dict[str, Format] = {
    ".txt": "text",
    **dict.fromkeys([".instance", ".smti", ".hrt"], "bracketed"),
    ".spa": "bracketed-groups",
}
"""Endings that settle the format of a file to be written. A file to be read shows its own."""


def format_for(path: PathLike) -> Format:
    """The format in which a file of this name is written."""
    format = "json" if path == "-" else (SUFFIXES | _ENDINGS).get(suffix_of(path))
    if format is None:
        raise InputError(f"{path}: cannot tell the format from the ending; name it with --to")
    return format


def render(instance: Instance, format: Format, path: str = "-", extras: Any = None) -> str | bytes:
    """The content of a file."""

    def refuse(present: object, what: str, loss: Loss) -> None:
        if present:
            raise InputError(f"{format} cannot hold {what}; to lose that, give --drop {loss}")

    if format not in ("json", "text", "bracketed", "bracketed-groups"):
        refuse(instance.groups, "groups", "groups")
    match format:
        case "json":
            return write_json(instance)
        case "text":
            return notation.write_notation(instance)
        case "csv" | "tsv":
            rows = pair_rows(instance, formulas_are_live=True)
            return grids.write_delimited(rows, "," if format == "csv" else "\t")
        case "xlsx":
            from closura.formats.tables.workbook_writer import write_workbook

            return write_workbook({"pairs": pair_rows(instance, formulas_are_live=False)})
        case "preflib":
            lost = "hospitals' preferences, capacities or hospitals that cannot close"
            refuse(not is_house_market(instance), lost, "hospitals")
            refuse(not preflib.is_numbered(instance), "names other than 1, 2, 3, …", "names")
            return preflib.write_preflib(instance, path, extras)
        case "partition":
            refuse(instance.closable, "closures", "closures")
            lost = "names with a space or any of ,;:()@#"
            refuse(not partitions.can_name(instance), lost, "names")
            return partitions.write_partitions(instance)
        case dialect:
            refuse(instance.closable, "closures", "closures")
            refuse(instance.capacities and dialect.endswith("-plain"), "capacities", "capacities")
            return bracketed.write_bracketed(instance, dialect)
