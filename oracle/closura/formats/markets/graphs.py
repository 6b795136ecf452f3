"""NetworkX graphs."""

from numbers import Real
from typing import Any

import networkx as nx

from closura.errors import InputError
from closura.lists.documents import document_of
from closura.lists.names import name_of
from closura.lists.rankings import Lists
from closura_spec.paper.model import Instance, ranking, ties

_SIDES = ("doctor", "hospital")


def read_graph(graph: "nx.Graph[Any]") -> Lists:
    """The lists of a graph, as `Instance.from_networkx` describes it."""
    if graph.is_directed() or graph.is_multigraph():
        raise InputError("expected an undirected graph without parallel edges")
    agents = {}
    for node, data in graph.nodes(data=True):
        if data.get("bipartite") not in (0, 1):
            raise InputError(f"node {node!r}: set 'bipartite' to 0 (doctor) or 1 (hospital)")
        name = name_of(data.get("name", node), f"node {node!r}")
        agents[node] = _SIDES[int(data["bipartite"])], name
    lists = Lists(groups=graph.graph.get("groups", {}))
    for node, (side, name) in agents.items():
        place, key, edges = f"node {node!r}", f"{side}_rank", graph[node]
        scores = {}
        unranked = all(key not in data for data in edges.values())
        for other, data in edges.items():
            if agents[other][0] == side:
                raise InputError(f"{place} and node {other!r} are joined, but are both {side}s")
            score = 0 if unranked else data.get(key)
            if not isinstance(score, Real) or score != score:
                raise InputError(f"{place}: its edge to {other!r} needs a number as {key!r}")
            scores[agents[other][1]] = float(score)
        lists.define(side, name, ties(ranking(scores)), place)
        if side == "hospital":
            lists.define("capacity", name, graph.nodes[node].get("capacity", 1), place)
            if graph.nodes[node].get("closable"):
                lists.closable.append(name)
    return lists


def write_graph(instance: Instance) -> "nx.Graph[Any]":
    """The graph of an instance. Ranks count from 1."""
    graph: nx.Graph[Any] = nx.Graph()
    if instance.groups:
        graph.graph["groups"] = document_of(instance)["groups"]
    for doctor in instance.doctors:
        graph.add_node(("doctor", doctor), bipartite=0, name=doctor)
    for h in instance.hospitals:
        extras = {"closable": h in instance.closable, "capacity": instance.seats(h)}
        graph.add_node(("hospital", h), bipartite=1, name=h, **extras)
    for d, h in instance.edges():
        mine, theirs = instance.doctors[d][h] + 1, instance.hospitals[h][d] + 1
        graph.add_edge(("doctor", d), ("hospital", h), doctor_rank=mine, hospital_rank=theirs)
    return graph
