"""An upper bound on the size of a matching, by König's theorem."""

import networkx as nx

from closura_spec.invariants import Reduction
from closura_spec.model import Hospital


def covering_hospitals(reduction: Reduction) -> frozenset[Hospital]:
    """The hospitals of a least cover of the remaining edges, each weighing its seats."""
    network: nx.DiGraph[object] = nx.DiGraph()
    for doctor, left in reduction.remaining.items():
        network.add_edge("source", ("doctor", doctor), capacity=1)
        network.add_edges_from((("doctor", doctor), ("hospital", h)) for h in left)
    for hospital in reduction.instance.hospitals:
        network.add_edge(
            ("hospital", hospital), "sink", capacity=reduction.instance.seats(hospital)
        )
    network.add_nodes_from(["source", "sink"])
    _, (near, _) = nx.minimum_cut(network, "source", "sink")
    return frozenset(h for h in reduction.instance.hospitals if ("hospital", h) in near)
