"""A ruling on Closura's own claim, read as an answer. Sentences and pictures are made from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from closura.explaining.rulings import Status, checked_words
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Instance, Matching
from closura_spec.rewriting.assertions import Stable
from closura_spec.rewriting.rulings import Ruling

Reason = Literal["time", "memory", "interrupted"]


@dataclass(frozen=True)
class Account:
    """What is established, and how it was found. With a `reason` the search was cut short."""

    ruling: Ruling
    method: str
    reason: Reason | None = None
    unasked: Ruling | None = None
    """It sets flags too, but only an envy-free allocation joins the list `checked`."""
    lottery: int | None = None
    unverified_none: bool = False
    core: Instance | None = None
    """A part that is already unsolvable. It is shown by its own `str`."""

    @property
    def instance(self) -> Instance:
        """The instance that was solved."""
        return self.ruling.reduction.instance

    @property
    def notion(self) -> Notion:
        return self.ruling.question.notion

    @cached_property
    def matching(self) -> Matching | None:
        """The stable matching. If the status is "unknown", it is only the best so far."""
        stable = self.ruling.shown(Stable)
        return None if stable is None else frozenset(stable.pairs)

    @property
    def status(self) -> Status:
        if self.reason is None and self.matching is not None:
            return "stable"
        return "none" if self.reason is None and self.flag("none") else "unknown"

    @property
    def checked(self) -> tuple[str, ...]:
        words = checked_words(self.ruling)
        return (*words, "envy-free") if self.flag("envy-free") else words

    def flag(self, word: str) -> bool | None:
        """True if this is established, such as "doctor-optimal"; False if its denial is."""
        if word in self._words:
            return True
        return False if f"no-{word}" in self._words else None

    @cached_property
    def _words(self) -> set[str]:
        return {*checked_words(self.ruling), *(checked_words(self.unasked) if self.unasked else ())}
