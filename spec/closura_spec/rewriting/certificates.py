"""The evidence that comes with an answer. It has the checker's steps, and special ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from closura_spec.checker.steps import trees
from closura_spec.checker.steps.offers import Offer
from closura_spec.checker.steps.prices import Prices
from closura_spec.checker.steps.removals import Step
from closura_spec.checker.steps.trees import DratProof
from closura_spec.paper.model import Doctor, Edge, Hospital, Matching

Rivalled = tuple[Literal["dominated", "blocked"], Doctor, Hospital, Doctor]
"""(reason, doctor, hospital, rival). The rival's edge to the hospital would block.

That edge is still there if the reason is "dominated", and already removed if it is "blocked".
"""

Crowded = tuple[Literal["crowded"], Doctor, Sequence[Edge]]
"""(reason, root, tree). The root and the tree's doctors lose all their best remaining edges."""

AnyStep = Rivalled | Crowded | Step
"""The paper's own steps, which hold only in its model, and the checker's."""


@dataclass(frozen=True)
class Critical:
    """Lemma 7: under (⋆), a critical hospital leaves no stable matching."""

    hospital: Hospital


@dataclass(frozen=True)
class Stranded:
    """Lemma 13: a source in V⁺, and all that it reaches in **D**, none of it in V⁻."""

    source: Hospital
    reachable: frozenset[Hospital]


@dataclass(frozen=True)
class Shortage:
    """Hospitals that together need more doctors than they could have."""

    hospitals: frozenset[Hospital]


@dataclass(frozen=True)
class Split:
    """Two cases: the hospital is closed, and the log goes on from there; or it is open."""

    hospital: Hospital
    log: Sequence[AnyStep]


@dataclass(frozen=True)
class AnyRemovals:
    """As the checker's `Removals`, where the log may have the paper's steps."""

    log: Sequence[AnyStep]
    offers: Sequence[Offer]


AnyNode = Split | AnyRemovals | Shortage | trees.Node


@dataclass(frozen=True)
class Cases:
    """A tree in preorder. A split has two cases below it, an ending none, and other nodes one."""

    nodes: Sequence[AnyNode]


Refutation = Critical | Stranded | DratProof | Shortage | Cases | Prices


@dataclass(frozen=True)
class Bounds:
    """Further removals, from each side, and why no stable matching beats each objective's bound.

    A bound speaks of those that do as well as the answer in the objectives before it. It needs
    no refutation where `ceiling` gives it.
    """

    log: Sequence[AnyStep] = ()
    offers: Sequence[Offer] = ()
    refutations: Sequence[Refutation | None] = ()


@dataclass(frozen=True)
class Support:
    """The evidence for one further assertion: a refutation, and solutions that bear witness."""

    refutation: Refutation | None = None
    matchings: Sequence[Matching] = ()


@dataclass(frozen=True)
class Certificate:
    """A log of removals; Algorithm 2's μ, in the paper's model; and for "none", the last step."""

    log: Sequence[AnyStep] = ()
    mu: Matching | None = None
    refutation: Refutation | None = None
    bounds: Bounds = Bounds()
    supports: Mapping[str, Support] = field(default_factory=dict)
    """By topic: "complete", "core", "cost", "doctor-optimal", "no-doctor-optimal" and so on."""
