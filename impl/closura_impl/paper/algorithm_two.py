"""Algorithm 2, line by line as printed. `closura_impl.paper.incremental` is held to this."""

from collections import defaultdict

import networkx as nx

from closura_spec.paper.choice import block, choice, doctors_choice
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance, Matching
from closura_spec.rewriting.certificates import AnyStep, Certificate


def algorithm_two(instance: Instance) -> Certificate:
    """Find R and μ with (R1)-(R5). R is given as a log, with a reason for each removal."""
    edges = frozenset(instance.edges())
    log: list[AnyStep] = []
    removed: frozenset[Edge] = frozenset()  # 1: R₀
    while True:  # 2
        pruned = removed  # 3: P
        while True:  # 4
            before = pruned  # 5
            chosen = choice(instance, edges - before)  # 6: L
            dominated = doctors_choice(instance, edges - before) - chosen  # 7: Q ∖ P
            if dominated:  # 8
                pruned = before | dominated  # 9
                rival = {hospital: doctor for doctor, hospital in sorted(chosen)}
                log += [("dominated", d, h, rival[h]) for d, h in sorted(dominated)]
            else:  # 10
                matching = maximum_matching(chosen)  # 11, 12
                if len(matching) < len({doctor for doctor, _ in edges - before}):  # 13
                    crowd, reasons = minimal_minimiser(chosen, matching)  # 14: N
                    pruned = before | {(d, h) for d, h in chosen if d in crowd}  # 15
                    log += reasons
            if pruned == before:  # 20
                break
        blocking = min(pruned.intersection(block(instance, chosen)), default=None)  # 22, 23: b
        if blocking:
            doctor, hospital = blocking
            lost = sorted((d, h) for d, h in chosen if h == hospital)
            removed = pruned.union(lost)  # 24
            log += [("blocked", d, h, doctor) for d, h in lost]
        else:
            removed = pruned  # 26
        if removed == pruned:  # 28
            return Certificate(log, matching)  # 29


def maximum_matching(edges: frozenset[Edge]) -> Matching:
    """A maximum-size matching among the edges, the same under every hash seed."""
    # A flow, because NetworkX's Hopcroft-Karp recurses along augmenting paths. Its nodes are
    # numbers, because it keeps them in sets.
    doctors = {d: 2 + 2 * i for i, d in enumerate(sorted({d for d, _ in edges}))}
    hospitals = {h: 3 + 2 * j for j, h in enumerate(sorted({h for _, h in edges}))}
    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_nodes_from([0, 1])
    for doctor, hospital in sorted(edges):
        nx.add_path(network, [0, doctors[doctor], hospitals[hospital], 1], capacity=1)
    _, flow = nx.maximum_flow(network, 0, 1)
    return frozenset((d, h) for d, h in edges if flow[doctors[d]][hospitals[h]])


def minimal_minimiser(
    chosen: frozenset[Edge], matching: Matching
) -> tuple[set[Doctor], list[AnyStep]]:
    """N, the doctors that alternating paths reach from unmatched ones, and why L(N) goes.

    Each unmatched doctor grows one tree. An edge into an earlier tree is blocked by the doctor
    who held that hospital and has lost it.
    """
    lists: dict[Doctor, list[Hospital]] = defaultdict(list)
    for doctor, hospital in sorted(chosen):
        lists[doctor].append(hospital)
    holder = {hospital: doctor for doctor, hospital in matching}
    crowd: set[Doctor] = set()
    emptied: set[Hospital] = set()
    reasons: list[AnyStep] = []
    for root in sorted(lists.keys() - holder.values()):
        doctors, tree = [root], {}
        for doctor in doctors:
            for hospital in lists[doctor]:
                if hospital in emptied:
                    reasons.append(("blocked", doctor, hospital, holder[hospital]))
                elif hospital not in tree:
                    tree[hospital] = holder[hospital]
                    doctors.append(holder[hospital])
        if tree:
            reasons.append(("crowded", root, [(d, h) for h, d in tree.items()]))
        crowd.update(doctors)
        emptied.update(tree)
    return crowd, reasons
