"""The command line. Each command is a module here, imported only when it is run.

They share `options`, `scope_options`, their `output`, and the `outcome` in which they end.
"""

from importlib import import_module

import click

from closura.cli.outcome import run

COMMANDS = ("solve", "check", "audit", "lemmas", "convert", "generate", "vectors", "draw", "export")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"closura.cli.{cmd_name}").command
        return command


@click.group(
    "closura",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(package_name="closura")
def commands() -> None:
    """A checked oracle for strongly stable matching with closures.

    \b
    Exit status:
      0  answered, or what was checked holds
      1  what was checked is wrong
      2  bad input or usage
      3  undecided
      4  Closura's own self-check failed
    """


def main() -> None:
    """Run the command that the arguments name, and exit with its status."""
    raise SystemExit(run(commands))
