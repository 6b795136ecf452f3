"""Telling bugs apart, and steering cases away from those that are known."""

from dataclasses import dataclass, field
from random import Random

from closura.auditing.judging import HANG, Finding
from closura.generating.edits import Case
from closura.generating.scope import Scope
from closura.generating.traits import MEASURES, TRAITS
from closura.instance import Instance
from closura_spec.model import matching_defects

MOST_ALIKE = 4
"""The most bugs with one symptom that are told apart. Of one kind, it is three times as many."""


@dataclass(frozen=True)
class Bug:
    """A symptom and its trigger: the traits, and the least measures, that its cases need."""

    finding: Finding
    traits: tuple[str, ...] = ()
    floors: dict[str, int] = field(default_factory=dict)
    wants_whole: bool = False
    """Whether a case of it with no empty list is still looked for."""

    def may_strike(self, instance: Instance) -> bool:
        """Whether the instance has the trigger."""
        return all(TRAITS[name].holds(instance) for name in self.traits) and all(
            MEASURES[name](instance) >= floor for name, floor in self.floors.items()
        )

    def explains(self, finding: Finding, instance: Instance) -> bool:
        """A crash is known by its place, and anything else by its symptom and trigger."""
        alike = finding.symptom == self.finding.symptom
        return alike and (finding.kind == "crash" or self.may_strike(instance))


@dataclass(frozen=True)
class Known:
    """What an audit has learnt so far."""

    bugs: tuple[Bug, ...] = ()
    slow_at: int | None = None
    """The agents a side of a large case on which the solver was only slow."""

    @property
    def hangs(self) -> list[Bug]:
        """The bugs whose cases cost a wait."""
        return [bug for bug in self.bugs if bug.finding.symptom == HANG]

    def blame(self, finding: Finding, instance: Instance) -> int | None:
        """The index of the bug to which a finding is put down; None if it is a new one."""
        alike = []
        for index, bug in enumerate(self.bugs):
            if bug.explains(finding, instance):
                return index
            if bug.finding.symptom == finding.symptom:
                alike.append(index)
        if len(alike) < MOST_ALIKE:
            alike = [i for i, bug in enumerate(self.bugs) if bug.finding.kind == finding.kind]
            return alike[-1] if len(alike) >= 3 * MOST_ALIKE else None
        return alike[-1]

    def steered(self, case: Case, scope: Scope, rng: Random, wary: bool) -> Case:
        """The case, mostly without the known triggers. If `wary`, always without a hang's."""
        shunned = list(self.bugs) if self.bugs and rng.random() < 0.7 else []
        for bug in shunned + self.hangs * wary:
            if bug.traits and bug.may_strike(case.instance):
                changed = rng.choice(TRAITS[rng.choice(bug.traits)].removers)(case)
                instance = changed.instance
                if scope.admits(instance) and not matching_defects(instance, case.matching or ()):
                    case = changed
        return case
