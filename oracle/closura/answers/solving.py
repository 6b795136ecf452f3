"""`solve` and `solve_all`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from time import monotonic
from typing import Any, Literal, get_args

from closura.answers.answer import Answer
from closura.answers.record import Record
from closura.answers.referee import Referee, Unverified, choose, self_check
from closura.errors import InputError, require_one_of
from closura.instance import Instance, as_instance
from closura.lists.collector import collector_paused
from closura.lists.goals import Weights, goals_of
from closura.lists.names import acceptable, is_list, read_pairs
from closura_impl.deadline import Deadline, OutOfTime
from closura_impl.search import Method
from closura_spec.certificates import Certificate
from closura_spec.demands import NO_DEMANDS, Demands
from closura_spec.envy import is_envy_free, is_house_market
from closura_spec.invariants import Reduction
from closura_spec.model import Edge, Matching
from closura_spec.notions import Notion
from closura_spec.objectives import SIZE
from closura_spec.optimality import is_best_for_doctors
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
    objective: str | Iterable[str] = (),
    weights: Weights | None = None,
    hospital_optimal: bool = False,
    progress: Callable[[str, float], None] | None = None,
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
        largest: The same as `objective="size"`.
        doctor_optimal: Find the doctor-optimal stable matching, or show that none is.
        literal: Run Algorithm 2 line by line as printed. It is slower, and gives the same R.
        objective: "size", "rank-sum", "doctor-rank-sum", "regret" or "weight"; or several, in
            order of priority. At the time limit or Ctrl-C, the answer keeps the `best` so far.
        weights: For "weight": a number for each (doctor, hospital), 0 where absent.
        hospital_optimal: As `doctor_optimal`, for the hospitals.
        progress: Called with the best value and bound so far, and the share that is done.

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
    names = [*["size"] * largest, *(objective if is_list(objective) else [objective])]
    goals = goals_of(market, names, weights)
    if bool(names) + doctor_optimal + hospital_optimal > 1:
        raise InputError(
            "ask for objectives, the doctor-optimal or the hospital-optimal matching, not for two"
        )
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
                record = Record(referee.reduction, goals, result, progress)
                side = "doctor" if doctor_optimal else "hospital" if hospital_optimal else None
                return improved(answer, referee, record, side)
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


def improved(answer: Answer, referee: Referee, record: Record, side: str | None = None) -> Answer:
    """The answer for a checked stable matching, made the best by the goals or for a side."""
    method: Method = "z3" if answer.method == "z3" else "general"
    demands, objectives = Demands(answer.forced, answer.forbidden), record.goals.objectives
    optimal: dict[str, bool] = {}
    reason: Literal["time", "memory", "interrupted"] | None = None
    try:
        referee.optimise(method, demands, objectives, record)
        if side:
            optimal[side] = referee.best_for_side(method, demands, side == "hospital", record)
    except OutOfTime:
        reason = "time"
    except MemoryError:
        reason = "memory"
    except KeyboardInterrupt:
        reason = "interrupted"
    matching, checked = record.matching, [*answer.checked, "stable"]
    certificate = replace(answer._certificate, bounds=record.certified())
    answer = replace(
        answer, objectives=record.standings(), _goals=record.goals, _certificate=certificate
    )
    if reason:
        return replace(
            answer,
            reason=reason,
            best=frozenset(matching),
            checked=(*checked, *["bound"] * bool(objectives)),
        )
    largest = objectives[:1] == (SIZE,)
    checked += ["largest"] * largest + ["optimal"] * (len(objectives) > largest)
    checked += [f"{'' if holds else 'no-'}{name}-optimal" for name, holds in optimal.items()]
    if matching == certificate.mu or is_best_for_doctors(referee.reduction, matching):
        optimal["doctor"] = True
    envy_free, instance = None, referee.instance
    if (
        optimal.get("doctor")
        and demands == NO_DEMANDS
        and answer.notion == "strong"
        and is_house_market(instance)
    ):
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
        doctor_optimal=optimal.get("doctor"),
        hospital_optimal=optimal.get("hospital"),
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

    def read(pairs: Iterable[Edge], place: str) -> frozenset[Edge]:
        return frozenset(acceptable(instance, *pair, place) for pair in read_pairs(pairs, place))

    return Demands(read(forced, "forced"), read(forbidden, "forbidden"))
