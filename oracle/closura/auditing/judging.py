"""Holding one reply against the specification."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

from closura.answers.answer import Answer
from closura.answers.solving import solve, solve_all
from closura.auditing.solvers import Connection
from closura.errors import InputError, Undecided
from closura.explaining.sentences import STABLE, blocking_sentences, names_text, pairs_text
from closura.generating.edits import Case
from closura.instance import Instance
from closura.lists.names import read_pairs
from closura.running.process import Failure
from closura_spec import invariants
from closura_spec.envy import envious_pairs
from closura_spec.model import Edge, Matching, matching_defects
from closura_spec.notions import Notion, blocking_pairs, is_papers_model
from closura_spec.stability import better_off

Kind = Literal[
    "not-a-matching",
    "unstable",
    "missed",
    "not-optimal",
    "invariant",
    "malformed",
    "crash",
    "timeout",
    "incomplete",
    "false-accept",
    "false-reject",
]

ORACLE_SECONDS = 2
"""The problem is NP-complete. A case that takes the oracle longer is skipped, and counted."""

MOST_MATCHINGS = 100
"""An enumerator is not asked about an instance with more stable matchings than this."""


@dataclass(frozen=True)
class Finding:
    """What is wrong with a reply. Findings of one kind and signature are the same fault."""

    kind: Kind
    explanation: str
    signature: str = ""


class Skipped(Exception):
    """The case is not a fair one to ask."""


@dataclass(frozen=True)
class Trial:
    """A case, the oracle's answer, the solver's reply, and what is wrong with it if anything."""

    case: Case
    truth: Answer
    reply: dict[str, Any] | None
    finding: Finding | None


def try_case(connection: Connection, case: Case, seconds: float, optimal: bool) -> Trial:
    """Ask the solver about a case and judge its reply. `optimal` asks for doctor-optimality."""
    instance, notion, role = case.instance, connection.scope.notion, connection.solver.role
    every = _every_matching(instance, notion) if role == "enumerator" else []
    solved: list[Answer] = []

    def oracle() -> None:
        solved.append(
            solve(instance, notion=notion, doctor_optimal=optimal, timeout=ORACLE_SECONDS)
        )

    reply = finding = None
    try:
        reply = connection.ask(case, seconds, meanwhile=oracle)
        if case.matching is not None:
            finding = _judge_checker(instance, notion, case.matching, reply)
        elif role == "enumerator":
            finding = _judge_enumerator(instance, notion, every, reply)
        else:
            housing = connection.scope.problem == "envy-free"
            finding = _judge_solver(solved[0], reply, optimal, housing)
    except Failure as failure:
        finding = Finding(failure.kind, str(failure), failure.signature)
    if solved[0].reason == "interrupted":
        raise KeyboardInterrupt
    if solved[0].status == "unknown":
        raise Skipped
    return Trial(case, solved[0], reply, finding)


def _every_matching(instance: Instance, notion: Notion) -> list[Matching]:
    with suppress(Undecided):
        found = solve_all(instance, notion=notion, timeout=ORACLE_SECONDS)
        if len(every := list(islice(found, MOST_MATCHINGS + 1))) <= MOST_MATCHINGS:
            return every
    raise Skipped


def _judge_solver(
    truth: Answer, reply: dict[str, Any], optimal: bool, housing: bool
) -> Finding | None:
    """Any stable matching is right, and None is right where there is none.

    In house allocation, None is also right where no allocation is envy-free.
    """
    instance, best = truth.instance, truth.matching
    if "matching" not in reply:
        raise Failure("malformed", "The solver's reply has no key 'matching'.")
    if reply["matching"] is None:
        if best is not None and (truth.envy_free or not housing):
            noun = "envy-free" if housing else STABLE[truth.notion]
            return Finding("missed", f"The solver says none, but {pairs_text(best)} is {noun}.")
        return _broken_invariant(truth, reply)
    pairs = _pairs(reply["matching"])
    if finding := _not_stable(instance, truth.notion, pairs, housing):
        return finding
    demanded = best if optimal and truth.doctor_optimal else None
    if demanded and (doctors := better_off(instance, demanded, than=frozenset(pairs))):
        reason = f"The doctor-optimal {pairs_text(demanded)} is better for {names_text(doctors)}."
        return Finding("not-optimal", reason)
    return _broken_invariant(truth, reply)


def _pairs(value: object) -> list[Edge]:
    try:
        return read_pairs(value, "The solver's answer cannot be read")
    except InputError as error:
        raise Failure("malformed", f"{error}.") from None


def _not_stable(
    instance: Instance, notion: Notion, pairs: list[Edge], housing: bool = False
) -> Finding | None:
    if defects := matching_defects(instance, pairs):
        return Finding("not-a-matching", _few(defects))
    matching = frozenset(pairs)
    if blocking := list(islice(blocking_pairs(instance, matching, notion), 4)):
        envy = envious_pairs(instance.doctors, matching) if housing else ()
        sentences = [f"{first} envies {second}." for first, second in envy]
        return Finding(
            "unstable", _few(sentences or blocking_sentences(instance, matching, blocking))
        )
    return None


def _few(sentences: Iterable[str]) -> str:
    return " ".join(islice(sentences, 4))


def _broken_invariant(truth: Answer, reply: dict[str, Any]) -> Finding | None:
    """Hold the solver's own R, and its μ if given, to (R1)-(R5)."""
    instance = truth.instance
    if reply.get("removed") is None or not is_papers_model(instance, truth.notion):
        return None
    removed = set(_pairs(reply["removed"]))
    if strangers := removed.difference(instance.edges()):
        return Finding("invariant", f"R has {pairs_text(strangers)}, which is not in E.", "E")
    mu = _pairs(reply.get("mu") or ())
    if defects := matching_defects(instance, mu):
        return Finding("invariant", f"μ is not a matching. {defects[0]}", "μ")
    failed = invariants.violations(invariants.without(instance, removed), frozenset(mu))
    for name, (witness, *_) in failed.items():
        if name != "R3" or reply.get("mu") is not None:
            shown = witness if isinstance(witness, str) else pairs_text([witness])
            return Finding("invariant", f"({name}) fails: {shown} {_BREACH[name]}.", name)
    for edge in sorted(removed - truth.removed) if truth.status == "stable" else ():
        if (
            matching := solve(instance, forced=[edge], timeout=ORACLE_SECONDS).matching
        ) is not None:
            reason = f"{pairs_text([edge])} is in R and in the stable {pairs_text(matching)}"
            return Finding("invariant", f"(R1) fails: {reason}.", "R1")
    return None


