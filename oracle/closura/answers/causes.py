"""Which steps of a log lead to the removal of given edges."""

from collections.abc import Collection, Iterator, Sequence

from closura_spec.model import Doctor, Edge, Instance
from closura_spec.removals import Step


def crowd_levels(instance: Instance, root: Doctor, tree: Sequence[Edge]) -> dict[Doctor, int]:
    """The rank of the tie that each doctor of a crowd loses."""
    return {d: instance.doctors[d][h] for d, h in [(root, tree[0][1]), *tree]}


def would_be_blockers(instance: Instance, step: Step) -> list[Edge]:
    """The edges, one of which blocks any matching that the step rules out."""
    if step[0] == "crowded":
        wanted = {hospital for _, hospital in step[2]}
        return [
            (doctor, hospital)
            for doctor, level in crowd_levels(instance, step[1], step[2]).items()
            for hospital, rank in instance.doctors[doctor].items()
            if rank == level and hospital in wanted
        ]
    rivals = step[3] if step[0] == "outnumbered" else [step[3]]
    return [(rival, step[2]) for rival in rivals]


def causes(instance: Instance, log: Sequence[Step], edges: Collection[Edge]) -> Iterator[Step]:
    """The steps that remove these edges, and those that they rest on, latest first."""
    needed = set(edges)
    doctors = {doctor for doctor, _ in needed}
    for step in reversed(log):
        if step[0] == "crowded":
            if step[1] not in doctors and doctors.isdisjoint(d for d, _ in step[2]):
                continue
            if needed.isdisjoint(would_be_blockers(instance, step)):
                continue
        elif step[1] not in doctors or (step[1], step[2]) not in needed:
            continue
        yield step
        for rival, hospital in would_be_blockers(instance, step):
            own, theirs = instance.doctors[rival], instance.hospitals[hospital]
            tied = step[0] == "crowded" or theirs[rival] == theirs[step[1]]
            needed.update((rival, h) for h, rank in own.items() if rank < own[hospital] + tied)
            doctors.add(rival)
