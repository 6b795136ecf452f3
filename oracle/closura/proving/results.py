"""What checking a statement by one method shows."""

from dataclasses import dataclass, field
from textwrap import indent
from typing import Any, Literal

from closura.explaining.sentences import pairs_text
from closura.instance import Instance, public
from closura_spec.model import Edge
from closura_spec.statements.cases import Gadgets, Market, State
from closura_spec.statements.runs import Run

LemmaMethod = Literal["exhaustive", "random", "bounded", "all-sizes"]
Size = tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class Result:
    """One statement under one method.

    Attributes:
        id: The statement.
        method: "exhaustive", "random", "bounded" or "all-sizes".
        status: "holds", "refuted", "unknown" or "not-applicable". A statement that no case
            reached is "unknown".
        size: What was covered, such as "2x3".
        instances: The labelled instances or formulas that were tried; None for Z3.
        nonvacuous: How many of them had a case that met the hypotheses. For Z3 it is 1 once
            such a case has been found and replayed.
        counterexample: The instance in its JSON form, with `removed`, `mu` and `formula` where
            the statement has them, and all its `stable_matchings`.
        assumptions: The general rules about finite sets that a proof for all sizes uses.
        note: What exactly was checked, or why nothing was.
        steps: A proof for all sizes, as numbered sentences with what each cites.
    """

    id: str
    method: LemmaMethod
    status: Literal["holds", "refuted", "unknown", "not-applicable"]
    size: str | None = None
    instances: int | None = None
    nonvacuous: int = 0
    counterexample: dict[str, Any] | None = None
    assumptions: tuple[str, ...] = ()
    note: str = ""
    steps: tuple[str, ...] = field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as a row of `closura lemmas --json`."""
        return {**vars(self), "assumptions": list(self.assumptions), "steps": list(self.steps)}


VACUOUS = "no case met the hypotheses"


def size_text(size: Size) -> str:
    """Such as "2x3"."""
    return f"{size[0]}x{size[1]}"


def describe(case: Gadgets | Market | State | Run) -> dict[str, Any]:
    """A failing case in its JSON form."""
    if isinstance(case, Run):
        case = State(Market(case.last.instance), case.last, case.mu)
    stable = case.market.stable if isinstance(case, State) else case.stable
    document: dict[str, Any] = {"instance": public(case.instance).to_dict()}
    if isinstance(case, Gadgets):
        document["formula"] = [list(clause) for clause in case.formula]
    if isinstance(case, State):
        document |= {"removed": _listed(case.removed), "mu": _listed(case.mu)}
    return document | {"stable_matchings": sorted(map(_listed, stable))}


def counterexample_text(document: dict[str, Any]) -> str:
    """A failing case in the paper's notation."""

    def text(pairs: list[list[str]]) -> str:
        return pairs_text([(doctor, hospital) for doctor, hospital in pairs]) if pairs else "∅"

    if "formula" in document:
        return f"  formula: {document['formula']}"
    lines = [str(Instance.from_dict(document["instance"])).rstrip()]
    if "removed" in document:
        lines += [f"R: {text(document['removed'])}", f"μ: {text(document['mu'])}"]
    stable = "; ".join(map(text, document["stable_matchings"][:6])) or "none"
    return indent("\n".join([*lines, f"stable matchings: {stable}"]), "  ")


def _listed(pairs: frozenset[Edge]) -> list[list[str]]:
    return [list(pair) for pair in sorted(pairs)]
