"""Which instances a solver accepts."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal, Self, get_args

from closura.answers.solving.solve import solve
from closura.errors import InputError, require_one_of
from closura.instance import public
from closura_spec.extension.notions import Notion
from closura_spec.paper.classes import doctors_above_degree_two, has_any_ties, unseparated_doctors
from closura_spec.paper.envy import is_house_market
from closura_spec.paper.model import Instance

Problem = Literal[
    "general", "separated", "degree-two", "no-closures", "envy-free", "envy-free-complete", "strict"
]

LARGEST_SIZE = 100_000
"""In agents a side."""

USUAL_SIZE = 60
"""Above this many agents a side, a case counts as large."""

ORACLE_SECONDS = 2
"""The problem is NP-complete. A case that takes the oracle longer is skipped, and counted."""


@dataclass(frozen=True, kw_only=True)
class Scope:
    """A class of instances, and the notion of stability that they are aimed at.

    Each field is an argument of the public functions and a flag of the commands, with this help.
    """

    problem: Annotated[Problem, "The class of instances."] = "general"
    notion: Annotated[Notion, "The notion of stability."] = "strong"
    capacities: Annotated[bool, "Give hospitals any number of seats."] = False
    groups: Annotated[bool, "Let hospitals share seats."] = False
    complete: Annotated[bool, "Only complete lists."] = False
    equal_sides: Annotated[bool, "Only as many doctors as hospitals."] = False
    non_empty: Annotated[bool, "No empty lists or sides."] = False
    solvable: Annotated[bool, "Only instances that have a stable matching."] = False
    max_size: Annotated[int, "The most agents a side."] = USUAL_SIZE

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """The scope that a call's arguments describe. None stands for an option's default."""
        given = {option.name: arguments.get(option.name) for option in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value is not None})

    def settings(self) -> dict[str, Any]:
        """The options that are not at their default."""
        values = vars(self)
        return {o.name: values[o.name] for o in fields(self) if values[o.name] != o.default}

    def __post_init__(self) -> None:
        require_one_of("problem", self.problem, get_args(Problem))
        require_one_of("notion", self.notion, get_args(Notion))
        if not 1 <= self.max_size <= LARGEST_SIZE:
            raise InputError(f"the size must be from 1 to {LARGEST_SIZE:,} agents a side")
        if self.is_housing and (self.capacities or self.groups or self.notion != "strong"):
            raise InputError(
                f"the problem {self.problem} has no capacities, groups or other notion"
            )

    @property
    def has_closures(self) -> bool:
        """Whether a hospital may be closable."""
        return self.problem not in ("no-closures", "strict")

    @property
    def is_housing(self) -> bool:
        """Whether the instances are house allocations."""
        return self.problem.startswith("envy-free")

    def objection(self, instance: Instance) -> str | None:
        """Why the instance is outside the class, whatever its size; None if it is inside."""
        doctors, hospitals = instance.doctors, instance.hospitals
        if instance.closable and not self.has_closures:
            return "it has a closable hospital"
        if instance.capacities and not self.capacities:
            return "it has a capacity other than 1"
        if instance.groups and not self.groups:
            return "it has groups"
        if self.equal_sides and len(doctors) != len(hospitals):
            return "its sides differ in size"
        if self.complete and any(len(ranks) < len(hospitals) for ranks in doctors.values()):
            return "a list is incomplete"
        if self.problem == "separated" and (offending := unseparated_doctors(instance)):
            return f"doctor {offending[0]} breaks (⋆)"
        if self.problem == "degree-two" and (offending := doctors_above_degree_two(instance)):
            return f"doctor {offending[0]} lists more than two hospitals"
        if self.is_housing and not is_house_market(instance):
            return "it is not a house allocation"
        if self.problem == "strict" and has_any_ties(instance):
            return "it has a tie"
        if self.non_empty and is_degenerate(instance):
            return "it has an empty list or side"
        if self.solvable and not self._is_solvable(instance):
            return "it is not known to have a stable matching"
        return None

    def _is_solvable(self, instance: Instance) -> bool:
        answer = solve(public(instance), notion=self.notion, timeout=ORACLE_SECONDS)
        return bool(answer.envy_free) if self.is_housing else answer.status == "stable"

    def admits(self, instance: Instance) -> bool:
        """Whether the instance is in the class, and not too large."""
        return size_of(instance) <= self.max_size and self.objection(instance) is None


def is_degenerate(instance: Instance) -> bool:
    """Whether a list or a side is empty."""
    return not all(side and all(side.values()) for side in (instance.doctors, instance.hospitals))


def size_of(instance: Instance) -> int:
    """The agents of the larger side."""
    return max(len(instance.doctors), len(instance.hospitals))
