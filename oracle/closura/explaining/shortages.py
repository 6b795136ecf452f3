"""Why hospitals are short of doctors: the tie, the seats and the people who cause it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from closura.explaining.sentences import counted, names_text, one_of_text, quotas_text
from closura_spec.checker.steps.cases import Case
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction, best_rank, best_tie
from closura_spec.paper.model import Doctor, Group, Hospital
from closura_spec.rewriting.certificates import AnyNode, Shortage, Split
from closura_spec.rewriting.shortages import quota_needs

Needs = Mapping[Group, tuple[int, list[Doctor]]]

SHOWN = 2
"""In hospitals."""


def shortage_sentences(
    reduction: Reduction, notion: Notion, hospitals: frozenset[Hospital]
) -> Iterator[str]:
    """The hospitals that are furthest from being filled, and then the count."""
    quotas = quota_needs(reduction, notion, hospitals)
    if not hospitals.isdisjoint(reduction.instance.group_of):
        yield from _short_groups(reduction, quotas)
        return
    needs = {quota.name: own for quota, own in quotas.items()}
    keen = {h: _keen(reduction, h, able) for h, (_, able) in needs.items()}
    emptied = sorted(
        (h for h in needs if len(keen[h]) < needs[h][0]), key=lambda h: len(keen[h]) - needs[h][0]
    )
    for hospital in emptied[:SHOWN]:
        yield from _lost_tie(reduction, hospital, keen[hospital])
    if more := emptied[SHOWN:]:
        yield f"The same befalls {names_text(more, most=4)}."
    if not emptied:
        yield from _torn(reduction, keen)
    yield count_sentence(quotas)


def _short_groups(reduction: Reduction, needs: Needs) -> Iterator[str]:
    instance, left = reduction.instance, reduction.remaining
    members = instance.group_of
    for group in islice((quota for quota in needs if quota.hospitals[0] in members), SHOWN):
        pairs = [(d, h) for h in group.hospitals for d in instance.hospitals[h]]
        keen = [(d, h) for d, h in pairs if best_rank(left[d]) >= instance.doctors[d][h]]
        yield (
            f"Group {group.name} has {counted(group.seats, 'seat')}, and must fill "
            f"{needs[group][0]:,}. Otherwise a doctor with nothing better left blocks, by "
            f"{one_of_text(keen)}."
        )
    yield count_sentence(needs)


def totals(needs: Needs) -> tuple[int, int]:
    """How many seats must be filled, and how many doctors could fill them."""
    doctors = {doctor for _, able in needs.values() for doctor in able}
    return sum(count for count, _ in needs.values()), len(doctors)


def count_sentence(needs: Needs) -> str:
    """The seats that must be filled, and the doctors who could."""
    seats, doctors = totals(needs)
    return (
        f"So {quotas_text(needs)} must fill {counted(seats, 'seat')} from only "
        f"{counted(doctors, 'doctor')}: {counted(seats - doctors, 'doctor')} short."
    )


def _keen(reduction: Reduction, hospital: Hospital, able: Sequence[Doctor]) -> list[Doctor]:
    left = reduction.remaining
    return [doctor for doctor in able if left[doctor][hospital] == best_rank(left[doctor])]


def _lost_tie(reduction: Reduction, hospital: Hospital, keen: Sequence[Doctor]) -> Iterator[str]:
    instance, left = reduction.instance, reduction.remaining
    ranks, seats = instance.hospitals[hospital], instance.seats(hospital)
    tie: list[Doctor] = []
    for doctor, rank in ranks.items():
        if tie and rank > ranks[tie[0]]:
            break
        if (
            hospital not in left[doctor]
            and best_rank(left[doctor]) >= instance.doctors[doctor][hospital]
        ):
            tie.append(doctor)
    yield (
        f"Hospital {hospital} has {counted(seats, 'seat')}, and {'ties' if tie[1:] else 'has'} "
        f"{names_text(tie, most=4)} at rank {ranks[tie[0]] + 1}, who can get nothing better."
    )
    yield (
        "  There is no room for all who are tied, and whoever is left out would block. So it can "
        "take none of them, and nobody below."
    )
    yield (
        f"  That leaves it {counted(len(keen), 'doctor')} with nothing better to go to, and "
        f"{tie[0]} would block with a free seat."
    )


def _torn(reduction: Reduction, keen: dict[Hospital, list[Doctor]]) -> Iterator[str]:
    """A doctor who is counted on by several hospitals."""
    for doctor in (doctor for doctors in keen.values() for doctor in doctors):
        if len(tie := [h for h in best_tie(reduction.remaining[doctor]) if h in keen]) > 1:
            yield (
                f"Doctor {doctor} ties {names_text(tie, most=4)}, can get nothing better, and "
                "would block with any of them that had a free seat."
            )
            return


def cases_sentences(
    reduction: Reduction, notion: Notion, nodes: Sequence[AnyNode]
) -> Iterator[str]:
    """The shortage of the last case, in which everything is open, and what else was tried."""
    splits = [node.hospital for node in nodes if isinstance(node, Split)]
    if isinstance(last := nodes[-1], Shortage):
        yield "With every hospital open:"
        opened = Case(reduction.instance, reduction.remaining, notion).opening(splits)
        yield from shortage_sentences(opened.reduction, notion, last.hospitals)
    names = sorted(set(splits))
    closed = f"any of {names_text(names, most=6)}" if len(names) > 1 else names_text(names)
    yield (
        f"Closing {closed} does not help: the "
        f"certificate finds a shortage in each of {len(splits) + 1:,} cases."
    )
