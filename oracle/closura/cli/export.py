"""`closura export`."""

import json
from pathlib import Path
from typing import Any

import click

from closura.answers.checking.drat_export import proof_of
from closura.cli import options
from closura.cli.output import deliver, emit, say
from closura.errors import InputError
from closura.explaining.sentences import counted
from closura.formats.files.storage import write_atomically
from closura.formats.markets.readers import load_json, reading, suffix_of
from closura.lists.documents import FORMAT_VERSION
from closura_impl.sat.counters import widest_counter
from closura_impl.sat.exchange import dimacs, smtlib
from closura_spec.checker.sat.clauses import encode
from closura_spec.extension.changes import without
from closura_spec.extension.notions import Notion


@click.command("export")
@click.argument("file")
@options.output(required=False)
@click.option(
    "--to",
    type=click.Choice(["dimacs", "smtlib"]),
    help="By default smtlib for .smt2, else dimacs.",
)
@options.notion()
@click.option(
    "--answer", metavar="FILE", help="Export the clauses that this answer's proof refutes."
)
@click.option("--proof", type=options.OUTPUT, help="With --answer: write its DRAT proof here.")
@click.option(
    "--steps",
    is_flag=True,
    help="FILE is a statement, as for `lemmas`. Write its proof's steps into the folder of -o.",
)
@options.reading
@options.as_json
def command(
    file: str,
    output: str,
    to: str | None,
    notion: Notion,
    answer: str | None,
    proof: str | None,
    steps: bool,
    as_json: bool,
    **how: Any,
) -> None:
    """Write clauses that are satisfiable exactly if FILE has a stable matching.

    A comment gives each pair's variable. With --steps, write a proof as SMT-LIB files instead.
    """
    if steps:
        if answer or proof or to == "dimacs" or output == "-":
            raise click.UsageError("--steps takes a folder with -o, and writes only SMT-LIB.")
        return _export_steps(file, Path(output), as_json)
    if proof and not answer:
        raise click.UsageError("--proof goes with --answer.")
    instance = options.loaded(file, **how)
    if answer is None:
        plain = without(instance, ())
        encoding = encode(plain, notion, widest=widest_counter(plain))
    else:
        document = load_json(answer)
        with reading(answer):
            encoding, lines = proof_of(instance, document)
        if proof:
            write_atomically(proof, "\n".join([*lines, ""]))
    pairs = [f"{x} {json.dumps(edge)}\n" for edge, x in encoding.edge_variables.items()]
    if (to or ("smtlib" if suffix_of(output) == ".smt2" else "dimacs")) == "smtlib":
        comments = "".join(f"; x{pair}" for pair in pairs)
        text = f"{comments}(set-logic QF_UF)\n{smtlib(encoding)}(check-sat)\n"
    else:
        text = "".join(f"c {pair}" for pair in pairs) + dimacs(encoding)
    return deliver(text, output, as_json)


def _export_steps(reference: str, folder: Path, as_json: bool) -> None:
    from closura.cli.lemmas import statement_named
    from closura.proving.smtlib_export import step_files

    files = step_files(statement_named(reference))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    if others := sorted({path.name for path in folder.glob("*.smt2")} - files.keys()):
        raise InputError(
            f"{folder} has {others[0]}, which is no step of this proof; name a new folder"
        )
    for name, text in files.items():
        write_atomically(folder / name, text)
    if as_json:
        emit({"format_version": FORMAT_VERSION, "output": str(folder), "files": list(files)})
    else:
        say(f"Wrote {counted(len(files), 'script')} to {folder}. Each must be unsatisfiable.")
