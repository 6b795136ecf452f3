"""`closura solve --all`: printing stable matchings as they are found."""

import json
from collections.abc import Iterable
from typing import Any

from closura.answers.advocacy.advocate import Advocate
from closura.answers.solving.checked_search import CheckedSearch, choose, solution_in
from closura.answers.solving.solve import deadline_of
from closura.cli.outcome import Exit, Reported
from closura.cli.output import note, say
from closura.errors import Undecided
from closura.explaining.rulings import checked_words
from closura.explaining.sentences import STABLE, conditions_text, counted, pairs_text
from closura.formats.answers.certificates import format_of, write_certificate
from closura.instance import Instance
from closura.lists.documents import FORMAT_VERSION
from closura.lists.goals import demands_of
from closura_impl.search import Method
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Edge, Matching
from closura_spec.rewriting.assertions import (
    Brief,
    Listing,
    Question,
    SideOptimal,
    Stable,
    Unsolvable,
)
from closura_spec.rewriting.rulings import Ruling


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
    search = CheckedSearch(Advocate(instance), notion, deadline_of(timeout), literal)
    found: list[Matching] = []
    ruling, status = None, Exit.OK
    if as_json:
        print('{"matchings": [')
    try:
        for result in search.every(method, demands):
            if isinstance(result, Ruling):
                ruling = result
                break
            if as_json:
                print("," if found else "", json.dumps(sorted(result)), flush=True)
            else:
                say(f"{len(found) + 1}. {pairs_text(result, most=len(result))}")
            found.append(result)
            if len(found) == limit:
                break
    except Undecided as reason:
        status = Exit.UNDECIDED
        note(f"{str(reason).capitalize()}.")
    except BrokenPipeError:
        raise
    except (Exception, KeyboardInterrupt) as error:
        if as_json:
            print(
                f'], "format_version": {FORMAT_VERSION}, "status": "unknown", "complete": false}}'
            )
        raise Reported from error
    if ruling is None:
        each = Brief([Stable(matching) for matching in found], search.certificate)
        ruling = search.advocate.argue(Question(notion, demands), each)
    if as_json:
        print("],", json.dumps(_ending(ruling, chosen, status))[1:])
    else:
        say(_summary(ruling, found, status))
        if conditions := conditions_text(demands.forced, demands.forbidden):
            say(f"This counts only a matching{conditions}.")
    return status


def _ending(ruling: Ruling, method: Method, status: Exit) -> dict[str, Any]:
    """The keys that follow `matchings`."""
    checked, demands = checked_words(ruling), ruling.question.demands
    outcome = "unknown" if status else "none" if "none" in checked else "stable"
    ending: dict[str, Any] = {
        "format_version": format_of(ruling.certificate),
        "status": outcome,
        "complete": "complete" in checked,
        "matching": sorted(solution_in(ruling)) if outcome == "stable" else None,
        "method": method,
        "notion": ruling.question.notion,
        "checked": checked,
        "forced": sorted(demands.forced),
        "forbidden": sorted(demands.forbidden),
        "removed": list(ruling.reduction.removed),
        "certificate": write_certificate(ruling.certificate),
    }
    if "doctor-optimal" in checked or "no-doctor-optimal" in checked:
        ending["doctor_optimal"] = "doctor-optimal" in checked
    return ending


def _summary(ruling: Ruling, found: list[Matching], status: Exit) -> str:
    notion = ruling.question.notion
    total = counted(len(found), f"{STABLE[notion]} matching")
    if ruling.shown(Unsolvable):
        hint = "" if notion == "weak" else " For weakly stable ones, add --notion weak."
        return f"There is no {STABLE[notion]} matching.{hint}"
    if not ruling.shown(Listing):
        return f"{total} before the {'time limit' if status else 'limit'}; there may be more."
    optimal = ruling.shown(SideOptimal)
    best = "None is" if optimal is None else f"Number {found.index(optimal.matching) + 1} is"
    return f"{total}, and proved to be all. {best} doctor-optimal."
