"""`python -m closura_spec.checker MARKET.json PROOF.json`: what a proof establishes of a market.

The exit status is 0 if it holds, 1 if it does not, and 2 if it could not be checked.
"""

import json
import sys
from collections.abc import Iterator
from typing import Any

from closura_spec.checker import Refused, require
from closura_spec.checker.claims import CLAIMS, Hearing
from closura_spec.checker.files import MarketFile, ProofFile, load
from closura_spec.checker.judge import Judge
from closura_spec.extension.demands import Demands
from closura_spec.extension.objectives import Objective
from closura_spec.paper.model import Instance

SHOWN = 20  # the most pairs of a set that are printed
BETTER = """Better is more size or weight, and less of ranks or regret. A hospital does better if
its k-th best doctor is better for some k, and the hospitals of a group count as one."""


def established(instance: Instance, proof: ProofFile) -> Iterator[str]:
    """The lines to print. Raises `Refused` unless every claim holds."""
    labels: dict[frozenset[Any], str] = {}
    worded = [[_text(argument, labels) for argument in claim[1:]] for claim, _ in proof.claims]
    for doctor, hospital, *_ in sorted(proof.forced.union(proof.forbidden, *labels)):
        require(hospital in instance.doctors.get(doctor, ()), f"{doctor}, {hospital} is no pair.")
    judge = Judge(instance, proof.notion)
    for start, removals in proof.reductions:
        judge.reduce(start, removals)
    hearing = Hearing(judge, Demands(proof.forced, proof.forbidden))
    yield f"Notion: {proof.notion} stability."
    yield f"A solution is stable, uses {_pairs(proof.forced)} and avoids {_pairs(proof.forbidden)}."
    for (claim, evidence), words in zip(proof.claims, worded, strict=True):
        hearing.rule(claim, evidence)
        rule = CLAIMS[claim[0]]
        sentence = rule.__doc__.format_map(dict(zip(rule.__annotations__, words, strict=False)))
        yield f"Established: {sentence}"
    require(hearing.established, "The proof claims nothing.")
    if proof.has_cost:
        yield "Not checked: the cost, which is a user's own code."
    yield from (f"{label} is {_pairs(pairs)}." for pairs, label in labels.items())
    yield BETTER


def _text(value: object, labels: dict[frozenset[Any], str]) -> str:
    if isinstance(value, frozenset):
        return labels.setdefault(value, f"#{len(labels) + 1}")
    if isinstance(value, list):
        return f"[{', '.join(_text(own, labels) for own in value)}]"
    if isinstance(value, Objective) and value.name == "weight":
        rows = frozenset((*pair, str(value.value(own))) for pair, own in value.weights.items())
        return f"the weights {_text(rows, labels)}"
    return value.name if isinstance(value, Objective) else str(value)


def _pairs(pairs: frozenset[Any]) -> str:
    more = f" and {len(pairs) - SHOWN} more" if len(pairs) > SHOWN else ""
    return json.dumps(sorted(pairs)[:SHOWN]) + more


def main(paths: list[str]) -> int:
    """Print the result, and return the exit status. A name cannot break the line that it is in."""
    try:
        require(len(paths) == 2, "usage: python -m closura_spec.checker MARKET.json PROOF.json")
        require(__doc__, "the claims' docstrings are needed, so run Python without -OO")
        instance, proof = load(MarketFile, paths[0]), load(ProofFile, paths[1])
    except Refused as cause:
        print("error:", ascii(str(cause))[1:-1], file=sys.stderr)
        return 2
    try:
        print("Holds.", *established(instance, proof), sep="\n")
    except Refused as reason:
        print("Does not hold.", ascii(str(reason))[1:-1])
        return 1
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except (MemoryError, OSError) as failure:  # not status 1, which would speak of the proof
        print(f"error: {failure!r}", file=sys.stderr)
        sys.exit(2)
