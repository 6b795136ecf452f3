"""The options that several commands share."""

from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any, TypeVar, get_args

import click

from closura.cli.output import patience
from closura.formats.markets.readers import Format
from closura.formats.markets.weights import weight_rows
from closura.formats.tables.repeats import Keep
from closura.instance import Instance
from closura.instance.load import load
from closura.lists.goals import Cost, Weights, checked_weights
from closura.lists.rankings import Unlisted
from closura_spec.extension.notions import Notion
from closura_spec.extension.objectives import Name

F = TypeVar("F", bound=Callable[..., Any])


def one_of(literal: object) -> "click.Choice[str]":
    """The choice between the values of a `Literal` type."""
    return click.Choice(get_args(literal))


def together(*options: Callable[[F], F]) -> Callable[[F], F]:
    """Several options as one decorator."""

    def decorate(function: F) -> F:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def notion(default: str | None = "strong") -> Callable[[F], F]:
    """--notion."""
    return click.option(
        "--notion",
        type=one_of(Notion),
        default=default,
        help="The notion of stability.",
    )


def _in_a_folder(value: str) -> str:
    """Refuse, before any work is done, a file that has no folder to go in."""
    if Path(value).is_dir() or not Path(value).parent.is_dir():
        raise ValueError(f"{value} is not a file in a folder that exists")
    return value


OUTPUT = click.types.FuncParamType(_in_a_folder)
OUTPUT.name = "file"

SECONDS = click.FloatRange(min=0)


def output(required: bool) -> Callable[[F], F]:
    """-o, which is standard output if it may be left out."""
    where: dict[str, Any] = {"required": True} if required else {"default": "-"}
    return click.option(
        "-o", "--output", type=OUTPUT, metavar="OUT", help="The file to write.", **where
    )


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")

timeout = click.option(
    "--timeout", type=SECONDS, metavar="S", help="Seconds for searching and for checking proofs."
)

reading = together(
    click.option("--format", type=one_of(Format), help="The file's format, if it is not plain."),
    click.option("--encoding", metavar="NAME", help="The file's text encoding, such as cp1250."),
    click.option("--strict", is_flag=True, help="Refuse a pair that only one side lists."),
    click.option(
        "--unlisted",
        type=one_of(Unlisted),
        default="unacceptable",
        help="What it means to leave someone off a list.",
    ),
    click.option(
        "--bids",
        metavar="WORDS",
        callback=lambda _, __, words: words.split(",") if words else (),
        help="In a table of bids: the acceptable words, best first, as yes,maybe.",
    ),
    click.option("--keep", type=one_of(Keep), help="Which of a repeated choice or row counts."),
)
"""The keyword arguments of `load`."""

objective = click.option(
    "--objective",
    type=one_of(Name),
    multiple=True,
    help="What to optimise. May be repeated, in order of priority.",
)
weights = click.option("--weights", metavar="SHEET", help="Columns doctor, hospital and weight.")
cost = click.option(
    "--cost", metavar="FILE.py:FUNC", help="A last objective of your own. The least is best."
)


def cost_in(reference: str | None) -> Cost | None:
    """The value of --cost, loaded. What it prints goes to standard error."""
    if reference is None:
        return None
    from closura.running.imports import cost_named  # not needed for a plain solve

    return cost_named(reference)


def weights_in(path: str | None, instance: Instance, encoding: str | None) -> Weights | None:
    """The value of --weights, read."""
    return None if path is None else checked_weights(instance, weight_rows(path, encoding))


def loaded(file: str, **how: Any) -> Instance:
    """`load`, with a sign of life if it takes long."""
    with patience(f"reading {file}") if file != "-" else nullcontext():
        return load(file, **how)
