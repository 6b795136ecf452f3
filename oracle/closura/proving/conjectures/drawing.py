"""Random markets of a conjecture's class."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from random import Random

from closura.generating.mix import draw_instance, numbered_random
from closura.generating.scope import Scope
from closura.generating.shrinking.edits import AuditCase, plainly_named
from closura.instance import Instance, public
from closura.proving.conjectures.conjecture import Conjecture
from closura_spec.enumeration.small_instances import names
from closura_spec.paper import model


def markets_for(conjecture: Conjecture, side: int, seed: int) -> Iterator[Instance]:
    """With up to so many agents a side, the small ones first. They have no seats or groups yet."""
    scope = Scope(problem=conjecture.problem, notion=conjecture.notion)
    scopes = [scope]
    if scope.problem == "general":  # its hypotheses may be anything
        scopes += [replace(scope, problem="strict"), replace(scope, problem="no-closures")]
    for number in count():
        rng = numbered_random(seed, number)
        agents = min(side, 2 + number // 8)
        if rng.random() < 0.2:
            agents = rng.randint(1, agents)
        own = replace(rng.choice(scopes), max_size=agents)
        if rng.random() < 0.2 and own.admits(market := _opposed(rng, agents)):
            yield market
        else:
            _, market = draw_instance(
                rng, own, rng.choice((None, None, "rivals", "uniform")), agents
            )
            yield plainly_named(AuditCase(market)).instance  # as in a sweep


def _opposed(rng: Random, agents: int) -> Instance:
    """Each hospital likes best those who like it least, which makes for many stable matchings."""
    ds, hs = names(agents, agents)
    doctors = {d: dict(zip(rng.sample(hs, agents), count())) for d in ds}
    hospitals = {h: {d: rng.random() - doctors[d][h] for d in ds} for h in hs}
    return public(model.Instance.from_ranks(doctors, hospitals))
