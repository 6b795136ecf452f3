"""Proofs of false claims, made from honest ones; and what each claim means, by brute force."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from random import Random

import closura
from closura.proving.methods.random_cases import dense_market
from closura_impl.processes.deadline import Deadline
from closura_impl.proposing.cuts import cuts
from closura_impl.proposing.offers import offers
from closura_spec.checker import Refused
from closura_spec.checker.claims import Hearing
from closura_spec.checker.judge import Judge
from closura_spec.checker.steps.trees import Choice, Closure, Demanded, Exhausted, Removals, Tree
from closura_spec.enumeration.brute_force import matchings, stable_matchings
from closura_spec.extension.changes import without
from closura_spec.extension.demands import Demands
from closura_spec.extension.notions import blocking_pairs
from closura_spec.paper.envy import is_envy_free
from closura_spec.paper.invariants import violations
from tests.markets import VECTORS, listing, saved
from tests.truth import cost, optima

NOTIONS = "weak", "strong", "super"


@dataclass(frozen=True)
class Attempt:
    """The last claim is the one that matters."""

    instance: closura.Instance
    notion: str
    conditions: Demands
    reductions: tuple
    claims: tuple

    def is_accepted(self):
        judge = Judge(self.instance, self.notion)
        hearing = Hearing(judge, self.conditions)
        try:
            for start, removals in self.reductions:
                judge.reduce(start, removals)
            for claim, evidence in self.claims:
                hearing.rule(claim, evidence)
        except Refused:
            return False
        return True

    def is_true(self):
        return is_true(self.instance, self.notion, self.conditions, self.claims[-1][0])


every_stable = cache(stable_matchings)


def is_true(instance, notion, conditions, claim):
    """Written from the sentences that the command prints, and apart from the judge."""
    stable = every_stable(instance, notion)

    def meets(matching):
        return conditions.forced <= matching and not conditions.forbidden & matching

    def loss(matching, by):
        return cost(instance, matching, by.name, by.weights)

    def as_loss(value, by):
        return -value * by.scale if by.name in ("size", "weight") else value

    solutions = list(filter(meets, stable))
    match claim:
        case "solution", matching:
            return matching in solutions
        case ("unsolvable",):
            return not solutions
        case "complete", listed:
            return sorted(map(sorted, listed)) == sorted(map(sorted, solutions))
        case "value", matching, by, value:
            return matching in solutions and loss(matching, by) == as_loss(value, by)
        case "bound", matching, earlier, by, bound:
            return matching in solutions and all(
                loss(other, by) >= as_loss(bound, by)
                for other in solutions
                if all(loss(other, own) <= loss(matching, own) for own in earlier)
            )
        case "side_optimal", side, matching:
            return matching in optima(instance, solutions, side)
        case "no_optimum", side, _, _:
            return bool(solutions) and not optima(instance, solutions, side)
        case "envy_free", matching:
            return matching in solutions and is_envy_free(instance.doctors, matching)
        case ("no_envy_free",):
            return not any(is_envy_free(instance.doctors, own) for own in matchings(instance))
        case "removed", pairs, _:
            return all(pairs.isdisjoint(matching) for matching in stable)
        case "invariants", mu, _:  # whatever R is, it has the pairs that doctors prefer to μ
            held = {d: instance.doctors[d].get(h) for d, h in mu}
            if mu not in matchings(instance):
                return False
            lost = {(d, h) for d, h in instance.edges() if instance.doctors[d][h] < held.get(d, 99)}
            return "R3" not in violations(without(instance, lost), mu) and all(
                lost.isdisjoint(matching) for matching in stable
            )
        case "core", pairs:
            allowed = filter(meets, matchings(instance))
            return all(pairs.intersection(blocking_pairs(instance, m, notion)) for m in allowed)
    raise AssertionError(claim)


def questions(rng, instance):
    edges = list(instance.edges())
    yield {}
    yield {"method": "general"}
    yield {"forced": rng.sample(edges, 1), "method": rng.choice(["auto", "general"])}
    yield {"forbidden": rng.sample(edges, 1), "method": rng.choice(["auto", "general"])}
    yield {rng.choice(["doctor_optimal", "hospital_optimal"]): True}
    yield {"objective": rng.sample(["size", "rank-sum", "doctor-rank-sum", "regret"], 2)}


def honest(rng, instance, notion):
    """Each claim of some true answers, after the list of all solutions if it rests on that."""
    answers = [saved(closura.solve(instance, notion=notion, **q)) for q in questions(rng, instance)]
    answers.append(listing(instance, notion))
    answers += (listing(instance, notion, forbidden=[e]) for e in list(instance.edges())[:2])
    for answer in answers:
        [ruling] = closura.check(instance, answer)._rulings
        lists = tuple(entry for entry in ruling.claims if entry[0][0] == "complete")
        for entry in ruling.claims:
            claims = (*lists, entry) if entry[1] == "listed" else (entry,)
            yield Attempt(instance, notion, ruling.question.demands, ruling.reductions, claims)


def changed_claims(claim, stable):
    """Stronger claims, and the same about other matchings."""
    match claim:
        case "solution" | "envy_free" as name, _:
            yield from ((name, matching) for matching in stable)
        case "complete", listed:
            yield "complete", listed[1:]
        case "value", matching, by, value:
            yield "value", matching, by, value + 1
        case "bound", matching, earlier, by, bound:
            yield "bound", matching, earlier, by, bound - by.value(1)
            yield "bound", matching, [], by, bound
            yield from (("bound", other, earlier, by, bound) for other in stable)
        case "side_optimal", side, matching:
            yield from (("side_optimal", side, other) for other in stable)
            yield "no_optimum", side, matching, matching
        case "no_optimum", side, first, _:
            yield "side_optimal", side, first
        case "removed", pairs, number:
            yield from (("removed", pairs | matching, number) for matching in stable[:1])
        case "core", pairs:
            yield "core", frozenset(sorted(pairs)[1:])


def neighbours(attempt):
    """The same evidence for another notion, for other conditions, or for another claim."""
    *before, (claim, evidence) = attempt.claims
    stable = every_stable(attempt.instance, attempt.notion)[:6]
    yield from (replace(attempt, notion=other) for other in NOTIONS if other != attempt.notion)
    yield replace(attempt, conditions=Demands())
    yield replace(attempt, conditions=Demands(forbidden=frozenset(attempt.instance.edges())))
    for other in changed_claims(claim, stable):
        yield replace(attempt, claims=(*before, (other, evidence)))
        yield replace(attempt, claims=(*attempt.claims, (other, evidence)))
    if claim[0] == "complete":
        for other in [("unsolvable",), ("no_envy_free",)]:
            yield replace(attempt, claims=(*attempt.claims, (other, "listed")))


def contrived(instance):
    """Trees that leave out a case, or end one by removals that hold only under super stability."""
    whole, never = without(instance, ()), Deadline(None)
    log, after_log = cuts(whole, "super", instance.hospitals, never)
    offered, after_offers, _ = offers(whole, "super", instance.hospitals, never)
    further = (Removals(log), after_log), (Removals(offers=offered), after_offers)
    for notion, (doctor, hospital) in product(NOTIONS, instance.edges()):
        pair = frozenset([(doctor, hospital)])
        end = [Demanded(), Exhausted()]
        trees = [
            (Demands(forbidden=pair), [Choice(doctor, frozenset([hospital])), *end]),
            (Demands(forced=pair), [Closure(hospital), *end]),
            (Demands(forced=pair), [Closure(hospital), *end, *end]),
            (Demands(forbidden=pair), [Choice(doctor, frozenset([hospital])), *end, *end]),
            (Demands(), end),
        ]
        for removals, after in further:
            if hospital not in after.remaining[doctor]:
                trees.append((Demands(forced=pair), [removals, *end]))
                claims = ((("removed", pair, 1), None),)
                yield Attempt(instance, notion, Demands(), ((0, removals),), claims)
        for conditions, nodes in trees:
            yield Attempt(instance, notion, conditions, (), ((("unsolvable",), Tree(0, nodes)),))


def forgeries(markets):
    """Attempts whose claim is false."""
    rng = Random(0)
    houses = closura.Instance.house_allocation({"a": ["x"], "b": ["y", "x"]})
    known = [houses, VECTORS["no-doctor-optimum"], VECTORS["rotating-three"]]
    for instance in [*known, *(dense_market(rng, 4) for _ in range(markets))]:
        if any(instance.edges()):
            attempts = list(contrived(instance))
            for notion in NOTIONS:
                attempts += (n for own in honest(rng, instance, notion) for n in neighbours(own))
            yield from (attempt for attempt in attempts if not attempt.is_true())
