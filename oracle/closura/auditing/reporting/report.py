"""What an audit returns, as records, text, JSON and JUnit."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from html import escape
from textwrap import fill
from typing import Any

from closura.auditing.reporting.fault import Fault
from closura.explaining.sentences import counted, printable
from closura.lists.documents import FORMAT_VERSION
from closura.pictures.pages import audit_page

FEW_GENERATED = 100
"""With fewer generated cases than this, a pass says little."""


@dataclass(frozen=True, kw_only=True)
class Report:
    """What an audit found and what it covered.

    Attributes:
        solver: What was audited.
        problem: The class of the instances.
        notion: The notion of stability.
        seed: The seed of the generators.
        cases: How many cases were judged.
        skipped: How many were left out, as too hard for the oracle or too rich to enumerate.
        faults: One for each bug that could be told from the others.
        known_failures: For each entry of the known-failures list, the cases that it excused.
        coverage: Cases by source, size, answer, removal rule and structure.
        interrupted: Whether Ctrl-C ended the audit early.
        declined: How many cases the solver declined.
        shunned: How many were not asked, as likely to meet a hang that was already found.
        slow_at: The agents a side of a large case on which the solver was only slow.
        stopped: Why the search ended before its time or its cases ran out, if it did.
        complete: False if the search lost its workers, was left waiting for an answer when its time
            ran out, or did not finish a sweep.
        sweep: For a sweep: its `size`, the `options` that shaped it, and by size the `classes` that
            were `covered`, with the `labelled` instances that they stand for.
    """

    solver: str
    problem: str
    notion: str
    seed: int
    cases: int
    skipped: int
    faults: tuple[Fault, ...]
    known_failures: dict[str, int]
    coverage: dict[str, dict[str, int]]
    interrupted: bool
    declined: int = 0
    shunned: int = 0
    slow_at: int | None = None
    stopped: str | None = None
    complete: bool = True
    sweep: dict[str, Any] | None = None

    @property
    def passed(self) -> bool:
        """Whether the audit ran to its end, on at least one case, and found no fault."""
        return self.cases > 0 and not self.faults and not self.interrupted and self.complete

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """The document that `closura audit --json` prints."""
        faults = [fault.to_dict() for fault in self.faults]
        return {"format_version": FORMAT_VERSION, **vars(self), "faults": faults}

    def to_junit(self) -> str:
        """A JUnit XML file, with a failed test for each fault, or else one that passed."""
        from junitparser import Error, Failure, JUnitXml, Skipped, TestCase, TestSuite

        suite = TestSuite(printable(f"closura audit of {self.solver}"))

        def add(name: str, *results: Any) -> None:
            case = TestCase(printable(name), classname="closura.audit")
            case.result = list(results)
            suite.add_testcase(case)

        for fault, name in zip(self.faults, numbered(f.kind for f in self.faults), strict=True):
            failure = Failure(printable(fault.explanation), fault.kind)
            failure.text = printable(str(fault))
            add(name, failure)
        for entry, count in self.known_failures.items():
            add(f"known failure {entry}", Skipped(f"excused {counted(count, 'case')}"))
        if not self.faults:
            add("audit", *[] if self.passed else [Error("the audit did not finish")])
        suite.add_property("cases", str(self.cases))
        document = JUnitXml()
        document.add_testsuite(suite)
        document.update_statistics()
        return str(document.tostring().decode())

    def to_html(self) -> str:
        """One self-contained page with each fault, its picture, and the coverage."""
        faults, remarks = [fault._section() for fault in self.faults], list(self._remarks())
        return audit_page(self.solver, self._headline(), faults, remarks, self.coverage, self.cases)

    def _repr_html_(self) -> str:
        summary = escape(printable(str(replace(self, faults=())).rpartition("\n")[0]))
        faults = "".join(fault._repr_html_() for fault in self.faults)
        return f"<p>{escape(printable(self._headline()))}</p>{faults}<pre>{summary}</pre>"

    def _headline(self) -> str:
        found = f"{counted(len(self.faults), 'fault')} found" if self.faults else "No fault found"
        found = found if self.cases or self.faults else "Nothing was judged: no fault found"
        ending = "" if self.complete else ", before it was cut short"
        ending = ", before the interruption" if self.interrupted else ending
        scope = f"{self.problem}, {self.notion} stability, seed {self.seed}"
        return f"{found} in {counted(self.cases, 'case')}{ending} ({self.solver}; {scope})."

    def __str__(self) -> str:
        lines = ["Covered:"]
        for heading, counts in self.coverage.items():
            cells = ", ".join(
                f"{label} {count:,}".replace(" ", "\0") for label, count in counts.items()
            )
            text = fill(
                cells or "-", 96, initial_indent=f"  {heading:11}", subsequent_indent=" " * 13
            )
            lines.append(text.replace("\0", " "))
        lines += [f"  {remark}" for remark in self._remarks()]
        return "\n\n".join([*map(str, self.faults), "\n".join(lines), self._headline()])

    def _generated(self) -> int | None:
        """The cases that the generators made; None if they were not meant to go on."""
        sources = self.coverage["sources"]
        if "file" in sources or not sources or (self.stopped and self.faults):
            return None
        return self.cases - sources.get("vector", 0) - sources.get("tiny", 0)

    def _sweep_remarks(self, sweep: dict[str, Any]) -> Iterator[str]:
        scope = ", ".join([self.problem, *sweep["options"]]).replace("_", "-")
        if not self.complete:
            yield f"The sweep up to {sweep['size']} ({scope}) is unfinished. It covered only:"
        elif self.declined:
            yield f"The sweep up to {sweep['size']} ({scope}) covered all that was not declined:"
        else:
            yield f"The sweep covered every instance up to {sweep['size']} ({scope}):"
        for size, counts in sweep["covered"].items():
            classes, labelled = counts["classes"], counts["labelled"]
            yield f"  {size}: {classes:,} classes, which stand for {labelled:,} labelled instances."
        if {"capacities", "groups"}.intersection(sweep["options"]):
            yield "A class counts once for each way to have 0, 1 or 2 seats; all were tried."

    def _remarks(self) -> Iterator[str]:
        if self.cases:
            share = self.coverage["answers"].get("stable", 0) / self.cases
            yield f"{share:.0%} of the cases have a stable matching."
        if self.sweep is not None:
            yield from self._sweep_remarks(self.sweep)
        elif (generated := self._generated()) is not None and generated < FEW_GENERATED:
            yield (
                f"The generators hardly ran: they made {counted(generated, 'case')}, and the "
                "harder faults need them. Give the audit more time or more cases."
            )
        if self.skipped:
            yield f"Skipped, as too hard to decide or to enumerate: {self.skipped:,}."
        if self.declined:
            yield f"Declined by the solver: {self.declined:,}."
        if self.shunned:
            yield f"Not asked, as likely to meet a hang that was found: {self.shunned:,}."
        if self.slow_at:
            yield (
                f"The solver is slow, but did not hang, at {self.slow_at:,} agents a side. That "
                "case is not judged, and later ones were smaller; --case-timeout gives it longer."
            )
        if self.stopped:
            yield f"The search ended early: {self.stopped}."
        for entry, count in self.known_failures.items():
            outcome = f"excused {counted(count, 'case')}" if count else "did not fail"
            yield f"Known failure {entry}: {outcome}."


def numbered(kinds: Iterable[str]) -> Iterator[str]:
    """A name for each fault: its kind, with a number from the second of that kind on."""
    seen: Counter[str] = Counter()
    for kind in kinds:
        seen[kind] += 1
        yield kind if seen[kind] == 1 else f"{kind}-{seen[kind]}"
