"""Witnesses from minimum cuts: König's bound on a matching, and a breach of Hall's condition."""

from collections.abc import Iterable, Mapping

import networkx as nx

from closura_spec.certificates import Shortage
from closura_spec.invariants import Reduction
from closura_spec.model import Doctor, Hospital
from closura_spec.notions import Notion
from closura_spec.shortage import need


def covering_hospitals(reduction: Reduction) -> frozenset[Hospital]:
    """The hospitals of a least cover of the remaining edges, each weighing its seats."""
    instance = reduction.instance
    wishes = {
        h: (instance.seats(h), [d for d in ranks if h in reduction.remaining[d]])
        for h, ranks in instance.hospitals.items()
    }
    return frozenset(wishes.keys() - _most_deficient(wishes)[1])


def shortage(reduction: Reduction, notion: Notion) -> Shortage | None:
    """Hospitals that cannot all get the doctors they must have, if there are such."""
    needs = {h: need(reduction, notion, h) for h in reduction.instance.hospitals}
    deficiency, hospitals = _most_deficient(needs)
    return Shortage(hospitals) if deficiency else None


def _most_deficient(
    wishes: Mapping[Hospital, tuple[int, Iterable[Doctor]]],
) -> tuple[int, frozenset[Hospital]]:
    """The least set whose wishes exceed its doctors by the most, after that excess."""
    network: nx.DiGraph[object] = nx.DiGraph()
    network.add_nodes_from(["source", "sink"])
    for hospital, (count, doctors) in wishes.items():
        network.add_edge(("hospital", hospital), "sink", capacity=count)
        for doctor in doctors:
            network.add_edge("source", ("doctor", doctor), capacity=1)
            network.add_edge(("doctor", doctor), ("hospital", hospital))
    granted, (_, far) = nx.minimum_cut(network, "source", "sink")
    excess = sum(count for count, _ in wishes.values()) - int(granted)
    return excess, frozenset(hospital for hospital in wishes if ("hospital", hospital) in far)
