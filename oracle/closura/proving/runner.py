"""`check_lemmas`: statements against methods."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, get_args

from closura.answers.solving.solve import deadline_of
from closura.errors import InputError, Undecided, require_one_of
from closura.formats.files.storage import PathLike
from closura.generating.sweeps import Size
from closura.instance import Instance
from closura.lists.names import suggestion
from closura.proving.conjectures.conjecture import Conjecture, conjecture_of, statement_of
from closura.proving.conjectures.survey import Survey, survey
from closura.proving.methods.all_sizes import all_sizes, require_prover
from closura.proving.methods.bounded import bounded
from closura.proving.methods.counterexamples import described, market_for
from closura.proving.methods.exhaustive import sweep
from closura.proving.results import Covered, LemmaMethod, Result
from closura.running.workers import Workers
from closura_spec.prover.backends import ProverName
from closura_spec.statements import STATEMENTS
from closura_spec.statements.statement import Statement

SWEEP, FORMULA_SWEEP, BOUND = (2, 3), (2, 2), (3, 3)
RULE_SIZE, SURVEY = (2, 2), (4, 4)
"""The default sizes."""

Check = tuple[Statement[Any], LemmaMethod]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the `results` so far. Those that were not finished are "unknown"."""

    def __init__(self, results: list[Result]) -> None:
        super().__init__()
        self.results = results


def check_lemmas(
    *statements: str | Conjecture,
    methods: Iterable[LemmaMethod] = (),
    size: Size | None = None,
    formula_size: Size | None = None,
    drop: Iterable[str] = (),
    as_printed: bool = False,
    instance: Instance | None = None,
    examples: int = 100,
    seed: int = 0,
    timeout: float | None = 300,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: PathLike | None = None,
    progress: Callable[[str, float], None] | None = None,
    prover: ProverName = "z3",
) -> list[Result]:
    """Check statements, rules of the checker, or conjectures. Each has a result for each method.

    Args:
        statements: Ids such as "lemma-7" and "rule-cut", or conjectures. By default, all; but
            a sweep of a rule is slow, and is made only if the rule is named.
        methods: Any of "exhaustive", "random", "bounded" and "all-sizes". By default, all.
        size: Doctors and hospitals. A sweep covers exactly this size, by default 2x3, and for
            a conjecture 3x2 too. Z3 covers all up to it, by default 3x3. For a rule both are 2x2.
        formula_size: Variables and clauses, for the statements that range over formulas.
        drop: Hypotheses to leave out. Statements that have none of them are not applicable.
        as_printed: Use the paper's wording where Closura corrects it.
        instance: Try only this small instance, exhaustively.
        examples: How many instances the random method tries. A cheap conjecture gets more.
        seed: The seed of the random method, and of Z3 in a proof.
        timeout: Seconds for each statement, under each of the two Z3 methods.
        jobs: Local processes to work on.
        scheduler: The address of a Dask scheduler to work on instead.
        resume: A file in which the sweep of instances keeps its state, and from which it goes on.
        progress: Called with a remark and the share of the current stage that is done.
        prover: Who checks the steps of a proof for all sizes: "z3", or "cvc5" from its extra.

    Examples:
        >>> [result] = check_lemmas("lemma-7", methods=["exhaustive"], size=(1, 2), drop=["R5"])
        >>> result.status
        'refuted'
    """
    wanted: list[LemmaMethod] = [*dict.fromkeys(methods)] or [*get_args(LemmaMethod)]
    for method in wanted:
        require_one_of("a method", method, get_args(LemmaMethod))
    effort = _Effort(size, formula_size, examples, seed, timeout, prover, resume)
    chosen, skipped = select(statements, list(drop), as_printed, resume is not None)
    is_named = bool(statements)
    if not is_named and size and not formula_size:
        advice = "it ranges over formulas; name it, or give a formula size"
        skipped |= {s.id: advice for s in chosen if s.domain.over == "formulas"}
    if not is_named and (instance is not None or wanted == ["exhaustive"]):
        chosen = [s for s in chosen if s.domain.over != "evidence"]
    if instance is not None:
        wanted = ["exhaustive"]
        chosen = [s for s in chosen if is_named or s.id not in skipped]

    checks = list(product(chosen, wanted))
    found: dict[tuple[str, LemmaMethod], Result] = {}
    for s, method in checks:
        if reason := skipped.get(s.id) or _obstacle(s, method, is_named):
            found[s.id, method] = Result(
                id=s.id, method=method, status="not-applicable", note=reason
            )
    due = [(s, method) for s, method in checks if (s.id, method) not in found]
    surveys: dict[str, Survey] = {}

    def rows(why_not_finished: str = "") -> list[Result]:
        for s, method in due:
            open_row = Result(id=s.id, method=method, status="unknown", note=why_not_finished)
            found.setdefault((s.id, method), open_row)
        return [_with_survey(found[s.id, method], surveys.get(s.id)) for s, method in checks]

    workers, show = Workers(jobs, scheduler), progress or (lambda *_: None)
    try:
        surveys |= effort.surveys(chosen, workers)
        if instance is None:
            results = effort.results(due, workers, show)
        else:
            results = (_on_instance(s, instance) for s, _ in due)
        for result in results:
            found[result.id, result.method] = result
    except Undecided as error:  # the workers are gone, and what they found stands
        return rows(str(error))
    except KeyboardInterrupt:
        raise Interrupted(rows("it was interrupted")) from None
    return rows()


def _with_survey(result: Result, found: Survey | None) -> Result:
    if found is None:
        return result
    fields: dict[str, Any] = vars(found) | {"example": result.example or found.example}
    return replace(result, **fields)


