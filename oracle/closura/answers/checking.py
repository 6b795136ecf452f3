"""`check`: holding somebody's answer against the specification."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, get_args

from closura.answers.answer import Answer
from closura.answers.bounds import check_standings, claimed, compared
from closura.answers.referee import Referee
from closura.answers.saved import answer_document
from closura.answers.solving import deadline_of, demands_of, solve
from closura.answers.verdict import Verdict
from closura.errors import require_one_of
from closura.explaining.objectives import standing_sentences
from closura.explaining.sentences import STABLE, blocking_sentences, conditions_text, pairs_text
from closura.formats.certificates import read_certificate
from closura.instance import Instance, as_instance
from closura.lists.collector import collector_paused
from closura.lists.goals import Goals, Weights, goals_of
from closura.lists.names import read_pairs
from closura_impl.deadline import Deadline, OutOfTime
from closura_spec.certificates import check_none, check_removals
from closura_spec.demands import Demands, unmet
from closura_spec.envy import is_envy_free
from closura_spec.invariants import Reduction
from closura_spec.model import Edge, Matching, matching_defects
from closura_spec.notions import Notion, blocking_pairs
from closura_spec.objectives import hospitals_better_off
from closura_spec.optimality import is_best_for_doctors
from closura_spec.removals import Refused
from closura_spec.stability import better_off


def check(
    instance: Instance | Mapping[str, Any],
    answer: Answer | Mapping[Any, Any] | Iterable[Edge] | None,
    *,
    notion: Notion | None = None,
    timeout: float | None = None,
    objective: str | Iterable[str] = (),
    weights: Weights | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Verdict:
    """Check an answer, whoever produced it.

    Args:
        instance: An instance, or its JSON form.
        answer: An `Answer` or its JSON form; a matching, as pairs or as doctor → hospital; or
            None for "no stable matching". A "none" is confirmed by its certificate, with no
            solver, or by solving where it brings none.
        notion: By default the answer's own, or else "strong".
        timeout: Seconds, after which the verdict is "unknown".
        objective: As for `solve`. A stable matching is then wrong if a better one is found.
        weights: As for `solve`.
        progress: As for `solve`.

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
        kept = ("status", "matching", "matchings", "complete", "forced", "forbidden", "best")
        document = {key: value for key, value in document.items() if key in kept}
    demands = demands_of(market, document.get("forced", ()), document.get("forbidden", ()))
    claim = _Claim(
        market,
        notion or own,
        demands,
        deadline_of(timeout),
        goals_of(market, objective, weights),
        progress,
    )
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
    goals: Goals
    progress: Callable[[str, float], None] | None
    checked: list[str] = field(default_factory=list)

    def judge(self, document: dict[str, Any]) -> Verdict:
        status = "none" if document.get("unverified_none") is True else document["status"]
        if status == "unknown" and document.get("best") is None:
            return Verdict(status="unknown", reasons=("The answer claims nothing.",))
        if status == "none" and document["status"] != "stable":
            return self.judge_none(document)
        listed = [read_pairs(given, "matchings") for given in document.get("matchings", ())]
        given = document.get("best" if status == "unknown" else "matching")
        main = listed[0] if given is None else read_pairs(given, "matching")
        for pairs in main, *listed:
            if (wrong := self.fault_in(pairs)) is not None:
                return wrong
        matchings = dict.fromkeys(map(frozenset, listed))
        if len(matchings) < len(listed):
            raise Refused("A matching is listed twice.")
        reduction, remarks = self.check_evidence(document, {*main}.union(*listed))
        self.checked.append("stable")
        if "matchings" in document and document.get("complete") is not False:
            self.confirm_none(replace(self.demands, other_than=tuple(matchings)), "Another")
            self.checked.append("complete")
        remarks += self.check_objectives(document, reduction, frozenset(main))
        self.check_extras(document, reduction, frozenset(main))
        if self.goals.objectives:
            referee = Referee(self.instance, self.notion, self.deadline)
            return compared(referee, self.demands, self.goals, frozenset(main), self.progress)
        subject = "Each" if listed else "The"
        return Verdict(
            status="holds", reasons=(f"{subject} matching is {STABLE[self.notion]}.", *remarks)
        )

    def check_evidence(
        self, document: dict[str, Any], used: set[Edge]
    ) -> tuple[Reduction, list[str]]:
        """Check what comes with a stable matching. Return a remark on what could not be."""
        if document.get("certificate"):
            return self.check_certificate(document, refutes=False), []
        removed = read_pairs(document.get("removed") or (), "removed")
        if clash := used.intersection(removed):
            raise Refused(f"The answer both uses and removes {pairs_text(clash)}.")
        remarks = ["Its removed pairs come with no log, and were not checked."] * bool(removed)
        return Reduction(self.instance, (), self.instance.doctors), remarks

    def check_objectives(
        self, document: dict[str, Any], reduction: Reduction, matching: Matching
    ) -> list[str]:
        """Verify the values and bounds by the answer's own evidence, and say what they are."""
        goals, standings = claimed(self.instance, document)
        if not standings:
            return []
        is_final = document["status"] == "stable"
        if is_final and any(standing.value != standing.bound for standing in standings):
            raise Refused("The status is stable, but a value has not met its bound.")
        bounds = read_certificate(document.get("certificate") or {}).bounds
        check_standings(
            reduction, self.notion, self.demands, matching, goals, standings, bounds, self.deadline
        )
        largest = is_final and standings[0].name == "size"
        self.checked += ["largest"] * largest + ["optimal" if is_final else "bound"] * (
            len(standings) > largest
        )
        return standing_sentences(standings)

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

    def check_certificate(self, document: dict[str, Any], refutes: bool) -> Reduction:
        certificate = read_certificate(document["certificate"])
        reduction, checked = check_removals(self.instance, self.notion, certificate)
        listed = document.get("removed")
        if listed is not None and set(read_pairs(listed, "removed")) != set(reduction.removed):
            raise Refused("The pairs under 'removed' are not those that the log removes.")
        self.checked += checked
        if refutes or certificate.refutation:
            check_none(reduction, self.notion, certificate, self.demands, self.deadline.tick)
        return reduction

    def confirm_none(self, demands: Demands, article: str) -> None:
        referee = Referee(self.instance, self.notion, self.deadline)
        found = referee.decide("auto", demands)
        if isinstance(found, frozenset):
            raise Refused(f"{article} {STABLE[self.notion]} matching exists: {pairs_text(found)}.")

    def check_extras(
        self, document: dict[str, Any], reduction: Reduction, matching: Matching
    ) -> None:
        """Settle again what an answer claims beyond stability."""
        if document.get("largest") is True and "largest" not in self.checked:
            if len(self.solved(largest=True).matching or ()) > len(matching):
                raise Refused("A larger stable matching exists.")
            self.checked.append("largest")
        for side, gainers in ("doctor", better_off), ("hospital", hospitals_better_off):
            if isinstance(optimal := document.get(key := f"{side}_optimal"), bool):
                if not (optimal and side == "doctor" and is_best_for_doctors(reduction, matching)):
                    best = self.solved(**{key: True})
                    if getattr(best, key) != optimal:
                        raise Refused(
                            f"{'No' if optimal else 'A'} stable matching is {side}-optimal."
                        )
                    if optimal and gainers(self.instance, best.matching or frozenset(), matching):
                        raise Refused(f"The matching is not {side}-optimal.")
                self.checked.append(f"{'' if optimal else 'no-'}{side}-optimal")
        if isinstance(envy_free := document.get("envy_free"), bool):
            if envy_free and not is_envy_free(self.instance.doctors, matching):
                raise Refused("The allocation is not envy-free.")
            if (
                not envy_free
                and solve(self.instance, timeout=self.deadline.left).envy_free is not False
            ):
                raise Refused("It is not so that every allocation leaves envy.")
            self.checked.append("envy-free" if envy_free else "no-envy-free")

    def solved(self, **question: Any) -> Answer:
        answer = solve(
            self.instance,
            notion=self.notion,
            timeout=self.deadline.left,
            forced=self.demands.forced,
            forbidden=self.demands.forbidden,
            **question,
        )
        if answer.status == "unknown":
            raise {"interrupted": KeyboardInterrupt, "memory": MemoryError}.get(
                answer.reason or "", OutOfTime
            )
        return answer
