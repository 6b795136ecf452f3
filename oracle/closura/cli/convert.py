"""`closura convert`."""

from typing import Any, get_args

import click

from closura.cli import options
from closura.cli.output import emit, note, patience
from closura.formats.files import Format
from closura.formats.reading import InCell, Names, Role
from closura.formats.sheets import Cells, Rows
from closura.formats.writers import Loss, format_for
from closura.instance.saving import save
from closura.instance.sheets import load_sheets
from closura.lists.documents import FORMAT_VERSION


def _roles(_: object, __: object, given: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in text for text in given):
        raise click.BadParameter("expected HEADING=ROLE, such as Quota=seats")
    return dict(text.rpartition("=")[::2] for text in given)


_ROLES: dict[str, Any] = {"multiple": True, "metavar": "HEADING=ROLE", "callback": _roles}


@click.command("convert")
@click.argument("file", required=False)
@click.option("--doctors", metavar="SHEET", help="The doctors' preferences.")
@click.option("--hospitals", metavar="SHEET", help="The hospitals' preferences.")
@click.option("--capacities", metavar="SHEET", help="Each hospital's seats.")
@click.option("--cells", type=options.one_of(Cells), help="What the sheets' cells hold.")
@click.option("--hospital-cells", type=options.one_of(Cells), help="The same, if those differ.")
@click.option("--rows", type=options.one_of(Rows), help="Who is on the rows of the matrices.")
@click.option("--zero-counts", is_flag=True, help="In a matrix, 0 is a value, not 'unacceptable'.")
@click.option("--in-cell", type=options.one_of(InCell), help="What several names in a cell mean.")
@click.option(
    "--names", type=options.one_of(Names), help="Where agents' names are, by their lists."
)
@click.option("--hospital-names", type=options.one_of(Names), help="The same, if that differs.")
@click.option(
    "--doctor-column",
    "doctor_columns",
    **_ROLES,
    help=f"A column's role: {', '.join(get_args(Role))}. May be repeated.",
)
@click.option("--hospital-column", "hospital_columns", **_ROLES, help="The same for the hospitals.")
@options.output(required=True)
@click.option("--to", type=options.one_of(Format), help="The format of OUT; by default its ending.")
@click.option("--drop", type=options.one_of(Loss), multiple=True, help="Leave this out.")
@options.reading
@options.as_json
def command(
    file: str | None,
    output: str,
    to: Format | None,
    drop: tuple[Loss, ...],
    format: Format | None,
    as_json: bool,
    **how: Any,
) -> None:
    """Write the instance in FILE, or in a sheet for each side, in another format."""
    reading = {name: how.pop(name) for name in ("encoding", "strict", "unlisted", "bids", "keep")}
    understood: list[str] = []
    to = to or format_for(output)
    if as_json and output == "-" and to != "json":
        raise click.UsageError(f"--json and {to} cannot both go to standard output.")
    if file is not None and not any(how.values()):
        instance = options.loaded(file, format=format, **reading)
    elif file is None and how["doctors"] and (how["hospitals"] or how["capacities"]):
        with patience("reading the sheets"):
            instance = load_sheets(**how, **reading, report=understood.append)
        note("\n".join(understood))
    else:
        raise click.UsageError("Give either FILE, or --doctors and --hospitals with their options.")
    save(instance, output, format=to, drop=drop)
    sizes = {
        "doctors": len(instance.doctors),
        "hospitals": len(instance.hospitals),
        "pairs": sum(map(len, instance.doctors.values())),
    }
    if output != "-" and as_json:
        emit(
            {
                "format_version": FORMAT_VERSION,
                "output": output,
                "format": to,
                "understood": understood,
                **sizes,
            }
        )
    elif output != "-":
        note(f"Wrote {output}: {', '.join(f'{name} {count:,}' for name, count in sizes.items())}.")
