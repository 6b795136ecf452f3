"""What Closura raises and warns about."""

from collections.abc import Iterable

from closura_spec.paper.model import Instance


class ClosuraError(Exception):
    """The base of Closura's own errors."""


class InputError(ClosuraError, ValueError):
    """Bad input or usage. The message names the place and the cause."""


class Undecided(ClosuraError):
    """The time limit passed. Raised only where the result cannot say "unknown" itself."""


class SelfCheckError(ClosuraError):
    """The specification refused Closura's own result for `instance`. This is a bug in Closura."""

    def __init__(self, message: str, instance: Instance | None = None) -> None:
        super().__init__(message)
        self.instance = instance


class InputWarning(UserWarning):
    """The input was read, but something in it was dropped or guessed."""


def require_one_of(what: str, value: object, options: Iterable[str]) -> None:
    """Refuse an argument that is not among its options."""
    if value not in list(options):
        raise InputError(f"{what} must be one of {', '.join(options)}, not {value!r:.60}")


def unmodelled(what: str, way_on: str = "") -> InputError:
    """The refusal of a file with couples, lower quotas or roommates."""
    unknown = "roommates" if "roommates" in what else "couples or lower quotas"
    return InputError(f"{what}; Closura does not model {unknown}{way_on}")
