"""`closura generate`."""

from itertools import islice
from typing import Any

import click

from closura.cli import options, scope_options
from closura.cli.output import emit
from closura.formats.markets.readers import Format
from closura.generating.mix import FAMILIES, generate
from closura.instance.save import save
from closura.lists.documents import FORMAT_VERSION


@click.command("generate")
@scope_options.scope()
@click.option("--size", type=int, metavar="N", help="Aim at N agents a side.")
@click.option("--family", type=click.Choice(list(FAMILIES)), help="Use one generator only.")
@scope_options.shape()
@click.option("--count", type=click.IntRange(min=1), default=1, help="How many instances.")
@scope_options.seed
@options.output(required=False)
@click.option("--to", type=options.one_of(Format), help="The format of OUT; by default its ending.")
@options.as_json
def command(count: int, output: str, to: Format | None, as_json: bool, **settings: Any) -> None:
    """Make instances with the audit's generators, and print them as JSON, one a line.

    The options from --seats to --planted make a market of the family schools, with --size doctors.
    With --json, several are one document. In OUT, {} stands for an instance's number.
    """
    instances = islice(generate(**{k: v for k, v in settings.items() if v is not None}), count)
    if output != "-" or to not in (None, "json"):
        if count > 1 and "{}" not in output:
            raise click.UsageError("For several instances, OUT needs {} where the number goes.")
        if as_json and output == "-":
            raise click.UsageError(f"--json and {to} cannot both go to standard output.")
        paths = [output.replace("{}", str(number)) for number in range(1, count + 1)]
        for instance, path in zip(instances, paths, strict=True):
            save(instance, path, format=to)
        if as_json:
            emit({"format_version": FORMAT_VERSION, "files": paths})
    elif as_json and count > 1:
        emit({"format_version": FORMAT_VERSION, "instances": [i.to_dict() for i in instances]})
    else:
        for instance in instances:
            emit(instance.to_dict())
