"""Which steps of a log lead to the removal of given edges."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from math import inf

from closura.explaining.sentences import step_sentence
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance
from closura_spec.rewriting.certificates import AnyStep

SHOWN = 8
"""In steps."""


def crowd_edges(instance: Instance, root: Doctor, tree: Sequence[Edge]) -> list[Edge]:
    """The edges from the tie that each doctor of a crowd loses to the crowd's hospitals."""
    wanted = dict.fromkeys(hospital for _, hospital in tree)
    edges = []
    for doctor, held in [(root, tree[0][1]), *tree]:
        ranks = instance.doctors[doctor]
        fewer = ranks if len(ranks) < len(wanted) else wanted
        edges += [(doctor, h) for h in fewer if h in wanted and ranks.get(h) == ranks[held]]
    return edges


def would_be_blockers(instance: Instance, step: AnyStep) -> list[Edge]:
    """The edges, one of which blocks any matching that the step rules out."""
    if step[0] == "crowded":
        return crowd_edges(instance, step[1], step[2])
    if step[0] == "overfull":
        return [*crowd_edges(instance, step[1], step[2]), *step[3]]
    if step[0] == "cut":
        return [(rival, step[1]) for rival in step[3]]
    if step[0] == "group-cut":
        return list(step[3])
    rivals = step[3] if step[0] == "outnumbered" else [step[3]]
    return [(rival, step[2]) for rival in rivals]


def causes(
    instance: Instance, log: Sequence[AnyStep], edges: Collection[Edge]
) -> Iterator[AnyStep]:
    """The steps that remove these edges, and those that they rest on, latest first.

    Each is `spelled_out`.
    """
    needed: set[Edge] = set()
    doctors: set[Doctor] = set()
    ranks: dict[Hospital, set[int]] = defaultdict(set)
    group_ranks: dict[str, set[int]] = defaultdict(set)
    members = instance.group_of

    def require(more: Iterable[Edge]) -> None:
        for doctor, hospital in more:
            needed.add((doctor, hospital))
            doctors.add(doctor)
            ranks[hospital].add(instance.hospitals[hospital][doctor])
            if group := members.get(hospital):
                group_ranks[group.name].add(group.ranks[doctor])

    require(edges)
    history = History(instance, log)
    for index in reversed(range(len(log))):
        step = log[index]
        if step[0] == "cut" or step[0] == "group-cut":
            wanted = (ranks if step[0] == "cut" else group_ranks)[step[1]]
            if not any(step[2] <= rank < history.cut_before[index] for rank in wanted):
                continue
        elif step[0] == "crowded" or step[0] == "overfull":
            if step[1] not in doctors and doctors.isdisjoint(d for d, _ in step[2]):
                continue
            if needed.isdisjoint(crowd_edges(instance, step[1], step[2])):
                continue
        elif step[1] not in doctors or (step[1], step[2]) not in needed:
            continue
        yield (step := history.spelled_out(index))
        for rival, hospital in would_be_blockers(instance, step):
            own, theirs = instance.doctors[rival], instance.hospitals[hospital]
            # A rival who is no better for the hospital must have lost the whole tie.
            level = step[2] if step[0] == "cut" else theirs.get(step[1])
            tied = theirs[rival] == level or step[0] in ("crowded", "overfull", "group-cut")
            require((rival, h) for h, rank in own.items() if rank < own[hospital] + tied)


def removal_sentences(
    instance: Instance, log: Sequence[AnyStep], edges: Collection[Edge]
) -> Iterator[str]:
    """The last few of those steps, in their order."""
    steps = list(islice(causes(instance, log, edges), SHOWN + 1))
    if len(steps) > SHOWN:
        yield "The last removals that lead there (the certificate has them all):"
    elif steps:
        yield "The removals that lead there:"
    for step in reversed(steps[:SHOWN]):
        yield f"  {step_sentence(instance, step)}"


class History:
    """A log in which a step can be read alone, though it names only the rivals that are new."""

    def __init__(self, instance: Instance, log: Sequence[AnyStep]) -> None:
        self.instance, self.log = instance, log
        self.cut_before: dict[int, float] = {}
        """For each cut, the rank at which its hospital or group was last cut."""
        self._named: dict[Hospital, list[tuple[int, Sequence[Doctor]]]] = defaultdict(list)
        self._keen: dict[str, list[tuple[int, Sequence[Edge]]]] = defaultdict(list)
        last: dict[tuple[str, str], float] = {}
        for index, step in enumerate(log):
            if step[0] == "cut" or step[0] == "group-cut":
                self.cut_before[index], last[step[:2]] = last.get(step[:2], inf), step[2]
            if step[0] == "cut":
                self._named[step[1]].append((index, step[3]))
            elif step[0] == "group-cut":
                self._keen[step[1]].append((index, step[3]))
            elif step[0] == "overfull":
                for doctor, hospital in step[3]:
                    self._named[hospital].append((index, [doctor]))

    def spelled_out(self, index: int) -> AnyStep:
        """The step with all the rivals that it counts."""
        step = self.log[index]
        if step[0] == "cut":
            return "cut", step[1], step[2], self._rivals(index, step[1], step[2] + 1)
        if step[0] == "group-cut":
            ranks = self.instance.groups[step[1]].ranks
            keen = {pair for at, pairs in self._keen[step[1]] if at <= index for pair in pairs}
            return "group-cut", step[1], step[2], sorted(e for e in keen if ranks[e[0]] <= step[2])
        if step[0] == "overfull":
            levels = {h: self.instance.hospitals[h][doctor] for doctor, h in step[2]}
            senior = [(d, h) for h, level in levels.items() for d in self._rivals(index, h, level)]
            return "overfull", step[1], step[2], senior
        return step

    def _rivals(self, index: int, hospital: Hospital, above: int) -> list[Doctor]:
        ranks = self.instance.hospitals[hospital]
        named = {d for at, rivals in self._named[hospital] if at <= index for d in rivals}
        return sorted((d for d in named if ranks[d] < above), key=lambda d: (ranks[d], d))
