"""Shrinking a failing case until no single part of it can go."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from random import Random

from closura.generating.shrinking import edits, moves
from closura.generating.shrinking.edits import AuditCase, Edit
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_spec.paper.model import Matching, matching_defects

LARGE = 30
"""Above this many pairs, whole batches are cut away first. Hypothesis is slow on large cases."""

SMALL = 24
"""Up to this many pairs, a case that no single edit shrinks is searched further."""

WALK = 16
"""A walk from a case with n pairs takes this many times n² steps."""

MASK = 300
"""Up to this many parts, Hypothesis chooses which to keep."""


class Shrinker:
    """Holds the least case so far that `fails`, so that an interruption loses nothing."""

    def __init__(
        self,
        case: AuditCase,
        fails: Callable[[AuditCase], bool],
        deadline: Deadline,
        tidy: bool = False,
    ) -> None:
        """With `tidy`, an agent goes with its last pair."""
        self._tidy = edits.tidied if tidy else lambda case: case
        self.best, self.minimal = case, False
        self._fails, self._deadline = fails, deadline
        self._known = {_key(case): True}

    def shrink(self, stable: Matching, walk: bool = True) -> AuditCase:
        """Shrink with Hypothesis, and then edit by edit. `minimal` says if that was finished.

        `stable` is a stable matching of the case, or is empty. It only guides the search.
        """
        with suppress(OutOfTime):
            self._halve(stable)
            if len(self.best.instance.capacities) < 4:
                self._sweep(edits.seat_removals, 1)
            self._cut_down(stable)
            self._with_hypothesis(edits.agent_removals(self.best))
            self._with_hypothesis(edits.part_removals(self.best))
            self.descend(walk)
        return self.best

    def descend(self, walk: bool = True) -> AuditCase:
        """Shrink edit by edit alone."""
        while True:
            self._single_edits()
            self.minimal = True
            plain = edits.plainly_named(self.best)
            if _key(plain) != _key(self.best) and self._holds_fault(plain):
                self.best, self.minimal = plain, False
            elif not walk or self.best.weight[0] > SMALL or not self._improve(self._walk()):
                return self.best

    def _holds_fault(self, case: AuditCase) -> bool:
        if (key := _key(case)) not in self._known:
            self._deadline.tick()
            valid = not case.matching or not matching_defects(case.market, case.matching)
            self._known[key] = valid and self._fails(case)
        return self._known[key]

    def _improve(self, candidates: Iterable[AuditCase]) -> bool:
        weight = self.best.weight
        for case in map(self._tidy, candidates):
            if case.weight < weight and self._holds_fault(case):
                self.best, self.minimal = case, False
                return True
        return False

    def _sweep(self, options: Callable[[AuditCase], list[Edit]], batch: int) -> None:
        """Try each batch of these edits in turn."""
        start = 0
        while chosen := options(self.best)[start : start + batch]:
            if not self._improve([edits.edited(self.best, chosen)]):
                start += batch

    def _halve(self, stable: Matching) -> None:
        """Cut a large case at either end, by halves and then by less, so that chains stay whole.

        A hospital takes its doctors in the stable matching with it.
        """
        share = 2
        while self.best.weight[0] > MASK and (count := self.best.weight[1] // share):
            agents = _end_to_end(self.best)
            ends = (
                [*end, *(("agents", d, h) for d, h in stable if ("agents", "", h) in end)]
                for end in map(dict.fromkeys, (agents[-count:], agents[:count]))
            )
            if not self._improve(edits.edited(self.best, end) for end in ends):
                share *= 2

    def _cut_down(self, stable: Matching) -> None:
        """Remove large shares of a large case, first in the ways that keep a matching stable."""

        def couples(case: AuditCase) -> list[Edit]:
            return [("agents", d, h) for d, h in case.instance.edges() if (d, h) in stable]

        def other_pairs(case: AuditCase) -> list[Edit]:
            return [edit for edit in edits.pair_removals(case) if edit[1:] not in stable]

        for pieces in 2, 4, 8, 8, 16, 16, 32, 32:
            for options in couples, other_pairs, edits.agent_removals:
                if self.best.weight[0] > LARGE:
                    self._sweep(options, max(1, len(options(self.best)) // pieces))

    def _with_hypothesis(self, options: list[Edit]) -> None:
        """Each byte of a mask keeps one part, so Hypothesis's simplest mask is the empty case."""
        from hypothesis import strategies as st  # Hypothesis is slow to import

        from closura.generating.shrinking.hypothesis_search import least

        self._deadline.tick()
        start = self.best

        def fails(mask: bytes) -> bool:
            gone = (e for e, kept in zip(options, mask, strict=True) if not kept)
            case = self._tidy(edits.edited(start, gone))
            with suppress(OutOfTime):  # the next stage raises it again, outside Hypothesis
                self._improve([case])
            return self._known.get(_key(case), False)

        if 0 < len(options) <= MASK:
            least(st.binary(min_size=len(options), max_size=len(options)), fails, 40, seed=0)

    def _single_edits(self) -> None:
        """Apply edits in ever smaller batches, until not one of them keeps the fault."""
        batch = max(1, self.best.weight[0] // 2)
        while True:
            before = self.best
            for options in edits.agent_removals, edits.part_removals:
                self._sweep(options, batch)
            if batch == 1 and self.best is before:
                return
            batch = max(1, batch // 2)
            if len(self.best.instance.doctors) == len(self.best.instance.hospitals):
                self._remove_couples()

    def _remove_couples(self) -> None:
        """Remove a doctor and a hospital together, which keeps equal sides equal."""
        instance = self.best.instance
        for doctor, hospital in zip(instance.doctors, instance.hospitals, strict=True):
            self._improve([edits.edited(self.best, [("agents", doctor, hospital)])])

    def _walk(self) -> Iterator[AuditCase]:
        """Wander among the cases with the fault, away from one where no single edit helps."""
        here, rng = self.best, Random(0)
        for _ in range(WALK * here.weight[0] ** 2):
            step = self._tidy(moves.varied(here, rng))
            if self._holds_fault(step):
                yield (here := step)


def _key(case: AuditCase) -> tuple[AuditCase, str]:
    """Instances are equal in any order, but a solver may not treat them alike."""
    sides = case.instance.doctors, case.instance.hospitals
    return case, repr([[(agent, *own) for agent, own in side.items()] for side in sides])


def _end_to_end(case: AuditCase) -> list[Edit]:
    """Each agent's removal, in the order of a search that begins at a far end of the market."""
    doctors, hospitals = case.instance.doctors, case.instance.hospitals
    order = edits.agent_removals(case)
    for _ in range(2):
        seen: dict[Edit, None] = {}
        for root in reversed(order):
            waiting = [root]
            for agent in waiting:
                if agent not in seen:
                    seen[agent], (_, d, h) = None, agent
                    waiting += [("agents", "", x) for x in doctors.get(d, ())]
                    waiting += [("agents", x, "") for x in hospitals.get(h, ())]
        order = list(seen)
    return order
