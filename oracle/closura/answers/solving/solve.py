"""`solve` and `solve_all`."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import replace
from inspect import GEN_CLOSED, getgeneratorstate
from time import monotonic
from typing import Any, Self, get_args

from closura.answers.advocacy.advocate import Advocate
from closura.answers.solving.answer import Answer, answer_of
from closura.answers.solving.checked_search import (
    CheckedSearch,
    Unverified,
    choose,
    self_check,
    solution_in,
    upheld,
)
from closura.errors import InputError, require_one_of
from closura.explaining.account import Account, Reason
from closura.inquiry import PROBLEM, UNSAID, always_true, notion_given_to
from closura.instance import Instance, as_instance
from closura.lists.collector import collector_paused
from closura.lists.goals import Cost, Weights, cost_of, demands_of, objectives_of
from closura.lists.names import is_list
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_impl.search import Method
from closura_spec.extension.demands import NO_DEMANDS, Side
from closura_spec.extension.notions import Notion, is_house_allocation
from closura_spec.paper.model import Edge, Matching
from closura_spec.rewriting.assertions import (
    Brief,
    EnvyFree,
    NoEnvyFree,
    Question,
    SideOptimal,
    Unsolvable,
)
from closura_spec.rewriting.rulings import Ruling


def solve(
    instance: Instance | Mapping[str, Any],
    *,
    method: Method = "auto",
    notion: Notion = UNSAID,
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
    cost: Cost | None = None,
    lottery: int | None = None,
) -> Answer:
    """Find a stable matching, or prove that there is none. The specification checks the result.

    Args:
        instance: An instance, or its JSON form.
        method: "auto" takes the first that applies of "separated" (Algorithm 1), "degree-two"
            (Theorem 3), "deferred-acceptance" (weak stability), "proposals" (no closures),
            "branching" (few closures, many seats, or given pairs) and "general".
            "z3" is a second opinion.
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
        cost: An objective of your own, the last in priority. It gets the instance as a dict and a
            list of pairs, and returns a number; the least is best. It is settled by listing.
        lottery: A seed. Under weak stability, ties are then broken by one random order of the
            doctors and one of the hospitals, and not by the order of the input.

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
    market, notion = as_instance(instance), notion_given_to("solve", notion)
    require_one_of("method", method, get_args(Method))
    require_one_of("notion", notion, get_args(Notion))
    names: list[Any] = list(objective) if is_list(objective) else [objective]
    objectives = objectives_of(market, ["size", *names] if largest else names, weights)
    if bool(objectives or cost) + doctor_optimal + hospital_optimal > 1:
        raise InputError(
            "ask for objectives, the doctor-optimal or the hospital-optimal matching, not for two"
        )
    demands, deadline = demands_of(market, forced, forbidden), deadline_of(timeout)
    question = Question(notion, demands, objectives, cost_of(market, cost))
    chosen = choose(market, notion, method, demands)
    if lottery is not None:
        _require_lottery(lottery, question, chosen, doctor_optimal or hospital_optimal)
    advocate, began = Advocate(market), monotonic()
    ruling = advocate.argue(question, Brief())
    with collector_paused():
        try:
            search = CheckedSearch(advocate, notion, deadline, literal)
            ruling = replace(search.removals, question=question)
            if lottery is not None:
                return answer_of(Account(search.draw(lottery), chosen, lottery=lottery))
            ruling = search.decide(method, demands)
        except Unverified as late:
            unverified = replace(ruling, certificate=late.certificate)
            return answer_of(Account(unverified, chosen, "time", unverified_none=True))
        except (OutOfTime, MemoryError) as stop:
            return answer_of(Account(ruling, chosen, _reason(stop)))
        chosen = search.method if method == "auto" else method
        if ruling.shown(Unsolvable):
            core_seconds = min(deadline.left, max(1, monotonic() - began))
            return answer_of(Account(ruling, chosen), core_seconds)

        further: Method = "z3" if method == "z3" else "general"
        better: Iterable[Ruling] = ()
        if objectives or cost:
            better = search.optimise(further, question, solution_in(ruling), progress)
        elif doctor_optimal or hospital_optimal:
            side: Side = "doctor" if doctor_optimal else "hospital"
            better = search.best_for_side(further, demands, side, solution_in(ruling))
        try:
            for latest in better:
                ruling = latest
        except (OutOfTime, MemoryError, KeyboardInterrupt) as stop:
            return answer_of(Account(ruling, chosen, _reason(stop)))
        return answer_of(Account(ruling, chosen, unasked=_unasked(search, ruling)))


def _require_lottery(seed: object, question: Question, method: Method, is_for_side: bool) -> None:
    if not isinstance(seed, int) or isinstance(seed, bool):
        raise InputError(f"a lottery's seed is a whole number, not {seed!r:.40}")
    if question.notion != "weak":
        raise InputError("a lottery breaks ties, which only --notion weak allows")
    if question != Question("weak") or is_for_side or method != "deferred-acceptance":
        raise InputError(
            "a lottery settles the matching: give no objective, pair or method with it"
        )


def _reason(stop: BaseException) -> Reason:
    if isinstance(stop, KeyboardInterrupt):
        return "interrupted"
    return "memory" if isinstance(stop, MemoryError) else "time"


def _unasked(search: CheckedSearch, ruling: Ruling) -> Ruling:
    """What the first removals also show: a doctor-optimal matching, and with it the envy."""
    advocate, question, matching = search.advocate, ruling.question, solution_in(ruling)
    claim = Brief([SideOptimal("doctor", matching)], search.certificate)
    optimal = advocate.argue(question, claim)
    is_about_envy = question.demands == NO_DEMANDS and is_house_allocation(
        advocate.instance, question.notion
    )
    if optimal.status != "holds" or not is_about_envy:
        return optimal
    houses_all = len(matching) == len(advocate.instance.doctors)
    envy = EnvyFree(matching) if houses_all else NoEnvyFree()
    with self_check(advocate.instance):
        return upheld(
            advocate.argue(question, replace(claim, assertions=[*claim.assertions, envy]))
        )


def solve_all(
    instance: Instance | Mapping[str, Any],
    *,
    notion: Notion = UNSAID,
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
    market, notion = as_instance(instance), notion_given_to("solve_all", notion)
    require_one_of("notion", notion, get_args(Notion))
    demands = demands_of(market, forced, forbidden)
    search = CheckedSearch(Advocate(market), notion, deadline_of(timeout))
    results = search.every(choose(market, notion, "auto", demands), demands)
    return _Listing(result for result in results if isinstance(result, frozenset))


class _Listing(Generator[Matching, None, None]):
    """A generator that a conjecture cannot take for a list."""

    def __init__(self, matchings: Generator[Matching, None, None]) -> None:
        self._matchings = matchings

    def send(self, value: None) -> Matching:
        return self._matchings.send(value)

    def throw(self, *error: Any) -> Matching:
        return self._matchings.throw(*error)

    def __iter__(self) -> Self:
        if PROBLEM.get() and getgeneratorstate(self._matchings) == GEN_CLOSED:
            raise TypeError("what solve_all returns can be gone through only once; make a list")
        return self

    def __bool__(self) -> bool:
        return always_true("what solve_all returns", "make a list of it")


def deadline_of(timeout: float | None) -> Deadline:
    """The deadline for a `timeout` argument."""
    if timeout is not None and not timeout >= 0:
        raise InputError(f"a time limit is a number of seconds, zero or more, not {timeout!r}")
    return Deadline(timeout)
