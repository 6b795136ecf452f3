"""`check`: holding somebody's answer against the specification."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from closura.answers.answer import Answer
from closura.answers.referee import Referee
from closura.answers.saved import answer_document
from closura.answers.solving import deadline_of, demands_of, solve
from closura.errors import require_one_of
from closura.explaining.sentences import STABLE, blocking_sentences, conditions_text, pairs_text
from closura.formats.certificates import read_certificate
from closura.instance import Instance, as_instance
from closura.lists.collector import collector_paused
from closura.lists.documents import FORMAT_VERSION
from closura.lists.names import read_pairs
from closura_impl.deadline import Deadline, OutOfTime
from closura_spec.certificates import check_none, check_removals
from closura_spec.demands import Demands, unmet
from closura_spec.envy import is_envy_free
from closura_spec.model import Edge, Matching, matching_defects
from closura_spec.notions import Notion, blocking_pairs
from closura_spec.removals import Refused
from closura_spec.stability import better_off


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `check` found. It is true only if the answer holds.

    Attributes:
        status: "holds", "wrong", or "unknown" if that was not settled.
        notion: The notion of stability under which the answer was judged.
        reasons: Sentences that say why.
        blocking_pairs: Every pair that blocks the matching.
        checked: What was verified.
    """

    status: Literal["holds", "wrong", "unknown"]
    notion: Notion = "strong"
    reasons: tuple[str, ...] = ()
    blocking_pairs: tuple[Edge, ...] = ()
    checked: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.status == "holds"

    def to_dict(self) -> dict[str, Any]:
        """The document that `closura check --json` prints."""
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "notion": self.notion,
            "reasons": list(self.reasons),
            "blocking_pairs": list(map(list, self.blocking_pairs)),
            "checked": list(self.checked),
        }


def check(
    instance: Instance | Mapping[str, Any],
    answer: Answer | Mapping[Any, Any] | Iterable[Edge] | None,
    *,
    notion: Notion | None = None,
    timeout: float | None = None,
) -> Verdict:
    """Check an answer, whoever produced it.

    Args:
        instance: An instance, or its JSON form.
        answer: An `Answer` or its JSON form; a matching, as pairs or as doctor → hospital; or
            None for "no stable matching". A "none" is confirmed by its certificate, with no
            solver, or by solving where it brings none.
        notion: By default the answer's own, or else "strong".
        timeout: Seconds, after which the verdict is "unknown".

    Examples:
        >>> market = Instance({"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]})
        >>> check(market, {"b": "x"}).blocking_pairs
        (('a', 'x'),)
    """
    market = as_instance(instance)
    document = answer_document(market, answer)
    own = document.get("notion", notion or "strong")
    for given in own, notion or own:
        require_one_of("notion", given, get_args(Notion))
    if notion not in (None, own):  # the evidence is for another question
        kept = ("status", "matching", "matchings", "complete", "forced", "forbidden")
        document = {key: value for key, value in document.items() if key in kept}
    demands = demands_of(market, document.get("forced", ()), document.get("forbidden", ()))
    claim = _Claim(market, notion or own, demands, deadline_of(timeout))
    with collector_paused():
        try:
            verdict = claim.judge(document)
        except Refused as reason:
            verdict = Verdict(status="wrong", reasons=(str(reason),))
        except OutOfTime:
            verdict = Verdict(status="unknown", reasons=("The time limit passed.",))
        except MemoryError:
            verdict = Verdict(status="unknown", reasons=("Memory ran out.",))
    return replace(verdict, notion=claim.notion, checked=tuple(claim.checked))


