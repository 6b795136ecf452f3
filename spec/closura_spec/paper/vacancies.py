"""The matching σ that moves each vacancy to a closable hospital (Lemmas 11 and 12)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from closura_spec.paper.digraph import Component, Digraph
from closura_spec.paper.edge_sets import edge_set
from closura_spec.paper.model import Doctor, Hospital, Matching

Path = list[Component]


def path_to(before: Mapping[Component, Component | None], end: Component) -> Path:
    """The path from the source to `end`, read off the result of `Digraph.reachable`."""
    path = [end]
    while previous := before[path[-1]]:
        path.append(previous)
    return path[::-1]


def tree_matching(component: Component, vacant: Hospital) -> dict[Doctor, Hospital]:
    """ξ of Lemma 11: root the tree G_X at `vacant`, and give each doctor their lower end."""
    suitors = defaultdict(list)
    for doctor, hospitals in component.lists.items():
        for hospital in hospitals:
            suitors[hospital].append(doctor)
    assigned: dict[Doctor, Hospital] = {}
    queue, seen = [vacant], {vacant}
    for parent in queue:
        for doctor in suitors[parent]:
            for child in component.lists[doctor]:
                if child not in seen and doctor not in assigned:
                    assigned[doctor] = child
                    seen.add(child)
                    queue.append(child)
    return assigned


def closable_choices(digraph: Digraph) -> dict[Component, list[Hospital]]:
    """For each X in Q ∖ V⁺, the hospitals that may serve as fr_X."""
    closable = digraph.instance.closable
    trees = (x for x in digraph.vertices if x.family == "Q")
    return {x: options for x in trees if (options := sorted(closable.intersection(x.hospitals)))}


def moved_matching(
    digraph: Digraph, paths: Iterable[Path], closed: Mapping[Component, Hospital]
) -> Matching:
    """σ of section 6.1, given a path to V⁻ from each X in V⁺, and fr_X for each X in Q ∖ V⁺."""
    assigned = dict(digraph.matching)
    for component, hospital in closed.items():
        assigned |= tree_matching(component, hospital)
    for source, *rest in paths:
        moves = [edge for y in rest if (edge := digraph.fallback(y))]  # M₊
        if source.family == "Q":
            assigned |= tree_matching(source, moves[0][1])
        assigned |= dict(moves)  # which takes those doctors out of M₋
    return edge_set(assigned.items())
