"""What a run has covered, so that a pass means something."""

from collections import Counter
from collections.abc import Iterator

from closura.auditing.judging.oracle_view import OracleView
from closura.generating.scope import size_of
from closura_spec.paper.classes import doctors_above_degree_two, has_any_ties
from closura_spec.paper.critical import critical_hospitals
from closura_spec.paper.digraph import Digraph

Tally = Counter[tuple[str, str]]
"""Cases, by heading and label."""

_BANDS = (2, 4, 8, 16, 32, 64)


def features(name: str, truth: OracleView) -> set[tuple[str, str]]:
    """The headings and labels under which a case counts."""
    size = size_of(truth.instance)
    band = next((f"up to {most}" for most in _BANDS if size <= most), f"over {_BANDS[-1]}")
    return {
        ("sources", name.partition("/")[0]),
        ("sizes", band),
        ("answers", "none" if truth.matching is None else "stable"),
        *(("rules", step[0]) for step in truth.certificate.log),
        *(("structures", name) for name in _structures(truth)),
    }


def _structures(truth: OracleView) -> Iterator[str]:
    instance, mu = truth.instance, truth.certificate.mu
    filled = {hospital for _, hospital in truth.matching or ()}
    present = {
        "ties": has_any_ties(instance),
        "an empty list": not all([*instance.doctors.values(), *instance.hospitals.values()]),
        "unequal sides": len(instance.doctors) != len(instance.hospitals),
        "shared names": not instance.doctors.keys().isdisjoint(instance.hospitals),
        "a closed hospital": truth.matching is not None and not instance.closable <= filled,
        "several seats": any(instance.capacities.values()),
        "zero seats": not all(instance.capacities.values()),
        "a group of zero seats": any(not group.seats for group in instance.groups.values()),
        "a full group beside a free seat": _has_full_group(truth),
        "a crowd of five or more": any(
            step[0] == "crowded" and len(step[2]) > 3 for step in truth.certificate.log
        ),
    }
    yield from (name for name, found in present.items() if found)
    if mu is None or not (truth.matching is None or critical_hospitals(truth.reduction, mu)):
        return
    yield "a critical hospital"
    if truth.matching is not None:
        yield "stable despite a critical hospital"
    if instance.closable and not doctors_above_degree_two(instance):
        digraph = Digraph(truth.reduction, mu)
        for x in digraph.components:
            if x.family:
                yield f"a component in {x.family}{'*' if x.leaf else ''}"
        for x, after in digraph.successors.items():
            if after:
                yield f"an arc by {'(P2)' if x.leaf else '(P3)' if x.family == 'Q' else '(P4)'}"
        if any(len(digraph.reachable(source)) > 3 for source in digraph.sources):
            yield "a vacancy that reaches three components"


def _has_full_group(truth: OracleView) -> bool:
    instance = truth.instance
    if not instance.groups or truth.matching is None:
        return False
    held = Counter(hospital for _, hospital in truth.matching)
    for group in instance.groups.values():
        room = sum(map(instance.seats, group.hospitals))
        if 0 < group.seats < room and sum(held[h] for h in group.hospitals) == group.seats:
            return True
    return False


def tabulate(tally: Tally) -> dict[str, dict[str, int]]:
    """The counts under each heading."""
    table: dict[str, dict[str, int]] = {
        heading: {} for heading in ("sources", "sizes", "answers", "rules", "structures")
    }
    bands = [f"up to {most}" for most in _BANDS]
    for heading, label in sorted(tally, key=lambda key: ([*bands, key[1]].index(key[1]), key)):
        table[heading][label] = tally[heading, label]
    return table
