"""Ch, flat sets and block (section 4)."""

from collections.abc import Collection, Iterable, Iterator

from closura_spec.paper.model import UNMATCHED, Doctor, Edge, Hospital, Instance


def doctors_best(instance: Instance, edges: Iterable[Edge]) -> dict[Doctor, int]:
    """The rank of the best edge in F(d), for each doctor d in D[F]."""
    best: dict[Doctor, int] = {}
    for doctor, hospital in edges:
        rank = instance.doctors[doctor][hospital]
        best[doctor] = min(rank, best.get(doctor, rank))
    return best


def hospitals_best(instance: Instance, edges: Iterable[Edge]) -> dict[Hospital, int]:
    """The rank of the best edge in F(h), for each hospital h that has one."""
    best: dict[Hospital, int] = {}
    for doctor, hospital in edges:
        rank = instance.hospitals[hospital][doctor]
        best[hospital] = min(rank, best.get(hospital, rank))
    return best


def doctors_choice(instance: Instance, edges: Collection[Edge]) -> frozenset[Edge]:
    """Ch_D(F): each doctor's best edges in F."""
    best = doctors_best(instance, edges)
    return frozenset((d, h) for d, h in edges if instance.doctors[d][h] == best[d])


def hospitals_choice(instance: Instance, edges: Collection[Edge]) -> frozenset[Edge]:
    """Ch_H(F): each hospital's best edges in F."""
    best = hospitals_best(instance, edges)
    return frozenset(e for e in edges if instance.hospitals[e[1]][e[0]] == best[e[1]])


def choice(instance: Instance, edges: Collection[Edge]) -> frozenset[Edge]:
    """Ch(F) = Ch_H(Ch_D(F))."""
    return hospitals_choice(instance, doctors_choice(instance, edges))


def uneven_edges(instance: Instance, edges: frozenset[Edge]) -> frozenset[Edge]:
    """The edges of F that are worse than another of F at one end. F is flat without any."""
    return edges - (doctors_choice(instance, edges) & hospitals_choice(instance, edges))


def block(instance: Instance, flat: Collection[Edge]) -> Iterator[Edge]:
    """block(F), for a flat F. An edge of F is tied with F at both ends, so it is never reported."""
    doctor_level, hospital_level = doctors_best(instance, flat), hospitals_best(instance, flat)
    for hospital, ranks in instance.hospitals.items():
        level = hospital_level.get(hospital, -1)  # without an edge in F, it has none in block(F)
        for doctor, rank in ranks.items():
            if rank > level:
                break
            doctor_gain = doctor_level.get(doctor, UNMATCHED) - instance.doctors[doctor][hospital]
            if doctor_gain > 0 or (doctor_gain == 0 and rank < level):
                yield doctor, hospital
