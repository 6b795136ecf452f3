"""Step 1: make the cases. They come in parts, which workers can take.

A case depends only on the plan, its place, and the bugs that are known. So the result does not
depend on who tries it.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from itertools import islice
from random import Random
from typing import NamedTuple

from closura.answers.solving.solve import solve
from closura.auditing.ledger import Ledger
from closura.auditing.plan import Plan
from closura.generating import sweeps
from closura.generating.mix import nth_instance, numbered_random
from closura.generating.one_sided import with_unreturned
from closura.generating.scope import ORACLE_SECONDS, USUAL_SIZE
from closura.generating.shrinking.edits import AuditCase
from closura.generating.shrinking.traits import TRAITS
from closura.generating.vectors import vectors
from closura.instance import Instance
from closura_spec.enumeration import brute_force
from closura_spec.paper.model import Matching

PART = 2000
"""Cases for which a worker starts the solver once."""


class Made(NamedTuple):
    """A case, after its name, which is its source, a slash and a label."""

    name: str
    case: AuditCase
    labelled: int = 0
    """In a sweep: how many labelled instances it stands for."""


class Stream:
    """The vectors, the tiny instances and the generators; or else the user's own instances."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    @cached_property
    def fixed(self) -> list[Made]:
        """The cases that are not generated."""
        plan = self.plan
        if plan.instances is not None:
            named = [(f"file/{name}", case) for name, case in plan.instances.items()]
            return [Made(name, own) for name, case in named for own in _questions(plan, case)]
        markets = [(f"vector/{vector.name}", vector.instance) for vector in vectors(plan.scope)]
        markets += sweeps.tiny(plan.scope.capacities, plan.scope.groups)
        made = []
        for number, (name, market) in enumerate(markets):
            if plan.scope.admits(market):
                case = _one_sided(plan, AuditCase(market), numbered_random(plan.seed, number))
                made += [Made(name, own) for own in _questions(plan, case)]
        return made

    @cached_property
    def count(self) -> int:
        """How many cases there are."""
        most = self.plan.cases or sys.maxsize
        return most if self.plan.instances is None else min(most, len(self.fixed))

    @property
    def parts(self) -> int:
        return -(-self.count // PART)

    def share_done(self, ledger: Ledger) -> float:
        return ledger.tried / self.count

    def is_early(self, ledger: Ledger) -> bool:
        """Whether fixed cases of Closura's own are still to come."""
        if self.plan.instances is not None:
            return False
        waiting = 0 if ledger.mixed_from is None else max(0, len(self.fixed) - ledger.mixed_from)
        return ledger.tried < len(self.fixed) + waiting

    def rest_of_part(self, ledger: Ledger) -> Iterator[Made]:
        first = ledger.part * PART
        for place in range(first + ledger.done, min(first + PART, self.count)):
            is_fixed, number = self._source(place, ledger.mixed_from)
            yield self.fixed[number] if is_fixed else self._generated(number, ledger)

    def _source(self, place: int, mixed_from: int | None) -> tuple[bool, int]:
        """The fixed cases come first. From `mixed_from` on they take turns with generated ones."""
        fixed = len(self.fixed)
        if mixed_from is not None and mixed_from <= place < 2 * fixed - mixed_from:
            turn, is_fixed = divmod(place - mixed_from, 2)
            return (True, mixed_from + turn) if is_fixed else (False, turn)
        return (True, place) if place < fixed else (False, place - fixed)

    def _generated(self, number: int, ledger: Ledger) -> Made:
        plan, scope, rng = self.plan, self.plan.scope, numbered_random(self.plan.seed, number)
        if ledger.slow_at:
            scope = replace(scope, max_size=max(USUAL_SIZE, ledger.slow_at // 2))
        family, instance = nth_instance(rng, scope, number, rivalry=bool(plan.promise))
        case = _one_sided(plan, AuditCase(instance), rng)
        if plan.solver.role == "checker":
            case = replace(case, matching=_candidate(plan, case.market, rng))
        return Made(f"{family}/{number}", _steered(plan, ledger, case, rng))


class Sweep:
    """One instance of each symmetry class, up to a size, under a renaming that the seed picks."""

    def __init__(self, plan: Plan, size: sweeps.Size) -> None:
        self.plan, self.size = plan, size
        self.parts = len(_sweep_parts(size))

    def share_done(self, ledger: Ledger) -> float:
        return ledger.part / self.parts

    def is_early(self, ledger: Ledger) -> bool:
        return False

    def rest_of_part(self, ledger: Ledger) -> Iterator[Made]:
        return islice(self._part(ledger.part), ledger.done, None)

    def _part(self, index: int) -> Iterator[Made]:
        plan, rng = self.plan, numbered_random(self.plan.seed, index)
        classes = sweeps.classes_in(_sweep_parts(self.size)[index], plan.scope)
        for number, (market, labelled) in enumerate(classes):
            case = _one_sided(plan, sweeps.shuffled(AuditCase(market), rng), rng)
            name = f"sweep/{sweeps.size_text(case.shape)}-{index}-{number}"
            for place, question in enumerate(_questions(plan, case)):
                yield Made(name, question, 0 if place else labelled)


def cases_of(plan: Plan) -> Stream | Sweep:
    """The cases that a plan asks for."""
    return Stream(plan) if plan.sweep is None else Sweep(plan, plan.sweep)


@cache
def _sweep_parts(size: sweeps.Size) -> list[list[sweeps.Shard]]:
    """The shards of every size up to this one. Small ones go together."""
    parts: list[list[sweeps.Shard]] = [[]]
    for shard in (shard for each in sweeps.sizes_up_to(size) for shard in sweeps.shards(each)):
        if sum(own.classes for own in parts[-1]) >= PART:
            parts.append([])
        parts[-1].append(shard)
    return parts


def _one_sided(plan: Plan, case: AuditCase, rng: Random) -> AuditCase:
    """Where that is asked for, mostly with entries that the other side does not return."""
    if plan.one_sided and rng.random() < 0.7:
        changed = with_unreturned(case, rng, ties=plan.scope.problem != "strict")
        return changed if plan.admits(changed) else case
    return case


def _steered(plan: Plan, ledger: Ledger, case: AuditCase, rng: Random) -> AuditCase:
    """The case, mostly without the known triggers; and while hangs cost much, without theirs."""
    shunned = list(ledger.bugs) if ledger.bugs and rng.random() < 0.7 else []
    if ledger.is_wary:
        shunned += ledger.hanging
    for bug in shunned:
        if bug.needs and bug.may_strike(case):
            changed = rng.choice(TRAITS[rng.choice(bug.needs)].removers)(case)
            if plan.admits(changed):
                case = changed
    return case


def _questions(plan: Plan, case: AuditCase) -> list[AuditCase]:
    """The case; or for a checker, the case with each of some matchings."""
    if plan.solver.role != "checker":
        return [case]
    if case.weight[0] <= 12:
        matchings = brute_force.matchings(case.market)
    else:
        matchings = [
            _candidate(plan, case.market, numbered_random(plan.seed, i)) for i in range(40)
        ]
    return [replace(case, matching=matching) for matching in matchings]


def _candidate(plan: Plan, instance: Instance, rng: Random) -> Matching:
    """A matching that is stable, or only weakly stable, or a few moves from either."""
    notion = plan.scope.notion if rng.random() < 0.7 else "weak"
    stable = solve(instance, notion=notion, timeout=ORACLE_SECONDS).matching
    partner = dict(sorted(stable or solve(instance, notion="weak").matching or ()))
    edges = list(instance.edges())
    for doctor, hospital in rng.sample(edges, min(len(edges), rng.choice((0, 0, 1, 1, 2, 9)))):
        before = partner.pop(doctor, None)
        held = [d for d in partner if partner[d] == hospital]
        if before == hospital or not instance.seats(hospital):
            continue
        if len(held) == instance.seats(hospital):
            del partner[other := rng.choice(held)]
            if before is not None and before in instance.doctors[other]:
                partner[other] = before
        partner[doctor] = hospital
    for group in instance.groups.values():
        inside = [doctor for doctor in group.ranks if partner.get(doctor) in group.hospitals]
        for doctor in inside[group.seats :]:
            del partner[doctor]
    return frozenset(partner.items())
