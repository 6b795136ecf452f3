"""Clauses that define gates and sums. Every assignment of the inputs extends to the gates."""

from collections import defaultdict, deque
from collections.abc import Iterable
from itertools import product

from closura_spec.checker import Tick, no_limit

TRUE, FALSE = 1, -1
"""Variable 1 is true."""


class Circuit:
    """A growing list of clauses."""

    def __init__(self, tick: Tick = no_limit) -> None:
        self.variables, self.tick = 1, tick
        self.clauses: list[list[int]] = [[TRUE]]

    def add(self, *literals: int) -> None:
        """Add a clause, leaving out what the constants settle."""
        if TRUE not in literals:
            self.clauses.append([x for x in literals if x != FALSE] or [FALSE])

    def fresh(self) -> int:
        """A new variable."""
        self.variables += 1
        return self.variables

    def either(self, *literals: int) -> int:
        """A literal that says "one of these is true"."""
        unsettled = [x for x in literals if x != FALSE]
        if TRUE in unsettled or len(unsettled) < 2:
            return TRUE if TRUE in unsettled else [*unsettled, FALSE][0]
        gate = self.fresh()
        self.add(-gate, *unsettled)
        for literal in unsettled:
            self.add(-literal, gate)
        return gate

    def both(self, *literals: int) -> int:
        """A literal that says "all of these are true"."""
        return -self.either(*(-x for x in literals))

    def total(self, terms: Iterable[tuple[int, int]]) -> list[int]:
        """The binary digits, lowest first, of the sum of the true literals' positive weights."""
        columns: dict[int, deque[int]] = defaultdict(deque)
        for literal, weight in terms:
            for place in range(weight.bit_length() if literal != FALSE else 0):
                if weight >> place & 1:
                    columns[place].append(literal)
        digits: list[int] = []
        while len(digits) <= max(columns, default=-1):
            column = columns[len(digits)]
            while len(column) > 1:
                digit, carry = self._adder([column.popleft() for _ in range(min(3, len(column)))])
                column.append(digit)
                columns[len(digits) + 1].append(carry)
            digits.append(column[0] if column else FALSE)
        return digits

    def at_least(self, digits: list[int], bound: int) -> int:
        """A literal that says "the number with these digits is at least the bound"."""
        if bound <= 0 or bound >> len(digits):
            return TRUE if bound <= 0 else FALSE
        enough = TRUE  # as far as the digits so far go
        for place, digit in enumerate(digits):
            enough = (self.both if bound >> place & 1 else self.either)(digit, enough)
        return enough

    def _adder(self, inputs: list[int]) -> tuple[int, int]:
        """The low and the high digit of the sum of two or three literals."""
        self.tick()
        digit, carry = self.fresh(), self.fresh()
        a, b, c = [*inputs, FALSE][:3]
        for x, y, z in product((1, -1), repeat=3):
            self.add(-x * a, -y * b, -z * c, x * y * z * digit)
        for first, second in (a, b), (a, c), (b, c):
            self.add(-first, -second, carry)
            self.add(first, second, -carry)
        return digit, carry
