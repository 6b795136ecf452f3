"""Critical hospitals (section 4)."""

from collections.abc import Collection

from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Hospital, Matching


def is_critical(reduction: Reduction, hospital: Hospital, filled: Collection[Hospital]) -> bool:
    """Whether a hospital is empty, cannot close, and has an edge in Ch(E ∖ R) or in R."""
    if hospital in filled or hospital in reduction.instance.closable:
        return False
    return any(
        hospital not in reduction.remaining[doctor] or (doctor, hospital) in reduction.chosen
        for doctor in reduction.instance.hospitals[hospital]
    )


def critical_hospitals(reduction: Reduction, matching: Matching) -> list[Hospital]:
    """The hospitals that are critical with respect to (R, μ)."""
    filled = {hospital for _, hospital in matching}
    return [h for h in reduction.instance.hospitals if is_critical(reduction, h, filled)]