@dataclass
class _Claim:
    instance: Instance
    notion: Notion
    demands: Demands
    deadline: Deadline
    checked: list[str] = field(default_factory=list)

    def judge(self, document: dict[str, Any]) -> Verdict:
        status = "none" if document.get("unverified_none") is True else document["status"]
        if status == "unknown":
            return Verdict(status="unknown", reasons=("The answer claims nothing.",))
        if document["status"] != "stable":
            return self.judge_none(document)
        listed = [read_pairs(given, "matchings") for given in document.get("matchings", ())]
        given = document.get("matching")
        main = listed[0] if given is None else read_pairs(given, "matching")
        for pairs in main, *listed:
            if (wrong := self.fault_in(pairs)) is not None:
                return wrong
        matchings = dict.fromkeys(map(frozenset, listed))
        if len(matchings) < len(listed):
            raise Refused("A matching is listed twice.")
        remarks = self.check_evidence(document, {*main}.union(*listed))
        self.checked.append("stable")
        if "matchings" in document and document.get("complete") is not False:
            self.confirm_none(replace(self.demands, other_than=tuple(matchings)), "Another")
            self.checked.append("complete")
        self.check_extras(document, frozenset(main))
        subject = "Each" if listed else "The"
        return Verdict(
            status="holds", reasons=(f"{subject} matching is {STABLE[self.notion]}.", *remarks)
        )

    def check_evidence(self, document: dict[str, Any], used: set[Edge]) -> list[str]:
        """Check what comes with a stable matching. Return a remark on what could not be."""
        if document.get("certificate"):
            self.check_certificate(document, refutes=False)
            return []
        removed = read_pairs(document.get("removed") or (), "removed")
        if clash := used.intersection(removed):
            raise Refused(f"The answer both uses and removes {pairs_text(clash)}.")
        return ["Its removed pairs come with no log, and were not checked."] * bool(removed)

    def fault_in(self, pairs: list[Edge]) -> Verdict | None:
        if defects := matching_defects(self.instance, pairs):
            return Verdict(status="wrong", reasons=("This is not a matching.", *defects))
        matching = frozenset(pairs)
        if blocking := tuple(blocking_pairs(self.instance, matching, self.notion)):
            reasons = tuple(blocking_sentences(self.instance, matching, blocking))
            return Verdict(status="wrong", reasons=reasons, blocking_pairs=blocking)
        if failures := unmet(self.instance, self.demands, matching):
            return Verdict(status="wrong", reasons=tuple(failures))
        return None

    def judge_none(self, document: dict[str, Any]) -> Verdict:
        certificate = document.get("certificate")
        if certificate and (
            document["status"] == "none" or read_certificate(certificate).refutation
        ):
            self.check_certificate(document, refutes=True)
            reason = f"The certificate proves that there is no {STABLE[self.notion]} matching"
        else:
            self.confirm_none(self.demands, "A")
            reason = f"Solving confirms that there is no {STABLE[self.notion]} matching"
        self.checked.append("none")
        reason += conditions_text(self.demands.forced, self.demands.forbidden)
        return Verdict(status="holds", reasons=(f"{reason}.",))

    def check_certificate(self, document: dict[str, Any], refutes: bool) -> None:
        certificate = read_certificate(document["certificate"])
        reduction, checked = check_removals(self.instance, self.notion, certificate)
        listed = document.get("removed")
        if listed is not None and set(read_pairs(listed, "removed")) != set(reduction.removed):
            raise Refused("The pairs under 'removed' are not those that the log removes.")
        self.checked += checked
        if refutes or certificate.refutation:
            check_none(reduction, self.notion, certificate, self.demands, self.deadline.tick)

    def confirm_none(self, demands: Demands, article: str) -> None:
        referee = Referee(self.instance, self.notion, self.deadline)
        found = referee.decide("auto", demands)
        if isinstance(found, frozenset):
            raise Refused(f"{article} {STABLE[self.notion]} matching exists: {pairs_text(found)}.")

    def check_extras(self, document: dict[str, Any], matching: Matching) -> None:
        """Settle again what an answer claims beyond stability."""
        if document.get("largest") is True:
            if len(self.solved(largest=True).matching or ()) > len(matching):
                raise Refused("A larger stable matching exists.")
            self.checked.append("largest")
        if isinstance(optimal := document.get("doctor_optimal"), bool):
            best = self.solved(doctor_optimal=True)
            if best.doctor_optimal != optimal:
                raise Refused(f"{'No' if optimal else 'A'} stable matching is doctor-optimal.")
            if optimal and better_off(self.instance, best.matching or frozenset(), matching):
                raise Refused("The matching is not doctor-optimal.")
            self.checked.append("doctor-optimal" if optimal else "no-doctor-optimal")
        if isinstance(envy_free := document.get("envy_free"), bool):
            if envy_free and not is_envy_free(self.instance.doctors, matching):
                raise Refused("The allocation is not envy-free.")
            if (
                not envy_free
                and solve(self.instance, timeout=self.deadline.left).envy_free is not False
            ):
                raise Refused("It is not so that every allocation leaves envy.")
            self.checked.append("envy-free" if envy_free else "no-envy-free")

    def solved(self, largest: bool = False, doctor_optimal: bool = False) -> Answer:
        answer = solve(
            self.instance,
            notion=self.notion,
            timeout=self.deadline.left,
            forced=self.demands.forced,
            forbidden=self.demands.forbidden,
            largest=largest,
            doctor_optimal=doctor_optimal,
        )
        if answer.status == "unknown":
            raise OutOfTime
        return answer
