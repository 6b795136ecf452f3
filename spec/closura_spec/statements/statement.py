"""What a statement is: a domain of cases, named hypotheses and a conclusion."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Literal, TypeVar

C = TypeVar("C")
Hypotheses = Mapping[str, Callable[[C], bool]]


@dataclass(frozen=True)
class Domain(Generic[C]):
    """What a statement ranges over.

    `cases` takes a `Market`, or a `Gadgets` if the domain is over formulas, and gives the cases
    in it that meet the hypotheses. A domain over preferences is given the market without S.
    One over evidence lists what the checker's code accepts there.
    """

    over: Literal["instances", "preferences", "formulas", "evidence"]
    cases: Callable[[Any, Hypotheses[C]], Iterable[C]]


@dataclass(frozen=True, kw_only=True)
class Statement(Generic[C]):
    """A claim about every case that meets the hypotheses.

    The conclusion yields one truth value for each thing that it speaks of in a case. If it
    yields nothing, the case is vacuous.
    """

    id: str
    name: str
    claim: str
    domain: Domain[C]
    hypotheses: Hypotheses[C]
    conclusion: Callable[[C], Iterable[bool]]
    note: str = ""
    """What is checked, where that is less than the paper says."""
    notes: Mapping[str, str] = field(default_factory=dict)
    """The same for some methods, in place of the `note`."""
    printed: Callable[[C], Iterable[bool]] | None = None
    """The conclusion in the paper's wording, where that is false."""

    def without(self, names: Iterable[str]) -> "Statement[C]":
        """The statement with these hypotheses dropped."""
        kept = {name: test for name, test in self.hypotheses.items() if name not in set(names)}
        return replace(self, hypotheses=kept)

    def as_printed(self) -> "Statement[C]":
        """The statement in the paper's wording."""
        return replace(self, conclusion=self.printed or self.conclusion)

    def test(self, subject: object) -> tuple[int, C | None]:
        """How many cases of a market or a formula are not vacuous, and the first that fails."""
        reached = 0
        for case in self.domain.cases(subject, self.hypotheses):
            if verdicts := list(self.conclusion(case)):
                reached += 1
                if not all(verdicts):
                    return reached, case
        return reached, None


def statement(
    id: str, domain: Domain[C], hypotheses: Hypotheses[C] | None = None, **extras: Any
) -> Callable[[Callable[[C], Iterable[bool]]], Statement[C]]:
    """Make a conclusion into a statement, named for the function and claiming its docstring."""

    def make(conclusion: Callable[[C], Iterable[bool]]) -> Statement[C]:
        return Statement(
            id=id,
            name=conclusion.__name__,
            claim=" ".join((conclusion.__doc__ or "").split()),
            domain=domain,
            hypotheses=hypotheses or {},
            conclusion=conclusion,
            **extras,
        )

    return make


def itself(subject: C, hypotheses: Hypotheses[C]) -> list[C]:
    """The cases of a domain whose one case is the market or the formula."""
    return [subject] if all(test(subject) for test in hypotheses.values()) else []
