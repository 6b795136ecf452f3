"""What came of a brief: the assertions that the judge has established, or an objection."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

from closura_spec.checker.claims import Claim, Evidence
from closura_spec.checker.steps.trees import Removals
from closura_spec.extension.objectives import Objective
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Edge, Matching
from closura_spec.rewriting.assertions import Assertion, Question
from closura_spec.rewriting.certificates import Certificate

Kind = TypeVar("Kind", bound=Assertion)


class Stopped(Exception):
    """The work must end before the claim is settled."""


@dataclass(frozen=True)
class NotAMatching:
    """A sentence for each defect of the pairs."""

    defects: tuple[str, ...]


@dataclass(frozen=True)
class Blocked:
    """A matching, and every pair that blocks it."""

    matching: Matching
    pairs: tuple[Edge, ...]


@dataclass(frozen=True)
class Counterexample:
    """A stable matching that the assertion rules out, and the objective that it beats, if any."""

    matching: Matching
    objective: Objective | None = None


@dataclass(frozen=True)
class Flaw:
    """Anything else that is false, or evidence that does not show what it should."""

    reasons: tuple[str, ...]


Objection = NotAMatching | Blocked | Counterexample | Flaw


class Objected(Exception):
    """Ends a hearing at the first objection."""

    def __init__(self, objection: Objection) -> None:
        self.objection = objection


@dataclass(frozen=True)
class Score:
    """A solution's score by an objective, and the bound on it that was shown."""

    objective: Objective
    reached: int
    bound: int


@dataclass(frozen=True, kw_only=True)
class Ruling:
    """What is established of a brief. It holds only if every assertion is."""

    status: Literal["holds", "wrong", "unknown"]
    question: Question
    certificate: Certificate
    reduction: Reduction
    """What the certificate's log leaves; or everything, if the log was not accepted."""
    invariants: tuple[str, ...]
    """What was checked of the log: R1 to R5, or "removals" outside the paper's model."""
    established: tuple[Assertion, ...]
    scores: tuple[Score, ...]
    """Those of an established `Scores`, exactly."""
    objection: Objection | None
    at_fault: Assertion | None
    """What was being heard when the objection came up."""
    stopped: Stopped | MemoryError | None
    reductions: Sequence[tuple[int, Removals]]
    claims: Sequence[tuple[Claim, Evidence]]
    """These two are the proof: all that the judge accepted, in its own terms."""

    def shown(self, kind: type[Kind]) -> Kind | None:
        """The first established assertion of a kind."""
        return next((a for a in self.established if isinstance(a, kind)), None)
