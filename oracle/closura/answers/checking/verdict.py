"""What `check` returns."""

import json
from dataclasses import dataclass, field
from typing import Any, Literal

from closura.errors import InputError
from closura.explaining.objectives import Standing
from closura.formats.answers.proofs import write_proof
from closura.formats.files.storage import PathLike, write_atomically
from closura.lists.documents import FORMAT_VERSION
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Edge, Matching
from closura_spec.rewriting.rulings import Ruling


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
    _rulings: tuple[Ruling, ...] = field(default=(), repr=False, compare=False)
    _has_cost: bool = field(default=False, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.status == "holds"

    def save_proof(self, path: PathLike) -> None:
        """Write the claims with all their evidence, for `python -m closura_spec.checker`.

        Raises:
            InputError: If the verdict does not hold.
        """
        if not self or not self._rulings:
            raise InputError(f"{path} is not written, as only a verdict that holds has a proof")
        write_atomically(path, json.dumps(write_proof(self._rulings, self._has_cost)) + "\n")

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