_BREACH = {
    "R2": "is in μ, but not in Ch(E ∖ R)",
    "R3": "has an edge outside R, but is unmatched in μ",
    "R4": "is in R, and blocks Ch(E ∖ R)",
    "R5": "is in R, though its doctor keeps a better edge",
}


def _judge_enumerator(
    instance: Instance, notion: Notion, every: list[Matching], reply: dict[str, Any]
) -> Finding | None:
    if not isinstance(reply.get("matchings"), list):
        raise Failure("malformed", "The solver's reply has no list 'matchings'.")
    listed: set[Matching] = set()
    for pairs in map(_pairs, reply["matchings"]):
        if finding := _not_stable(instance, notion, pairs):
            return Finding(finding.kind, f"In {pairs_text(pairs)}: {finding.explanation}")
        if frozenset(pairs) in listed:
            return Finding("malformed", f"The solver lists {pairs_text(pairs)} twice.", "twice")
        listed.add(frozenset(pairs))
    for matching in every:
        if matching not in listed:
            reason = f"The solver leaves out {pairs_text(matching)}, which is {STABLE[notion]}."
            return Finding("incomplete", reason)
    return None


def _judge_checker(
    instance: Instance, notion: Notion, matching: Matching, reply: dict[str, Any]
) -> Finding | None:
    if not isinstance(said := reply.get("stable"), bool):
        raise Failure("malformed", f"The checker's verdict is {said!r:.60}, not true or false.")
    wrong = _not_stable(instance, notion, sorted(matching))
    if said and wrong:
        reason = f"The checker accepts {pairs_text(matching)}. {wrong.explanation}"
        return Finding("false-accept", reason)
    if not said and not wrong:
        reason = f"The checker rejects {pairs_text(matching)}, which no pair blocks."
        return Finding("false-reject", reason)
    return None
