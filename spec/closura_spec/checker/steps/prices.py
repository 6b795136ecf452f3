"""Bounds by linear programming duality, in whole numbers.

König's cover is the simplest, with prices of 1. Hall's condition has prices of -1.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from closura_spec.checker import Tick, no_limit, paced, require
from closura_spec.checker.steps.cases import Case
from closura_spec.extension.demands import NO_DEMANDS
from closura_spec.extension.notions import STRICT_GAINS, Notion, blocks
from closura_spec.paper.invariants import Reduction, best_rank, best_tie
from closura_spec.paper.model import UNMATCHED, Doctor, Edge, Hospital, Instance, Ranking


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
                count, worst = seats, (rank - 1 if blocks(notion, gain, 0) else rank)
            elif count == seats:
                worst = rank
    return min(count, seats), [doctor for doctor in able if ranks[doctor] <= worst]


@dataclass(frozen=True)
class Comb:
    """A hospital, and some doctors whom it lists: the *teeth*. A *strict* side counts no ties.

    Either each tooth is at the hospital or is content elsewhere; or one is not, and then the
    hospital is full of doctors who keep that one from blocking. Either way a stable matching has
    at least as many of the comb's pairs as there are teeth.
    """

    hospital: Hospital
    teeth: frozenset[Doctor]
    doctors_strict: bool = False
    hospital_strict: bool = False


def check_comb(instance: Instance, notion: Notion, comb: Comb) -> None:
    """Refuse a comb that a stable matching need not meet."""
    hospital, of = comb.hospital, f"A comb of {comb.hospital}"
    is_open = hospital in instance.hospitals and hospital not in instance.closable
    require(is_open, f"A comb needs a hospital that cannot close, and {hospital} is none.")
    require(hospital not in instance.group_of, f"{of} does not hold, as its group may be full.")
    are_listed = comb.teeth <= instance.hospitals[hospital].keys()
    require(are_listed, f"{of} has a doctor whom it does not list.")
    are_few = 0 < len(comb.teeth) <= instance.seats(hospital)
    require(are_few, f"{of} has no doctors, or more than it has seats.")
    may_be_strict = comb.doctors_strict + comb.hospital_strict <= 2 - STRICT_GAINS[notion]
    require(may_be_strict, f"{of} leaves out ties that count under this notion.")


def comb_pairs(reduction: Reduction, comb: Comb, candidates: Collection[Doctor]) -> list[Edge]:
    """The comb's pairs, of those that remain. The hospital can hold only the `candidates`."""
    instance, hospital = reduction.instance, comb.hospital
    ranks = instance.hospitals[hospital]
    last = max(ranks[doctor] for doctor in comb.teeth)
    worst = last - 1 if comb.hospital_strict else last
    pairs = [(d, hospital) for d in candidates if ranks[d] <= worst or d in comb.teeth]
    for doctor in sorted(comb.teeth):
        own = instance.doctors[doctor][hospital]
        worst = own - 1 if comb.doctors_strict else own
        left = reduction.remaining[doctor]
        pairs += [(doctor, h) for h, rank in left.items() if rank <= worst and h != hospital]
    return pairs


@dataclass(frozen=True)
class Prices:
    """Multipliers for what every solution meets.

    A price for each hospital's seats, 0 if absent; a factor for each of `Demands.sums`; a
    reward for each pair of some combs; and a price for each group's seats. With no factors,
    the sum uses no demand and counts nobody as placed.
    """

    seats: Mapping[Hospital, int]
    factors: Sequence[int]
    combs: Sequence[tuple[Comb, int]] = ()
    groups: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Balance:
    """What the pairs earn in the sum, and the `best` that each doctor can."""

    earnings: Mapping[Edge, int]
    best: Mapping[Doctor, int]
    surplus: int
    """The most that a matching can earn beyond what a solution must. If negative: none."""


def balance(case: Case, prices: Prices, tick: Tick = no_limit) -> Balance:
    """The sum of the inequalities, each times its multiplier.

    A pair earns its worth and its combs' rewards, and pays for its seat. A seat with a negative
    price counts only if it must be filled. A pair that is left out is in no solution, or earns 0.
    """
    instance, reduction, notion = case.instance, case.reduction, case.notion
    demands, placed = (case.demands, case.placed) if prices.factors else (NO_DEMANDS, frozenset())
    sums = demands.sums if prices.factors else []
    are_factors = len(prices.factors) == len(sums) and all(k >= 0 for k in prices.factors)
    require(are_factors, "The prices need a factor, 0 or more, for each sum.")
    fixed = 0  # with this, the earnings of a solution's pairs add up to 0 or more
    earnings: dict[Edge, int] = {}
    candidates: dict[Hospital, list[Doctor]] = {}
    needs: Counter[str] = Counter()  # a group is full, or else its hospitals have their needs
    for hospital in instance.hospitals:
        own, shared = prices.seats.get(hospital, 0), instance.group_of.get(hospital)
        price = own + (prices.groups.get(shared.name, 0) if shared else 0)
        if not (own or price or prices.factors or prices.combs):
            continue  # its pairs earn 0, and nobody must be placed
        must, able = need(reduction, notion, hospital)
        if own > 0:
            fixed += own * instance.seats(hospital)
        elif hospital not in instance.closable and shared is None:
            fixed += own * must
        if hospital not in instance.closable and shared:
            needs[shared.name] += must
        candidates[hospital] = [d for d in able if demands.allow(instance, d, hospital)]
        earnings.update(((doctor, hospital), -price) for doctor in candidates[hospital])
    for name, group in instance.groups.items():
        price = prices.groups.get(name, 0)
        fixed += price * (group.seats if price >= 0 else min(group.seats, needs[name]))
    for factor, (objective, least) in zip(prices.factors, sums, strict=True):
        fixed -= factor * least
        for edge in earnings if factor else ():
            earnings[edge] += factor * objective.worth(instance, *edge)
    for comb, reward in paced(prices.combs, tick, stride=64):
        check_comb(instance, notion, comb)
        require(reward >= 0, "A comb's multiplier is negative.")
        fixed -= reward * len(comb.teeth)
        for edge in comb_pairs(reduction, comb, candidates[comb.hospital]):
            if edge in earnings:
                earnings[edge] += reward

    best: dict[Doctor, int] = {}
    for (doctor, _), earned in earnings.items():
        otherwise = earned if doctor in placed else 0  # unless placed, they may stay out
        best[doctor] = max(earned, best.get(doctor, otherwise))
    is_stuck = any(doctor not in best for doctor in placed)
    return Balance(earnings, best, -1 if is_stuck else fixed + sum(best.values()))
