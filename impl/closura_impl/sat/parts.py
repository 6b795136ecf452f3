"""Splitting a reduced instance into parts whose stable matchings combine freely."""

from collections.abc import Iterable, Iterator

from closura_spec.paper.invariants import Reduction, best_rank
from closura_spec.paper.model import Doctor, Edge, Group, Hospital


def independent_parts(reduction: Reduction, starts: Iterable[Hospital]) -> Iterator[list[Edge]]:
    """The parts that have one of these hospitals, each as all the edges of its hospitals.

    An edge ties its doctor to its hospital, unless the doctor prefers it to all that remains:
    then whether it blocks depends on the hospital and its group alone. A group is never split.
    """
    instance = reduction.instance
    members = instance.group_of
    seen_hospitals, seen_doctors, seen_groups = set[Hospital](), set[Doctor](), set[Group]()
    for start in starts:
        if start in seen_hospitals:
            continue
        seen_hospitals.add(start)
        hospitals, edges = [start], []
        for hospital in hospitals:
            if (group := members.get(hospital)) and group not in seen_groups:
                seen_groups.add(group)
                hospitals += [h for h in group.hospitals if h not in seen_hospitals]
                seen_hospitals.update(group.hospitals)
            for doctor in instance.hospitals[hospital]:
                edges.append((doctor, hospital))
                ranks, best = instance.doctors[doctor], best_rank(reduction.remaining[doctor])
                is_tied = ranks[hospital] >= best
                if is_tied and doctor not in seen_doctors:
                    seen_doctors.add(doctor)
                    linked = [h for h in ranks if ranks[h] >= best and h not in seen_hospitals]
                    seen_hospitals.update(linked)
                    hospitals += linked
        if edges:
            yield edges
