"""The exhaustive method: one case of each symmetry class, in shards that can be resumed."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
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
    plan: Mapping[Size, Sequence[Statement[Any]]],
    workers: Workers,
    resume: Path | None,
    progress: Callable[[str, float], None],
) -> list[Result]:
    """Sweep these statements at each size, fewest edges first.

    They are all over formulas, or all over instances.
    """
    statements = {s.id: s for own in plan.values() for s in own}
    over_formulas = any(s.domain.over == "formulas" for s in statements.values())
    parts = {size: (_formula_shards if over_formulas else _instance_shards)(size) for size in plan}
    shards = [(shard, plan[size]) for size, (own, _) in parts.items() for shard in own]
    sizes = {id: [size for size in plan if s in plan[size]] for id, s in statements.items()}
    totals = {id: sum(parts[size][1] for size in own) for id, own in sizes.items()}
    label, total = " and ".join(map(size_text, plan)), sum(totals.values())
    state = Checkpoint(resume, list(statements.values()), label)

    def tasks() -> Iterator[Callable[[], dict[str, Covered]]]:
        for shard, own in shards[state.done :]:
            if not all(count.counterexample for count in state.counts.values()):
                yield partial(shard, [s for s in own if not state.counts[s.id].counterexample])

    try:
        with closing(workers.run(tasks())) as outcomes:
            for counts in outcomes:
                state.advance(counts)
                now = state.counts.items()
                covered = sum(totals[id] if c.counterexample else c.instances for id, c in now)
                progress(f"exhaustive {label}: {covered:,} of {total:,}", covered / total)
    finally:
        state.save()
    for id, count in state.counts.items():
        if count.counterexample is None and count.instances != totals[id]:
            raise SelfCheckError(f"The sweep covered {count.instances:,} cases of {totals[id]:,}.")
    return [
        state.counts[id].result(s, "exhaustive", " and ".join(extent(s, own) for own in sizes[id]))
        for id, s in statements.items()
    ]


def count_cases(
    statements: Sequence[Statement[Any]], subjects: Iterable[tuple[Market | Gadgets, int]]
) -> dict[str, Covered]:
    """Test the statements on markets or formulas, each of which stands for so many."""
    counts = {s.id: Covered() for s in statements}
    last: dict[str, tuple[object, int, Any]] = {}
    for whole, weight in subjects if statements else ():
        for s in statements:
            if (count := counts[s.id]).counterexample:
                continue
            subject = whole
            if s.domain.over == "preferences" and isinstance(whole, Market):
                subject = whole.open
            if s.id not in last or last[s.id][0] is not subject:
                last[s.id] = subject, *s.test(subject)
            _, reached, failure = last[s.id]
            count.count(s, subject, reached, weight)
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
