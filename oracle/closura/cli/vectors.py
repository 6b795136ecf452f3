"""`closura vectors`."""

from pathlib import Path
from typing import Any

import click

from closura.cli import options, scope_options
from closura.cli.output import emit, say
from closura.explaining.sentences import counted
from closura.generating.scope import Scope
from closura.generating.vectors import vectors, write_vectors


@click.command("vectors")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@scope_options.scope()
@options.as_json
def command(folder: Path, as_json: bool, **settings: Any) -> None:
    """Write the conformance suite to DIR, as JSON files that need no Python."""
    scope = Scope(**settings)
    index = write_vectors(folder, scope)
    if as_json:
        emit(index)
    else:
        say(f"Wrote {counted(len(vectors(scope)), 'vector')} to {folder}; index.json lists them.")
