"""Hypothesis's search and shrinker, run so that they leave nothing behind."""

from collections.abc import Callable
from contextlib import suppress
from random import Random
from tempfile import TemporaryDirectory
from typing import TypeVar

from hypothesis import HealthCheck, Phase, configuration, find, settings
from hypothesis.errors import NoSuchExample
from hypothesis.strategies import SearchStrategy

from closura_impl.processes.threads import Turns

T = TypeVar("T")


@Turns()  # the home is the whole process's, and older releases allow no threads
def least(
    strategy: SearchStrategy[T], holds: Callable[[T], bool], examples: int, seed: int
) -> list[T]:
    """The least example that was found, alone in a list; or an empty list.

    Even with no database, Hypothesis keeps caches in a home, by default in the current folder.
    """
    quiet = settings(
        max_examples=examples,
        database=None,
        deadline=None,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(HealthCheck),
    )
    home = vars(configuration).get("__hypothesis_home_directory")
    with TemporaryDirectory(prefix="closura-") as folder, suppress(NoSuchExample):
        configuration.set_hypothesis_home_dir(folder)
        try:
            return [find(strategy, holds, settings=quiet, random=Random(seed))]
        finally:
            configuration.set_hypothesis_home_dir(home)
    return []
