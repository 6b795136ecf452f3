"""What sentences and pictures are told about an answer."""

from dataclasses import dataclass

from closura.explaining.objectives import Standing
from closura_spec.checker.certificates import Certificate
from closura_spec.extension.demands import Demands
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Instance, Matching


@dataclass(frozen=True, kw_only=True)
class Account:
    """A checked answer in the specification's terms. The fields are those of `closura.Answer`."""

    status: str
    matching: Matching | None
    method: str
    notion: Notion
    checked: tuple[str, ...]
    demands: Demands
    doctor_optimal: bool | None
    hospital_optimal: bool | None
    best: Matching | None
    objectives: tuple[Standing, ...]
    lottery: int | None
    largest: bool
    envy_free: bool | None
    unverified_none: bool
    reason: str | None
    certificate: Certificate
    reduction: Reduction
    core: Instance | None
    core_text: str

    @property
    def instance(self) -> Instance:
        """The instance that was solved."""
        return self.reduction.instance
