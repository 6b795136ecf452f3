"""The options of the commands that make their own instances."""

from collections.abc import Callable

import click

from closura.cli import options
from closura.cli.options import F
from closura.generating.scope import Problem


def scope(default_problem: Problem | None = "general") -> Callable[[F], F]:
    """The options that make a `Scope`."""
    return options.together(
        click.option(
            "--problem",
            type=options.one_of(Problem),
            default=default_problem,
            help="The class of instances."
            + (" A peer has its own default." * (not default_problem)),
        ),
        options.notion(),
        click.option("--capacities", is_flag=True, help="Give hospitals any number of seats."),
        click.option("--complete", is_flag=True, help="Only complete lists."),
        click.option("--equal-sides", is_flag=True, help="Only as many doctors as hospitals."),
        click.option("--max-size", default=60, metavar="N", help="The most agents a side."),
    )


def workers(default_jobs: int) -> Callable[[F], F]:
    """--jobs and --scheduler."""
    return options.together(
        click.option("--jobs", default=default_jobs, metavar="N", help="Local processes to use."),
        click.option("--scheduler", metavar="ADDRESS", help="Use this Dask scheduler's cluster."),
    )


seed = click.option("--seed", default=0, metavar="N", help="The seed of the generators.")
