"""What checking a statement by one method shows."""

from dataclasses import dataclass, field, replace
from textwrap import indent
from typing import Any, Literal

from closura.explaining.sentences import pairs_text
from closura.generating.sweeps import Size, size_text
from closura.instance import Instance, public
from closura.proving.conjectures.conjecture import conjecture_of, example_in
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
            A conjecture's has `where` it fails: `matchings`, `agents` and changed `markets`.
        assumptions: The general rules about finite sets that a proof for all sizes uses.
        note: What exactly was checked, or why nothing was.
        steps: A proof for all sizes, as numbered sentences with what each cites.
        prover: Who checked those steps: "z3" or "cvc5". None for the other methods.
        scope: For a conjecture, its class of markets in words.
        reading: For a stated one, the formula as it was read.
        example: A market with a pair that meets a conjecture's hypotheses, in its JSON form.
        warnings: Signs that a conjecture does not say what was meant.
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
    scope: str | None = field(default=None, repr=False)
    reading: str | None = field(default=None, repr=False)
    example: dict[str, Any] | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The result as a row of `closura lemmas --json`."""
        return {key: list(own) if type(own) is tuple else own for key, own in vars(self).items()}


VACUOUS = "no case met the hypotheses"
NO_PAIR = "only markets without pairs met the hypotheses"


@dataclass
class Covered:
    """How far one statement has got. Counting stops at its first counterexample."""

    instances: int = 0
    nonvacuous: int = 0
    counterexample: dict[str, Any] | None = None
    example: dict[str, Any] | None = None

    def count(
        self, statement: Statement[Any], subject: object, reached: int, weight: int = 1
    ) -> None:
        """Add a market or a formula, which stands for so many, and has so many cases reached."""
        self.instances += weight
        self.nonvacuous += weight if reached else 0
        if reached and self.example is None and conjecture_of(statement):
            self.example = example_in(
                next(iter(statement.domain.cases(subject, statement.hypotheses)))
            )

    def result(self, statement: Statement[Any], method: LemmaMethod, size: str) -> Result:
        """What these cases show."""
        result = Result(id=statement.id, method=method, status="unknown", size=size, **vars(self))
        if not self.nonvacuous:
            return replace(result, note=VACUOUS)
        if conjecture_of(statement) and not (self.example or self.counterexample):
            return replace(result, note=NO_PAIR)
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


def subject_text(result: Result) -> str:
    """What the verdicts on a conjecture are about."""
    lines = [f"\n{result.id} is about {result.scope}."]
    if result.reading:
        lines.append(f"  It was read as {result.reading}")
    if result.example:
        market = str(Instance.from_dict(result.example)).rstrip()
        lines += ["  This market meets its hypotheses:", indent(market, "    ")]
    return "\n".join([*lines, *(f"  Warning: {warning}" for warning in result.warnings)])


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
    stable = [text(own) for own in document["stable_matchings"]]
    more = f"; and {len(stable) - 6} more" if len(stable) > 6 else ""
    lines.append(f"stable matchings: {'; '.join(stable[:6]) or 'none'}{more}")
    where = document.get("where", {})
    for name, own in where.get("matchings", {}).items():
        lines.append(f"where the matching {name} is {text(own)}")
    lines += [f"where the agent {name} is {own}" for name, own in where.get("agents", {}).items()]
    lines += [f"where in {name}, {own['change']}" for name, own in where.get("markets", {}).items()]
    return indent("\n".join(lines), "  ")


def _listed(pairs: frozenset[Edge]) -> list[list[str]]:
    return [list(pair) for pair in sorted(pairs)]
