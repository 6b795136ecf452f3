"""What checking a statement by one method shows."""

from dataclasses import dataclass, field, replace
from textwrap import indent
from typing import Any, Literal

from closura.explaining.sentences import pairs_text
from closura.generating.sweeps import Size, size_text
from closura.instance import Instance, public
from closura_spec.paper.model import Edge
from closura_spec.soundness.trial import Trial
from closura_spec.statements.runs import Run
from closura_spec.statements.statement import Statement
from closura_spec.statements.subjects import Gadgets, Market, State

LemmaMethod = Literal["exhaustive", "random", "bounded", "all-sizes"]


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
            the statement has them, and all its `stable_matchings`. A rule's has `notion`,
            `placed`, `evidence`, and perhaps the matching `sigma` that it is false of.
        assumptions: The general rules about finite sets that a proof for all sizes uses.
        note: What exactly was checked, or why nothing was.
        steps: A proof for all sizes, as numbered sentences with what each cites.
        prover: Who checked those steps: "z3" or "cvc5". None for the other methods.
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
    prover: str | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as a row of `closura lemmas --json`."""
        return {**vars(self), "assumptions": list(self.assumptions), "steps": list(self.steps)}


VACUOUS = "no case met the hypotheses"


@dataclass
class Covered:
    """How far one statement has got. Counting stops at its first counterexample."""

    instances: int = 0
    nonvacuous: int = 0
    counterexample: dict[str, Any] | None = None

    def result(self, statement: Statement[Any], method: LemmaMethod, size: str) -> Result:
        """What these cases show."""
        result = Result(id=statement.id, method=method, status="unknown", size=size, **vars(self))
        if not self.nonvacuous:
            return replace(result, note=VACUOUS)
        note = statement.notes.get(method, statement.note)
        return replace(result, status="refuted" if self.counterexample else "holds", note=note)


def extent(statement: Statement[Any], size: Size) -> str:
    """Such as "2x3", or "2x3 formulas"."""
    return f"{size_text(size)} formulas" if statement.domain.over == "formulas" else size_text(size)


def describe(case: Gadgets | Market | State | Run | Trial) -> dict[str, Any]:
    """A failing case in its JSON form."""
    if isinstance(case, Trial):
        return _describe_trial(case)
    if isinstance(case, Run):
        case = State(Market(case.last.instance), case.last, case.mu)
    stable = case.market.stable if isinstance(case, State) else case.stable
    document: dict[str, Any] = {"instance": public(case.instance).to_dict()}
    if isinstance(case, Gadgets):
        document["formula"] = [list(clause) for clause in case.formula]
    if isinstance(case, State):
        document |= {"removed": _listed(case.removed), "mu": _listed(case.mu)}
    return document | {"stable_matchings": sorted(map(_listed, stable))}


def _describe_trial(trial: Trial) -> dict[str, Any]:
    at = trial.situation
    return {
        "instance": public(at.instance).to_dict(),
        "notion": at.notion,
        "removed": _listed(frozenset(at.edges) - at.left),
        "placed": sorted(at.case.placed),
        "evidence": trial.evidence if isinstance(trial.evidence, dict) else repr(trial.evidence),
        "stable_matchings": sorted(map(_listed, at.stable)),
    }


def counterexample_text(document: dict[str, Any]) -> str:
    """A failing case in the paper's notation."""

    def text(pairs: list[list[str]]) -> str:
        return pairs_text([(doctor, hospital) for doctor, hospital in pairs]) if pairs else "∅"

    if "formula" in document:
        return f"  formula: {document['formula']}"
    lines = [str(Instance.from_dict(document["instance"])).rstrip()]
    lines += [
        f"{key}: {document[key]}" for key in ("notion", "placed", "evidence") if document.get(key)
    ]
    for key, letter in ("removed", "R"), ("mu", "μ"), ("sigma", "σ"):
        if key in document:
            lines.append(f"{letter}: {text(document[key])}")
    stable = "; ".join(map(text, document["stable_matchings"][:6])) or "none"
    return indent("\n".join([*lines, f"stable matchings: {stable}"]), "  ")


def _listed(pairs: frozenset[Edge]) -> list[list[str]]:
    return [list(pair) for pair in sorted(pairs)]
