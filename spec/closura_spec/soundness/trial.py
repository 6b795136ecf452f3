"""A trial: evidence that the checker's code has accepted, in the words of a rule."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import ceil
from random import Random
from typing import Any, TypeVar

from closura_spec.checker import Refused
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.trees import Node, cases_below
from closura_spec.extension.changes import without
from closura_spec.extension.demands import NO_DEMANDS, Demands
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Edge, Instance, Matching
from closura_spec.prover.logic import Relation
from closura_spec.prover.universes import Given, Set
from closura_spec.soundness.rule import Rule
from closura_spec.soundness.setting import Setting
from closura_spec.symbolic.notions import Values

T = TypeVar("T")


@dataclass(frozen=True)
class Situation:
    """A case, with all its market's stable matchings.

    With an `rng`, so many `draws` are made among the candidates for a step. Without, all are tried.
    """

    case: Case
    stable: Sequence[Matching]
    rng: Random | None = None
    draws: int = 0

    @property
    def notion(self) -> Notion:
        return self.case.notion

    @cached_property
    def instance(self) -> Instance:
        return self.case.instance

    @cached_property
    def doctors(self) -> list[str]:
        return list(self.instance.doctors)

    @cached_property
    def hospitals(self) -> list[str]:
        return list(self.instance.hospitals)

    @cached_property
    def edges(self) -> list[Edge]:
        return list(self.instance.edges())

    @cached_property
    def left(self) -> frozenset[Edge]:
        return pairs_left(self.case.reduction)

    @cached_property
    def setting(self) -> Setting:
        """The same, as the rules see it."""
        return Setting.of(
            self.instance,
            weak=lambda: self.notion == "weak",
            super=lambda: self.notion == "super",
            R=self.of_pairs(set(self.edges) - self.left),
            placed=self.of_doctors(self.case.placed),
        )

    def is_same_market(self, after: Reduction) -> bool:
        """Whether at most S has changed, and the lists, which keep their order and their ranks."""
        old, left = self.instance, pairs_left(after)
        lists = {
            d: [(h, k) for h, k in own.items() if (d, h) in left] for d, own in old.doctors.items()
        }
        return (
            (after.instance is old or _but_for_closures(after.instance) == _but_for_closures(old))
            and {doctor: list(own.items()) for doctor, own in after.remaining.items()} == lists
            and left <= self.left
            and (not after.removed or set(after.removed) == set(self.edges) - left)
        )

    def below(self, node: Node, demands: Demands = NO_DEMANDS) -> list[Case] | None:
        """The cases that the checker's code goes on from, or None if it refuses the node."""
        return accepted(cases_below, replace(self.case, demands=demands), node)

    def candidates(self, *options: Sequence[Any], share: float = 1) -> Iterable[tuple[Any, ...]]:
        """One of each list, in every way or at random. A repeated option is drawn more often.

        Evidence that is seldom refused needs only a `share` of the draws.
        """
        if self.rng is None or not all(options):
            return product(*map(dict.fromkeys, options))
        draws = range(ceil(share * self.draws))
        return dict.fromkeys(tuple(map(self.rng.choice, options)) for _ in draws)

    # A rule knows agents by their numbers, and a quota by that of its first hospital.

    def of_pairs(self, pairs: Collection[Edge]) -> Relation:
        ds, hs = self.doctors, self.hospitals
        return lambda d, h: (ds[d], hs[h]) in pairs

    def of_doctors(self, doctors: Collection[str]) -> Relation:
        return lambda d: self.doctors[d] in doctors

    def of_hospitals(self, hospitals: Collection[str]) -> Relation:
        return lambda h: self.hospitals[h] in hospitals

    def of_quotas(self, by_hospital: Mapping[str, int]) -> Callable[[int], int]:
        """A number for the quotas of some hospitals, and 0 for the others."""
        by_head = {self.instance.head(h): number for h, number in by_hospital.items()}
        heads = [self.instance.head(h) for h in self.hospitals]
        return lambda q: by_head.get(heads[q], 0) if heads.index(heads[q]) == q else 0

    def set_of(self, pairs: Collection[Edge]) -> Set:
        s = self.setting
        return s.u.set(s.D, s.H, self.of_pairs(pairs))


@dataclass(frozen=True)
class Trial:
    """The `evidence` as the checker took it, and the `values` of a rule's unknowns."""

    situation: Situation
    evidence: object
    values: Values
    outcomes: Sequence[Case] = ()
    """What the checker goes on from. Only what the rule's unknowns name may have changed."""
    demands: Demands = NO_DEMANDS

    @property
    def instance(self) -> Instance:
        return self.situation.instance

    def read_by(self, rule: type[Rule]) -> Rule:
        return rule(self.situation.setting, Given(self.values))

    def verdicts(self, kind: type[Rule]) -> Iterator[bool]:
        """Whether each condition is met, and the conclusion true of each matching of the case."""
        rule, at = self.read_by(kind), self.situation
        yield from rule.conditions().values()
        for case in self.outcomes:
            yield at.is_same_market(case.reduction)
            yield case.notion == at.notion and case.demands == self.demands
            yield "opened" in self.values or case.instance.closable == at.instance.closable
            yield "seated" in self.values or case.placed == at.case.placed
        for sigma in at.stable:
            if sigma <= at.left and at.case.placed <= dict(sigma).keys():
                yield rule.conclusion(at.set_of(sigma))


def _but_for_closures(instance: Instance) -> tuple[object, ...]:
    return instance.doctors, instance.hospitals, instance.capacities, instance.groups


def pairs_left(reduction: Reduction) -> frozenset[Edge]:
    """E ∖ R."""
    return frozenset((d, h) for d, own in reduction.remaining.items() for h in own)


def accepted(check: Callable[..., T], *arguments: Any) -> T | None:
    """What a check returns, or None if it refuses."""
    try:
        return check(*arguments)
    except Refused:
        return None


def passes(check: Callable[..., object], *arguments: Any) -> bool:
    """Whether a check accepts."""
    return accepted(lambda: [check(*arguments)]) is not None


def sequences(items: Sequence[T], longest: int) -> list[tuple[T, ...]]:
    """Every sequence up to a length, with repeats."""
    return [own for length in range(longest + 1) for own in product(items, repeat=length)]


def case_without(
    instance: Instance, removed: Iterable[Edge], notion: Notion, placed: frozenset[str]
) -> Case:
    """A case that has removed any pairs, for whatever reason."""
    return Case(instance, without(instance, removed).remaining, notion, placed=placed)
