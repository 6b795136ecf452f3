"""What a solver promises beyond stability, and whether a matching keeps the promise."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self, get_args

from closura.answers.solving.answer import Answer
from closura.answers.solving.solve import solve
from closura.auditing.asking.connection import weights_of
from closura.auditing.judging.oracle_view import OracleView
from closura.errors import InputError, require_one_of
from closura.explaining.sentences import names_text, pairs_text
from closura.generating.scope import ORACLE_SECONDS
from closura.instance import Instance
from closura.lists.goals import Cost
from closura.running.imports import cost_named, reference_to
from closura_spec.extension.demands import Side
from closura_spec.extension.notions import Notion
from closura_spec.extension.objectives import Name, Objective, better_off, hospitals_better_off
from closura_spec.paper.model import Matching
from closura_spec.rewriting.assertions import Costs, Optimal, SideOptimal
from closura_spec.rewriting.rulings import Counterexample

Ratio = Fraction | float | str


@dataclass(frozen=True, kw_only=True)
class Promise:
    """Which of the stable matchings a solver is to return. It is false if any will do."""

    doctor_optimal: bool = False
    hospital_optimal: bool = False
    objective: tuple[Name, ...] = ()
    ratio: Fraction | None = None
    cost: Cost | str | None = None
    """A name stays one, so that a worker can load it and a command can replay it."""

    @classmethod
    def of(
        cls,
        doctors: bool,
        hospitals: bool,
        objective: str | Iterable[str],
        ratio: Ratio | None,
        cost: Cost | str | None,
    ) -> Self:
        """The promise that the arguments of `audit` describe. A ratio alone is one of size."""
        given: list[Any] = [objective] if isinstance(objective, str) else list(objective)
        for name in given:
            require_one_of("an objective", name, get_args(Name))
        if ratio is not None and (given := given or ["size"]) not in (["size"], ["weight"]):
            raise InputError("a ratio goes with one objective, size or weight")
        if ratio is not None and cost is not None:
            raise InputError("a ratio does not go with a cost")
        if doctors + hospitals + bool(given or cost) > 1:
            raise InputError("demand objectives, or the optimal matching of one side, not two")
        share = None if ratio is None else _share(ratio)
        promise = cls(
            doctor_optimal=doctors,
            hospital_optimal=hospitals,
            objective=tuple(given),
            ratio=share,
            cost=cost,
        )
        if cost is not None and not callable(promise.function):
            raise InputError(f"cost: expected a function, not {cost!r:.60}")
        return promise

    @cached_property
    def function(self) -> Cost | None:
        """The cost's."""
        return cost_named(self.cost) if isinstance(self.cost, str) else self.cost

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "function"}

    def __bool__(self) -> bool:
        return self.doctor_optimal or self.hospital_optimal or bool(self.objective or self.cost)

    def settings(self) -> dict[str, Any]:
        """The arguments of `audit` that make this promise."""
        values = self.__getstate__() | {
            "objective": list(self.objective),
            "ratio": str(self.ratio or ""),
        }
        if callable(self.cost):
            values["cost"] = reference_to(self.cost)
        return {name: value for name, value in values.items() if value}

    def ideal(self, instance: Instance, notion: Notion) -> Answer:
        """The oracle's own way of keeping the promise."""
        answer = solve(
            instance,
            notion=notion,
            doctor_optimal=self.doctor_optimal,
            hospital_optimal=self.hospital_optimal,
            objective=self.objective,
            weights=weights_of(instance) if "weight" in self.objective else None,
            cost=self.function,
            timeout=ORACLE_SECONDS,
        )
        if answer.reason == "interrupted":
            raise KeyboardInterrupt
        return answer

    def breach(self, truth: OracleView, ideal: Answer, matching: Matching) -> str | None:
        """How a stable matching falls short of the oracle's, which need not be proved the best."""
        instance, best = ideal.instance, ideal.best if ideal.matching is None else ideal.matching
        if best is None:
            return None
        if self.objective or self.cost:
            return self._shortfall(truth, best, matching)
        side: Side = "doctor" if self.doctor_optimal else "hospital"
        exists = ideal.doctor_optimal if self.doctor_optimal else ideal.hospital_optimal
        if exists and truth.rule(SideOptimal(side, matching), [best]).status == "wrong":
            gainers = better_off if self.doctor_optimal else hospitals_better_off
            agents = names_text(gainers(instance, best, matching))
            return f"The {side}-optimal {pairs_text(best)} is better for {agents}."
        return None

    def _shortfall(self, truth: OracleView, best: Matching, matching: Matching) -> str | None:
        instance = truth.instance
        objectives = tuple(
            Objective(name, weights_of(instance) if name == "weight" else {})
            for name in self.objective
        )
        ruling = truth.rule(Optimal(matching, self.ratio or Fraction(1)), [best], objectives)
        match ruling.objection:
            case Counterexample(objective=Objective() as objective):
                theirs, ours = (abs(objective.score(instance, m)) for m in (matching, best))
                short = f" That is less than {self.ratio} of it." if self.ratio else ""
                return (
                    f"The solver's matching has {objective.name} {theirs}, and the stable "
                    f"{pairs_text(best)} has {ours}.{short}"
                )
        if self.cost is None:
            return None
        ruling = truth.rule(Costs(matching, None, True), [best], objectives, self.function)
        if isinstance(ruling.objection, Counterexample) and (cost := ruling.question.cost):
            return (
                f"The solver's matching costs {cost(matching)}, and the stable "
                f"{pairs_text(best)} costs {cost(best)}."
            )
        return None


def _share(ratio: Ratio) -> Fraction:
    with suppress(ValueError, ZeroDivisionError, OverflowError, TypeError):
        if "e" not in str(ratio) and 0 < (share := Fraction(ratio).limit_denominator(10**6)) <= 1:
            return share
    raise InputError(f"a ratio is a share above 0 and at most 1, such as 2/3, not {ratio!r:.40}")
