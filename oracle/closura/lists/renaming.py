"""An instance under other names."""

from collections.abc import Mapping
from typing import TypeVar

from closura_spec.paper.model import GroupRanks, Instance

Kind = TypeVar("Kind", bound=Instance)


def renamed(
    instance: Kind, ds: Mapping[str, str], hs: Mapping[str, str], group_prefix: str | None = None
) -> Kind:
    """The instance under new names. Agents who get the same name merge.

    With a prefix, the groups are numbered from 1 after it.
    """
    doctors: dict[str, dict[str, float]] = {name: {} for name in ds.values()}
    hospitals: dict[str, dict[str, float]] = {name: {} for name in hs.values()}
    for doctor, ranks in instance.doctors.items():
        doctors[ds[doctor]] |= {hs[h]: rank for h, rank in ranks.items()}
    for hospital, ranks in instance.hospitals.items():
        hospitals[hs[hospital]] |= {ds[d]: rank for d, rank in ranks.items()}
    seats = {hs[hospital]: count for hospital, count in instance.capacities.items()}
    groups: dict[str, GroupRanks] = {}
    taken: set[str] = set()
    for number, (name, group) in enumerate(instance.groups.items(), start=1):
        members = sorted({hs[hospital] for hospital in group.hospitals} - taken)
        taken.update(members)
        scores = {doctor: rank for h in members for doctor, rank in hospitals[h].items()}
        scores |= {ds[doctor]: rank for doctor, rank in group.ranks.items()}
        new_name = name if group_prefix is None else f"{group_prefix}{number}"
        groups[new_name] = members, group.seats, scores
    closable = map(hs.__getitem__, instance.closable)
    return instance.from_ranks(doctors, hospitals, closable, seats, groups)


def numbered(instance: Kind) -> Kind:
    """The instance with each side, and the groups, numbered from 1 in their order."""
    sides = instance.doctors, instance.hospitals
    ds, hs = ({name: str(i) for i, name in enumerate(side, 1)} for side in sides)
    return renamed(instance, ds, hs, group_prefix="")
