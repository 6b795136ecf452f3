"""All that an audit has learnt so far. An interruption loses none of it."""

from collections import Counter
from dataclasses import dataclass, field, fields
from typing import NamedTuple

from closura.auditing.bugs import Bug
from closura.generating.shrinking.edits import AuditCase

WAITING_SHARE = 0.15
"""The share of the search that may go to known hangs, before their triggers are shunned."""


class Ending(NamedTuple):
    """Why the search ended before its time or its cases ran out, if it did."""

    reason: str | None = None
    interrupted: bool = False
    complete: bool = True
    """False if it left undone what it was to do, so that finding nothing is no pass."""


@dataclass
class Ledger:
    """What is known, where the search stands, and its counts."""

    bugs: list[Bug] = field(default_factory=list)
    slow_at: int | None = None
    """The agents a side of a large case on which the solver was only slow."""
    mixed_from: int | None = None
    """The place from which fixed and generated cases take turns."""

    part: int = 0
    done: int = 0
    """The cases of that part that were tried."""

    outcomes: Counter[str] = field(default_factory=Counter)
    """Cases that were "judged", "skipped", "declined" or "shunned"; or found "only slow"."""
    coverage: Counter[tuple[str, str]] = field(default_factory=Counter)
    """Judged cases, by heading and label."""
    swept: Counter[tuple[tuple[int, int], str]] = field(default_factory=Counter)
    """Judged "classes" and their "labelled" instances, by size."""
    blamed: Counter[int] = field(default_factory=Counter)
    """By the index of the bug."""
    excused: Counter[str] = field(default_factory=Counter)
    """Failures that the known-failures list excuses, by its entry."""
    milliseconds: Counter[str] = field(default_factory=Counter)
    """Those spent "searching", and of those "waiting" in vain."""
    hangs: Counter[tuple[int, int]] = field(default_factory=Counter)
    """By the sides' sizes: how many more cases met a hang than did not."""

    @property
    def tried(self) -> int:
        return self.outcomes.total()

    @property
    def hanging(self) -> list[Bug]:
        """The bugs whose cases cost a wait."""
        return [bug for bug in self.bugs if bug.is_hang]

    @property
    def is_wary(self) -> bool:
        """Whether hangs have had their share of the search."""
        return self.milliseconds["waiting"] > WAITING_SHARE * self.milliseconds["searching"]

    def note_hang(self, case: AuditCase, hung: bool) -> None:
        """Count a case for or against its shape, once any has hung."""
        if hung or self.hangs:
            self.hangs[case.shape] = max(-3, self.hangs[case.shape] + (1 if hung else -1))

    def for_part(self, part: int) -> "Ledger":
        """A worker's ledger: the same knowledge, and no counts."""
        done = self.done if part == self.part else 0
        return Ledger(self.bugs, self.slow_at, self.mixed_from, part, done)

    def absorb(self, later: "Ledger") -> None:
        """Take in a worker's ledger, of the cases that come next."""
        self.part, self.done = later.part, later.done
        for name in (own.name for own in fields(self)):
            if isinstance(counts := getattr(self, name), Counter):
                counts.update(getattr(later, name))
