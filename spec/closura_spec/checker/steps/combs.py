"""Combs: linear inequalities that every stable matching meets, for any notion and any seats.

Take a hospital that cannot close and is in no group, and some doctors whom it lists, no more than
its seats: the *teeth*.
Either each tooth is at the hospital or is content elsewhere; or one is not, and then the hospital
is full of doctors who keep that one from blocking. Either way the matching has at least as many of
the comb's pairs as there are teeth.

With one seat this is the inequality of Vande Vate and of Rothblum, and with strict lists the comb
of Baïou and Balinski.
"""

from collections.abc import Collection
from dataclasses import dataclass

from closura_spec.checker.steps.removals import Refused
from closura_spec.extension.notions import STRICT_GAINS, Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance


@dataclass(frozen=True)
class Comb:
    """A hospital and its teeth. A side that is *strict* does not count its ties."""

    hospital: Hospital
    teeth: frozenset[Doctor]
    doctors_strict: bool = False
    hospital_strict: bool = False


def check_comb(instance: Instance, notion: Notion, comb: Comb) -> None:
    """Refuse a comb that a stable matching need not meet."""
    if comb.hospital not in instance.hospitals or comb.hospital in instance.closable:
        raise Refused(f"A comb needs a hospital that cannot close, and {comb.hospital} is none.")
    if comb.hospital in instance.group_of:
        raise Refused(f"A comb does not hold for {comb.hospital}, as its group may be full.")
    if not comb.teeth <= instance.hospitals[comb.hospital].keys():
        raise Refused(f"A comb of {comb.hospital} has a doctor whom it does not list.")
    if not 0 < len(comb.teeth) <= instance.seats(comb.hospital):
        raise Refused(f"A comb of {comb.hospital} has no doctors, or more than it has seats.")
    if comb.doctors_strict + comb.hospital_strict > 2 - STRICT_GAINS[notion]:
        raise Refused(f"A comb of {comb.hospital} leaves out ties that count under this notion.")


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
