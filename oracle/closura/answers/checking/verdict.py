"""What `check` returns."""

from dataclasses import dataclass, field
from typing import Any, Literal

from closura.explaining.objectives import Standing
from closura.lists.documents import FORMAT_VERSION
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Edge, Matching


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `check` found. It is true only if the answer holds.

    Attributes:
        status: "holds", "wrong", or "unknown" if that was not settled.
        notion: The notion of stability under which the answer was judged.
        reasons: Sentences that say why.
        blocking_pairs: Every pair that blocks the matching.
        checked: What was verified.
        best: With an objective, a better stable matching, if one was found.
        objectives: The value of the best known matching by each objective, and its bound.
        forced: The verdict speaks only of the matchings that use these pairs of the answer's.
        forbidden: And that avoid these.
        unchecked: The answer's keys that the verdict says nothing about.
    """

    status: Literal["holds", "wrong", "unknown"]
    notion: Notion = "strong"
    reasons: tuple[str, ...] = ()
    blocking_pairs: tuple[Edge, ...] = ()
    checked: tuple[str, ...] = ()
    best: Matching | None = field(default=None, repr=False)
    objectives: tuple[Standing, ...] = field(default=(), repr=False)
    forced: frozenset[Edge] = field(default=frozenset(), repr=False)
    forbidden: frozenset[Edge] = field(default=frozenset(), repr=False)
    unchecked: tuple[str, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.status == "holds"

    def to_dict(self) -> dict[str, Any]:
        """The document that `closura check --json` prints."""
        compared = {
            "best": None if self.best is None else list(map(list, sorted(self.best))),
            "objectives": [standing.to_dict() for standing in self.objectives],
        }
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "notion": self.notion,
            "reasons": list(self.reasons),
            "blocking_pairs": list(map(list, self.blocking_pairs)),
            "checked": list(self.checked),
            "forced": list(map(list, sorted(self.forced))),
            "forbidden": list(map(list, sorted(self.forbidden))),
            "unchecked": list(self.unchecked),
            **(compared if self.objectives else {}),
        }
