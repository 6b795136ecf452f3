"""`closura convert`."""

from collections.abc import Callable
from typing import Any, get_args

import click

from closura.cli import options
from closura.cli.output import emit, note, patience
from closura.formats.markets.readers import Format
from closura.formats.markets.writers import Loss, format_for
from closura.instance.load_sheets import load_sheets
from closura.instance.save import save
from closura.lists.documents import FORMAT_VERSION
from closura.sheets.layout import Cells, InCell, Names, Role, RowRole, Rows, Subject


def _roles(_: object, __: object, given: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in text for text in given):
        raise click.BadParameter("expected HEADING=ROLE, such as Quota=seats")
    return dict(text.rpartition("=")[::2] for text in given)


def _separators(_: object, __: object, given: tuple[str, ...]) -> dict[str, str]:
    marks: dict[str, str] = {}
    for text in given:
        subject, _, mark = text.partition("=")
        marks |= {subject: mark} if subject and mark else dict.fromkeys(get_args(Subject), text)
    return marks


def _for_each_sheet(word: str, metavar: str, roles: object) -> Callable[[options.F], options.F]:
    """Such as --doctor-column, --hospital-column, --capacity-column and --group-column."""
    explained = f"A {word}'s role: {', '.join(get_args(roles))}. May be repeated."
    return options.together(
        *(
            click.option(
                f"--{subject}-{word}",
                f"{subject}_{word}s",
                multiple=True,
                metavar=metavar,
                callback=_roles,
                help=explained if subject == "doctor" else "The same for that sheet.",
            )
            for subject in get_args(Subject)
        )
    )


@click.command("convert")
@click.argument("file", required=False)
@click.option("--doctors", metavar="SHEET", help="The doctors' preferences.")
@click.option("--hospitals", metavar="SHEET", help="The hospitals' preferences.")
@click.option("--capacities", metavar="SHEET", help="Each hospital's seats.")
@click.option("--groups", metavar="SHEET", help="Seats that several hospitals share.")
@click.option("--cells", type=options.one_of(Cells), help="What the sheets' cells hold.")
@click.option("--hospital-cells", type=options.one_of(Cells), help="The same, if those differ.")
@click.option("--rows", type=options.one_of(Rows), help="Who is on the rows of the matrices.")
@click.option("--zero-counts", is_flag=True, help="In a matrix, 0 is a value, not 'unacceptable'.")
@click.option("--in-cell", type=options.one_of(InCell), help="What several names in a cell mean.")
@click.option(
    "--names", type=options.one_of(Names), help="Where agents' names are, by their lists."
)
@click.option("--hospital-names", type=options.one_of(Names), help="The same, if that differs.")
@click.option("--capacity-names", type=options.one_of(Names), help="The same for the capacities.")
@click.option(
    "--separator",
    multiple=True,
    metavar="[SHEET=]MARK",
    callback=_separators,
    help="What parts the cells, such as space; or for one sheet, such as doctor=tab.",
)
@_for_each_sheet("column", "HEADING=ROLE", Role)
@_for_each_sheet("row", "NUMBERS=ROLE", RowRole)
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
    has_sheets = how["doctors"] and (how["hospitals"] or how["capacities"] or how["groups"])
    if file is not None and not any(how.values()):
        instance = options.loaded(file, format=format, **reading)
    elif file is None and has_sheets:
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
        written = {"output": output, "format": to, "understood": understood}
        emit({"format_version": FORMAT_VERSION, **written, **sizes})
    elif output != "-":
        note(f"Wrote {output}: {', '.join(f'{name} {count:,}' for name, count in sizes.items())}.")
