"""What `check` returns."""

from dataclasses import dataclass, field
from typing import Any, Literal

from closura.explaining.objectives import Standing
from closura.lists.documents import FORMAT_VERSION
from closura_spec.model import Edge, Matching
from closura_spec.notions import Notion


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
    """

    status: Literal["holds", "wrong", "unknown"]
    notion: Notion = "strong"
    reasons: tuple[str, ...] = ()
    blocking_pairs: tuple[Edge, ...] = ()
    checked: tuple[str, ...] = ()
    best: Matching | None = field(default=None, repr=False)
    objectives: tuple[Standing, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.status == "holds"

    def to_dict(self) -> dict[str, Any]:
        """The document that `closura check --json` prints."""
        compared = {
            "best": None if self.best is None else list(map(list, sorted(self.best))),
            "objectives": [standing._asdict() for standing in self.objectives],
        }
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "notion": self.notion,
            "reasons": list(self.reasons),
            "blocking_pairs": list(map(list, self.blocking_pairs)),
            "checked": list(self.checked),
            **(compared if self.objectives else {}),
        }
