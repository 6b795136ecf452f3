"""Step 4: tell bugs apart, by their symptoms and by what their cases need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from closura.auditing.judging.replies import HANG, Finding
from closura.generating.scope import USUAL_SIZE, is_degenerate, size_of
from closura.generating.shrinking.edits import AuditCase
from closura.generating.shrinking.traits import MEASURES, TRAITS
from closura_spec.paper.model import Matching

MOST_ALIKE = 4
"""The most bugs with one symptom that are told apart. Of one kind, it is three times as many."""


@dataclass(frozen=True)
class Sighting:
    """A case on which the solver went wrong."""

    name: str
    case: AuditCase
    reply: dict[str, Any] | None
    finding: Finding
    right: Matching | None
    """The oracle's own stable matching, if there is one."""


Quality = Literal["whole", "solvable"]

QUALITIES: dict[Quality, Callable[[Sighting], bool]] = {
    "whole": lambda sighting: not is_degenerate(sighting.case.sent),
    "solvable": lambda sighting: sighting.right is not None,
}
"""A maintainer may wave away a case that lacks one of these, so an example with it is given too."""


@dataclass
class Bug:
    """A symptom and its trigger, with the least sightings so far."""

    first: Sighting
    least: Sighting
    examples: dict[Quality, Sighting] = field(default_factory=dict)
    """The least sighting with each quality."""
    needs: list[str] = field(default_factory=list)
    """The traits without which the solver is right."""
    floors: dict[str, int] = field(default_factory=dict)
    """If its case stays large in some measures, half of each."""
    minimal: bool = False
    needs_order: bool = False
    only_slow: bool = False
    deterministic: bool | None = None

    @property
    def is_hang(self) -> bool:
        return self.first.finding.symptom == HANG

    @property
    def typical(self) -> AuditCase:
        """The case from which its trigger is read."""
        return self.examples.get("whole", self.least).case

    def keep(self, sighting: Sighting) -> None:
        """Keep a sighting as an example, of each quality in which it is the least."""
        for quality, holds in QUALITIES.items():
            known = self.examples.get(quality, sighting)
            if holds(sighting) and sighting.case.weight <= known.case.weight:
                self.examples[quality] = sighting

    def find_floors(self) -> None:
        sizes = {name: measure(self.typical.instance) for name, measure in MEASURES.items()}
        self.floors = {name: size // 2 for name, size in sizes.items() if size > 24}

    def may_strike(self, case: AuditCase) -> bool:
        """Whether the case has the trigger."""
        has_traits = all(TRAITS[name].holds(case.sent) for name in self.needs)
        return has_traits and all(
            MEASURES[name](case.instance) >= floor for name, floor in self.floors.items()
        )

    def explains(self, finding: Finding, case: AuditCase) -> bool:
        """A crash is known by its place, and anything else by its symptom and trigger."""
        alike = finding.symptom == self.first.finding.symptom
        return alike and (finding.kind == "crash" or self.may_strike(case))

    def lacks(self, sighting: Sighting) -> Quality | None:
        """A quality of this later sighting, of which the bug has no example yet."""
        wanted: list[Quality] = [] if self.is_hang else ["solvable"]
        if sighting.finding.kind == "crash":  # to any other bug, an empty list is a trigger
            wanted.insert(0, "whole")
        return next((q for q in wanted if q not in self.examples and QUALITIES[q](sighting)), None)


def blame(bugs: Sequence[Bug], finding: Finding, case: AuditCase) -> int | None:
    """The index of the bug to which a finding is put down; None if it is a new one."""
    alike = []
    for index, bug in enumerate(bugs):
        if bug.explains(finding, case):
            return index
        if bug.first.finding.symptom == finding.symptom:
            alike.append(index)
    if len(alike) < MOST_ALIKE:
        alike = [i for i, bug in enumerate(bugs) if bug.first.finding.kind == finding.kind]
        return alike[-1] if len(alike) >= 3 * MOST_ALIKE else None
    return alike[-1]


def merged(bugs: Sequence[Bug], counts: Sequence[int]) -> list[tuple[Bug, int]]:
    """The bugs that stay apart once each is held against the earlier ones, with their cases."""
    kept: list[tuple[Bug, int]] = []
    for bug, count in zip(bugs, counts, strict=True):
        for place, (earlier, earlier_count) in enumerate(kept):
            if _are_one(earlier, bug):
                kept[place] = _as_one(earlier, bug), earlier_count + count
                break
        else:
            kept.append((bug, count))
    if len(kept) == len(bugs):
        return kept
    return merged([bug for bug, _ in kept], [count for _, count in kept])  # a trigger has shrunk


def _are_one(earlier: Bug, later: Bug) -> bool:
    """The later bug's cases lack the earlier one's trigger. Is it the trigger that was wrong?

    It is if the two triggers have a part in common, or if one of them also holds of the other's
    case. A much larger case, though, may have its size for a trigger.
    """
    if earlier.first.finding.symptom != later.first.finding.symptom:
        return False
    ours, theirs = size_of(later.least.case.instance), size_of(earlier.least.case.instance)
    if ours > USUAL_SIZE or theirs > USUAL_SIZE:
        return abs(ours - theirs) <= 1
    if set(earlier.needs) & set(later.needs):
        return True
    is_alike_in_size = ours <= theirs + 2 or not later.minimal
    overlap = later.may_strike(earlier.typical) or earlier.may_strike(later.typical)
    return is_alike_in_size and overlap


def _as_one(earlier: Bug, later: Bug) -> Bug:
    """The smaller of the two, with only that part of its trigger which the other's case has too."""
    smaller, other = sorted((earlier, later), key=lambda bug: bug.least.case.weight)
    needs = [name for name in smaller.needs if TRAITS[name].holds(other.typical.sent)]
    bug = replace(smaller, first=earlier.first, examples=dict(smaller.examples), needs=needs)
    for sighting in other.examples.values():
        bug.keep(sighting)
    return bug
