"""Which steps of a log lead to the removal of given edges."""

from collections.abc import Collection, Iterator, Sequence

from closura_spec.model import Doctor, Edge, Instance
from closura_spec.removals import Step


def crowd_edges(instance: Instance, root: Doctor, tree: Sequence[Edge]) -> list[Edge]:
    """The edges from the tie that each doctor of a crowd loses to the crowd's hospitals."""
    wanted = dict.fromkeys(hospital for _, hospital in tree)
    edges = []
    for doctor, held in [(root, tree[0][1]), *tree]:
        ranks = instance.doctors[doctor]
        fewer = ranks if len(ranks) < len(wanted) else wanted
        edges += [(doctor, h) for h in fewer if h in wanted and ranks.get(h) == ranks[held]]
    return edges


def would_be_blockers(instance: Instance, step: Step) -> list[Edge]:
    """The edges, one of which blocks any matching that the step rules out."""
    if step[0] == "crowded":
        return crowd_edges(instance, step[1], step[2])
    if step[0] == "overfull":
        return [*crowd_edges(instance, step[1], step[2]), *step[3]]
    rivals = step[3] if step[0] == "outnumbered" else [step[3]]
    return [(rival, step[2]) for rival in rivals]


def causes(instance: Instance, log: Sequence[Step], edges: Collection[Edge]) -> Iterator[Step]:
    """The steps that remove these edges, and those that they rest on, latest first."""
    needed = set(edges)
    doctors = {doctor for doctor, _ in needed}
    for step in reversed(log):
        if step[0] == "crowded" or step[0] == "overfull":
            if step[1] not in doctors and doctors.isdisjoint(d for d, _ in step[2]):
                continue
            if needed.isdisjoint(crowd_edges(instance, step[1], step[2])):
                continue
        elif step[1] not in doctors or (step[1], step[2]) not in needed:
            continue
        yield step
        for rival, hospital in would_be_blockers(instance, step):
            own, theirs = instance.doctors[rival], instance.hospitals[hospital]
            # A rival who is no better for the hospital must have lost the whole tie.
            tied = theirs[rival] == theirs.get(step[1]) or step[0] in ("crowded", "overfull")
            needed.update((rival, h) for h, rank in own.items() if rank < own[hospital] + tied)
            if step[0] == "outnumbered":
                needed.add((rival, hospital))
            doctors.add(rival)
