"""Hall's condition for the seats that every stable matching must fill.

This is the count behind Lemma 7, without (⋆) and with capacities. It is one line of arithmetic,
where a SAT solver would need a proof of exponential length.
"""

from closura_spec.extension.notions import Notion, blocks
from closura_spec.paper.invariants import Reduction, best_rank, best_tie
from closura_spec.paper.model import UNMATCHED, Doctor, Group, Hospital, Ranking


def sure_gain(ranks: Ranking, left: Ranking, hospital: Hospital, notion: Notion) -> float:
    """How many ranks a doctor who is placed elsewhere would at least rise at the hospital.

    Only weak stability needs to know whether it is their one best choice.
    """
    gain = best_rank(left) - ranks[hospital]
    return 1 if notion == "weak" and gain == 0 and best_tie(left) == [hospital] else gain


def need(reduction: Reduction, notion: Notion, hospital: Hospital) -> tuple[int, list[Doctor]]:
    """How many doctors a stable matching gives the hospital if it is open, and which it could.

    A doctor with nothing better left is keen: unless placed there, they block with a free seat,
    and with any doctor whom the hospital likes less. The count holds only if its group has room.
    """
    instance = reduction.instance
    ranks, seats = instance.hospitals[hospital], instance.seats(hospital)
    count, able, worst = 0, [], UNMATCHED  # worst: the last rank that the hospital could take
    for doctor, rank in ranks.items():
        if rank > worst:
            break
        left = reduction.remaining[doctor]
        gain = sure_gain(instance.doctors[doctor], left, hospital, notion)
        if hospital in left:
            able.append(doctor)
        if gain >= 0 and blocks(notion, gain, UNMATCHED):
            count += 1
            if hospital not in left:  # never placed there, so no seat may stay free
                count, worst = seats, rank - blocks(notion, gain, 0)
            elif count == seats:
                worst = rank
    return min(count, seats), [doctor for doctor in able if ranks[doctor] <= worst]


def quota_need(reduction: Reduction, notion: Notion, quota: Group) -> tuple[int, list[Doctor]]:
    """The same for a group. It is full, or else each hospital that cannot close has its need."""
    closable, total = reduction.instance.closable, 0
    able: dict[Doctor, None] = {}
    for hospital in quota.hospitals:
        count, own = need(reduction, notion, hospital)
        total += 0 if hospital in closable else count
        able |= dict.fromkeys(own)
    return min(total, quota.seats), list(able)


def quota_needs(
    reduction: Reduction, notion: Notion, hospitals: frozenset[Hospital]
) -> dict[Group, tuple[int, list[Doctor]]]:
    """For those of the hospitals that cannot close. One that is in a group stands for all of it."""
    instance = reduction.instance
    heads = {instance.head(hospital) for hospital in hospitals - instance.closable}
    quotas = [instance.quota(head) for head in sorted(heads)]
    return {quota: quota_need(reduction, notion, quota) for quota in quotas}


def shortfall(reduction: Reduction, notion: Notion, hospitals: frozenset[Hospital]) -> int:
    """The doctors that these hospitals need, less those they could have. If positive: none."""
    needs = quota_needs(reduction, notion, hospitals).values()
    return sum(count for count, _ in needs) - len({d for _, able in needs for d in able})
