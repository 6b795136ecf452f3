"""What can be asked of a market, and what an answer can assert in reply.

Each assertion is one sentence about a question. In it, a *solution* is a matching that is stable
under the question's notion and meets its demands.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from closura_spec.extension.demands import NO_DEMANDS, Demands, Side
from closura_spec.extension.notions import Notion
from closura_spec.extension.objectives import Objective
from closura_spec.paper.model import Edge, Instance, Matching
from closura_spec.rewriting.certificates import Certificate


@dataclass(frozen=True)
class Question:
    """Which matchings count, and which of them are better. Objectives are in order of priority."""

    notion: Notion = "strong"
    demands: Demands = NO_DEMANDS
    objectives: tuple[Objective, ...] = ()
    cost: Callable[[Matching], Fraction] | None = None
    """The user's own last objective. The least is best."""


@dataclass(frozen=True)
class Stable:
    """These pairs are a solution, and none of them is among the `avoided`."""

    pairs: Collection[Edge]
    avoided: frozenset[Edge] = frozenset()


@dataclass(frozen=True)
class Unsolvable:
    """There is no solution."""


@dataclass(frozen=True)
class Listing:
    """These are solutions, each given once. If the list is complete, there is no other."""

    matchings: Sequence[Matching]
    is_complete: bool


@dataclass(frozen=True)
class Figure:
    """A number from `low` to `high`. The two differ only if it was rounded to a float."""

    low: Fraction
    high: Fraction


@dataclass(frozen=True)
class Scores:
    """This solution has these values by the objectives, and no solution beats the bounds.

    A bound speaks of the solutions that do as well as this one in the objectives before it.
    If `is_optimal`, each bound is the value itself.
    """

    matching: Matching
    values: Sequence[Figure]
    bounds: Sequence[Figure]
    is_optimal: bool


@dataclass(frozen=True)
class Optimal:
    """No solution is better than this one by the objectives.

    With a `share` below 1, and one objective: it has at least that share of the best score.
    """

    matching: Matching
    share: Fraction = Fraction(1)


@dataclass(frozen=True)
class Costs:
    """This solution has this cost, if one is given.

    If `is_least`, none that does as well by the objectives costs less.
    """

    matching: Matching
    value: Figure | None
    is_least: bool


@dataclass(frozen=True)
class Largest:
    """No solution has more pairs than this one."""

    matching: Matching


@dataclass(frozen=True)
class SideOptimal:
    """No agent of the side does better in any solution than in this one."""

    side: Side
    matching: Matching


@dataclass(frozen=True)
class NoSideOptimum:
    """There are solutions, and none of them is `SideOptimal`."""

    side: Side


@dataclass(frozen=True)
class EnvyFree:
    """This solution places every doctor, and none prefers another's place."""

    matching: Matching


@dataclass(frozen=True)
class NoEnvyFree:
    """The instance stands for a house allocation problem that has no envy-free allocation."""


@dataclass(frozen=True)
class Removed:
    """These are the pairs that the certificate's log removes, so no stable matching has one."""

    pairs: frozenset[Edge]


@dataclass(frozen=True)
class Core:
    """This is a part of the instance, and a pair of it blocks each matching that meets the demands.

    So neither the whole nor the part has a solution.
    """

    part: Instance


Assertion = (
    Stable
    | Unsolvable
    | Listing
    | Scores
    | Optimal
    | Costs
    | Largest
    | SideOptimal
    | NoSideOptimum
    | EnvyFree
    | NoEnvyFree
    | Removed
    | Core
)


@dataclass(frozen=True)
class Brief:
    """Assertions, the evidence for them, and stable matchings that may speak against them."""

    assertions: Sequence[Assertion] = ()
    certificate: Certificate = field(default_factory=Certificate)
    rivals: Sequence[Matching] = ()
