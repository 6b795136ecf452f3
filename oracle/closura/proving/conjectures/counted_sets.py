"""The sets that a conjecture counts, as the kernel is to know them."""

from itertools import product
from typing import Any, NamedTuple

import z3

from closura_spec.prover.universes import Family, Named, Set, Unbounded, term_of
from closura_spec.symbolic.notions import Seated


class Definition(NamedTuple):
    """A set, for any values of some of the kernel's variables."""

    generic: Named
    parameters: tuple[Any, ...] = ()


class Definitions:
    """One name for each set, however often it is written.

    A set that mentions a quantifier's variable is defined for all its values. Otherwise nothing
    would be known of it under that quantifier.
    """

    def __init__(self, world: Seated) -> None:
        self.u = world.u
        self.all: list[Definition] = []
        self._open: dict[int, Any] = {}
        self._parameters: dict[tuple[int, int], Any] = {}
        self._made: dict[tuple[int, ...], tuple[Any, Named | Family]] = {}

    @property
    def cited(self) -> list[Named | Family]:
        """What a step cites for the definitions."""
        return [made for _, made in self._made.values()]

    def quantify(self, *values: Any) -> None:
        """These stand for any member of their sorts."""
        if isinstance(self.u, Unbounded):
            self._open |= {term.get_id(): term for term in map(term_of, values)}

    def parameter(self, sort: Any, place: int = 0) -> Any:
        """The variable that stands for a definition's first value of a sort, or a later one."""
        if (key := (sort.get_id(), place)) not in self._parameters:
            self._parameters[key] = self.u.kernel.variable(sort)
        return self._parameters[key]

    def set(self, *sorts_then_body: Any) -> Set:
        """`set(D, H, lambda d, h: …)`."""
        if not isinstance(self.u, Unbounded):
            members = self.u.set(*sorts_then_body)
            for member in product(*sorts_then_body[:-1]):
                members(*member)  # now: the names in a user's function may soon mean other things
            return members
        kernel, function = self.u.kernel, self.u.function(*sorts_then_body)
        free = [own for own in kernel.constants(function) if own.get_id() in self._open]
        parameters: list[Any] = []
        for own in free:
            place = sum(earlier.sort() == own.sort() for earlier in parameters)
            parameters.append(self.parameter(own.sort(), place))
        function = z3.substitute(function, *zip(free, parameters, strict=True))
        key = function.body().get_id(), function.sort().get_id()
        if key not in self._made:
            generic = Named(kernel, *kernel.define(function))
            self.all.append(Definition(generic, tuple(parameters)))
            self._made[key] = function, Family(generic, parameters) if free else generic
        made = self._made[key][1]
        return made(*free) if free else made
