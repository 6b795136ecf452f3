"""`closura audit`."""

from typing import Any

import click

from closura.auditing.asking.connection import Role
from closura.auditing.asking.peers import PEERS
from closura.auditing.audit import audit
from closura.auditing.plan import CASE_TIMEOUT, FileFormat
from closura.cli import options, scope_options
from closura.cli.outcome import Exit
from closura.cli.output import emit, note, progress, say
from closura.errors import InputError, require_one_of
from closura.formats.files.encodings import decode
from closura.formats.files.storage import numbered_lines, read_bytes, write_atomically
from closura.formats.markets.readers import reading
from closura_spec.extension.objectives import Name


@click.command("audit")
@click.option("--solver", metavar="FILE.py:FUNC", help="A Python function; also MODULE:FUNC.")
@click.option(
    "--command",
    metavar="CMD",
    help="A program that speaks JSON lines, or one that takes a file where {} stands.",
)
@click.option("--peer", type=click.Choice(list(PEERS)), help="A published solver.")
@click.option(
    "--role",
    type=options.one_of(Role),
    default="solver",
    help="Whether it finds one stable matching, finds all, or judges a given one.",
)
@click.option(
    "--file-format", type=options.one_of(FileFormat), default="json", help="The format of {}."
)
@scope_options.scope(peers=True)
@click.option("--doctor-optimal", is_flag=True, help="Demand the doctor-optimal matching.")
@click.option("--hospital-optimal", is_flag=True, help="Demand the hospital-optimal matching.")
@click.option(
    "--objective",
    type=options.one_of(Name),
    multiple=True,
    help="Demand the best matching by this. May be repeated, in order of priority.",
)
@click.option("--ratio", metavar="R", help="Accept this share of the best size or weight, as 2/3.")
@options.cost
@click.option(
    "--one-sided", is_flag=True, help="Leave in entries that the other side does not return."
)
@click.option(
    "--sweep",
    type=scope_options.size,
    metavar="DxH",
    help="Try one instance of each symmetry class up to this size.",
)
@click.option(
    "--python", metavar="PATH", help="Run --solver or --peer with this Python, or environment."
)
@click.option(
    "--large-cases",
    default=".",
    metavar="DIR",
    help="Where to save a case that is too large to read.",
)
@click.option(
    "--instance",
    "instances",
    multiple=True,
    metavar="FILE",
    help="Try this file or folder instead of Closura's own cases. May be repeated.",
)
@click.option("--known-failures", metavar="FILE", help="Case names or fault kinds to excuse.")
@scope_options.seed
@click.option(
    "--time", type=options.SECONDS, metavar="S", help="Seconds for it all.  [default: 30]"
)
@click.option("--cases", type=click.IntRange(min=1), metavar="N", help="Stop after N cases.")
@click.option(
    "--case-timeout",
    type=options.SECONDS,
    default=CASE_TIMEOUT,
    metavar="S",
    help="Seconds that the solver has for one case.",
)
@click.option("--fail-fast", is_flag=True, help="Stop searching at the first fault.")
@scope_options.workers(default_jobs=1)
@click.option("--junit", type=options.OUTPUT, help="Also write a JUnit XML report.")
@click.option("--html", type=options.OUTPUT, help="Also write a page with pictures.")
@options.as_json
def command(
    instances: tuple[str, ...],
    known_failures: str | None,
    junit: str | None,
    html: str | None,
    as_json: bool,
    **settings: Any,
) -> Exit:
    """Search for instances on which a solver is wrong, and shrink them."""
    if settings["notion"] is None:
        del settings["notion"]
    elif peer := settings["peer"]:
        require_one_of(f"for {peer}, the notion", settings["notion"], PEERS[peer].notions)
    excused = []
    if known_failures is not None:
        with reading(known_failures):
            lines = numbered_lines(decode(read_bytes(known_failures)))
        excused = [entry for _, line in lines if (entry := line.partition("#")[0].strip())]
    with progress() as show:
        report = audit(
            instances=instances or None, known_failures=excused, progress=show, **settings
        )
    try:
        if junit:
            write_atomically(junit, report.to_junit())
        if html:
            write_atomically(html, report.to_html())
    except InputError:
        note(str(report))
        raise
    if as_json:
        emit(report.to_dict())
    else:
        say(str(report))
    if report.faults:
        return Exit.WRONG
    return Exit.INTERRUPTED if report.interrupted else Exit.OK if report.passed else Exit.UNDECIDED
