"""What `solve` returns."""

import json
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from closura.answers.referee import checked_core
from closura.errors import InputError, require_one_of
from closura.explaining.account import Account
from closura.explaining.answers import explain
from closura.explaining.objectives import Standing
from closura.explaining.placements import Placements
from closura.formats.certificates import format_of, write_certificate
from closura.formats.storage import PathLike, write_atomically
from closura.instance import Instance, public
from closura.lists.goals import Goals
from closura_impl.deadline import Deadline
from closura_spec.certificates import Certificate
from closura_spec.demands import Demands
from closura_spec.invariants import Reduction
from closura_spec.model import Edge, Matching
from closura_spec.notions import Notion

Status = Literal["stable", "none", "unknown"]


_ACCOUNTED = {shared.name for shared in fields(Account)}


@dataclass(frozen=True, kw_only=True)
class Answer:
    """An answer that the specification has checked.

    Attributes:
        status: "stable", "none", or "unknown".
        matching: A set of (doctor, hospital) pairs if the status is "stable", and else None.
        method: The method that was used.
        notion: The notion of stability.
        checked: What the specification checked on this answer.
        forced: The pairs that the matching had to use.
        forbidden: The pairs that it had to avoid.
        doctor_optimal: True if the matching is doctor-optimal, False if no stable matching
            is, and None if that was not settled.
        largest: Whether the matching was shown to be a largest stable one.
        envy_free: For house allocation, whether an envy-free allocation exists. If one does,
            the matching is one.
        unverified_none: A solver said "none", but the time limit passed before the proof was
            checked. The status is then "unknown".
        reason: Why the status is "unknown": "time", "memory" or "interrupted".
        hospital_optimal: As `doctor_optimal`, where it was asked for.
        best: If the search for an optimum was cut short, the best stable matching so far.
        objectives: For each objective its `name`, the matching's `value`, and the checked `bound`.
    """

    status: Status
    matching: Matching | None = None
    method: str
    notion: Notion
    checked: tuple[str, ...]
    forced: frozenset[Edge] = field(default=frozenset(), repr=False)
    forbidden: frozenset[Edge] = field(default=frozenset(), repr=False)
    doctor_optimal: bool | None = field(default=None, repr=False)
    largest: bool = field(default=False, repr=False)
    envy_free: bool | None = field(default=None, repr=False)
    unverified_none: bool = field(default=False, repr=False)
    reason: Literal["time", "memory", "interrupted"] | None = field(default=None, repr=False)
    hospital_optimal: bool | None = field(default=None, repr=False)
    best: Matching | None = field(default=None, repr=False)
    objectives: tuple[Standing, ...] = field(default=(), repr=False)
    _goals: Goals = field(default=Goals(), repr=False, compare=False)
    _certificate: Certificate = field(repr=False)
    _reduction: Reduction = field(repr=False)
    _timeout: float | None = field(default=None, repr=False, compare=False)

    @property
    def instance(self) -> Instance:
        """The instance that was solved."""
        return public(self._reduction.instance)

    @cached_property
    def removed(self) -> frozenset[Edge]:
        """Pairs shown to be in no stable matching. In the paper's model, Algorithm 2's R."""
        return frozenset(self._reduction.removed)

    @property
    def certificate(self) -> dict[str, Any]:
        """The evidence that `check` verifies, in its JSON form."""
        return write_certificate(self._certificate)

    @cached_property
    def core(self) -> Instance | None:
        """For a "none" from a SAT solver, a small part of the instance that is already unsolvable.

        One of its pairs blocks every matching of the whole instance. It is found on first
        use, in no more time than the answer took, or a second. It is None if that is too little.
        """
        if self.status != "none":
            return None
        demands, deadline = Demands(self.forced, self.forbidden), Deadline(self._timeout)
        core = checked_core(self._reduction, self.notion, self._certificate, demands, deadline)
        return None if core is None else public(core)

    @cached_property
    def _account(self) -> Account:
        shared = {f.name: getattr(self, f.name) for f in fields(self) if f.name in _ACCOUNTED}
        return Account(
            **shared,
            core=self.core,
            demands=Demands(self.forced, self.forbidden),
            certificate=self._certificate,
            reduction=self._reduction,
            core_text=str(self.core or ""),
        )

    def explain(self, brief: bool = False) -> str:
        """The answer and its reasons, in plain sentences. `brief` sums up a large matching."""
        return "\n".join(explain(self._account, brief))

    def save(self, path: PathLike) -> None:
        """Write the answer as .json, or its matching as a table in .csv, .tsv or .xlsx.

        Raises:
            InputError: If a table is asked for, and there is no matching, not even a best so far.
        """
        from closura.formats.results import TABLES, write_result

        suffix, matching = (
            Path(path).suffix.lower(),
            self.best if self.matching is None else self.matching,
        )
        require_one_of(f"{path}: the ending", suffix, (".json", *TABLES))
        if suffix == ".json":
            write_atomically(path, json.dumps(self._document()) + "\n")
        elif matching is None:
            raise InputError(
                f"{path} is not written, as there is no matching; .json keeps any answer"
            )
        else:
            write_atomically(path, write_result(Placements(self.instance, matching), suffix))

    def _summary(self) -> str:
        """The explanation, without the pairs that the document has anyway."""
        return "\n".join(explain(replace(self._account, best=None)))

    def to_dict(self) -> dict[str, Any]:
        """The document that `closura solve --json` prints, and that `check` reads."""
        return self._document() | {"removed": list(map(list, self._reduction.removed))}

    def _document(self) -> dict[str, Any]:
        """The same, without copying the removed pairs into lists."""
        document: dict[str, Any] = {
            "format_version": format_of(self._certificate),
            "status": self.status,
            "matching": None if self.matching is None else list(map(list, sorted(self.matching))),
            "method": self.method,
            "notion": self.notion,
            "checked": list(self.checked),
        }
        optional = {
            "forced": list(map(list, sorted(self.forced))) or None,
            "forbidden": list(map(list, sorted(self.forbidden))) or None,
            "doctor_optimal": self.doctor_optimal,
            "hospital_optimal": self.hospital_optimal,
            "best": None if self.best is None else list(map(list, sorted(self.best))),
            "objectives": [standing._asdict() for standing in self.objectives] or None,
            "weights": self._goals.rows()
            if "weight" in (s.name for s in self.objectives)
            else None,
            "largest": self.largest or None,
            "envy_free": self.envy_free,
            "unverified_none": self.unverified_none or None,
            "reason": self.reason,
            "explanation": None if self.status == "stable" else self._summary(),
            "core": self.core and self.core.to_dict(),
        }
        document |= {key: value for key, value in optional.items() if value is not None}
        return document | {
            "removed": self._reduction.removed,
            "certificate": self.certificate,
        }

    def to_html(self) -> str:
        """One self-contained page that steps through the removals and their reasons."""
        from closura.pictures.pages import solution_page  # Jinja is slow to import

        return solution_page(self._account)

    def _repr_svg_(self) -> str:
        from closura.pictures.drawing import answer_picture  # Jinja is slow to import

        return answer_picture(self._account)
