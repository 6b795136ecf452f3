"""Beyond the paper: what Closura's own methods lean on."""

from collections.abc import Iterator
from itertools import product
from typing import get_args

from closura_spec.enumeration.brute_force import stable_matchings, subsets
from closura_spec.enumeration.small_instances import with_seats
from closura_spec.extension.changes import restricted
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Hospital, Instance, Matching
from closura_spec.statements.domains import MARKETS
from closura_spec.statements.statement import statement
from closura_spec.statements.subjects import Market


def _seated(instance: Instance, seats: int) -> Instance:
    return with_seats(instance, dict.fromkeys(instance.hospitals, seats))


def _classic(
    market: Market, closed: frozenset[Hospital], seats: int, notion: Notion
) -> list[Matching]:
    """The stable matchings with these hospitals gone, and none closable."""
    memo, key = market.open.memo, ("classic", closed, seats, notion)
    if key not in memo:
        whole = market.open.instance
        rest = restricted(whole, (edge for edge in whole.edges() if edge[1] not in closed))
        memo[key] = stable_matchings(_seated(rest, seats), notion)
    found: list[Matching] = memo[key]
    return found


TRIED = "under each notion, with one and with two seats"


@statement("closures-are-cases", MARKETS, notes={"exhaustive": TRIED, "random": TRIED})
def closures_are_cases(market: Market) -> Iterator[bool]:
    """The stable matchings are the union, over C ⊆ S, of the classic ones of the market less C."""
    instance = market.instance
    for seats, notion in product((1, 2), get_args(Notion)):
        cases = (_classic(market, closed, seats, notion) for closed in subsets(instance.closable))
        yield set(stable_matchings(_seated(instance, seats), notion)) == set().union(*cases)
