"""The language in which proofs are written. It is not trusted: each fact comes from the kernel."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import wraps
from math import inf
from typing import Any, TypeVar

from closura_spec.prover.kernel import Fact, Kernel, denial
from closura_spec.prover.logic import Formula, Open, Relation, Sort, both, implies
from closura_spec.prover.signature import Term
from closura_spec.prover.universes import TURNS, Family, Named, Reached, term_of

T = TypeVar("T")

Multiple = Named | tuple[Any, Named]
"""A set or a weighting, perhaps with an integer factor."""


@dataclass
class Passage:
    """The steps of one lemma, or of the main proof. They are shown in the order of their ends."""

    end: float = inf


@dataclass(frozen=True, eq=False)
class Known:
    """A fact, with the words for it. A call applies a universal one to some terms."""

    kernel: Kernel
    fact: Fact
    name: str
    number: int | None = None
    cites: tuple["Known", ...] = ()
    under: tuple[str, ...] = ()
    origin: "Known | None" = None
    queries: tuple[Sequence[Term], ...] = ()
    """What the prover refuted for this step: the premise of its rule, if any, and the step."""
    passage: Passage = field(default_factory=Passage)

    def __call__(self, *terms: Any) -> "Known":
        fact = self.kernel.instantiate(self.fact, *map(term_of, terms))
        return Known(self.kernel, fact, self.name, origin=self.origin or self)


class Proof:
    """Steps about the unknowns of a world `s`, from some hypotheses."""

    def __init__(self, world: Any, hypotheses: Mapping[str, Formula]) -> None:
        self.s, self.u = world, world.u
        self.kernel: Kernel = self.u.kernel
        self.hypotheses = {name: self.kernel.assume(term_of(f)) for name, f in hypotheses.items()}
        self.steps: list[Known] = []
        self.lemmas: dict[object, Any] = {}
        self._supposed: list[tuple[str, Formula]] = []
        self._passage = Passage()

    def given(self, *names: str) -> list[Known]:
        """The hypotheses of these names, as far as the statement has them."""
        return [Known(self.kernel, self.hypotheses[n], n) for n in names if n in self.hypotheses]

    def any(self, *sorts: Sort) -> list[Any]:
        """An arbitrary member of each sort."""
        return list(map(self.u.variable, sorts))

    @contextmanager
    def suppose(self, words: str, *conditions: Formula) -> Iterator[None]:
        """Inside the block, each step claims only that the conditions imply it."""
        self._supposed.append((words, both(*conditions)))
        try:
            yield
        finally:
            self._supposed.pop()

    def have(self, name: str, claim: Formula, *cited: Any, forall: Sequence[Any] = ()) -> Known:
        """A step. It cites facts, sets or families for their definitions, and lists of those."""
        self.steps.append(self._step(name, claim, cited, forall))
        return self.steps[-1]

    def _step(self, name: str, claim: Formula, cited: Any, forall: Sequence[Any] = ()) -> Known:
        cites = tuple(self.knowns(cited))
        facts = [known.fact for known in cites]
        formula = term_of(implies(both(*(condition for _, condition in self._supposed)), claim))
        fact = self.kernel.step(name, formula, *facts)
        if forall:
            fact = self.kernel.generalise(fact, *map(term_of, forall))
        under, queries = tuple(words for words, _ in self._supposed), (denial(formula, facts),)
        number = len(self.steps)
        return Known(self.kernel, fact, name, number, cites, under, None, queries, self._passage)

    def of(self, definition: Named, *members: Any) -> Known:
        """What a set's definition says of these members."""
        return next(self.knowns([definition]))(*members)

    def inject(
        self,
        name: str,
        a: Named,
        b: Named,
        sends: Relation | None,
        *cited: Any,
        forall: Sequence[Any] = (),
    ) -> Known:
        """|A| ≤ |B|, strictly unless `sends` is onto. By default it is the identity."""
        sorts = [*self.sorts(a), *self.sorts(b)]
        body = _are_equal if sends is None else sends
        rule = self.kernel.inject(a.term, b.term, self.u.function(*sorts, body))
        return self.by(name, rule, [a, b, cited], forall)

    def split(
        self, name: str, whole: Named, a: Named, b: Named, *cited: Any, forall: Sequence[Any] = ()
    ) -> Known:
        """|whole| = |A| + |B|."""
        rule = self.kernel.split(whole.term, a.term, b.term)
        return self.by(name, rule, [whole, a, b, cited], forall)

    def add(
        self,
        name: str,
        less: Sequence[Multiple],
        more: Sequence[Multiple],
        *cited: Any,
        at: Sequence[Any] = (),
        bare: bool = False,
        forall: Sequence[Any] = (),
    ) -> Known:
        """The sizes of `less` add up to no more than those of `more`, as that holds of each member.

        The difference is then at least what it is `at` any one member. Their definitions are
        cited too, unless the step is to be `bare`.
        """
        terms = [*map(_with_factor, more), *((-k, a) for k, a in map(_with_factor, less))]
        rule = self.kernel.add([(term_of(k), a.term) for k, a in terms], *map(term_of, at))
        return self.by(name, rule, [[] if bare else [a for _, a in terms], cited], forall)

    def swap(
        self,
        name: str,
        a: Named,
        b: Named,
        rows: Callable[..., Named],
        columns: Callable[..., Named],
        *cited: Any,
        forall: Sequence[Any] = (),
    ) -> Known:
        """|A| ≤ |B|, by a table with a row for each member of A's sort, and a column for B's."""
        by_rows, by_columns = (
            self.u.function(*self.sorts(x), f) for x, f in [(a, rows), (b, columns)]
        )
        return self.by(name, self.kernel.swap(a.term, b.term, by_rows, by_columns), cited, forall)

    def small(self, *sets: Named) -> list[Known]:
        """What sizes 0, 1 and 2 mean for these sets."""
        return [self.rule(self.kernel.small(a.term)) for a in sets]

    def best(self, name: str, sort: Sort, a: Named, as_good: Relation, *cited: Any) -> Known:
        """If the set has a member, it has a best one."""
        return self.by(name, self.kernel.best(a.term, self.u.function(sort, sort, as_good)), cited)

    def chooser(self, family: Family) -> tuple[Callable[..., Any], Known]:
        """A member of each of the family's sets that has one."""
        fact = self.kernel.generalise(
            self.kernel.choice(family.generic.term)[1], *family.parameters
        )
        return lambda *values: self.kernel.choice(family(*values).term)[0], self.rule(fact)

    def induct(
        self,
        name: str,
        closure: Reached,
        root: Any,
        claim: Relation,
        *cited: Any,
        forall: Sequence[Any] = (),
    ) -> Known:
        """The claim holds of all that the root reaches."""
        predicate = self.u.function(self.sorts(closure)[0], claim)
        return self.by(name, self.kernel.induct(closure.steps.term, root, predicate), cited, forall)

    def loop(self, name: str, invariant: Relation, *cited: Any) -> Known:
        """The invariant holds at every turn."""
        return self.by(name, self.kernel.loop(self.u.function(TURNS, invariant)), cited)

    def rule(self, fact: Fact) -> Known:
        """One of the kernel's rules, to cite."""
        return Known(self.kernel, fact, f"rule {', '.join(sorted(fact.rules))}")

    def by(self, name: str, rule: Fact, cited: Any, forall: Sequence[Any] = ()) -> Known:
        """Show the rule's premise, and take its conclusion."""
        premise, conclusion = rule.formula.children()
        shown = self._step(name, premise, cited)
        step = self._step(name, conclusion, [shown, rule], forall)
        cites, queries = (*shown.cites, self.rule(rule)), shown.queries + step.queries
        self.steps.append(replace(step, cites=cites, queries=queries))
        return self.steps[-1]

    def sorts(self, a: Named) -> list[Sort]:
        """Those of a set's or a weighting's tuples."""
        return [Open(sort) for sort in self.kernel.weighed(a.term)]

    def knowns(self, cited: Any) -> Iterator[Known]:
        """What is cited, as a flat list."""
        for item in cited:
            if isinstance(item, list | tuple):
                yield from self.knowns(item)
            elif isinstance(item, Named | Family):
                yield from [Known(self.kernel, item.fact, "definitions")] if item.fact else []
            elif isinstance(item, Fact | Known):
                yield self.rule(item) if isinstance(item, Fact) else item
            else:
                raise TypeError(f"only steps and hypotheses can be cited, not {item!r:.60}")


