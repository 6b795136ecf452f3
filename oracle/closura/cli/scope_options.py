"""The options of the commands that make their own instances."""

from collections.abc import Callable
from dataclasses import Field, fields
from typing import Any

import click

from closura.cli import options
from closura.cli.options import F
from closura.generating.scope import Scope


def scope(peers: bool = False) -> Callable[[F], F]:
    """A flag for each field of `Scope`. With `peers`, the problem has no default of its own."""

    def flag(option: "Field[Any]") -> Callable[[F], F]:
        settings: dict[str, Any] = {"default": option.default, **option.metadata}
        if option.type is bool:
            settings["is_flag"] = True
        elif option.type is int:
            settings["metavar"] = "N"
        else:
            settings["type"] = options.one_of(option.type)
        if peers and option.name == "problem":
            settings |= {"default": None, "help": f"{settings['help']} A peer has its own default."}
        return click.option(f"--{option.name.replace('_', '-')}", **settings)

    return options.together(*map(flag, fields(Scope)))


def workers(default_jobs: int) -> Callable[[F], F]:
    """--jobs and --scheduler."""
    return options.together(
        click.option("--jobs", default=default_jobs, metavar="N", help="Local processes to use."),
        click.option("--scheduler", metavar="ADDRESS", help="Use this Dask scheduler's cluster."),
    )


seed = click.option("--seed", default=0, metavar="N", help="The seed of the generators.")
