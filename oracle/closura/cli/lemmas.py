"""`closura lemmas`."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from typing import Any

import click
import cloudpickle

from closura.cli import options, scope_options
from closura.cli.outcome import Exit
from closura.cli.output import emit, note, progress, say
from closura.errors import InputError
from closura.explaining.sentences import names_text
from closura.instance.load import load
from closura.lists.documents import FORMAT_VERSION
from closura.proving.conjectures.conjecture import Conjecture
from closura.proving.results import LemmaMethod, Result, counterexample_text, subject_text
from closura.proving.runner import Interrupted, check_lemmas
from closura.running.imports import import_named
from closura_spec.prover.backends import PROVERS, ProverName
from closura_spec.prover.kernel import RULES
from closura_spec.statements import STATEMENTS


@click.command("lemmas")
@click.argument("names", metavar="[ID | FILE.py:CONJECTURE]...", nargs=-1)
@click.option(
    "--method", "methods", type=options.one_of(LemmaMethod), multiple=True, help="By default, all."
)
@click.option("--size", type=scope_options.size, metavar="DxH", help="Doctors and hospitals.")
@click.option(
    "--formula-size", type=scope_options.size, metavar="VxC", help="Variables and clauses."
)
@click.option("--drop", multiple=True, metavar="HYPOTHESIS", help="Leave out a hypothesis.")
@click.option("--as-printed", is_flag=True, help="Use the paper's wording where it is corrected.")
@click.option("--instance", metavar="FILE", help="Try only this small instance.")
@click.option("--examples", type=click.IntRange(min=1), default=100, help="For the random method.")
@scope_options.seed
@click.option("--timeout", type=options.SECONDS, default=300, metavar="S", help="For each Z3 run.")
@scope_options.workers(default_jobs=min(os.cpu_count() or 1, 8))
@click.option(
    "--resume", type=options.OUTPUT, help="Keep the sweep's state here, and go on from it."
)
@click.option(
    "--prover",
    type=options.one_of(ProverName),
    default="z3",
    help="Who checks the steps of all-sizes. cvc5 comes with the extra of that name.",
)
@click.option("--steps", is_flag=True, help="Print each proof for all sizes.")
@click.option("--list", "listing", is_flag=True, help="List the statements, and check nothing.")
@options.as_json
def command(
    names: tuple[str, ...],
    instance: str | None,
    listing: bool,
    steps: bool,
    as_json: bool,
    **settings: Any,
) -> Exit:
    """Check the paper's statements, the checker's rules, or conjectures of your own."""
    if listing:
        return _list(as_json)
    statements = list(map(statement_named, names))
    given = None if instance is None else load(instance)
    try:
        with progress() as show:
            results = check_lemmas(*statements, instance=given, progress=show, **settings)
    except Interrupted as stop:
        _report(stop.results, steps, as_json, settings)
        note("interrupted")
        return Exit.INTERRUPTED
    _report(results, steps, as_json, settings)
    statuses = {row.status for row in results}
    if "refuted" in statuses:
        return Exit.WRONG
    return Exit.OK if "holds" in statuses and "unknown" not in statuses else Exit.UNDECIDED


def _report(results: list[Result], steps: bool, as_json: bool, settings: dict[str, Any]) -> None:
    if as_json:
        emit({"format_version": FORMAT_VERSION, "results": [row.to_dict() for row in results]})
        return
    for result in (result for result in results if steps and result.steps):
        say("\n".join([f"Proof of {result.id}:", *result.steps, ""]))
    remarks = _remarks(results, settings["drop"], settings["prover"])
    say("\n".join([*_table(results), *remarks]))


def statement_named(reference: str) -> str | Conjecture:
    """An id as it is, or the conjecture at FILE.py:NAME."""
    if ":" not in reference:
        return reference
    before = set(sys.modules)
    with redirect_stdout(sys.stderr):
        conjecture = import_named(reference)
    if not isinstance(conjecture, Conjecture):
        raise InputError(f"{reference} is not a closura.Conjecture")
    if (home := getattr(conjecture.conclusion, "__module__", "")) in sys.modules.keys() - before:
        cloudpickle.register_pickle_by_value(sys.modules[home])  # workers may not have the file
    return conjecture


def _list(as_json: bool) -> Exit:
    rows = [
        {"id": s.id, "name": s.name, "claim": s.claim, "hypotheses": list(s.hypotheses)}
        for s in STATEMENTS.values()
    ]
    if as_json:
        emit({"format_version": FORMAT_VERSION, "statements": rows})
    for s in () if as_json else STATEMENTS.values():
        say(f"{s.id}  [{' '.join(s.hypotheses)}]\n    {s.claim}")
    return Exit.OK


def _cell(result: Result) -> str:
    if result.status == "not-applicable":
        return "-"
    if result.status != "holds":
        return result.status.upper()
    if result.instances is not None:
        return f"holds {result.nonvacuous:,}/{result.instances:,}"
    if result.size:
        return f"holds {result.size}"
    return "proved*" if result.assumptions else "proved"


def _table(results: Sequence[Result]) -> Iterator[str]:
    rows = {"statement": ["statement", *dict.fromkeys(result.method for result in results)]}
    for result in results:
        rows.setdefault(f"id {result.id}", [result.id]).append(_cell(result))
    widths = [max(map(len, column)) for column in zip(*rows.values(), strict=True)]
    for row in rows.values():
        yield "   ".join(map(str.ljust, row, widths)).rstrip()
    yield ""
    for method in "exhaustive", "random":
        sizes = dict.fromkeys(r.size for r in results if r.method == method and r.size)
        if sizes:
            yield f"{method}: reached/tried, at {', '.join(sizes)}."


def _remarks(
    results: Sequence[Result], dropped: Sequence[str], prover: ProverName
) -> Iterator[str]:
    proved = [result for result in results if result.status == "holds"]
    if rules := [rule for rule in RULES if any(rule in result.assumptions for result in proved)]:
        yield f"* By {PROVERS[prover].name} and these general rules about finite sets:"
        yield from (f"  {rule}: {RULES[rule]}" for rule in rules)
    checked = {result.id for result in results if result.status != "not-applicable"}
    if unchecked := [r.id for r in results if r.id not in checked]:
        yield f"Not checked here: {names_text(dict.fromkeys(unchecked))}."
    noted = (r for r in results if r.note and (r.status != "not-applicable" or not checked))
    ids_by_note: dict[str, dict[str, None]] = {}
    for result in noted:
        ids_by_note.setdefault(result.note, {})[result.id] = None
    yield from (f"{', '.join(ids)}: {text}." for text, ids in ids_by_note.items())
    for result in {r.id: r for r in sorted(results, key=lambda r: bool(r.example))}.values():
        if result.scope:
            yield subject_text(result)
    refuted = {result.id: result for result in reversed(results) if result.counterexample}
    for result in reversed(refuted.values()):
        yield f"\n{result.id} is refuted by:\n{counterexample_text(result.counterexample or {})}"
    needless = dict.fromkeys(r.id for r in proved if r.id not in refuted and not r.warnings)
    if dropped and needless:
        yield f"As far as was checked, {' and '.join(dropped)} can go from: {', '.join(needless)}."