def _are_equal(*x: Any) -> Formula:
    """The first half of the arguments is the second."""
    half = len(x) // 2
    return both(*(x[i] == x[half + i] for i in range(half)))


def _with_factor(multiple: Multiple) -> tuple[Any, Named]:
    return multiple if isinstance(multiple, tuple) else (1, multiple)


def shared(lemma: Callable[[Proof], T]) -> Callable[[Proof], T]:
    """Prove a lemma once for all who cite it, outside whatever they suppose."""

    @wraps(lemma)
    def cite(p: Proof) -> T:
        if lemma not in p.lemmas:
            outside = p._supposed, p._passage
            p._supposed, p._passage = [], Passage()
            try:
                p.lemmas[lemma] = lemma(p)
                p._passage.end = len(p.lemmas)
            finally:
                p._supposed, p._passage = outside
        result: T = p.lemmas[lemma]
        return result

    return cite


def used_steps(last: Known) -> list[Known]:
    """The steps that the last one rests on, in order."""
    used, waiting = set(), [last]
    while waiting:
        if (known := waiting.pop()).number is not None and known not in used:
            used.add(known)
            waiting += [cited.origin or cited for cited in known.cites]
    return sorted(used, key=lambda step: (step.passage.end, step.number or 0))


def sentences(last: Known) -> list[str]:
    """Those steps, numbered, each with what it cites. A bar marks a supposition that goes on."""
    numbers = {step: number for number, step in enumerate(used_steps(last), start=1)}
    lines = []
    supposed: tuple[str, ...] = ()
    for step, number in numbers.items():
        cites = [cited.origin or cited for cited in step.cites]
        earlier = sorted({numbers[cited] for cited in cites if cited in numbers})
        others = dict.fromkeys(cited.name for cited in cites if cited not in numbers)
        reasons = "; ".join(filter(None, [", ".join(map(str, earlier)), *others])) or "logic"
        kept = 0
        while kept < len(step.under) and step.under[: kept + 1] == supposed[: kept + 1]:
            kept += 1
        opening = "│ " * kept
        if new := step.under[kept:]:
            opening += f"Suppose {', and '.join(new)}. "
        lines.append(f"{number}. {opening}{step.name}.  [{reasons}]")
        supposed = step.under
    return lines
