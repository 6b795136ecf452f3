"""Prices for the seats, from the best assignment that ignores most of stability."""

from collections.abc import Callable
from functools import cache

from closura_impl.cover import deficient_sets
from closura_impl.deadline import Deadline
from closura_spec.demands import Demands
from closura_spec.invariants import Reduction
from closura_spec.model import Doctor, Edge, Hospital, Matching
from closura_spec.notions import Notion
from closura_spec.shortage import need

Relaxed = tuple[dict[Hospital, int], Matching]
"""The prices, and an assignment that is best at those prices. It need not be stable."""


def _needs(
    reduction: Reduction, notion: Notion, demands: Demands, hospital: Hospital
) -> tuple[int, list[Doctor]]:
    count, able = need(reduction, notion, hospital)
    allowed = [doctor for doctor in able if (doctor, hospital) not in demands.forbidden]
    return count * (hospital not in reduction.instance.closable), allowed


def cover(reduction: Reduction, notion: Notion, demands: Demands, deadline: Deadline) -> Relaxed:
    """For the size: König's cover, which prices at 1 the hospitals that can all be filled."""
    instance, placed = reduction.instance, dict[Doctor, Hospital]()
    wishes = cache(lambda h: (instance.seats(h), _needs(reduction, notion, demands, h)[1]))
    short = set[Hospital]().union(*deficient_sets(instance.hospitals, wishes, placed, deadline))
    return {h: 1 for h in instance.hospitals if h not in short}, frozenset(placed.items())


def unfillable(
    reduction: Reduction, notion: Notion, demands: Demands, deadline: Deadline
) -> dict[Hospital, int]:
    """Prices of -1 for hospitals that the forbidden pairs leave short of doctors, if any."""
    needs = cache(lambda hospital: _needs(reduction, notion, demands, hospital))
    return dict.fromkeys(
        next(deficient_sets(reduction.instance.hospitals, needs, {}, deadline), ()), -1
    )


def best_assignment(
    reduction: Reduction, notion: Notion, demands: Demands, worth: Callable[[Edge], int]
) -> Relaxed:
    """For any sum: a least-cost flow, and the distances in its residual network as prices."""
    import networkx as nx  # slow to import

    instance, hub = reduction.instance, 0
    ds = {doctor: 1 + i for i, doctor in enumerate(instance.doctors)}
    hs = {hospital: -1 - j for j, hospital in enumerate(instance.hospitals)}
    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_edges_from(((hub, node) for node in ds.values()), capacity=1, weight=0)
    total = 0
    for hospital, node in hs.items():
        must, able = _needs(reduction, notion, demands, hospital)
        network.add_node(node, demand=must)
        network.add_edge(node, hub, capacity=instance.seats(hospital) - must, weight=0)
        network.add_edges_from(
            (ds[d], node, {"capacity": 2, "weight": -worth((d, hospital))}) for d in able
        )
        total += must
    network.add_node(hub, demand=-total)
    _, flow = nx.network_simplex(network)
    residual: nx.DiGraph[int | str] = nx.DiGraph()
    residual.add_edges_from((("start", node) for node in network), weight=0)
    for tail, head, arc in network.edges(data=True):
        if flow[tail][head] < arc["capacity"]:
            residual.add_edge(tail, head, weight=arc["weight"])
        if flow[tail][head]:
            residual.add_edge(head, tail, weight=-arc["weight"])
    distance = nx.single_source_bellman_ford_path_length(residual, "start")
    prices = {hospital: int(distance[hub] - distance[node]) for hospital, node in hs.items()}
    return prices, frozenset((d, h) for d, h in instance.edges() if flow[ds[d]].get(hs[h]))
