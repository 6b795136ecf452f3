"""`closura solve`."""

import sys
from typing import Any

import click

from closura.answers.solving.solve import solve
from closura.cli import options
from closura.cli.outcome import Exit
from closura.cli.output import emit, note, say, ticker
from closura.formats.files.storage import write_atomically
from closura.lists.collector import collector_paused, never_free
from closura_impl.search import Method
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Edge

_PAIR: dict[str, Any] = {"nargs": 2, "multiple": True, "metavar": "DOCTOR HOSPITAL"}


@click.command("solve")
@click.argument("file")
@click.option("--method", type=options.one_of(Method), default="auto")
@options.notion()
@options.timeout
@click.option("--all", "every", is_flag=True, help="List every stable matching.")
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="With --all: stop after N.")
@click.option("--force", "--why", "forced", **_PAIR, help="Use this pair, or say why none can.")
@click.option("--forbid", "forbidden", **_PAIR, help="Avoid this pair.")
@options.objective
@options.weights
@options.cost
@click.option("--largest", is_flag=True, help="The same as --objective size.")
@click.option("--doctor-optimal", is_flag=True, help="Find the doctor-optimal one, if any is.")
@click.option("--hospital-optimal", is_flag=True, help="The same for the hospitals.")
@click.option("--lottery", type=int, metavar="SEED", help="With --notion weak: break ties by lot.")
@click.option("--literal", is_flag=True, help="Run Algorithm 2 line by line as printed.")
@click.option("--html", type=options.OUTPUT, help="Also write a page that steps through the run.")
@click.option(
    "-o",
    "--output",
    type=options.OUTPUT,
    metavar="RESULT",
    help="Also save the answer, as .csv, .tsv, .xlsx or .json.",
)
@options.reading
@options.as_json
def command(
    file: str,
    method: Method,
    notion: Notion,
    timeout: float | None,
    every: bool,
    limit: int | None,
    forced: tuple[Edge, ...],
    forbidden: tuple[Edge, ...],
    largest: bool,
    doctor_optimal: bool,
    hospital_optimal: bool,
    objective: tuple[str, ...],
    weights: str | None,
    cost: str | None,
    lottery: int | None,
    literal: bool,
    html: str | None,
    output: str | None,
    as_json: bool,
    **reading: Any,
) -> Exit:
    """Find a stable matching of FILE, or prove that there is none."""
    if limit and not every:
        raise click.UsageError("--limit goes with --all.")
    is_optimising = bool(largest or objective or weights or cost)
    if every and (
        is_optimising or doctor_optimal or hospital_optimal or html or lottery is not None
    ):
        raise click.UsageError("Objectives, optima, --lottery and --html are for one matching.")
    if output and (every or not output.lower().endswith((".csv", ".tsv", ".xlsx", ".json"))):
        raise click.UsageError("-o saves one answer, as .csv, .tsv, .xlsx or .json.")
    with collector_paused():
        instance = options.loaded(file, **reading)
        never_free(instance)
    if every:
        from closura.cli.listing import list_matchings

        question = method, notion, timeout, forced, forbidden, literal
        return list_matchings(instance, *question, limit, as_json)
    with collector_paused(), ticker(is_optimising) as show:
        answer = solve(
            instance,
            method=method,
            notion=notion,
            timeout=timeout,
            forced=forced,
            forbidden=forbidden,
            largest=largest,
            doctor_optimal=doctor_optimal,
            literal=literal,
            objective=objective,
            weights=options.weights_in(weights, instance, reading["encoding"]),
            hospital_optimal=hospital_optimal,
            progress=show,
            cost=options.cost_in(cost),
            lottery=lottery,
        )
    with collector_paused():
        if html:
            write_atomically(html, answer.to_html())
        if as_json:
            emit(answer._document())
        else:
            say(answer.explain(brief=sys.stdout.isatty()))
        if output and (
            output.lower().endswith(".json")
            or answer.matching is not None
            or answer.best is not None
        ):
            answer.save(output)
            note(f"Wrote {output}.")
        elif output:
            note(f"There is no matching to save, so {output} is not written.")
        never_free(answer)
    if answer.reason == "interrupted":
        return Exit.INTERRUPTED
    return Exit.UNDECIDED if answer.status == "unknown" else Exit.OK
