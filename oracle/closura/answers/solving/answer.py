"""What `solve` returns."""

import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from closura.answers.solving.checked_search import with_core
from closura.errors import InputError, require_one_of
from closura.explaining.account import Account, Reason
from closura.explaining.answers import explain, summary
from closura.explaining.objectives import Standing, standings_of
from closura.explaining.placements import Placements
from closura.explaining.rulings import Status
from closura.formats.answers.certificates import format_of, write_certificate
from closura.formats.files.storage import PathLike, write_atomically
from closura.inquiry import always_true
from closura.instance import Instance, public
from closura.lists.documents import EXACT_FORMAT
from closura.lists.goals import written_weights
from closura_impl.processes.deadline import Deadline
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Edge, Matching
from closura_spec.rewriting.assertions import Core
from closura_spec.rewriting.certificates import Certificate
from closura_spec.rewriting.rulings import Ruling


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
            Its attributes `exact_value` and `exact_bound` are the same as fractions.
        lottery: The seed of the lottery that broke the ties, if one did.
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
    reason: Reason | None = field(default=None, repr=False)
    hospital_optimal: bool | None = field(default=None, repr=False)
    best: Matching | None = field(default=None, repr=False)
    objectives: tuple[Standing, ...] = field(default=(), repr=False)
    lottery: int | None = field(default=None, repr=False)
    _account: Account = field(repr=False, compare=False)
    _certificate: Certificate = field(repr=False)
    _reduction: Reduction = field(repr=False)
    _timeout: float | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return always_true("an answer", "look at its status")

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
        return write_certificate(self._evidence)

    @property
    def _evidence(self) -> Certificate:
        if self._core_ruling is None:
            return self._certificate
        return replace(self._certificate, supports=self._core_ruling.certificate.supports)

    @cached_property
    def _core_ruling(self) -> Ruling | None:
        if self.status != "none":
            return None
        return with_core(self._account.ruling, Deadline(self._timeout))

    @cached_property
    def core(self) -> Instance | None:
        """For a "none" from a SAT solver, a small part of the instance that is already unsolvable.

        One of its pairs blocks every matching of the whole instance. It is found on first
        use, in no more time than the answer took, or a second. It is None if that is too little.
        """
        core = self._core_ruling.shown(Core) if self._core_ruling else None
        return None if core is None else public(core.part)

    @property
    def _account_with_core(self) -> Account:
        return replace(self._account, core=self.core)

    def explain(self, brief: bool = False) -> str:
        """The answer and its reasons, in plain sentences. `brief` sums up a large matching."""
        return "\n".join(explain(self._account_with_core, brief))

    def save(self, path: PathLike) -> None:
        """Write the answer as .json, or its matching as a table in .csv, .tsv or .xlsx.

        Raises:
            InputError: If a table is asked for, and there is no matching, not even a best so far.
        """
        from closura.formats.answers.placements import TABLES, write_result

        suffix, matching = Path(path).suffix.lower(), self._account.matching
        require_one_of(f"{path}: the ending", suffix, (".json", *TABLES))
        if suffix == ".json":
            write_atomically(path, json.dumps(self._document()) + "\n")
        elif matching is None:
            raise InputError(
                f"{path} is not written, as there is no matching; .json keeps any answer"
            )
        else:
            write_atomically(path, write_result(Placements(self.instance, matching), suffix))

    def to_dict(self) -> dict[str, Any]:
        """The document that `closura solve --json` prints, and that `check` reads."""
        return self._document() | {"removed": list(map(list, self._reduction.removed))}

    def _document(self) -> dict[str, Any]:
        """The same, without copying the removed pairs into lists."""
        is_exact = any(s.needs_exact_form or s.name == "cost" for s in self.objectives)
        weights = [s.objective for s in self._account.ruling.scores if s.objective.name == "weight"]
        document: dict[str, Any] = {
            "format_version": EXACT_FORMAT if is_exact else format_of(self._evidence),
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
            "objectives": [standing.to_dict() for standing in self.objectives] or None,
            "weights": written_weights(weights[0]) if weights else None,
            "lottery": self.lottery,
            "largest": self.largest or None,
            "envy_free": self.envy_free,
            "unverified_none": self.unverified_none or None,
            "reason": self.reason,
            "explanation": None if self.status == "stable" else summary(self._account_with_core),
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

        return solution_page(self._account_with_core)

    def _repr_svg_(self) -> str:
        from closura.pictures.drawing import answer_picture  # Jinja is slow to import

        return answer_picture(self._account_with_core)


def answer_of(account: Account, core_seconds: float | None = None) -> Answer:
    """What users get. The `core` of a "none" is sought later, for at most so many seconds."""
    ruling = account.ruling
    return Answer(
        status=account.status,
        matching=account.matching if account.status == "stable" else None,
        best=account.matching if account.status == "unknown" else None,
        method=account.method,
        notion=ruling.question.notion,
        checked=account.checked,
        forced=ruling.question.demands.forced,
        forbidden=ruling.question.demands.forbidden,
        doctor_optimal=account.flag("doctor-optimal"),
        hospital_optimal=account.flag("hospital-optimal"),
        largest=bool(account.flag("largest")),
        envy_free=account.flag("envy-free"),
        unverified_none=account.unverified_none,
        reason=account.reason,
        objectives=standings_of(ruling),
        lottery=account.lottery,
        _account=account,
        _certificate=ruling.certificate,
        _reduction=ruling.reduction,
        _timeout=core_seconds,
    )
