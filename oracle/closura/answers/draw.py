"""`draw`: a picture of anything that `check` takes."""

from collections.abc import Iterable, Mapping
from typing import Any, get_args

from closura.answers.solving.answer import Answer
from closura.errors import InputError, require_one_of
from closura.formats.answers.claims import answer_document
from closura.instance import Instance, as_instance
from closura.lists.names import read_pairs
from closura.pictures.drawing import (
    answer_picture,
    claim_picture,
    instance_picture,
    matching_picture,
)
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Edge, matching_defects


def draw(
    instance: Instance | Mapping[str, Any],
    answer: Answer | Mapping[Any, Any] | Iterable[Edge] | None = None,
    *,
    notion: Notion | None = None,
) -> str:
    """An SVG picture. Of a large instance it shows the part that matters.

    Args:
        instance: An instance, or its JSON form.
        answer: Anything that `check` takes. Pairs that block its matching are marked.
        notion: By default the answer's own, or else "strong".
    """
    market = as_instance(instance)
    if answer is None:
        return instance_picture(market)
    if isinstance(answer, Answer) and answer.instance == market and notion in (None, answer.notion):
        return answer_picture(answer._account_with_core)
    document = answer_document(market, answer.to_dict() if isinstance(answer, Answer) else answer)
    notion = notion or document.get("notion", "strong")
    require_one_of("notion", notion, get_args(Notion))
    removed = {
        e
        for e in read_pairs(document.get("removed") or (), "removed")
        if e[1] in market.doctors.get(e[0], ())
    }
    if document.get("matching") is None:
        return claim_picture(market, document["status"], removed)
    pairs = read_pairs(document["matching"], "matching")
    if defects := matching_defects(market, pairs):
        raise InputError(f"this is not a matching. {defects[0]}")
    return matching_picture(market, notion, frozenset(pairs), removed)
