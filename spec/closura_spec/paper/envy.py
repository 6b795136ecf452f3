"""Envy-free house allocation, and its reduction to stability (section 5.1)."""

from collections.abc import Iterable, Iterator, Mapping

from closura_spec.paper.model import Doctor, Hospital, Instance, Matching, Ranking


def envious_pairs(
    preferences: Mapping[Doctor, Ranking], allocation: Matching
) -> Iterator[tuple[Doctor, Doctor]]:
    """The pairs of housed doctors in which the first prefers the second's house to their own."""
    owner = {house: doctor for doctor, house in allocation}
    for doctor, own in sorted(allocation):
        for house, rank in preferences[doctor].items():
            if house in owner and rank < preferences[doctor][own]:
                yield doctor, owner[house]


def is_envy_free(preferences: Mapping[Doctor, Ranking], allocation: Matching) -> bool:
    """Whether the matching houses every doctor, and nobody envies another."""
    return len(allocation) == len(preferences) and not any(envious_pairs(preferences, allocation))


def house_market(preferences: Mapping[Doctor, Ranking], houses: Iterable[Hospital]) -> Instance:
    """The reduction: every house is closable, and indifferent between those who list it."""
    bidders: dict[Hospital, dict[Doctor, int]] = {house: {} for house in houses}
    for doctor, ranks in preferences.items():
        for house in ranks:
            bidders[house][doctor] = 0
    return Instance.from_ranks(preferences, bidders, closable=bidders)


def is_house_market(instance: Instance) -> bool:
    """Whether the instance is the reduction of a house allocation problem."""
    return not instance.capacities and all(
        house in instance.closable and not any(ranks.values())
        for house, ranks in instance.hospitals.items()
    )
