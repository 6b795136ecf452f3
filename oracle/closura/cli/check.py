"""`closura check`."""

from typing import Any

import click

from closura.answers.checking import check
from closura.cli import options
from closura.cli.outcome import Exit
from closura.cli.output import emit, say, ticker
from closura.formats.files import load_json, reading
from closura.instance.files import load
from closura_spec.notions import Notion


@click.command("check")
@click.argument("file")
@click.argument("answer")
@options.notion(default=None)
@options.objective
@options.weights
@options.timeout
@options.reading
@options.as_json
def command(
    file: str,
    answer: str,
    notion: Notion | None,
    timeout: float | None,
    objective: tuple[str, ...],
    weights: str | None,
    as_json: bool,
    **how: Any,
) -> Exit:
    """Check ANSWER against the instance in FILE.

    ANSWER is JSON: a saved answer, a list of pairs, an object from doctor to hospital, or null
    for "no stable matching". The notion is by default the answer's own, or else strong.
    With --objective, a stable matching is wrong if a better one is found.
    """
    if file == answer == "-":
        raise click.UsageError("Only one of FILE and ANSWER can be standard input.")
    instance, document = load(file, **how), load_json(answer)
    read = options.weights_in(weights, instance, how["encoding"])
    with reading(answer), ticker(bool(objective)) as show:
        verdict = check(
            instance,
            document,
            notion=notion,
            timeout=timeout,
            objective=objective,
            weights=read,
            progress=show,
        )
    if as_json:
        emit(verdict.to_dict())
    else:
        say("\n  ".join([f"{verdict.status.capitalize()}.", *verdict.reasons]))
        if verdict:
            say(f"Checked: {', '.join(verdict.checked)}.")
    return {"holds": Exit.OK, "wrong": Exit.WRONG, "unknown": Exit.UNDECIDED}[verdict.status]
