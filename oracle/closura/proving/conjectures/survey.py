"""A look at a conjecture on small markets, for what its results are to say beside their status."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import Any

from closura.errors import InputError
from closura.generating.shrinking.edits import AuditCase, renamed
from closura.generating.shrinking.traits import reordered
from closura.inquiry import METER, Meter, holding
from closura.instance import public
from closura.proving.conjectures import plain_slips, slips
from closura.proving.conjectures.conjecture import Conjecture, example_in, statement_of
from closura.proving.conjectures.drawing import markets_for
from closura.proving.conjectures.ranges import Body
from closura.proving.conjectures.reading import Reading, claims_of, scope_of
from closura.proving.conjectures.stated import Known
from closura.proving.conjectures.words import IMPLIES, Truth, Word, words_in
from closura_impl.processes.deadline import OutOfTime
from closura_spec.paper.model import Instance
from closura_spec.prover.universes import TooLarge
from closura_spec.statements.posed import Posed
from closura_spec.statements.subjects import Market

MARKETS, WORK = 300, 40_000
"""A survey ends after so many markets, or so much work."""


@dataclass(frozen=True)
class Survey:
    """What it finds. These are fields of a `Result`."""

    scope: str
    reading: str | None
    example: dict[str, Any] | None
    warnings: tuple[str, ...]


def survey(conjecture: Conjecture, kept: list[str], side: int) -> Survey:
    """Read the conjecture, and try it on markets of its class with so many agents a side."""
    surveyor = _Surveyor(conjecture, kept)
    with suppress(OutOfTime), holding(METER, Meter(most=WORK)) as meter:
        for instance in islice(markets_for(conjecture, side, seed=0), MARKETS):
            with suppress(InputError, TooLarge):  # a method reports those, if it meets them
                surveyor.visit(instance)
            if surveyor.is_done:
                break
    warnings = [*surveyor.warnings()]
    if conjecture.notion != "strong":
        warnings += [
            f"It calls {function} with no notion, which means strong and not {conjecture.notion}."
            for function in sorted(meter.without_notion)
        ]
    reading = None if surveyor.reading is None else str(surveyor.reading)
    return Survey(
        scope_of(conjecture, kept), reading, surveyor.example, (*dict.fromkeys(warnings),)
    )


class _Surveyor:
    """What is still in doubt, after the markets so far."""

    def __init__(self, conjecture: Conjecture, kept: list[str]) -> None:
        self.conjecture, self.kept = conjecture, kept
        self.whole = statement_of(conjecture, resumable=False)
        self.never_false = [name for name in conjecture.hypotheses if name not in kept]
        self.statement = self.whole.without(self.never_false)
        self.reading = Reading(conjecture, kept) if conjecture.stated else None
        words = (
            (w for claim in self.reading.claims for w in words_in(claim)) if self.reading else ()
        )
        self.never_true = {id(w): w.parts[0] for w in words if w.form == IMPLIES}
        self.example: dict[str, Any] | None = None
        self.goes_by_names = False

    @property
    def is_done(self) -> bool:
        """A plain predicate may show more in any market."""
        is_in_doubt = self.never_true or self.never_false or self.example is None
        return self.conjecture.stated and not is_in_doubt

    def visit(self, instance: Instance) -> None:
        market, statement = Market(instance, sample=2), self.statement
        for name in list(self.never_false):
            denied = {name: lambda case, name=name: not self.whole.hypotheses[name](case)}
            if any(
                True for _ in statement.domain.cases(market, {**statement.hypotheses, **denied})
            ):
                self.never_false.remove(name)
        for case in statement.domain.cases(market, statement.hypotheses):
            self.example = self.example or example_in(case)
            if self.reading is None:
                mirror = Posed(_scrambled(case.instance), case.notion)
                verdicts = [[*statement.conclusion(own)] for own in (case, mirror)]
                is_met = all(test(mirror) for test in statement.hypotheses.values())
                self.goes_by_names |= not is_met or verdicts[0] != verdicts[1]
            elif self.never_true:
                known = Known(case, self.conjecture.problem)
                claims = claims_of(self.conjecture, self.kept, known)
                for shape, claim in zip(self.reading.claims, claims, strict=True):
                    self._note_premises(shape, claim)

    def _note_premises(self, shape: object, word: object) -> None:
        """Walk a word of the reading beside the same word in a known market."""
        if not (isinstance(shape, Word) and isinstance(word, Word)):
            return
        if word.form == IMPLIES and isinstance(word.parts[0], Truth) and word.parts[0].formula:
            self.never_true.pop(id(shape), None)
        pairs = zip(shape.parts, word.parts, strict=False)
        if isinstance(word, Body):
            pairs = zip(shape.parts * len(word.tried), word.tried, strict=False)
        for own, known in pairs:
            self._note_premises(own, known)

    def warnings(self) -> Iterator[str]:
        conjecture = self.conjecture
        if self.reading is None:
            functions = [conjecture.conclusion, *(conjecture.hypotheses[n] for n in self.kept)]
            for function in functions:
                yield from slips.constants(conjecture, plain_slips.mentioned_in(function))
                yield from plain_slips.oddities(function)
        else:
            yield from slips.constants(conjecture, slips.mentioned_in(self.reading))
            yield from slips.oddities(self.reading)
        for premise in self.never_true.values() if self.example else ():
            yield f"The premise {premise} held in none of the small markets that were tried."
        for name in self.never_false:
            yield f"No small market that was tried fails {name}, so the rest may imply it."
        if self.goes_by_names:
            yield "It depends on the agents' names or order, of which a sweep tries only one."


def _scrambled(instance: Instance) -> Instance:
    """The same market in another order, and with each side's names exchanged."""
    sides = [*instance.doctors], [*instance.hospitals]
    names = (dict(zip(side, reversed(side), strict=True)) for side in sides)
    case = reordered(
        renamed(AuditCase(public(instance)), *names), Random(repr([*instance.edges()]))
    )
    return case.instance
