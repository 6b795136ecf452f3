"""One bug as a report shows it."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from html import escape
from textwrap import indent, shorten
from typing import Any

from closura.answers.draw import draw
from closura.answers.solving.answer import Answer
from closura.errors import InputError
from closura.explaining.sentences import counted, pairs_text, printable
from closura.instance import Instance
from closura.lists.names import read_pairs
from closura.pictures.pages import FaultSection
from closura_spec.extension.notions import blocking_pairs
from closura_spec.paper.model import Edge, Matching, matching_defects, ties


@dataclass(frozen=True, kw_only=True)
class Fault:
    """One bug, on the smallest instance that was found to show it.

    Attributes:
        kind: Such as "unstable" or "missed".
        instance: The shrunk instance. `to_dict` and the text also keep its one-sided entries.
        explanation: Why the reply is wrong, in plain sentences.
        reply: What the solver said, in the protocol's form; None if it said nothing usable.
        expected: A right answer.
        asked: The matching that a checker was asked about.
        case: The name of the first case that showed it.
        count: How many cases were put down to this bug.
        minimal: No single pair, agent, tie or closure can go with the fault remaining.
        deterministic: Whether the solver always replied alike; None if that was not tried.
        replay: A shell command that shows the fault again.
        test: A regression test to paste.
        depends_on: What the instance has, and without which the solver was right.
        non_empty: If a list or side is empty, the smallest instance found in which none is.
        weights: The weights that the solver was given, if any.
        file: Where the instance is saved, if it is too large to read.
        only_slow: For a time-out: the solver ended on a smaller case, though slowly.
        solvable_instance: If it has no stable matching, the smallest instance found that has one.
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
    depends_on: tuple[str, ...] = ()
    non_empty: Instance | None = None
    weights: dict[Edge, int] | None = field(default=None, repr=False)
    file: str | None = None
    only_slow: bool = False
    solvable_instance: Instance | None = None
    _pairs: tuple[Edge, ...] = field(default=(), repr=False)
    _sent: Instance | None = field(default=None, repr=False)

    @property
    def right_verdict(self) -> bool | None:
        """What a checker should have said."""
        if self.asked is None:
            return None
        return not any(blocking_pairs(self.instance, self.asked, self.expected.notion))

    @property
    def _right(self) -> Matching | None:
        return self.expected.best if self.expected.matching is None else self.expected.matching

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
            "right_verdict",
            "file",
            "only_slow",
        )
        return {
            "kind": self.kind,
            "instance": (self._sent or self.instance).to_dict(),
            "expected": _listed(self._right),
            "depends_on": list(self.depends_on),
            "non_empty": self.non_empty and self.non_empty.to_dict(),
            "solvable_instance": self.solvable_instance and self.solvable_instance.to_dict(),
            "weights": self.weights and [[*edge, weight] for edge, weight in self.weights.items()],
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
        reply, pairs, right = self.reply or {}, self._shown_pairs(), self._right
        said = json.dumps(reply)[:300] if self.reply is not None else "nothing usable"
        if "matching" in reply and (pairs is not None or reply["matching"] is None):
            said = "no stable matching" if pairs is None else pairs_text(pairs)
        facts = {}
        if self.weights and not self.file:
            facts["Weights"] = ", ".join(f"{pairs_text([e])} {w}" for e, w in self.weights.items())
        answer = "no stable matching" if right is None else pairs_text(right)
        if self.asked is not None:
            facts["It was asked about"] = pairs_text(self.asked)
            answer = json.dumps(self.right_verdict)
            said = json.dumps(reply["stable"])[:300] if "stable" in reply else said
        return facts | {"The solver said": said, "A right answer": answer}

    def _listing(self) -> str:
        """The instance; or for a large one its file, and the agents that matter."""
        instance = self.instance
        if not self.file:
            return str(self._sent or instance).rstrip()
        sizes = (
            counted(len(instance.doctors), "doctor"),
            counted(len(instance.hospitals), "hospital"),
        )
        lines = [f"{sizes[0]} and {sizes[1]}, saved in {self.file}. Among them:"]
        for index, side in enumerate((instance.doctors, instance.hospitals)):
            at_fault = [pair[index] for pair in self._pairs if pair[index] in side]
            longest = sorted(side, key=lambda agent: -len(side[agent]))[:1]
            for agent in dict.fromkeys(at_fault + longest):
                facts = f"lists {len(side[agent]):,}"
                facts += f", {counted(instance.seats(agent), 'seat')}" if index else ""
                places = [
                    (p, side[agent][p])
                    for pair in self._pairs
                    if pair[index] == agent and (p := pair[1 - index]) in side[agent]
                ]
                facts += "".join(f", {p} at rank {rank + 1:,}" for p, rank in places)
                own = shorten(" > ".join(map(" ~ ".join, ties(side[agent]))), 50, placeholder=" …")
                lines.append(f"{('doctor', 'hospital')[index]} {agent} ({facts}): {own}")
        return "\n".join(lines)

    def _other_listings(self) -> dict[str, str]:
        examples = {
            "It also shows with no empty list or side": self.non_empty,
            "It also shows where there is a stable matching": self.solvable_instance,
        }
        listings = {}
        for title, instance in examples.items():
            if instance is not None:
                text = str(instance).rstrip()
                listings[title] = (
                    text if text.count("\n") < 36 else f"{instance!r}, in the JSON report"
                )
        return listings | {"Replay it": self.replay, "Keep it as a test": self.test.rstrip()}

    def _caveats(self) -> Iterator[str]:
        if self.depends_on:
            yield f"It depends on {'; and on '.join(self.depends_on)}."
        if self.deterministic is False:
            yield "The solver is not deterministic: its replies to this instance differ."
        if not self.minimal:
            yield "Shrinking was cut short, so a smaller instance may show the same fault."
        if self.only_slow:
            yield "The solver may be only slow: it ended on a smaller case, after a long time."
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
        listings = {"The instance": self._listing()} | self._other_listings()
        return FaultSection(f"Fault: {self.kind}", self._repr_svg_(), facts, listings)

    def _repr_html_(self) -> str:
        return f"<div>{self._repr_svg_()}<pre>{escape(printable(str(self)))}</pre></div>"

    def __str__(self) -> str:
        size = counted(sum(map(len, self.instance.doctors.values())), "pair")
        lines = [
            f"Fault: {self.kind} ({counted(self.count, 'case')}, first {self.case}; {size})",
            indent(self._listing(), "    "),
            *(f"  {label}: {text}" for label, text in self._comparison().items()),
            indent("\n".join([*self.explanation.splitlines()[:16], *self._caveats()]), "  "),
            *(
                f"  {title}:\n{indent(text, '    ')}"
                for title, text in self._other_listings().items()
            ),
        ]
        return "\n".join(lines)


def _listed(matching: Matching | None) -> list[list[str]] | None:
    return None if matching is None else [list(pair) for pair in sorted(matching)]
