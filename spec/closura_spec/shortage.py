"""Hall's condition for the seats that every stable matching must fill.

This is the count behind Lemma 7, without (⋆) and with capacities. It is one line of arithmetic,
where a SAT solver would need a proof of exponential length.
"""

from closura_spec.invariants import Reduction, best_rank
from closura_spec.model import UNMATCHED, Doctor, Hospital
from closura_spec.notions import Notion, blocks


def need(reduction: Reduction, notion: Notion, hospital: Hospital) -> tuple[int, list[Doctor]]:
    """How many doctors a stable matching must give the hospital, and which it could, given (R1).

    A doctor with nothing better left is keen: unless placed there, they block with a free seat,
    and with any doctor whom the hospital likes less.
    """
    instance, remaining = reduction.instance, reduction.remaining
    ranks, seats = instance.hospitals[hospital], instance.seats(hospital)
    gain = {d: best_rank(remaining[d]) - instance.doctors[d][hospital] for d in ranks}
    keen = [doctor for doctor in ranks if blocks(notion, gain[doctor], UNMATCHED)]
    shut_out = [doctor for doctor in keen if hospital not in remaining[doctor]][:1]
    rivals = shut_out + (keen[seats - 1 : seats] if seats else [])
    able = [
        doctor
        for doctor, rank in ranks.items()
        if hospital in remaining[doctor]
        and not any(rank > ranks[rival] for rival in rivals)
        and not any(blocks(notion, gain[rival], rank - ranks[rival]) for rival in shut_out)
    ]
    if hospital in instance.closable:
        return 0, able
    return seats if shut_out else min(seats, len(keen)), able


def shortfall(reduction: Reduction, notion: Notion, hospitals: frozenset[Hospital]) -> int:
    """The doctors that these hospitals need, less those they could have. If positive: none."""
    needs = [need(reduction, notion, hospital) for hospital in hospitals]
    return sum(count for count, _ in needs) - len({d for _, able in needs for d in able})
