"""The language in which proofs are written. It is not trusted: each fact comes from the kernel."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar

from closura_spec.symbolic.kernel import Fact, Kernel
from closura_spec.symbolic.logic import Formula, Open, Relation, Sort, both, implies
from closura_spec.symbolic.universes import (
    TURNS,
    Family,
    Named,
    Reached,
    formula_of,
    term_of,
)

T = TypeVar("T")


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

    def __call__(self, *terms: Any) -> "Known":
        fact = self.kernel.instantiate(self.fact, *map(term_of, terms))
        return Known(self.kernel, fact, self.name, origin=self.origin or self)


class Proof:
    """Steps about the unknowns of a world `s`, from some hypotheses."""

    def __init__(self, world: Any, hypotheses: Mapping[str, Formula]) -> None:
        self.s, self.u = world, world.u
        self.kernel: Kernel = self.u.kernel
        self.hypotheses = {
            name: self.kernel.assume(formula_of(f)) for name, f in hypotheses.items()
        }
        self.steps: list[Known] = []
        self.lemmas: dict[object, Any] = {}
        self._supposed: list[tuple[str, Formula]] = []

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
        yield
        self._supposed.pop()

    def have(self, name: str, claim: Formula, *cited: Any, forall: Sequence[Any] = ()) -> Known:
        """A step. It cites facts, sets or families for their definitions, and lists of those."""
        cites = tuple(self._knowns(cited))
        formula = formula_of(implies(both(*(condition for _, condition in self._supposed)), claim))
        fact = self.kernel.step(name, formula, *(known.fact for known in cites))
        if forall:
            fact = self.kernel.generalise(fact, *map(term_of, forall))
        under = tuple(words for words, _ in self._supposed)
        self.steps.append(Known(self.kernel, fact, name, len(self.steps), cites, under))
        return self.steps[-1]

    def of(self, definition: Named, *members: Any) -> Known:
        """What a set's definition says of these members."""
        return next(self._knowns([definition]))(*members)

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
        sorts = [*self._sorts(a), *self._sorts(b)]
        half = len(sorts) // 2
        body = sends or (lambda *x: both(*(x[i] == x[half + i] for i in range(half))))
        rule = self.kernel.inject(a.term, b.term, self.u.predicate(*sorts, body))
        return self._by(name, rule, [a, b, cited], forall)

    def split(self, name: str, whole: Named, a: Named, b: Named, *cited: Any) -> Known:
        """|whole| = |A| + |B|."""
        return self._by(name, self.kernel.split(whole.term, a.term, b.term), [whole, a, b, cited])

    def small(self, *sets: Named) -> list[Known]:
        """What sizes 0, 1 and 2 mean for these sets."""
        return [self.rule(self.kernel.small(a.term)) for a in sets]

    def best(self, name: str, sort: Sort, a: Named, as_good: Relation, *cited: Any) -> Known:
        """If the set has a member, it has a best one."""
        return self._by(
            name, self.kernel.best(a.term, self.u.predicate(sort, sort, as_good)), cited
        )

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
        predicate = self.u.predicate(self._sorts(closure)[0], claim)
        return self._by(
            name, self.kernel.induct(closure.steps.term, root, predicate), cited, forall
        )

    def loop(self, name: str, invariant: Relation, *cited: Any) -> Known:
        """The invariant holds at every turn."""
        return self._by(name, self.kernel.loop(self.u.predicate(TURNS, invariant)), cited)

    def rule(self, fact: Fact) -> Known:
        """One of the kernel's rules, to cite."""
        return Known(self.kernel, fact, f"rule {', '.join(sorted(fact.rules))}")

    def _by(self, name: str, rule: Fact, cited: Any, forall: Sequence[Any] = ()) -> Known:
        """Show the rule's premise, and take its conclusion."""
        premise, conclusion = rule.formula.children()
        shown = self.have(f"The {self.rule(rule).name} applies to the next step", premise, cited)
        return self.have(name, conclusion, shown, rule, forall=forall)

    def _sorts(self, a: Named) -> list[Sort]:
        return [Open(sort) for sort in self.kernel.members(a.term)]

    def _knowns(self, cited: Any) -> Iterator[Known]:
        for item in cited:
            if isinstance(item, list | tuple):
                yield from self._knowns(item)
            elif isinstance(item, Named | Family):
                yield from [Known(self.kernel, item.fact, "definitions")] if item.fact else []
            else:
                yield self.rule(item) if isinstance(item, Fact) else item


def shared(lemma: Callable[[Proof], T]) -> Callable[[Proof], T]:
    """Prove a lemma once for all who cite it, outside whatever they suppose."""

    @wraps(lemma)
    def cite(p: Proof) -> T:
        if lemma not in p.lemmas:
            supposed, p._supposed = p._supposed, []
            p.lemmas[lemma], p._supposed = lemma(p), supposed
        result: T = p.lemmas[lemma]
        return result

    return cite


def sentences(last: Known) -> list[str]:
    """The steps that the last one rests on, numbered, each with what it cites."""
    used, waiting = set(), [last]
    while waiting:
        if (known := waiting.pop()).number is not None and known not in used:
            used.add(known)
            waiting += [cited.origin or cited for cited in known.cites]
    numbers = {step: i for i, step in enumerate(sorted(used, key=lambda k: k.number or 0), start=1)}
    lines = []
    for step, number in numbers.items():
        cites = [cited.origin or cited for cited in step.cites]
        earlier = sorted({numbers[cited] for cited in cites if cited in numbers})
        others = dict.fromkeys(cited.name for cited in cites if cited not in numbers)
        reasons = "; ".join(filter(None, [", ".join(map(str, earlier)), *others])) or "logic"
        under = f"Suppose {', and '.join(step.under)}. " * bool(step.under)
        lines.append(f"{number}. {under}{step.name}.  [{reasons}]")
    return lines
