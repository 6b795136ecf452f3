"""`closura convert`."""

from typing import Any

import click

from closura.cli import options
from closura.cli.output import emit, note
from closura.formats.files import Format
from closura.formats.sheets import Cells, Rows
from closura.formats.writers import Loss, format_for
from closura.instance.files import load
from closura.instance.saving import save
from closura.instance.sheets import load_sheets
from closura.lists.documents import FORMAT_VERSION


@click.command("convert")
@click.argument("file", required=False)
@click.option("--doctors", metavar="SHEET", help="The doctors' preferences.")
@click.option("--hospitals", metavar="SHEET", help="The hospitals' preferences.")
@click.option("--capacities", metavar="SHEET", help="Each hospital's seats.")
@click.option("--cells", type=options.one_of(Cells), help="What the sheets' cells hold.")
@click.option("--hospital-cells", type=options.one_of(Cells), help="The same, if those differ.")
@click.option("--rows", type=options.one_of(Rows), help="Who is on the rows of the matrices.")
@click.option("--zero-counts", is_flag=True, help="In a matrix, 0 is a value, not 'unacceptable'.")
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
    reading = {name: how.pop(name) for name in ("encoding", "strict", "unlisted")}
    to = to or format_for(output)
    if as_json and output == "-" and to != "json":
        raise click.UsageError(f"--json and {to} cannot both go to standard output.")
    if file is not None and not any(how.values()):
        instance = load(file, format=format, **reading)
    elif file is None and how["doctors"] and how["hospitals"]:
        instance = load_sheets(**how, **reading)
    else:
        raise click.UsageError("Give either FILE, or --doctors and --hospitals with their options.")
    save(instance, output, format=to, drop=drop)
    sizes = {
        "doctors": len(instance.doctors),
        "hospitals": len(instance.hospitals),
        "pairs": sum(map(len, instance.doctors.values())),
    }
    if output != "-" and as_json:
        emit({"format_version": FORMAT_VERSION, "output": output, "format": to, **sizes})
    elif output != "-":
        note(f"Wrote {output}: {', '.join(f'{name} {count:,}' for name, count in sizes.items())}.")
