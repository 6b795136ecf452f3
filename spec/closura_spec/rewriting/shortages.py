"""Hall's condition for the seats that every stable matching must fill.

This is the count behind Lemma 7, without (⋆) and with capacities. It is one line of arithmetic,
where a SAT solver would need a proof of exponential length.
"""

from collections.abc import Collection

from closura_spec.checker import require
from closura_spec.checker.steps.prices import Prices, need
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Group, Hospital, Instance


def quota_need(reduction: Reduction, notion: Notion, quota: Group) -> tuple[int, list[Doctor]]:
    """As `need`, for a group. It is full, or else each hospital that cannot close has its need."""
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


def shortage_prices(
    instance: Instance, named: frozenset[Hospital], opened: Collection[Hospital]
) -> Prices:
    """A price of -1 for each quota of `quota_needs`, in a case that has opened some hospitals."""
    require(named <= instance.hospitals.keys(), "Those hospitals are not short of doctors.")
    counted = [h for h in sorted(named) if h in opened or h not in instance.closable]
    alone = {hospital: -1 for hospital in counted if hospital not in instance.group_of}
    groups = {instance.group_of[h].name: -1 for h in counted if h in instance.group_of}
    return Prices(alone, factors=(), groups=groups)
