"""Proving (R1) by replaying a log of removals, each with its reason (proof of Lemma 16).

Suppose that no stable matching σ uses an edge removed so far. Then σ gives no doctor anything
better than their best remaining edge. From that, each kind of step shows that σ avoids the
edges it removes, because σ would be blocked otherwise.
"""

from bisect import bisect_left
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import Literal

from closura_spec.checker.steps.group_cuts import GroupQueue
from closura_spec.checker.steps.shortage import sure_gain
from closura_spec.extension.notions import Notion, blocks, is_papers_model
from closura_spec.paper.invariants import Reduction, best_rank, best_tie
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance

Rivalled = tuple[Literal["dominated", "blocked"], Doctor, Hospital, Doctor]
"""(reason, doctor, hospital, rival). The rival's edge to the hospital would block.

That edge is still there if the reason is "dominated", and already removed if it is "blocked".
"""

Crowded = tuple[Literal["crowded"], Doctor, Sequence[Edge]]
"""(reason, root, tree). The root and the tree's doctors lose all their best remaining edges."""

Outnumbered = tuple[Literal["outnumbered"], Doctor, Hospital, Sequence[Doctor]]
"""(reason, doctor, hospital, rivals). As `Rivalled`, for any seats and any notion."""

Overfull = tuple[Literal["overfull"], Doctor, Sequence[Edge], Sequence[Edge]]
"""(reason, root, tree, senior). As `Crowded`, where senior rivals take up the other seats."""

Cut = tuple[Literal["cut"], Hospital, int, Sequence[Doctor]]
"""(reason, hospital, rank, rivals). The hospital loses its edges of that rank and worse.

A rival whom a `Cut` or an `Overfull` names keeps counting in later ones. So the log is linear
in the instance, whatever the seats.
"""

GroupCut = tuple[Literal["group-cut"], str, int, Sequence[Edge]]
"""(reason, group, rank, keen pairs). As `Cut`, for a group: see `group_cuts`.

The other steps hold in a group as they are. Each names a rival who would block with a hospital that
holds somebody no better, and then the hospital's group holds that somebody too.
"""

Step = Rivalled | Crowded | Outnumbered | Overfull | Cut | GroupCut
Remaining = dict[Doctor, dict[Hospital, int]]


class Refused(Exception):
    """The evidence does not show what it claims. The message says why."""


def replay(instance: Instance, log: Iterable[Step], notion: Notion = "strong") -> Reduction:
    """Check every step, and return the reduction by the edges that the log removes."""
    # A plain dict scans past its deleted entries to find its first, too slow for a long list.
    left: Remaining = {
        doctor: ranks.copy() if len(ranks) < 1000 else OrderedDict(ranks)
        for doctor, ranks in instance.doctors.items()
    }
    return _replay(instance, left, [], log, notion)


def replay_from(reduction: Reduction, log: Iterable[Step], notion: Notion) -> Reduction:
    """Go on from a reduction."""
    left = {doctor: dict(ranks) for doctor, ranks in reduction.remaining.items()}
    return _replay(reduction.instance, left, list(reduction.removed), log, notion)


def _replay(
    instance: Instance, left: Remaining, removed: list[Edge], log: Iterable[Step], notion: Notion
) -> Reduction:
    one_to_one, queues = is_papers_model(instance, notion), _Queues(instance, left)
    for number, step in enumerate(log, start=1):
        try:
            if step[0] == "outnumbered":
                edges = _outnumbered(instance, left, step, notion)
            elif step[0] == "cut":
                _cut(instance, left, step, notion, queues)
                removed += queues.remove_tail(step[1], step[2])
                continue
            elif step[0] == "group-cut":
                removed += _group_cut(instance, left, step, notion, queues)
                continue
            elif step[0] == "overfull" and notion != "weak":
                edges = _overfull(instance, left, step, queues)
            elif step[0] == "overfull" or not one_to_one:
                raise Refused("that reason does not hold under this notion, or with capacities")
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
    if reason != ("dominated" if hospital in rivals_left else "blocked"):
        raise Refused(f"the pair of {rival} and {hospital} does not fit the reason {reason}")
    rivals_list = rivals_left if reason == "dominated" else instance.doctors[rival]
    rival_gain = best_rank(rivals_left) - rivals_list[hospital]
    if hospital_gain < 0 or rival_gain < 0 or hospital_gain == rival_gain == 0:
        raise Refused(f"{rival} need not block with {hospital} when it holds {doctor}")
    return [(doctor, hospital)]


def _crowded(instance: Instance, left: Remaining, step: Crowded) -> list[Edge]:
    """If σ uses some of these edges, one of the doctors is left out, and blocks with one.

    The tree gives each wanted hospital a doctor of its own, and an earlier doctor wants it
    too. So every non-empty set of the hospitals is wanted by more doctors than it has members.
    """
    _, root, tree = step
    edges, level = _crowd(instance, left, root, tree)
    if len({hospital for _, hospital in tree}) != len(level):
        raise Refused("a hospital that the crowd wants is not in the tree")
    return edges


def _crowd(
    instance: Instance, left: Remaining, root: Doctor, tree: Sequence[Edge]
) -> tuple[list[Edge], dict[Hospital, int]]:
    """The best remaining edges of a tree's doctors, and the one rank that each hospital gives."""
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
    levels = {(h, instance.hospitals[h][d]) for d, h in edges}
    if len(levels) != len(wanted):
        raise Refused("a hospital is not indifferent between the crowd's doctors")
    return edges, dict(levels)


