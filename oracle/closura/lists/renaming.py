"""An instance under other names."""

from collections.abc import Mapping
from typing import TypeVar

from closura_spec.model import Instance

Kind = TypeVar("Kind", bound=Instance)


def renamed(instance: Kind, ds: Mapping[str, str], hs: Mapping[str, str]) -> Kind:
    """The instance under new names. Agents who get the same name merge."""
    doctors: dict[str, dict[str, float]] = {name: {} for name in ds.values()}
    hospitals: dict[str, dict[str, float]] = {name: {} for name in hs.values()}
    for doctor, ranks in instance.doctors.items():
        doctors[ds[doctor]] |= {hs[h]: rank for h, rank in ranks.items()}
    for hospital, ranks in instance.hospitals.items():
        hospitals[hs[hospital]] |= {ds[d]: rank for d, rank in ranks.items()}
    seats = {hs[hospital]: count for hospital, count in instance.capacities.items()}
    return instance.from_ranks(doctors, hospitals, map(hs.__getitem__, instance.closable), seats)


def numbered(instance: Kind) -> Kind:
    """The instance with each side numbered from 1, in its order."""
    sides = instance.doctors, instance.hospitals
    return renamed(instance, *({name: str(i) for i, name in enumerate(side, 1)} for side in sides))
