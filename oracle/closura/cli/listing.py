"""`closura solve --all`: printing stable matchings as they are found."""

import json
from collections.abc import Iterable
from itertools import islice
from typing import Any

from closura.answers.referee import Referee, choose
from closura.answers.solving import deadline_of, demands_of
from closura.cli.outcome import Exit, Reported
from closura.cli.output import note, say
from closura.errors import Undecided
from closura.explaining.sentences import STABLE, conditions_text, counted, pairs_text
from closura.instance import Instance
from closura.lists.documents import FORMAT_VERSION
from closura_impl.search import Method
from closura_spec.model import Edge, Matching
from closura_spec.notions import Notion
from closura_spec.stability import better_off


def list_matchings(
    instance: Instance,
    method: Method,
    notion: Notion,
    timeout: float | None,
    forced: Iterable[Edge],
    forbidden: Iterable[Edge],
    literal: bool,
    limit: int | None,
    as_json: bool,
) -> Exit:
    """Stream the matchings. In JSON they come first, and the verdict closes the document."""
    demands = demands_of(instance, forced, forbidden)
    chosen = choose(instance, notion, method, demands)
    referee = Referee(instance, notion, deadline_of(timeout), literal)
    found: list[Matching] = []
    status = Exit.OK
    if as_json:
        print(f'{{"format_version": {FORMAT_VERSION}, "matchings": [')
    try:
        for matching in islice(referee.every(method, demands), limit):
            if as_json:
                print("," * bool(found), json.dumps(sorted(matching)), flush=True)
            else:
                say(f"{len(found) + 1}. {pairs_text(matching, most=len(matching))}")
            found.append(matching)
    except Undecided as reason:
        status = Exit.UNDECIDED
        note(f"{str(reason).capitalize()}.")
    except BrokenPipeError:
        raise
    except (Exception, KeyboardInterrupt) as error:
        if as_json:
            print('], "status": "unknown", "complete": false}')
        raise Reported from error
    complete = status == Exit.OK and len(found) != limit
    optimal = _doctor_optimal(instance, found) if complete else None
    if as_json:
        ending: dict[str, Any] = {
            "status": "unknown" if status else "stable" if found else "none",
            "complete": complete,
            "matching": sorted(found[optimal or 0]) if found and not status else None,
            "method": chosen,
            "notion": notion,
            "checked": [*referee.checked, *["stable"] * bool(found), *["complete"] * complete],
            "forced": sorted(demands.forced),
            "forbidden": sorted(demands.forbidden),
            "removed": list(referee.reduction.removed),
        }
        if complete and found:
            ending["doctor_optimal"] = optimal is not None
        print("],", json.dumps(ending)[1:])
    else:
        say(_summary(len(found), notion, status, complete, optimal))
        if conditions := conditions_text(demands.forced, demands.forbidden):
            say(f"This counts only a matching{conditions}.")
    return status


def _doctor_optimal(instance: Instance, matchings: list[Matching]) -> int | None:
    """The index of a matching that no doctor would leave for another."""
    best = 0
    for index, matching in enumerate(matchings):
        if better_off(instance, matching, than=matchings[best]):
            best = index
    beaten = any(better_off(instance, other, than=matchings[best]) for other in matchings)
    return None if beaten else best


def _summary(count: int, notion: Notion, status: Exit, complete: bool, optimal: int | None) -> str:
    total = counted(count, f"{STABLE[notion]} matching")
    if not complete:
        return f"{total} before the {'time ' * bool(status)}limit; there may be more."
    if not count:
        hint = "" if notion == "weak" else " For weakly stable ones, add --notion weak."
        return f"There is no {STABLE[notion]} matching.{hint}"
    best = "None is" if optimal is None else f"Number {optimal + 1} is"
    return f"{total}, and proved to be all. {best} doctor-optimal."
