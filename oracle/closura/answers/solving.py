"""`solve` and `solve_all`."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from time import monotonic
from typing import Any, get_args

from closura.answers.answer import Answer
from closura.answers.referee import Referee, Unverified, choose, self_check
from closura.errors import InputError, require_one_of
from closura.instance import Instance, as_instance
from closura.lists.collector import collector_paused
from closura.lists.names import defined, read_pairs
from closura_impl.deadline import Deadline, OutOfTime
from closura_impl.search import Method
from closura_spec.certificates import Certificate
from closura_spec.demands import NO_DEMANDS, Demands
from closura_spec.envy import is_envy_free, is_house_market
from closura_spec.invariants import Reduction
from closura_spec.model import Edge, Matching
from closura_spec.notions import Notion
from closura_spec.removals import Refused


def solve(
    instance: Instance | Mapping[str, Any],
    *,
    method: Method = "auto",
    notion: Notion = "strong",
    timeout: float | None = None,
    forced: Iterable[Edge] = (),
    forbidden: Iterable[Edge] = (),
    largest: bool = False,
    doctor_optimal: bool = False,
    literal: bool = False,
) -> Answer:
    """Find a stable matching, or prove that there is none. The specification checks the result.

    Args:
        instance: An instance, or its JSON form.
        method: "auto" takes the first that applies of "separated" (Algorithm 1), "degree-two"
            (Theorem 3), "deferred-acceptance" (weak stability), "proposals" (no closures),
            "branching" (few closures or many seats) and "general". "z3" is a second opinion.
        notion: "strong", "weak" or "super".
        timeout: Seconds for all that follows the first removals; then the status is "unknown".
        forced: Pairs that the matching must use. A "none" then explains why none does.
        forbidden: Pairs that it must avoid.
        largest: Find a stable matching of the largest size.
        doctor_optimal: Find the doctor-optimal stable matching, or show that none is.
        literal: Run Algorithm 2 line by line as printed. It is slower, and gives the same R.

    Raises:
        InputError: If the method does not apply to the instance.
        SelfCheckError: If the specification refuses the result.

    Examples:
        >>> tied = {"doctors": {"a": ["x"], "b": ["x"]}, "hospitals": {"x": [["a", "b"]]}}
        >>> solve(tied).status
        'none'
        >>> solve(tied | {"closable": ["x"]}).matching
        frozenset()
    """
    market = as_instance(instance)
    require_one_of("method", method, get_args(Method))
    require_one_of("notion", notion, get_args(Notion))
    if largest and doctor_optimal:
        raise InputError("ask for the largest or for the doctor-optimal matching, not for both")
    demands, deadline = demands_of(market, forced, forbidden), deadline_of(timeout)
    began = monotonic()
    answer = Answer(
        status="unknown",
        method=choose(market, notion, method, demands),
        notion=notion,
        checked=(),
        forced=demands.forced,
        forbidden=demands.forbidden,
        _certificate=Certificate(),
        _reduction=Reduction(market, (), market.doctors),
    )
    with collector_paused():
        try:
            referee = Referee(market, notion, deadline, literal)
            answer = replace(
                answer,
                checked=tuple(referee.checked),
                _certificate=referee.certificate,
                _reduction=referee.reduction,
            )
            result = referee.decide(method, demands)
            answer = replace(answer, method=referee.method if method == "auto" else method)
            if not isinstance(result, Certificate):
                return _stable(answer, referee, demands, result, largest, doctor_optimal)
        except Unverified as late:
            return replace(
                answer, reason="time", unverified_none=True, _certificate=late.certificate
            )
        except OutOfTime:
            return replace(answer, reason="time")
        except MemoryError:
            return replace(answer, reason="memory")
    explaining = min(deadline.left, max(1, monotonic() - began))
    checked = (*answer.checked, "none")
    return replace(answer, status="none", checked=checked, _certificate=result, _timeout=explaining)


def _stable(
    answer: Answer,
    referee: Referee,
    demands: Demands,
    matching: Matching,
    largest: bool,
    doctor_optimal: bool,
) -> Answer:
    """The answer for a checked stable matching, improved if that was asked."""
    searcher: Method = "z3" if answer.method == "z3" else "general"
    optimal: bool | None = referee.is_best_for_doctors(matching) or None
    checked = [*answer.checked, "stable"]
    if largest:
        if not optimal:  # a doctor-optimal matching places every doctor that any does
            matching = referee.largest(searcher, demands, matching)
        checked.append("largest")
    if doctor_optimal:
        if not optimal:
            matching, optimal = referee.best_for_doctors(searcher, demands, matching)
        checked.append("doctor-optimal" if optimal else "no-doctor-optimal")
    envy_free = None
    instance, unconstrained = referee.instance, demands == NO_DEMANDS
    if optimal and unconstrained and answer.notion == "strong" and is_house_market(instance):
        envy_free = len(matching) == len(instance.doctors)
        with self_check(instance):
            if envy_free != is_envy_free(instance.doctors, matching):
                raise Refused("The allocation is stable, and yet a doctor envies another.")
        checked += ["envy-free"] * envy_free
    return replace(
        answer,
        status="stable",
        matching=frozenset(matching),
        checked=tuple(checked),
        doctor_optimal=optimal,
        largest=largest,
        envy_free=envy_free,
    )


def solve_all(
    instance: Instance | Mapping[str, Any],
    *,
    notion: Notion = "strong",
    timeout: float | None = None,
    forced: Iterable[Edge] = (),
    forbidden: Iterable[Edge] = (),
) -> Iterator[Matching]:
    """Every stable matching, once each, as it is found.

    Each is checked before it is given, and the iteration ends only after a checked proof that
    there are no more. The arguments are those of `solve`.

    Raises:
        Undecided: If the time limit passes first.

    Examples:
        >>> one = {"doctors": {"a": ["x"]}, "hospitals": {"x": ["a"]}, "closable": ["x"]}
        >>> sorted(map(sorted, solve_all(one)))
        [[], [('a', 'x')]]
    """
    market = as_instance(instance)
    require_one_of("notion", notion, get_args(Notion))
    demands = demands_of(market, forced, forbidden)
    referee = Referee(market, notion, deadline_of(timeout))
    return referee.every(choose(market, notion, "auto", demands), demands)


def deadline_of(timeout: float | None) -> Deadline:
    """The deadline for a `timeout` argument."""
    if timeout is not None and not timeout >= 0:
        raise InputError(f"a time limit is a number of seconds, zero or more, not {timeout!r}")
    return Deadline(timeout)


def demands_of(instance: Instance, forced: Iterable[Edge], forbidden: Iterable[Edge]) -> Demands:
    """The demands for `forced` and `forbidden` arguments, whose pairs must be acceptable."""
    read = {"forced": read_pairs(forced, "forced"), "forbidden": read_pairs(forbidden, "forbidden")}
    for place, pairs in read.items():
        for doctor, hospital in pairs:
            if hospital not in instance.doctors.get(doctor, ()):
                defined(doctor, instance.doctors, "doctor", place)
                defined(hospital, instance.hospitals, "hospital", place)
                raise InputError(f"{place}: {doctor} and {hospital} do not both list each other")
    return Demands(frozenset(read["forced"]), frozenset(read["forbidden"]))
