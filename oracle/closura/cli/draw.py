"""`closura draw`."""

from typing import Any

import click

from closura.answers.draw import draw
from closura.answers.solving.solve import solve
from closura.cli import options
from closura.cli.output import deliver
from closura.formats.markets.readers import load_json, reading
from closura_spec.extension.notions import Notion


@click.command("draw")
@click.argument("file")
@click.argument("answer", required=False)
@options.output(required=False)
@click.option("--unsolved", is_flag=True, help="Draw the instance alone.")
@options.notion(default=None)
@options.timeout
@options.reading
@options.as_json
def command(
    file: str,
    answer: str | None,
    output: str,
    unsolved: bool,
    notion: Notion | None,
    timeout: float | None,
    as_json: bool,
    **how: Any,
) -> None:
    """Draw FILE as SVG, with Closura's answer or with ANSWER and the pairs that block it."""
    if unsolved and answer:
        raise click.UsageError("--unsolved draws no ANSWER.")
    instance = options.loaded(file, **how)
    if answer is None:
        found = None if unsolved else solve(instance, notion=notion or "strong", timeout=timeout)
        picture = draw(instance, found)
    else:
        document = load_json(answer)
        with reading(answer):
            picture = draw(instance, document, notion=notion)
    deliver(picture, output, as_json)
