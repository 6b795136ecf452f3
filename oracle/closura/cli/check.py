"""`closura check`."""

from typing import Any

import click

from closura.answers.checking.check import check
from closura.cli import options
from closura.cli.outcome import Exit
from closura.cli.output import emit, note, say, ticker
from closura.formats.markets.readers import reading
from closura.sheets.allocations import Shape
from closura.sheets.answer_files import read_answer
from closura_spec.extension.notions import Notion


@click.command("check")
@click.argument("file")
@click.argument("answer")
@options.notion(default=None)
@options.objective
@options.weights
@options.cost
@click.option(
    "--unconditional", is_flag=True, help="Ignore the answer's own forced and forbidden pairs."
)
@click.option("--column", metavar="HEADING", help="In a table: the column that holds the result.")
@click.option(
    "--shape",
    type=options.one_of(Shape),
    help="A table has rows of doctors or of hospitals, columns of hospitals, or 0 and 1.",
)
@click.option(
    "--save-proof",
    type=options.OUTPUT,
    metavar="OUT",
    help="If it holds, write a proof for `python -m closura_spec.checker`.",
)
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
    cost: str | None,
    unconditional: bool,
    column: str | None,
    shape: Shape | None,
    save_proof: str | None,
    as_json: bool,
    **how: Any,
) -> Exit:
    """Check ANSWER against the instance in FILE.

    ANSWER is a saved answer, or a matching: a table, lines of two names, or JSON with pairs,
    doctor → hospital or hospital → doctors. JSON's null is "no stable matching".
    The notion is by default a saved answer's own, or else strong.
    With --objective or --cost, a stable matching is wrong if a better one is found.
    """
    if file == answer == "-":
        raise click.UsageError("Only one of FILE and ANSWER can be standard input.")
    if save_proof == "-":
        raise click.UsageError("--save-proof takes a file, as the verdict is printed.")
    instance = options.loaded(file, **how)
    encoding = None if answer.endswith(".json") else how["encoding"]
    document = read_answer(answer, instance, encoding, shape, column)
    read = options.weights_in(weights, instance, how["encoding"])
    function = options.cost_in(cost)
    with reading(answer), ticker(bool(objective or cost)) as show:
        verdict = check(
            instance,
            document,
            notion=notion,
            timeout=timeout,
            objective=objective,
            weights=read,
            progress=show,
            cost=function,
            unconditional=unconditional,
        )
    if save_proof and verdict:
        verdict.save_proof(save_proof)
        note(f"Wrote {save_proof}.")
    elif save_proof:
        note(f"Only a verdict that holds has a proof, so {save_proof} is not written.")
    if as_json:
        emit(verdict.to_dict())
    else:
        say("\n  ".join([f"{verdict.status.capitalize()}.", *verdict.reasons]))
        if verdict:
            say(f"Checked: {', '.join(verdict.checked)}.")
            if verdict.unchecked:
                say(f"Passed over: {', '.join(verdict.unchecked)}.")
        elif notion is None and verdict.blocking_pairs and check(instance, document, notion="weak"):
            say("It is weakly stable; to check for that alone, give --notion weak.")
    return {"holds": Exit.OK, "wrong": Exit.WRONG, "unknown": Exit.UNDECIDED}[verdict.status]
