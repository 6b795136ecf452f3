"""Proving (R1) by replaying a log of removals, each with its reason (proof of Lemma 16).

Suppose that no stable matching σ uses an edge removed so far. Then σ gives no doctor anything
better than their best remaining edge. From that, each kind of step shows that σ avoids the
edges it removes, because σ would be blocked otherwise.
"""

from collections.abc import Iterable, Sequence
from typing import Literal

from closura_spec.invariants import Reduction, best_rank, best_tie
from closura_spec.model import Doctor, Edge, Hospital, Instance
from closura_spec.notions import Notion, blocks, is_papers_model

Rivalled = tuple[Literal["dominated", "blocked"], Doctor, Hospital, Doctor]
"""(reason, doctor, hospital, rival). The rival's edge to the hospital would block.

That edge is still there if the reason is "dominated", and already removed if it is "blocked".
"""

Crowded = tuple[Literal["crowded"], Doctor, Sequence[Edge]]
"""(reason, root, tree). The root and the tree's doctors lose all their best remaining edges."""

Outnumbered = tuple[Literal["outnumbered"], Doctor, Hospital, Sequence[Doctor]]
"""(reason, doctor, hospital, rivals). The one step for capacities and the other notions."""

Step = Rivalled | Crowded | Outnumbered
Remaining = dict[Doctor, dict[Hospital, int]]


class Refused(Exception):
    """The evidence does not show what it claims. The message says why."""


def replay(instance: Instance, log: Iterable[Step], notion: Notion = "strong") -> Reduction:
    """Check every step, and return the reduction by the edges that the log removes."""
    left: Remaining = {doctor: dict(ranks.items()) for doctor, ranks in instance.doctors.items()}
    removed: list[Edge] = []
    one_to_one = is_papers_model(instance, notion)
    for number, step in enumerate(log, start=1):
        try:
            if step[0] == "outnumbered":
                edges = _outnumbered(instance, left, step, notion)
            elif not one_to_one:
                raise Refused("that reason holds only for strong stability, one to one")
            elif step[0] == "crowded":
                edges = _crowded(instance, left, step)
            else:
                edges = _rivalled(instance, left, step)
            for doctor, hospital in edges:
                del left[doctor][hospital]
            removed += edges
        except KeyError as name:
            raise Refused(f"(R1) fails at step {number}: no such pair is left ({name}).") from None
        except Refused as reason:
            raise Refused(f"(R1) fails at step {number}: {reason}.") from None
    return Reduction(instance, removed, left)


def _rivalled(instance: Instance, left: Remaining, step: Rivalled) -> list[Edge]:
    """If σ uses the edge, the rival is elsewhere, and blocks with the hospital."""
    reason, doctor, hospital, rival = step
    ranks, rivals_left = instance.hospitals[hospital], left[rival]
    hospital_gain = ranks[doctor] - ranks[rival]
    rival_gain = best_rank(rivals_left) - instance.doctors[rival][hospital]
    if reason != ("dominated" if hospital in rivals_left else "blocked"):
        raise Refused(f"the pair of {rival} and {hospital} does not fit the reason {reason}")
    if hospital_gain < 0 or rival_gain < 0 or hospital_gain == rival_gain == 0:
        raise Refused(f"{rival} need not block with {hospital} when it holds {doctor}")
    return [(doctor, hospital)]


def _crowded(instance: Instance, left: Remaining, step: Crowded) -> list[Edge]:
    """If σ uses some of these edges, one of the doctors is left out, and blocks with one.

    The tree gives each wanted hospital a doctor of its own, and an earlier doctor wants it
    too. So every non-empty set of the hospitals is wanted by more doctors than it has members.
    """
    _, root, tree = step
    edges = [(root, hospital) for hospital in best_tie(left[root])]
    wanted = {hospital for _, hospital in edges}
    for doctor, hospital in tree:
        best = best_tie(left[doctor])
        if hospital not in wanted or hospital not in best:
            raise Refused(f"{hospital} is not a best choice of {doctor} and of an earlier doctor")
        wanted.update(best)
        edges += [(doctor, other) for other in best]
    if not tree or len({root} | {doctor for doctor, _ in tree}) != len(tree) + 1:
        raise Refused("the crowd needs two or more doctors, each named once")
    if sorted(wanted) != sorted(hospital for _, hospital in tree):
        raise Refused("each hospital that the crowd wants must be in the tree once")
    if len({(h, instance.hospitals[h][d]) for d, h in edges}) != len(wanted):
        raise Refused("a hospital is not indifferent between the crowd's doctors")
    return edges


def _outnumbered(
    instance: Instance, left: Remaining, step: Outnumbered, notion: Notion
) -> list[Edge]:
    """If σ uses the edge, there is no seat for one of the rivals, who blocks with the hospital."""
    _, doctor, hospital, rivals = step
    ranks = instance.hospitals[hospital]
    if len(set(rivals) - {doctor}) < instance.seats(hospital):
        raise Refused(f"there are fewer rivals than seats at {hospital}")
    for rival in rivals:
        rival_gain = best_rank(left[rival]) - instance.doctors[rival][hospital]
        if not blocks(notion, rival_gain, ranks[doctor] - ranks[rival]):
            raise Refused(f"{rival} need not block with {hospital} when it holds {doctor}")
    return [(doctor, hospital)]
