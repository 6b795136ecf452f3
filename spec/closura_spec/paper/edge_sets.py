"""Sets of edges that are quick to walk. The checker does without them."""

from collections.abc import Iterable, Iterator

from closura_spec.paper.model import Edge


class _InOrder(frozenset[Edge]):
    order: list[Edge]

    def __iter__(self) -> Iterator[Edge]:
        return iter(self.order)


def edge_set(edges: Iterable[Edge]) -> frozenset[Edge]:
    """`frozenset(edges)`. A large one keeps their order, which is far quicker to walk."""
    order = list(edges)
    if len(order) < 1000 or len(result := _InOrder(order)) < len(order):
        return frozenset(order)
    result.order = order
    return result
