"""Cuts under any notion, also for pairs that were removed by assumption.

`proposals` is quicker, but to it a removed pair is as if it had never been acceptable.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from closura_impl.processes.deadline import Deadline
from closura_spec.checker.steps.prices import sure_gain
from closura_spec.checker.steps.removals import Step
from closura_spec.extension.notions import Notion, blocks
from closura_spec.paper.invariants import Reduction, best_rank, best_tie
from closura_spec.paper.model import Doctor, Edge, Group, Hospital, Ranking


def cuts(
    reduction: Reduction, notion: Notion, suspects: Iterable[Hospital], deadline: Deadline
) -> tuple[list[Step], Reduction]:
    """Cut until nothing more goes, starting from the hospitals that may have new rivals."""
    if not (waiting := dict.fromkeys(suspects)):
        return [], reduction
    run, members = _Run(reduction, notion), reduction.instance.group_of
    while waiting:
        deadline.tick()
        groups = dict.fromkeys(members[h] for h in waiting if h in members)
        waiting = dict.fromkeys(reached for hospital in waiting for reached in run.cut(hospital))
        waiting |= dict.fromkeys(reached for group in groups for reached in run.cut_group(group))
    return run.log, Reduction(reduction.instance, (), run.left)


class _Run:
    def __init__(self, reduction: Reduction, notion: Notion) -> None:
        self.instance, self.notion = reduction.instance, notion
        self.left = {doctor: dict(ranks) for doctor, ranks in reduction.remaining.items()}
        self.best = {doctor: best_rank(ranks) for doctor, ranks in self.left.items()}
        self.queues: dict[Hospital, list[Doctor]] = defaultdict(list)
        """Who is left for each hospital; best first, once it is in `named`."""
        for doctor, own in self.left.items():
            for hospital in own:
                self.queues[hospital].append(doctor)
        self.named: dict[Hospital, set[Doctor]] = {}
        self.named_pairs: set[tuple[Edge, bool]] = set()
        self.log: list[Step] = []

    def cut(self, hospital: Hospital) -> Iterator[Hospital]:
        """Cut as high as the rivals allow. Yield the hospitals that those who go come down to."""
        ranks, queue = self.instance.hospitals[hospital], self.queues[hospital]
        if hospital not in self.named:
            self.named[hospital] = set()
            queue.sort(key=ranks.__getitem__)
        while queue and hospital not in self.left[queue[-1]]:  # cut by its group
            queue.pop()
        if not queue:
            return
        cut, rivals = self._highest_cut(hospital, last=ranks[queue[-1]])
        if cut > ranks[queue[-1]]:
            return
        new = [d for d in rivals if d not in self.named[hospital] or hospital not in self.left[d]]
        self.named[hospital].update(new)
        self.log.append(("cut", hospital, cut, new))
        while queue and ranks[queue[-1]] >= cut:
            yield from self._remove(queue.pop(), hospital)

    def _remove(self, doctor: Doctor, hospital: Hospital) -> Iterator[Hospital]:
        own = self.left[doctor]
        if (before := self.best[doctor]) == own.pop(hospital, None):
            self.best[doctor] = best_rank(own)
            yield from _reached(self.instance.doctors[doctor], before, own)

    def cut_group(self, group: Group) -> Iterator[Hospital]:
        """The same for a group. Its ties are counted from the top until they claim its seats."""
        instance, left = self.instance, self.left
        keen: dict[int, list[Edge]] = defaultdict(list)
        for hospital in group.hospitals:
            for doctor in instance.hospitals[hospital] if hospital not in instance.closable else ():
                if self._is_keen(doctor, hospital):
                    keen[group.ranks[doctor]].append((doctor, hospital))
        claims: Counter[Hospital] = Counter()
        cut, total, rivals = None if group.seats else 0, 0, list[Edge]()
        for rank in sorted(keen) if group.seats else ():
            for doctor, hospital in keen[rank]:
                free = instance.seats(hospital) - claims[hospital]
                claims[hospital] += (more := min(free, 1) if hospital in left[doctor] else free)
                total += more
            rivals += keen[rank]
            if total >= group.seats:
                is_untied = sum(k == rank for k in group.ranks.values()) == 1
                is_over = total > group.seats and (self.notion == "super" or is_untied)
                cut = rank if is_over else rank + 1
                break
        if cut is None:
            return
        pairs = ((d, h) for h in group.hospitals for d in self.queues[h] if h in left[d])
        if gone := [(d, h) for d, h in pairs if group.ranks[d] >= cut]:
            entries = [((d, h), h in left[d]) for d, h in rivals]
            new = [entry for entry in entries if entry not in self.named_pairs]
            self.named_pairs.update(new)
            self.log.append(("group-cut", group.name, cut, [pair for pair, _ in new]))
            for doctor, hospital in gone:
                yield from self._remove(doctor, hospital)

    def _is_keen(self, doctor: Doctor, hospital: Hospital) -> bool:
        gain = sure_gain(self.instance.doctors[doctor], self.left[doctor], hospital, self.notion)
        return gain > 0 or (gain == 0 and self.notion != "weak")

    def _highest_cut(self, hospital: Hospital, last: int) -> tuple[int, list[Doctor]]:
        """The best rank from which the hospital can take nobody, and the rivals who show it."""
        lists, best, notion = self.instance.doctors, self.best, self.notion
        seats, keen = self.instance.seats(hospital), list[Doctor]()
        cut, rivals = last + 1 if seats else 0, list[Doctor]()
        for doctor, rank in self.instance.hospitals[hospital].items():
            if rank >= cut:
                break
            if best[doctor] < lists[doctor][hospital]:
                continue
            gain = sure_gain(lists[doctor], self.left[doctor], hospital, notion)
            if notion == "weak" and not gain:
                continue
            if hospital not in self.left[doctor]:
                cut, rivals = rank if blocks(notion, gain, 0) else rank + 1, [doctor]
            else:
                keen.append(doctor)
                if len(keen) == seats:
                    cut, rivals = rank + 1, list(keen)
        return cut, rivals


def _reached(ranks: Ranking, before: float, left: Ranking) -> Iterator[Hospital]:
    """The hospitals from a doctor's earlier best rank down to their present one."""
    now = best_rank(left)
    for hospital, rank in ranks.items():
        if rank > now:
            break
        if rank >= before:
            yield hospital


def with_new_rivals(before: Reduction, after: Reduction) -> Iterator[Hospital]:
    """The hospitals that doctors have come down to between two reductions, or opened in a group."""
    yield from sorted(
        (before.instance.closable - after.instance.closable) & after.instance.group_of.keys()
    )
    for doctor, left in after.remaining.items():
        earlier = before.remaining[doctor]
        if len(left) < len(earlier) and best_tie(left) != best_tie(earlier):
            yield from _reached(after.instance.doctors[doctor], best_rank(earlier), left)
