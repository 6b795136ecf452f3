"""Users' own statements."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from math import log10
from typing import Any, get_args

from closura.answers.checking.verdict import Verdict
from closura.errors import InputError, require_one_of
from closura.generating.scope import Problem, Scope
from closura.inquiry import PROBLEM, UNSAID, holding, notion_given_to, spend
from closura.instance import Instance, as_instance, public
from closura.proving.conjectures import plain_slips, stated
from closura.proving.conjectures.fingerprint import fingerprint
from closura.proving.conjectures.parameters import matchings_named
from closura.proving.conjectures.stated import blaming
from closura_spec.enumeration import brute_force
from closura_spec.enumeration.small_instances import SEATS
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Matching
from closura_spec.statements.posed import Posed, posed
from closura_spec.statements.statement import Domain, Hypotheses, Statement
from closura_spec.statements.subjects import Market

Predicate = Callable[..., object]


@dataclass(frozen=True)
class Conjecture:
    """A claim about every instance that meets the hypotheses.

    The predicates return True or False. They must not depend on the agents' names or order: a
    sweep tries one instance of each symmetry class, of exactly the size that is asked.

    Attributes:
        name: Its id in the results.
        conclusion: What is claimed of an instance.
        hypotheses: Named predicates, any of which can be dropped.
        notion: The notion of the stable matchings that a stated function takes, and that a
            counterexample shows. A plain predicate must give it to `stable_matchings` itself.
        capacities: Whether hospitals have any number of seats.
        groups: Whether hospitals may share seats, 0 to 2 of them. Not for a stated conjecture.
        stated: The functions take a `Vocabulary`, and then as many stable matchings as they have
            further parameters. Z3 can then check the conjecture too.
        problem: The class of instances that it speaks of, as for `audit`.
        proof: For a stated conjecture, a proof for all sizes. It takes the language of proofs,
            then what the conclusion takes, and returns the steps from which that follows.
    """

    name: str
    conclusion: Predicate
    hypotheses: Mapping[str, Predicate] = field(default_factory=dict)
    notion: Notion = field(default="strong", kw_only=True)
    capacities: bool = field(default=False, kw_only=True)
    groups: bool = field(default=False, kw_only=True)
    stated: bool = field(default=False, kw_only=True)
    problem: Problem = field(default="general", kw_only=True)
    proof: Predicate | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        Scope.among(vars(self))
        object.__setattr__(self, "hypotheses", dict(self.hypotheses))
        if self.proof is not None and not self.stated:
            raise InputError(f"{self.name}: only a stated conjecture may have a proof")
        if self.groups and self.stated:
            raise InputError(
                f"{self.name}: only a conjecture with plain predicates may have groups"
            )


def stable_matchings(
    instance: Instance | Mapping[str, Any], notion: Notion = UNSAID
) -> list[Matching]:
    """Every stable matching, by trying all matchings against the definition. For small instances.

    Raises:
        InputError: If each side has over ten million ways to choose. `solve_all` has no limit.

    Examples:
        >>> stable_matchings(Instance({"a": ["x"]}, {"x": ["a"]}, closable=["x"]))
        [frozenset(), frozenset({('a', 'x')})]
    """
    require_one_of("notion", notion, get_args(Notion))
    market, notion = as_instance(instance), notion_given_to("stable_matchings", notion)
    by_doctors = sum(log10(len(ranks) + 1) for ranks in market.doctors.values())
    by_seats = sum(
        min(market.seats(hospital), len(ranks)) * log10(len(ranks) + 1)
        for hospital, ranks in market.hospitals.items()
    )
    if min(by_doctors, by_seats) > 7:
        raise InputError("this instance is too large for brute force; use solve_all")
    spend(int(10 ** min(by_doctors, by_seats)) // 4)
    stable = brute_force.stable_matchings(market, notion)
    return [plain_slips.GuardedMatching(own, market) for own in stable] if PROBLEM.get() else stable


@dataclass(frozen=True, kw_only=True)
class _Conjectured(Statement[Posed]):
    conjecture: Conjecture


def conjecture_of(statement: Statement[Any]) -> Conjecture | None:
    """What a statement was made from, unless it is Closura's own."""
    return statement.conjecture if isinstance(statement, _Conjectured) else None


def example_in(case: Market) -> dict[str, Any] | None:
    """The market of a case that meets the hypotheses. One without pairs shows nothing."""
    return public(case.instance).to_dict() if any(case.instance.doctors.values()) else None


def statement_of(conjecture: Conjecture, resumable: bool) -> Statement[Posed]:
    """A conjecture as a statement. An error in one of its predicates is bad input."""

    def cases(market: Market, hypotheses: Hypotheses[Posed]) -> Iterator[Posed]:
        chosen = len(matchings_named(conjecture, hypotheses)) if conjecture.stated else 0
        every = posed(market, scope.notion, scope.capacities, scope.groups, chosen)
        every = (case for case in every if scope.objection(case.instance) is None)
        return (case for case in every if all(test(case) for test in hypotheses.values()))

    scope, tried = Scope.among(vars(conjecture)), _seats_tried(conjecture)
    conclusion = partial(_test, conjecture, "the conclusion", conjecture.conclusion)
    return _Conjectured(
        conjecture=conjecture,
        id=conjecture.name,
        name=conjecture.name,
        claim=fingerprint(conjecture) if resumable else conjecture.name,
        domain=Domain("instances", cases),
        hypotheses={
            name: partial(_test, conjecture, f"hypothesis {name}", predicate)
            for name, predicate in conjecture.hypotheses.items()
        },
        conclusion=lambda market: [conclusion(market)],
        note="of markets that have a doctor and a hospital" if conjecture.stated else "",
        notes={"exhaustive": tried, "random": tried},
    )


def _test(conjecture: Conjecture, label: str, predicate: Predicate, market: Posed) -> bool:
    instance, place = public(market.instance), f"{label} of {conjecture.name}"
    spend(1)
    with blaming(place, lambda: f" on\n{instance}"), holding(PROBLEM, conjecture.problem):
        if conjecture.stated:
            return stated.holds(predicate, market, conjecture.problem)
        verdict = predicate(instance)
        is_numpy_bool = getattr(verdict, "dtype", 0) == "bool"
        if not (isinstance(verdict, bool | Verdict) or is_numpy_bool):
            raise TypeError(f"it returned {verdict!r:.60}, not True or False")
        return bool(verdict)


def _seats_tried(conjecture: Conjecture) -> str:
    kinds = {"hospital": conjecture.capacities, "group": conjecture.groups}
    seated = " and ".join(f"each {kind}" for kind, has_seats in kinds.items() if has_seats)
    *fewer, most = sorted(SEATS)
    return seated and f"with only {', '.join(map(str, fewer))} and {most} seats for {seated}"