@dataclass(frozen=True)
class _Effort:
    """How far each method goes."""

    size: Size | None
    formula_size: Size | None
    examples: int
    seed: int
    timeout: float | None
    prover: ProverName
    resume: PathLike | None

    def __post_init__(self) -> None:
        for size in filter(None, (self.size, self.formula_size)):
            if not all(1 <= side <= 8 for side in size):
                raise InputError("a size must be from 1 to 8 on each side")
        deadline_of(self.timeout)
        require_prover(self.prover)

    def surveys(self, statements: list[Statement[Any]], workers: Workers) -> dict[str, Survey]:
        """Of the conjectures among them."""
        tasks = {
            s.id: partial(survey, conjecture, [*s.hypotheses], max(self.size or SURVEY))
            for s in statements
            if (conjecture := conjecture_of(s))
        }
        return dict(zip(tasks, workers.run(tasks.values()), strict=True)) if tasks else {}

    def results(
        self, checks: list[Check], workers: Workers, show: Callable[[str, float], None]
    ) -> Iterator[Result]:
        """One sweep serves all statements over formulas, and one the rest. Others go one by one."""
        swept = [s for s, method in checks if method == "exhaustive"]
        if formulas := [s for s in swept if s.domain.over == "formulas"]:
            yield from sweep({self.formula_size or FORMULA_SWEEP: formulas}, workers, None, show)
        plan: dict[Size, list[Statement[Any]]] = {}
        for statement in (s for s in swept if s.domain.over != "formulas"):
            for size in [self.size] if self.size else _usual_sweeps(statement):
                plan.setdefault(size, []).append(statement)
        if plan:
            yield from sweep(plan, workers, Path(self.resume) if self.resume else None, show)
        tasks = [self._task(s, method) for s, method in checks if method != "exhaustive"]
        with closing(workers.run(tasks)) as outcomes:
            for done, result in enumerate(outcomes, start=1):
                yield result
                show(f"{result.method}: {result.id}", done / len(tasks))

    def _task(self, statement: Statement[Any], method: LemmaMethod) -> Callable[[], Result]:
        size = self.formula_size if statement.domain.over == "formulas" else self.size
        if method == "random":
            from closura.proving.methods.random_cases import sample  # Hypothesis is slow to import

            return partial(sample, statement, size, self.examples, self.seed)
        if method == "bounded":
            usual = RULE_SIZE if statement.domain.over == "evidence" else BOUND
            return partial(bounded, statement, size or usual, self.timeout)
        return partial(all_sizes, statement, self.timeout, self.seed, self.prover)


def _usual_sweeps(statement: Statement[Any]) -> list[Size]:
    if conjecture_of(statement):
        return [SWEEP, SWEEP[::-1]]
    return [RULE_SIZE if statement.domain.over == "evidence" else SWEEP]


def select(
    names: Sequence[str | Conjecture], drop: list[str], as_printed: bool, resumable: bool
) -> tuple[list[Statement[Any]], dict[str, str]]:
    """The statements as they are to be checked, and why some of them are to be skipped."""
    chosen: dict[str, Statement[Any]] = {}
    for name in names or STATEMENTS:
        if isinstance(name, Conjecture):
            if name.name in STATEMENTS or name.name in chosen:
                raise InputError(f"the name {name.name!r} is taken by another statement")
            chosen[name.name] = statement_of(name, resumable)
        elif name in STATEMENTS:
            chosen[name] = STATEMENTS[name].as_printed() if as_printed else STATEMENTS[name]
        else:
            raise InputError(f"there is no statement {name!r}{suggestion(str(name), STATEMENTS)}")
    known = dict.fromkeys(name for s in chosen.values() for name in s.hypotheses)
    for name in drop:
        if name not in known:
            raise InputError(f"there is no hypothesis {name!r}, only: {', '.join(known) or 'none'}")
    unaffected = [s.id for s in chosen.values() if drop and s.hypotheses.keys().isdisjoint(drop)]
    skipped = dict.fromkeys(unaffected, "it has no such hypothesis")
    return [s.without(drop) for s in chosen.values()], skipped


def _obstacle(statement: Statement[Any], method: LemmaMethod, is_named: bool) -> str | None:
    """Why a method is not to be tried on a statement."""
    if method in ("bounded", "all-sizes"):
        conjecture = conjecture_of(statement)
        return "it has no form for this method" if conjecture and not conjecture.stated else None
    if statement.domain.over != "evidence":
        return None
    if statement.hypotheses.keys() != STATEMENTS[statement.id].hypotheses.keys():
        return "this method runs the checker's code, which keeps every condition"
    return "name a rule to sweep it" if method == "exhaustive" and not is_named else None


def _on_instance(statement: Statement[Any], instance: Instance) -> Result:
    result = Result(id=statement.id, method="exhaustive", status="not-applicable", size="given")
    is_rule, pairs = statement.domain.over == "evidence", sum(map(len, instance.doctors.values()))
    conjecture = conjecture_of(statement)
    if instance.groups and not (is_rule or (conjecture and conjecture.groups)):
        raise InputError(f"{statement.id} does not speak of groups, which the instance has")
    takes_seats = is_rule or (conjecture and conjecture.capacities)
    if (instance.capacities and not takes_seats) or pairs > 20:
        raise InputError("a statement is tried on at most 20 pairs, with no capacities")
    if is_rule and (pairs > 6 or len(instance.doctors) > 4):
        raise InputError("a rule is tried on at most 6 pairs and 4 doctors")
    if statement.domain.over == "formulas":
        return replace(result, note="it ranges over formulas")
    reached, failure = statement.test(market := market_for(statement, instance, sample=None))
    covered = Covered(counterexample=failure and described(statement, failure))
    covered.count(statement, market, reached)
    return covered.result(statement, "exhaustive", "given")
