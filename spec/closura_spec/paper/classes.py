"""The classes of instances that the paper solves in polynomial time."""

from collections.abc import Mapping

from closura_spec.paper.model import Doctor, Instance, Ranking


def unseparated_doctors(instance: Instance) -> list[Doctor]:
    """Against (⋆), section 5: the doctors who rank a closable hospital as high as another."""
    if not instance.closable:
        return []
    offending = []
    for doctor, ranks in instance.doctors.items():
        if instance.closable.isdisjoint(ranks):
            continue
        closable = [rank for h, rank in ranks.items() if h in instance.closable]
        others = [rank for h, rank in ranks.items() if h not in instance.closable]
        if others and min(closable) <= max(others):
            offending.append(doctor)
    return offending


def doctors_above_degree_two(instance: Instance) -> list[Doctor]:
    """Against section 6: the doctors with more than two edges."""
    return [doctor for doctor, ranks in instance.doctors.items() if len(ranks) > 2]


def has_ties(*sides: Mapping[str, Ranking]) -> bool:
    """Whether some agent of these sides ranks two partners alike."""
    return any(len(set(own.values())) < len(own) for side in sides for own in side.values())


def has_any_ties(instance: Instance) -> bool:
    """Whether a doctor, a hospital or a group ranks two partners alike."""
    rankings = {name: group.ranks for name, group in instance.groups.items()}
    return has_ties(instance.doctors, instance.hospitals, rankings)