def _outnumbered(
    instance: Instance, left: Remaining, step: Outnumbered, notion: Notion
) -> list[Edge]:
    """If σ uses the edge, a rival is elsewhere, for want of a seat or of an edge, and blocks."""
    _, doctor, hospital, rivals = step
    ranks = instance.hospitals[hospital]
    room_for_all = len(set(rivals) - {doctor}) < instance.seats(hospital)
    if room_for_all and all(hospital in left[rival] for rival in rivals):
        raise Refused(f"{hospital} has room for {doctor} and all the rivals")
    for rival in rivals:
        rival_gain = best_rank(left[rival]) - instance.doctors[rival][hospital]
        if not blocks(notion, rival_gain, ranks[doctor] - ranks[rival]):
            raise Refused(f"{rival} need not block with {hospital} when it holds {doctor}")
    return [(doctor, hospital)]


class _Queues:
    """For each hospital, the rivals named so far who have nothing better left."""

    def __init__(self, instance: Instance, left: Remaining) -> None:
        self.instance, self.left = instance, left
        self.named: dict[Hospital, set[Doctor]] = defaultdict(set)
        self.worst_first: dict[Hospital, list[tuple[int, Doctor]]] = defaultdict(list)
        self.uncut: dict[Hospital, tuple[list[Doctor], list[int]]] = {}
        self.groups: dict[str, GroupQueue] = {}

    def keenness(self, rival: Doctor, hospital: Hospital, notion: Notion) -> float:
        """How many ranks the rival is sure to gain at the hospital, which must be enough."""
        gain = sure_gain(self.instance.doctors[rival], self.left[rival], hospital, notion)
        if gain < (notion == "weak"):
            raise Refused(f"{rival} need not block with {hospital}, even if it has a free seat")
        return gain

    def join(self, rival: Doctor, hospital: Hospital, notion: Notion) -> float:
        """Count the rival, once. Return their `keenness`."""
        gain = self.keenness(rival, hospital, notion)
        if rival not in self.named[hospital]:
            self.named[hospital].add(rival)
            heappush(self.worst_first[hospital], (-self.instance.hospitals[hospital][rival], rival))
        return gain

    def above(self, hospital: Hospital, rank: int) -> int:
        """How many rivals are better than the rank. The others are forgotten."""
        queue = self.worst_first[hospital]
        while queue and -queue[0][0] >= rank:
            self.named[hospital].remove(heappop(queue)[1])
        return len(queue)

    def remove_tail(self, hospital: Hospital, rank: int) -> list[Edge]:
        """Remove the hospital's edges of that rank and worse. Each is looked at only once."""
        if hospital not in self.uncut:
            listed = self.instance.hospitals[hospital]
            self.uncut[hospital] = list(listed), list(listed.values())
        (doctors, ranks), left = self.uncut[hospital], self.left
        kept = bisect_left(ranks, rank)
        edges = [(d, hospital) for d in doctors[kept:] if left[d].pop(hospital, None) is not None]
        del doctors[kept:], ranks[kept:]
        return edges


def _cut(instance: Instance, left: Remaining, step: Cut, notion: Notion, queues: _Queues) -> None:
    """As `_outnumbered`, for each edge from the rank on, with the rivals counted."""
    _, hospital, rank, rivals = step
    ranks, seats = instance.hospitals[hospital], instance.seats(hospital)
    shut_out = False
    for rival in rivals:
        gain = queues.join(rival, hospital, notion)
        shut_out |= hospital not in left[rival] and blocks(notion, gain, rank - ranks[rival])
    as_good = queues.above(hospital, rank + 1)  # who may include the doctor that σ places
    if not (
        shut_out or queues.above(hospital, rank) >= seats or (notion == "super" and as_good > seats)
    ):
        raise Refused(f"{hospital} has room for all the rivals and for a doctor below the cut")


def _group_cut(
    instance: Instance, left: Remaining, step: GroupCut, notion: Notion, queues: _Queues
) -> list[Edge]:
    """Check the step, and remove its edges."""
    _, name, rank, keen = step
    if name not in queues.groups:
        queues.groups[name] = GroupQueue(instance, instance.groups[name])
    queue = queues.groups[name]
    for rival, hospital in keen:
        if hospital not in queue.members:
            raise Refused(f"{hospital} is not in the group {name}")
        queues.keenness(rival, hospital, notion)
        queue.join(rival, hospital, is_lost=hospital not in left[rival])
    if not queue.allows_cut(rank, notion):
        raise Refused(f"{name} has room for all the rivals and for a doctor below the cut")
    return queue.remove_tail(left, rank)


def _overfull(instance: Instance, left: Remaining, step: Overfull, queues: _Queues) -> list[Edge]:
    """A hospital that takes one of the crowd must take its seniors too, or they block.

    The tree has a doctor for each seat that is then left, so the argument of `_crowded` holds.
    """
    _, root, tree, senior = step
    edges, level = _crowd(instance, left, root, tree)
    for doctor, hospital in senior:
        queues.join(doctor, hospital, "strong")
        if instance.hospitals[hospital][doctor] >= level[hospital]:
            raise Refused(f"{doctor} need not block with {hospital} when it takes the crowd")
    taken = Counter(hospital for _, hospital in tree)
    if any(taken[h] + queues.above(h, rank) < instance.seats(h) for h, rank in level.items()):
        raise Refused("a hospital that the crowd wants has a seat to spare")
    return edges
