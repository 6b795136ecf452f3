"""The checker's rules as statements. Of a given market, each says that the code keeps to it."""

from collections.abc import Callable, Iterator
from inspect import getdoc
from itertools import product
from random import Random
from typing import get_args

from closura_spec.enumeration.brute_force import stable_matchings, subsets
from closura_spec.enumeration.small_instances import agreeing_rankings
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Instance
from closura_spec.soundness import CHECKER_RULES, trials_of
from closura_spec.soundness.counts.duality import Priced
from closura_spec.soundness.rule import Rule
from closura_spec.soundness.trial import Situation, Trial, case_without
from closura_spec.statements.statement import Domain, Statement
from closura_spec.statements.subjects import Market

DRAWS = 24
"""The candidates that are drawn for a step, in a market that is not swept."""

NOTES = {
    "exhaustive": "of what the checker's code accepts, where each hospital has 1 and 2 seats, "
    "alone and in one group of 1 and 2",
    "random": "of what the checker's code accepts",
}
BOUNDED_PRICES = "with one comb, one sum, and multipliers from -1 to 1"


def _variants(instance: Instance) -> Iterator[Instance]:
    """The instance with seats and a group, unless it has some."""
    if instance.capacities or instance.groups:
        yield instance
        return
    names, sides = list(instance.hospitals), (instance.doctors, instance.hospitals)
    groups = [{"g": (names, *own)} for own in product((1, 2), agreeing_rankings(instance, names))]
    for way, group in product(product((1, 2), repeat=len(names)), [{}, *groups]):
        seats = dict(zip(names, way, strict=True))
        yield Instance.from_ranks(*sides, instance.closable, seats, group)


def _every_situation(instance: Instance, with_placed: bool) -> Iterator[Situation]:
    for variant, notion in product(_variants(instance), get_args(Notion)):
        stable = stable_matchings(variant, notion)
        placings = subsets(variant.doctors if with_placed else ())
        for removed, placed in product(subsets(variant.edges()), placings):
            yield Situation(case_without(variant, removed, notion, placed), stable)


def _drawn_situations(instance: Instance, with_placed: bool) -> Iterator[Situation]:
    rng = Random(repr(list(instance.edges())))
    for notion in get_args(Notion):
        stable = stable_matchings(instance, notion)
        for share in 0, 0.2, 0.5:
            removed = [edge for edge in instance.edges() if rng.random() < share]
            placed = frozenset(d for d in instance.doctors if with_placed and rng.random() < 0.3)
            yield Situation(case_without(instance, removed, notion, placed), stable, rng, DRAWS)


def _statement(rule: type[Rule]) -> Statement[Trial]:
    def trials(market: Market, _: object) -> Iterator[Trial]:
        situations = _every_situation if market.sample is None else _drawn_situations
        for situation in situations(market.instance, "placed" in rule.assumed):
            yield from trials_of(rule.id, situation)

    return Statement(
        id=rule.id,
        name=rule.__name__.removesuffix("Rule"),
        claim=" ".join((getdoc(rule) or "").partition("\n\n")[0].split()),
        domain=Domain("evidence", trials),
        hypotheses={name: _condition(rule, name) for name in rule.hypotheses()},
        conclusion=lambda trial: trial.verdicts(rule),
        notes=NOTES | ({"bounded": BOUNDED_PRICES} if issubclass(rule, Priced) else {}),
    )


def _condition(rule: type[Rule], name: str) -> Callable[[Trial], bool]:
    return lambda trial: trial.read_by(rule).conditions().get(name, True)


RULE_STATEMENTS = list(map(_statement, CHECKER_RULES.values()))
