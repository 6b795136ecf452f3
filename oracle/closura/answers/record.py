"""The best that has been checked so far, kept where a time limit or Ctrl-C cannot lose it."""

from collections.abc import Callable
from dataclasses import replace

from closura.explaining.objectives import Standing, standing_text
from closura.lists.goals import Goals
from closura_spec.certificates import Bounds, Refutation
from closura_spec.invariants import Reduction
from closura_spec.model import Matching
from closura_spec.prices import ceiling


class Record:
    """A stable matching, and a bound on each objective with its refutation."""

    def __init__(
        self,
        reduction: Reduction,
        goals: Goals,
        matching: Matching,
        progress: Callable[[str, float], None] | None,
    ) -> None:
        self.instance, self.goals, self.progress = reduction.instance, goals, progress
        self.matching, self.evidence = matching, Bounds()
        self.bounds: list[tuple[int, Refutation | None]] = [
            (ceiling(reduction, objective), None) for objective in goals.objectives
        ]
        self._report()

    def improve(self, matching: Matching) -> None:
        """Take a better matching."""
        self.matching = matching
        self._report()

    def tighten(self, index: int, bound: int, refutation: Refutation | None) -> None:
        """Take a tighter bound."""
        self.bounds[index] = bound, refutation
        self._report()

    def standings(self) -> tuple[Standing, ...]:
        """Each objective's value and bound, as users count them."""
        value = self.goals.value
        return tuple(
            Standing(o.name, value(o, o.score(self.instance, self.matching)), value(o, bound))
            for o, (bound, _) in zip(self.goals.objectives, self.bounds, strict=True)
        )

    def certified(self) -> Bounds:
        """The evidence for the bounds."""
        refutations = [refutation for _, refutation in self.bounds]
        evidence = Bounds(self.evidence.log or (), self.evidence.offers or ())
        return replace(evidence, refutations=refutations) if any(refutations) else evidence

    def _report(self) -> None:
        if self.progress and (standings := self.standings()):
            done = sum(standing.value == standing.bound for standing in standings)
            self.progress(
                standing_text(standings[min(done, len(standings) - 1)]), done / len(standings)
            )
