"""The objects that statements speak of, each computed by brute force and at most once."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from closura_spec.enumeration import brute_force
from closura_spec.paper import classes, hardness
from closura_spec.paper.critical import critical_hospitals
from closura_spec.paper.digraph import Digraph
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Hospital, Instance, Matching
from closura_spec.paper.stability import is_stable
from closura_spec.statements.runs import Edges, Run, Stage, every_run


class Market:
    """An instance. What does not depend on S lives in `open`, which instances may share.

    `sample` bounds how many sets R are tried in a market; by default all are.
    """

    def __init__(
        self, instance: Instance, sibling: "Market | None" = None, sample: int | None = None
    ) -> None:
        self.instance, self.sample = instance, sample
        self.memo: dict[object, Any] = {}
        self.open: Market = self
        """The same market with no closable hospital."""
        lists = instance.doctors, instance.hospitals
        if sibling is not None and (sibling.instance.doctors, sibling.instance.hospitals) == lists:
            self.open = sibling.open
        elif instance.closable:
            self.open = Market(Instance(*lists), sample=sample)

    def stage(self, removed: Edges) -> Stage:
        """The stage at which these edges are removed."""
        memo = self.open.memo
        if removed not in memo:
            memo[removed] = Stage(self.open.instance, removed)
        stage: Stage = memo[removed]
        return stage

    @cached_property
    def matchings(self) -> list[Matching]:
        """Every matching."""
        return brute_force.matchings(self.instance) if self.open is self else self.open.matchings

    @cached_property
    def runs(self) -> list[Run]:
        """Every run of Algorithm 2."""
        return list(every_run(self.stage)) if self.open is self else self.open.runs

    @cached_property
    def stable(self) -> list[Matching]:
        """Every stable matching."""
        return [matching for matching in self.matchings if is_stable(self.instance, matching)]

    @cached_property
    def stable_edges(self) -> Edges:
        """The edges that are in some stable matching."""
        return frozenset().union(*self.stable)

    @cached_property
    def is_separated(self) -> bool:
        """(⋆)."""
        return not classes.unseparated_doctors(self.instance)

    @cached_property
    def has_degree_two(self) -> bool:
        """No doctor has more than two edges."""
        return not classes.doctors_above_degree_two(self.instance)


class State:
    """A market with any set R of its edges and any matching μ."""

    def __init__(self, market: Market, stage: Stage, mu: Matching = frozenset()) -> None:
        self.market, self.instance, self.stage, self.mu = market, market.instance, stage, mu
        self.removed, self.chosen = stage.removed, stage.chosen

    @cached_property
    def reduction(self) -> Reduction:
        """The stage's reduction, in the instance that has S."""
        reduction = copy(self.stage.reduction)
        vars(reduction)["instance"] = self.instance
        return reduction

    @cached_property
    def critical(self) -> list[Hospital]:
        """The critical hospitals."""
        return critical_hospitals(self.reduction, self.mu)

    @cached_property
    def digraph(self) -> Digraph:
        """**D**."""
        return Digraph(self.reduction, self.mu)

    @cached_property
    def has_paths(self) -> bool:
        """Every element of V⁺ has a path to V⁻."""
        return not any(self.digraph.stranded())


@dataclass(frozen=True)
class Gadgets:
    """A formula, with all the stable matchings of its market."""

    formula: hardness.Formula
    instance: Instance
    stable: Sequence[Matching]
