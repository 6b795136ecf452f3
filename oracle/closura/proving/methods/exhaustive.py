"""The exhaustive method: one case of each symmetry class, in shards that can be resumed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from closura.errors import InputError, SelfCheckError
from closura.generating import sweeps
from closura.generating.sweeps import Size, size_text
from closura.proving.methods.checkpoint import Checkpoint
from closura.proving.methods.cnf import formula_classes, gadgets
from closura.proving.methods.counterexamples import least_counterexample
from closura.proving.results import Covered, Result, extent
from closura.running.workers import Workers
from closura_spec.paper.hardness import Formula
from closura_spec.statements.statement import Statement
from closura_spec.statements.subjects import Gadgets, Market

Shard = Callable[[Sequence[Statement[Any]]], dict[str, Covered]]


def sweep(
    statements: Sequence[Statement[Any]],
    size: Size,
    workers: Workers,
    resume: Path | None,
    progress: Callable[[str, float], None],
) -> list[Result]:
    """Sweep statements that are all over formulas, or all over instances, fewest edges first."""
    over_formulas = statements[0].domain.over == "formulas"
    shards, total = _formula_shards(size) if over_formulas else _instance_shards(size)
    state = Checkpoint(resume, statements, size)

    def undecided() -> list[Statement[Any]]:
        return [s for s in statements if state.counts[s.id].counterexample is None]

    tasks = (partial(shard, undecided()) for shard in shards[state.done :] if undecided())
    try:
        with closing(workers.run(tasks)) as outcomes:
            for counts in outcomes:
                state.advance(counts)
                covered = max(count.instances for count in state.counts.values())
                progress(f"exhaustive {size_text(size)}: {covered:,} of {total:,}", covered / total)
    finally:
        state.save()
    for count in state.counts.values():
        if count.counterexample is None and count.instances != total:
            raise SelfCheckError(f"The sweep covered {count.instances:,} cases of {total:,}.")
    return [state.counts[s.id].result(s, "exhaustive", extent(s, size)) for s in statements]


def count_cases(
    statements: Sequence[Statement[Any]], subjects: Iterable[tuple[Market | Gadgets, int]]
) -> dict[str, Covered]:
    """Test the statements on markets or formulas, each of which stands for so many."""
    counts = {s.id: Covered() for s in statements}
    last: dict[str, tuple[object, int, Any]] = {}
    for whole, weight in subjects:
        for s in statements:
            if (count := counts[s.id]).counterexample:
                continue
            subject = whole
            if s.domain.over == "preferences" and isinstance(whole, Market):
                subject = whole.open
            if s.id not in last or last[s.id][0] is not subject:
                last[s.id] = subject, *s.test(subject)
            _, reached, failure = last[s.id]
            count.instances += weight
            count.nonvacuous += weight if reached else 0
            if failure is not None:
                count.counterexample = least_counterexample(s, failure)
    return counts


def _instance_shards(size: Size) -> tuple[list[Shard], int]:
    shards: list[Shard] = [partial(_sweep_instances, shard) for shard in sweeps.shards(size)]
    return shards, sweeps.labelled_count(size)


def _sweep_instances(
    shard: sweeps.Shard, statements: Sequence[Statement[Any]]
) -> dict[str, Covered]:
    def markets() -> Iterator[tuple[Market, int]]:
        market = None
        for instance, weight in shard.instances():
            yield (market := Market(instance, sibling=market)), weight

    return count_cases(statements, markets())


def _formula_shards(size: Size) -> tuple[list[Shard], int]:
    if (total := (2 * size[0]) ** (3 * size[1])) > 300_000 or size[0] > 4:
        raise InputError("an exhaustive sweep takes at most 4 variables and 300,000 formulas")
    classes = list(formula_classes(*size).items())
    chunks = (classes[start : start + 40] for start in range(0, len(classes), 40))
    return [partial(_sweep_formulas, chunk) for chunk in chunks], total


def _sweep_formulas(
    classes: list[tuple[Formula, int]], statements: Sequence[Statement[Any]]
) -> dict[str, Covered]:
    return count_cases(statements, ((gadgets(formula), weight) for formula, weight in classes))
