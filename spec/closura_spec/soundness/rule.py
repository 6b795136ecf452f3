"""What a rule is: some evidence, named conditions on it, and what follows from them."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from closura_spec.prover.logic import Formula, Relation, no, some
from closura_spec.prover.universes import Set
from closura_spec.soundness.setting import Setting

F = TypeVar("F", bound=Callable[..., Formula])


def condition(name: str) -> Callable[[F], F]:
    """Mark a method as a hypothesis of its rule, which `--drop` knows by this name."""

    def mark(method: F) -> F:
        vars(method)["condition"] = name
        return method

    return mark


class Rule:
    """If the conditions hold, so does the conclusion, of each stable matching σ of the case.

    The first paragraph of a rule's docstring is its claim. `u` makes the unknowns that stand for
    its evidence, or has their values.
    """

    id: ClassVar[str]
    assumed: ClassVar[tuple[str, ...]] = ("stable", "R1")
    """The names of the `assumptions` that it makes."""

    def __init__(self, s: Setting, u: Any) -> None:
        self.s, self.u = s, u

    @classmethod
    def _conditions(cls) -> dict[str, Callable[[Any], Formula]]:
        members = (member for own in reversed(cls.__mro__) for member in vars(own).values())
        return {member.condition: member for member in members if hasattr(member, "condition")}

    @classmethod
    def hypotheses(cls) -> list[str]:
        """The names of what is assumed of σ, and of the conditions."""
        return [*cls.assumed, *cls._conditions()]

    def conditions(self) -> dict[str, Formula]:
        """What the checker must make sure of."""
        return {name: method(self) for name, method in self._conditions().items()}

    def assumptions(self, sigma: Set) -> dict[str, Formula]:
        """What it means that a matching is a stable one of the case."""
        s = self.s
        meanings: dict[str, Callable[[], Formula]] = {
            "stable": lambda: s.is_stable_with(s.notion, sigma, s.closable),
            "R1": lambda: s.disjoint(sigma, s.removed),
            "placed": lambda: s.places_all(sigma, s.placed),
        }
        return {name: meanings[name]() for name in self.assumed}

    def conclusion(self, sigma: Set) -> Formula:
        """By default there is no such σ."""
        return False

    def subject(self) -> Formula:
        """There is something for the conclusion to speak of."""
        return some(self.s.D, self.s.H, self.s.left)


class Removal(Rule):
    """A rule by which the pairs `gone` are removed."""

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.gone = u.relation("gone", s.D, s.H)

    def each(self, claim: Relation) -> Formula:
        """Something holds of each of those pairs."""
        return self.s.within(self.gone, lambda d, h: self.gone(d, h) is False or claim(d, h))

    def conclusion(self, sigma: Set) -> Formula:
        return self.s.disjoint(sigma, self.gone)

    def subject(self) -> Formula:
        return no(self.s.disjoint(self.s.left, self.gone))
