"""Holding one reply against the specification."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Literal

from closura.answers.solving.solve import solve, solve_all
from closura.auditing.asking.connection import Connection
from closura.auditing.judging.oracle_view import OracleView, Skipped
from closura.auditing.judging.promises import Promise
from closura.errors import InputError, Undecided
from closura.explaining.sentences import STABLE, blocking_sentences, names_text, pairs_text
from closura.generating.scope import ORACLE_SECONDS, Scope
from closura.generating.shrinking.edits import AuditCase
from closura.instance import Instance
from closura.lists.names import read_pairs
from closura.running.server import Failure
from closura_spec.extension.changes import without
from closura_spec.extension.notions import Notion, is_papers_model
from closura_spec.paper import invariants
from closura_spec.paper.envy import envious_pairs
from closura_spec.paper.model import Edge, Matching, matching_defects
from closura_spec.rewriting.assertions import Listing, Stable
from closura_spec.rewriting.rulings import Blocked, Counterexample, NotAMatching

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

HANG = "timeout", ""
"""The symptom of a solver that was waited for in vain."""

MOST_MATCHINGS = 100
"""An enumerator is not asked about an instance with more stable matchings than this."""


@dataclass(frozen=True)
class Finding:
    """What is wrong with a reply. The signature tells apart findings of one kind."""

    kind: Kind
    explanation: str
    signature: str = ""
    pairs: tuple[Edge, ...] = ()
    """Those at fault, if any are."""

    @property
    def symptom(self) -> tuple[Kind, str]:
        """What all findings of one bug share."""
        return self.kind, self.signature


class Declined(Skipped):
    """The solver says that the case is not one for it."""


@dataclass(frozen=True)
class Exchange:
    """A case, the oracle's answer, the solver's reply, and what is wrong with it if anything."""

    case: AuditCase
    truth: OracleView
    right: Matching | None
    reply: dict[str, Any] | None
    finding: Finding | None

    @property
    def hung(self) -> bool:
        return self.finding is not None and self.finding.symptom == HANG


@dataclass(frozen=True)
class Examiner:
    """Asks the solver about cases, and puts its replies before the judge."""

    connection: Connection
    promise: Promise

    def prepare(self, case: AuditCase) -> list[Matching]:
        """What an enumerator must list. Raises `Skipped` if it is not to be asked."""
        if self.connection.solver.role != "enumerator":
            return []
        return _every_matching(case.market, self.connection.scope.notion)

    def ask(self, case: AuditCase, seconds: float) -> Exchange:
        """Try one case."""
        every = self.prepare(case)
        self.connection.withdraw()
        self.connection.post([case])
        return self.hear(case, every, seconds)

    def hear(self, case: AuditCase, every: list[Matching], seconds: float) -> Exchange:
        """Judge the reply to the oldest case that is posted. The oracle works while it waits."""
        scope = self.connection.scope
        truth = OracleView(case.market, scope.notion)
        reply = finding = None
        try:
            reply = self.connection.reply(seconds)
            if reply.get("declined"):
                raise Declined
            if case.matching is not None:
                finding = _judge_checker(truth, case.matching, reply)
            elif self.connection.solver.role == "enumerator":
                finding = _judge_enumerator(truth, every, reply)
            else:
                finding = _judge_solver(truth, reply, scope, self.promise)
        except Failure as failure:
            finding = Finding(failure.kind, str(failure), failure.signature)
        return Exchange(case, truth, truth.matching, reply, finding)


def _every_matching(instance: Instance, notion: Notion) -> list[Matching]:
    with suppress(Undecided):
        found = solve_all(instance, notion=notion, timeout=ORACLE_SECONDS)
        if len(every := list(islice(found, MOST_MATCHINGS + 1))) <= MOST_MATCHINGS:
            return every
    raise Skipped


def _judge_solver(
    truth: OracleView, reply: dict[str, Any], scope: Scope, promise: Promise
) -> Finding | None:
    """Any stable matching that keeps the promise is right, and None where there is none.

    In house allocation, None is also right where no allocation is envy-free.
    """
    instance, housing = truth.instance, scope.is_housing
    if "matching" not in reply:
        raise Failure("malformed", "The solver's reply has no key 'matching'.")
    if reply["matching"] is None:
        if (best := truth.envy_free if housing else truth.matching) is not None:
            noun = "envy-free" if housing else STABLE[truth.notion]
            return Finding("missed", f"The solver says none, but {pairs_text(best)} is {noun}.")
        return _broken_invariant(truth, reply)
    pairs = _pairs(reply["matching"])
    finding = _not_stable(truth, pairs, housing)
    if not finding:
        truth.matching = frozenset(pairs)
    complete = scope.problem == "envy-free-complete"
    homeless = sorted(instance.doctors.keys() - dict(pairs).keys()) if complete else []
    if homeless and truth.envy_free and not (finding and finding.kind == "not-a-matching"):
        reason = f"The solver leaves out {names_text(homeless)}, but {pairs_text(truth.envy_free)}"
        return Finding("missed", f"{reason} houses everyone without envy.")
    if finding:
        return finding
    if promise and (not complete or truth.envy_free is not None):
        ideal = promise.ideal(instance, truth.notion)
        if breach := promise.breach(truth, ideal, frozenset(pairs)):
            changed = sorted((ideal.matching or ideal.best or frozenset()) - set(pairs))
            return Finding("not-optimal", breach, pairs=tuple(changed[:4]))
        if ideal.status == "unknown":
            raise Skipped
    return _broken_invariant(truth, reply)


def _pairs(value: object) -> list[Edge]:
    try:
        return read_pairs(value, "The solver's answer cannot be read")
    except InputError as error:
        raise Failure("malformed", f"{error}.") from None


def _not_stable(truth: OracleView, pairs: list[Edge], housing: bool = False) -> Finding | None:
    match truth.rule(Stable(pairs)).objection:
        case NotAMatching(defects):
            named = {word.rstrip(".") for defect in defects[:4] for word in defect.split()}
            involved = tuple(pair for pair in pairs if named.intersection(pair))[:4]
            return Finding("not-a-matching", _few(defects), pairs=involved)
        case Blocked(matching, blocking):
            envy = envious_pairs(truth.instance.doctors, matching) if housing else ()
            sentences = [f"{first} envies {second}." for first, second in envy]
            reason = _few(sentences or blocking_sentences(truth.instance, matching, blocking))
            return Finding("unstable", reason, pairs=blocking[:4])
    return None


def _few(sentences: Iterable[str]) -> str:
    return " ".join(islice(sentences, 4))


def _broken_invariant(truth: OracleView, reply: dict[str, Any]) -> Finding | None:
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
    failed = invariants.violations(without(instance, removed), frozenset(mu))
    for name, (witness, *_) in failed.items():
        if name != "R3" or reply.get("mu") is not None:
            shown = witness if isinstance(witness, str) else pairs_text([witness])
            return Finding("invariant", f"({name}) fails: {shown} {_BREACH[name]}.", name)
    for edge in (
        sorted(removed.difference(truth.reduction.removed)) if truth.matching is not None else ()
    ):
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
    truth: OracleView, every: list[Matching], reply: dict[str, Any]
) -> Finding | None:
    if not isinstance(reply.get("matchings"), list):
        raise Failure("malformed", "The solver's reply has no list 'matchings'.")
    listed: set[Matching] = set()
    for pairs in map(_pairs, reply["matchings"]):
        if finding := _not_stable(truth, pairs):
            return replace(finding, explanation=f"In {pairs_text(pairs)}: {finding.explanation}")
        if frozenset(pairs) in listed:
            return Finding("malformed", f"The solver lists {pairs_text(pairs)} twice.", "twice")
        listed.add(frozenset(pairs))
    objection = truth.rule(Listing(list(listed), is_complete=True), every).objection
    if isinstance(objection, Counterexample):
        missing, stable = pairs_text(objection.matching), STABLE[truth.notion]
        return Finding("incomplete", f"The solver leaves out {missing}, which is {stable}.")
    return None


def _judge_checker(truth: OracleView, matching: Matching, reply: dict[str, Any]) -> Finding | None:
    if not isinstance(said := reply.get("stable"), bool):
        raise Failure("malformed", f"The checker's verdict is {said!r:.60}, not true or false.")
    wrong = _not_stable(truth, sorted(matching))
    if said and wrong:
        reason = f"The checker accepts {pairs_text(matching)}. {wrong.explanation}"
        return Finding("false-accept", reason)
    if not said and not wrong:
        reason = f"The checker rejects {pairs_text(matching)}, which no pair blocks."
        return Finding("false-reject", reason)
    return None
