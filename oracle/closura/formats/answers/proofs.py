"""A proof in its JSON form, as `python -m closura_spec.checker` reads it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from fractions import Fraction
from typing import Any

from closura_spec.checker.claims import CLAIMS
from closura_spec.checker.steps.trees import Removals, Tree
from closura_spec.extension.objectives import Objective
from closura_spec.rewriting.rulings import Ruling

PROOF_VERSION = 1


def write_proof(rulings: Sequence[Ruling], has_cost: bool) -> dict[str, Any]:
    """The claims of rulings by one judge under the same conditions, each once, with the evidence.

    Those about a cost are left out, as nobody can check them without the user's function.
    """
    question, claims = rulings[-1].question, {}
    for claim, evidence in (entry for ruling in rulings for entry in ruling.claims):
        if claim[0] in CLAIMS:
            written = _plain(claim)
            claims[json.dumps(written)] = [written, _plain(evidence)]
    return {
        "proof_version": PROOF_VERSION,
        "notion": question.notion,
        "forced": sorted(question.demands.forced),
        "forbidden": sorted(question.demands.forbidden),
        "reductions": _plain(rulings[-1].reductions),
        "claims": list(claims.values()),
        "has_cost": has_cost,
    }


def _plain(value: Any) -> Any:
    match value:
        case Tree(reduction, nodes):
            written = [{"kind": type(node).__name__, **_plain(node)} for node in nodes]
            return {"kind": "Tree", "reduction": reduction, "nodes": written}
        case Removals(log, offers):
            return {"log": list(log), "offers": list(offers)}
        case Objective(name, weights, scale):
            return {"name": name, "weights": sorted(weights.items()), "scale": scale}
        case frozenset():
            return sorted(value)
        case Fraction():
            return str(value)
        case list() | tuple():
            return list(map(_plain, value))
        case Mapping():
            return dict(value)
    return {key: _plain(own) for key, own in vars(value).items()} if is_dataclass(value) else value
