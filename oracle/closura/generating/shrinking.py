"""Shrinking a failing case until no single part of it can go."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, combinations, product
from random import Random

from closura.generating import edits
from closura.generating.edits import Case, Edit
from closura_impl.deadline import Deadline, OutOfTime
from closura_spec.model import matching_defects

SMALL = 24
"""Up to this many pairs, edits are also tried two at a time."""

ORDERS = 6
"""In how many other orders of its agents a smaller case is tried."""

MASK = 300
"""Up to this many parts, Hypothesis chooses which to keep."""


class Shrinker:
    """Holds the least case so far that `fails`, so that an interruption loses nothing."""

    def __init__(self, case: Case, fails: Callable[[Case], bool], deadline: Deadline) -> None:
        self.best, self.minimal = case, False
        self._fails, self._deadline = fails, deadline
        self._known = {_key(case): True}

    def shrink(self) -> Case:
        """Shrink with Hypothesis, and then edit by edit. `minimal` says if that was finished."""
        with suppress(OutOfTime):
            self._with_hypothesis(edits.agent_removals(self.best))
            self._with_hypothesis(edits.part_removals(self.best))
            self.descend()
        return self.best

    def descend(self) -> Case:
        """Shrink edit by edit alone."""
        while True:
            self._single_edits()
            self.minimal = True
            if self.best.weight[0] <= SMALL and self._improve(self._escapes()):
                continue
            plain = edits.plainly_named(self.best)
            if _key(plain) == _key(self.best) or not self._holds_fault(plain):
                return self.best
            self.best, self.minimal = plain, False

    def _holds_fault(self, case: Case) -> bool:
        if (key := _key(case)) not in self._known:
            self._deadline.tick()
            valid = not matching_defects(case.instance, case.matching or ())
            self._known[key] = valid and self._fails(case)
        return self._known[key]

    def _improve(self, candidates: Iterable[Case]) -> bool:
        weight = self.best.weight
        for case in candidates:
            if case.weight < weight and self._holds_fault(case):
                self.best, self.minimal = case, False
                return True
        return False

    def _with_hypothesis(self, options: list[Edit]) -> None:
        """Each byte of a mask keeps one part, so Hypothesis's simplest mask is the empty case."""
        from hypothesis import HealthCheck, Phase, find, settings
        from hypothesis import strategies as st
        from hypothesis.errors import NoSuchExample

        start = self.best

        def fails(mask: bytes) -> bool:
            case = edits.edited(
                start, (e for e, kept in zip(options, mask, strict=True) if not kept)
            )
            with suppress(OutOfTime):  # the next stage raises it again, outside Hypothesis
                self._improve([case])
            return self._known.get(_key(case), False)

        if 0 < len(options) <= MASK:
            quiet = settings(
                max_examples=40,
                database=None,
                deadline=None,
                phases=[Phase.generate, Phase.shrink],
                suppress_health_check=list(HealthCheck),
            )
            masks = st.binary(min_size=len(options), max_size=len(options))
            with suppress(NoSuchExample):
                find(masks, fails, settings=quiet, random=Random(0))

    def _single_edits(self) -> None:
        """Apply edits in ever smaller batches, until not one of them keeps the fault."""
        batch = max(1, self.best.weight[0] // 2)
        while True:
            before = self.best
            for options in edits.agent_removals, edits.part_removals:
                start = 0
                while chosen := options(self.best)[start : start + batch]:
                    if not self._improve([edits.edited(self.best, chosen)]):
                        start += batch
            if batch == 1 and self.best is before:
                return
            batch = max(1, batch // 2)
            if len(self.best.instance.doctors) == len(self.best.instance.hospitals):
                self._remove_couples()

    def _remove_couples(self) -> None:
        """Remove a doctor and a hospital together, which keeps equal sides equal."""
        instance = self.best.instance
        for doctor, hospital in zip(instance.doctors, instance.hospitals, strict=True):
            couple = [("doctor", doctor, ""), ("hospital", "", hospital)]
            self._improve([edits.edited(self.best, couple)])

    def _escapes(self) -> Iterator[Case]:
        """Larger moves, out of a case where no single edit helps."""
        case = self.best
        agents, parts = edits.agent_removals(case), edits.part_removals(case)
        removals = agents + [edit for edit in parts if edit[0] == "pair"]
        others = [edit for edit in parts if edit[0] != "pair"]
        doubles = chain(combinations(removals, 2), product(removals, others))
        singles = [*edits.contractions(case), *(edits.edited(case, [edit]) for edit in removals)]
        yield from singles
        rng = Random(0)
        for _ in range(ORDERS):  # a fault often shows only when the agents come in some order
            yield from (edits.reordered(single, rng) for single in singles)
        yield from (edits.edited(case, two) for two in doubles)


def _key(case: Case) -> tuple[Case, str]:
    """Instances are equal in any order, but a solver may not treat them alike."""
    return case, str(case.instance)
