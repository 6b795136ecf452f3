"""The parts of a tree of cases: the ground that it starts from, and branches with the evidence."""

from dataclasses import dataclass, field
from math import inf

from closura_impl.bipartite.shortage import Seats
from closura_spec.checker.steps.prices import Prices
from closura_spec.checker.steps.trees import Closure, Removals
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Matching
from closura_spec.rewriting.certificates import AnyNode, Cases, Refutation, Shortage, Split


@dataclass(frozen=True)
class Ground:
    """Where a tree starts."""

    reduction: Reduction
    notion: Notion
    is_narrowed: bool = False
    """Whether neither side can remove any more."""
    assignment: Matching | None = None
    """If proposals remove no more: their assignment."""


@dataclass(eq=False)
class Branch:
    """A case's part of the evidence: its removals, and then an ending or a split."""

    above: "Branch | None" = None
    nodes: list[AnyNode] = field(default_factory=list)
    end: AnyNode | None = None
    """None while the case is open."""
    below: list["Branch"] = field(default_factory=list)
    bound: float = inf
    prices: Prices | None = None
    priced_after: int = 0
    """After so many of the nodes, the prices show that no solution scores more than the bound."""
    seats: Seats | None = None
    """Kept for the case below that only opens a hospital, and so has the same lists."""

    def evidence(self, bound: float) -> Refutation:
        """The branches in preorder, down to the cases whose prices keep them within the bound."""
        nodes: list[AnyNode] = []
        pending = [self]
        while pending:
            branch = pending.pop()
            if branch.prices is not None and branch.bound <= bound:
                own = [*branch.nodes[: branch.priced_after], branch.prices]
            else:
                assert branch.end is not None
                own = [*branch.nodes, branch.end]
                pending += branch.below[::-1]
            for node in own:
                last = nodes[-1] if nodes else None
                match last, node:
                    case Split(hospital, []), Removals(log, []):  # as format 2 has it
                        nodes[-1] = Split(hospital, log)
                    case _, Closure(hospital):
                        nodes.append(Split(hospital, ()))
                    case _:
                        nodes.append(node)
        return nodes[0] if isinstance(nodes[0], Shortage | Prices) else Cases(nodes)
