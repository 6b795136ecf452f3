"""What an audit returns, as records, text, JSON and JUnit."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from html import escape
from textwrap import fill, indent
from typing import Any

from closura.answers.answer import Answer
from closura.answers.drawing import draw
from closura.errors import InputError
from closura.explaining.sentences import counted, pairs_text, printable
from closura.instance import Instance
from closura.lists.documents import FORMAT_VERSION
from closura.lists.names import read_pairs
from closura.pictures.pages import FaultSection, audit_page
from closura_spec.model import Edge, Matching, matching_defects


@dataclass(frozen=True, kw_only=True)
class Fault:
    """One kind of wrong behaviour, on the smallest instance that was found to show it.

    Attributes:
        kind: Such as "unstable" or "missed".
        instance: The shrunk instance.
        explanation: Why the reply is wrong, in plain sentences.
        reply: What the solver said, in the protocol's form; None if it said nothing usable.
        expected: A right answer.
        asked: The matching that a checker was asked about.
        case: The name of the first case that showed it.
        count: How many cases showed this kind of fault.
        minimal: No single pair, agent, tie or closure can go with the fault remaining.
        deterministic: Whether the solver always replied alike; None if that was not tried.
        replay: A shell command that shows the fault again.
        test: A regression test to paste.
    """

    kind: str
    instance: Instance
    explanation: str
    reply: dict[str, Any] | None
    expected: Answer = field(repr=False)
    asked: Matching | None = field(repr=False)
    case: str
    count: int
    minimal: bool
    deterministic: bool | None
    replay: str = field(repr=False)
    test: str = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The fault as it stands in a JSON report."""
        plain = (
            "explanation",
            "reply",
            "case",
            "count",
            "minimal",
            "deterministic",
            "replay",
            "test",
        )
        return {
            "kind": self.kind,
            "instance": self.instance.to_dict(),
            "expected": _listed(self.expected.matching),
            "asked": _listed(self.asked),
            **{name: getattr(self, name) for name in plain},
        }

    def _shown_pairs(self) -> list[Edge] | None:
        """The matching that the fault is about, if the reply or the question has one."""
        if self.asked is not None:
            return sorted(self.asked)
        with suppress(InputError):
            return read_pairs((self.reply or {}).get("matching"), "")
        return None

    def _comparison(self) -> dict[str, str]:
        reply, pairs, right = self.reply or {}, self._shown_pairs(), self.expected.matching
        said = json.dumps(reply)[:300] if self.reply is not None else "nothing usable"
        if "matching" in reply and (pairs is not None or reply["matching"] is None):
            said = "no stable matching" if pairs is None else pairs_text(pairs)
        return {
            "The solver said": said,
            "A right answer": "no stable matching" if right is None else pairs_text(right),
        }

    def _caveats(self) -> Iterator[str]:
        if self.deterministic is False:
            yield "The solver is not deterministic: its replies to this instance differ."
        if not self.minimal:
            yield "Shrinking was cut short, so a smaller instance may show the same fault."
        if self.kind == "timeout":
            yield "If the solver is only slow, raise --case-timeout or lower --max-size."

    def _repr_svg_(self) -> str:
        """The solver's matching and what blocks it; or else a right answer."""
        pairs = self._shown_pairs()
        if pairs is None or matching_defects(self.instance, pairs):
            return draw(self.instance, self.expected)
        return draw(self.instance, pairs, notion=self.expected.notion)

    def _section(self) -> FaultSection:
        seen = f"In {self.count:,} of the cases, first in {self.case}. {' '.join(self._caveats())}"
        facts = self._comparison() | {"Why the solver is wrong": self.explanation, "Seen": seen}
        listings = {
            "The instance": str(self.instance),
            "Replay it": self.replay,
            "Keep it as a test": self.test,
        }
        return FaultSection(f"Fault: {self.kind}", self._repr_svg_(), facts, listings)

    def _repr_html_(self) -> str:
        return f"<div>{self._repr_svg_()}<pre>{escape(printable(str(self)))}</pre></div>"

    def __str__(self) -> str:
        size = counted(sum(map(len, self.instance.doctors.values())), "pair")
        lines = [
            f"Fault: {self.kind} ({counted(self.count, 'case')}, first {self.case}; {size})",
            indent(str(self.instance), "    ").rstrip(),
            *(f"  {label}: {text}" for label, text in self._comparison().items()),
            indent("\n".join([self.explanation, *self._caveats()]), "  "),
            f"  Replay it:\n    {self.replay}",
            f"  Keep it as a test:\n{indent(self.test, '    ').rstrip()}",
        ]
        return "\n".join(lines)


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
        faults: One for each kind that was seen.
        known_failures: For each entry of the known-failures list, the cases that it excused.
        coverage: Cases by source, size, answer, removal rule and structure.
        interrupted: Whether Ctrl-C ended the audit early.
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

    @property
    def passed(self) -> bool:
        """Whether the audit ran to its end, on at least one case, and found no fault."""
        return self.cases > 0 and not self.faults and not self.interrupted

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

        for fault in self.faults:
            failure = Failure(printable(fault.explanation), fault.kind)
            failure.text = printable(str(fault))
            add(fault.kind, failure)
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
        ending = ", before the interruption" * self.interrupted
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

    def _remarks(self) -> Iterator[str]:
        if self.cases:
            share = self.coverage["answers"].get("stable", 0) / self.cases
            yield f"{share:.0%} of the cases have a stable matching."
        if self.skipped:
            yield f"Skipped, as too hard to decide or to enumerate: {self.skipped:,}."
        for entry, count in self.known_failures.items():
            outcome = f"excused {counted(count, 'case')}" if count else "did not fail"
            yield f"Known failure {entry}: {outcome}."


def _listed(matching: Matching | None) -> list[list[str]] | None:
    return None if matching is None else [list(pair) for pair in sorted(matching)]
