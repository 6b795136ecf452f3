"""The options of the commands that make their own instances."""

import re
from collections.abc import Callable
from dataclasses import Field, fields
from typing import Any, get_args

import click

from closura.cli import options
from closura.cli.options import F
from closura.generating.families.schools import Shape
from closura.generating.scope import Scope


def _flag(option: "Field[Any]", remark: str = "", **changes: Any) -> Callable[[F], F]:
    """The flag for a field of a record, which is annotated with its help."""
    kind, text = get_args(option.type)
    settings: dict[str, Any] = {"default": option.default, "help": text + remark}
    if kind is bool:
        settings["is_flag"] = True
    elif kind in (int, float):
        settings |= {"type": kind, "metavar": "N" if kind is int else "X"}
    else:
        settings["type"] = options.one_of(kind)
    return click.option(f"--{option.name.replace('_', '-')}", **settings | changes)


def scope(peers: bool = False) -> Callable[[F], F]:
    """A flag for each field of `Scope`. With `peers`, two have no default of their own."""

    def flag(option: "Field[Any]") -> Callable[[F], F]:
        if peers and option.name in ("problem", "notion"):
            return _flag(option, f"  [default: {option.default}, or a peer's own]", default=None)
        return _flag(option)

    return options.together(*map(flag, fields(Scope)))


def shape() -> Callable[[F], F]:
    """A flag for each field of `Shape`. One that is not given is None."""
    defaults = {f: not isinstance(f.default, bool) and str(f.default) for f in fields(Shape)}
    return options.together(*(_flag(f, default=None, show_default=s) for f, s in defaults.items()))


def size(text: str) -> tuple[int, int]:
    """The value of an option such as 2x3."""
    if not (found := re.fullmatch(r"([0-9]{1,3})[xX×]([0-9]{1,3})", text)):
        raise ValueError(f"expected a size such as 2x3, not {text!r}")
    return int(found[1]), int(found[2])


def workers(default_jobs: int) -> Callable[[F], F]:
    """--jobs and --scheduler."""
    return options.together(
        click.option("--jobs", default=default_jobs, metavar="N", help="Local processes to use."),
        click.option("--scheduler", metavar="ADDRESS", help="Use this Dask scheduler's cluster."),
    )


seed = click.option("--seed", default=0, metavar="N", help="The seed of the generators.")
