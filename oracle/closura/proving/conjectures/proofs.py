"""How a conjecture is proved: by its own proof, or else from facts about counting."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from itertools import combinations, permutations
from typing import Any

from closura.errors import InputError
from closura.proving.conjectures.conjecture import Conjecture
from closura.proving.conjectures.counted_sets import Definition
from closura.proving.conjectures.parameters import count_taken, matchings_named, taken_by
from closura.proving.conjectures.ranges import Agents, Members, Pairs
from closura.proving.conjectures.stated import Stated
from closura.proving.conjectures.words import Agent, Truth, formula_in
from closura_impl.processes.deadline import OutOfTime
from closura_spec.prover.counting import fewer_everywhere, loads
from closura_spec.prover.kernel import Fact, Unproved
from closura_spec.prover.language import Known, Proof
from closura_spec.prover.logic import both
from closura_spec.prover.signature import Unsound
from closura_spec.prover.universes import TooLarge

GLANCE_SECONDS = 0.25
"""For each try at showing that one set is no larger than another."""

MOST_SETS = 8
"""Only so many of a conjecture's sets are compared with each other."""


class NeedsDropped(Exception):
    """A conjecture's own proof takes a matching that only a dropped hypothesis names."""


class Argument:
    """The language of Closura's own proofs, in the words of a conjecture.

    Each method returns a step, which later steps may cite. Every step is given the definitions.
    """

    def __init__(self, proof: Proof, conjecture: Conjecture, stated: Stated) -> None:
        self._proof, self._declared = proof, conjecture.hypotheses
        self._context = stated.words._context

    def given(self, *names: str) -> list[Known]:
        """The hypotheses of these names. With no names: all that is assumed."""
        known = self._proof.hypotheses
        for name in set(names).difference(known, self._declared):
            raise KeyError(f"there is no hypothesis {name!r}")
        return self._proof.given(*(n if n in known else f"hypothesis {n}" for n in names or known))

    def any(self, *ranges: Agents) -> list[Any]:
        """An arbitrary doctor or hospital for each of `m.doctors` and `m.hospitals`."""
        members: list[Any] = []
        for own in ranges:
            if not isinstance(own, Agents) or len(own._sorts) > 1:
                raise TypeError("expected m.doctors or m.hospitals")
            members += self._context.agents(own._sides, self._proof.any(*own._sorts))
        return members

    def suppose(self, words: str, *conditions: Truth) -> AbstractContextManager[None]:
        """Inside the block, each step claims only that the conditions imply it."""
        return self._proof.suppose(_one_line(words), *map(formula_in, conditions))

    def have(
        self, name: str, claim: Truth | bool, *cited: Any, forall: Sequence[Agent] = ()
    ) -> Known:
        """A claim, or False; perhaps for all values of some arbitrary agents."""
        formula = False if claim is False else formula_in(claim)
        return self._proof.have(
            _one_line(name), formula, self._cited(cited), forall=_values(forall)
        )

    def inject(
        self,
        name: str,
        a: Members,
        b: Members,
        sends: Callable[..., Truth] | None,
        *cited: Any,
        forall: Sequence[Agent] = (),
    ) -> Known:
        """|A| ≤ |B|, as `sends` relates each member of A to one of its own in B."""
        sides = *a._sides, *b._sides
        relation = None if sends is None else self._context.relation(sides, sends)
        return self._proof.inject(
            _one_line(name), a._set, b._set, relation, self._cited(cited), forall=_values(forall)
        )

    def split(
        self,
        name: str,
        whole: Members,
        a: Members,
        b: Members,
        *cited: Any,
        forall: Sequence[Agent] = (),
    ) -> Known:
        """|whole| = |A| + |B|."""
        sets = whole._set, a._set, b._set
        return self._proof.split(_one_line(name), *sets, self._cited(cited), forall=_values(forall))

    def add(
        self,
        name: str,
        less: Sequence[Members],
        more: Sequence[Members],
        *cited: Any,
        forall: Sequence[Agent] = (),
    ) -> Known:
        """The sizes of `less` add up to no more than those of `more`, member by member."""
        sides = ([own._set for own in side] for side in (less, more))
        return self._proof.add(_one_line(name), *sides, self._cited(cited), forall=_values(forall))

    def small(self, *sets: Members) -> list[Known]:
        """What sizes 0, 1 and 2 mean for these sets."""
        return self._proof.small(*(own._set for own in sets))

    def best(self, name: str, a: Members, as_good: Callable[..., Truth], *cited: Any) -> Known:
        """If a set of doctors or of hospitals has a member, it has a best one."""
        [sort], relation = self._sorts(a), self._context.relation([*a._sides, *a._sides], as_good)
        return self._proof.best(_one_line(name), sort, a._set, relation, self._cited(cited))

    def by_hospital(self, a: Pairs, b: Pairs) -> list[Known]:
        """If no hospital has more pairs in the matching `a` than in `b`, then |a| ≤ |b|."""
        return _by_hospital(self._proof, a._set, b._set)

    def _sorts(self, a: Members) -> list[Any]:
        return self._context.sorts(a._sides)

    def _cited(self, cited: Any) -> list[Any]:
        return [cited, self._context.definitions.cited, self._context.world.held]


def _one_line(words: str) -> str:
    return " ".join(str(words).split()).removesuffix(".")


def _values(agents: Sequence[Agent]) -> list[Any]:
    return [agent._value for agent in agents]


def _by_hospital(p: Proof, a: Any, b: Any) -> list[Known]:
    s, doctors, (h,) = p.s, loads(p).doctors, p.any(p.s.H)
    steps = [fewer_everywhere(p)(a, b, h)]
    for own in a, b:
        with p.suppose("no doctor has two pairs in a set", s.places_once(own)):
            steps += [
                p.inject(
                    "It has no more pairs than doctors", own, doctors(own), lambda d, _, c: d == c
                ),
                p.inject("And no fewer", doctors(own), own, lambda c, d, _: d == c),
            ]
    return steps


def attempts(proof: Proof, conjecture: Conjecture, stated: Stated) -> Iterator[Any]:
    """What the last step may cite: the conjecture's own proof, or more and more facts."""
    argument = Argument(proof, conjecture, stated)
    if conjecture.proof is not None:
        yield argument._cited([_own_proof(argument, conjecture, stated)])
        return
    cited = argument._cited(argument.given())
    yield cited
    sets = _counted(proof, stated)
    cited = argument._cited(argument.given())
    cited += [_for_all(proof, proof.kernel.small(own.generic.term), own) for own in sets]
    yield cited
    few = sets[:MOST_SETS]
    injections = [_injection(proof, a, b) for a, b in permutations(few, 2)]
    rules = [*filter(None, injections), *_splits(proof, few)]
    shown = [_shown(proof, rule, own, cited) for rule, own in rules]
    cited += filter(None, shown)
    yield cited
    for a, b in permutations(stated.matchings, 2):
        cited += _by_hospital(proof, a._set, b._set)
    yield cited
    yield cited + [
        _for_all(proof, rule, *own)
        for (rule, own), step in zip(rules, shown, strict=True)
        if not step
    ]


def _own_proof(argument: Argument, conjecture: Conjecture, stated: Stated) -> Any:
    function: Any = conjecture.proof
    with_dropped = matchings_named(conjecture, conjecture.hypotheses)
    if len(stated.matchings) < count_taken(function, after=2) <= len(with_dropped):
        raise NeedsDropped
    try:
        cited = function(argument, stated.words, *taken_by(function, stated.matchings, after=2))
        return list(argument._proof.knowns([cited or ()]))
    except (Unproved, OutOfTime, TooLarge):
        raise
    except Unsound as error:
        raise InputError(f"the proof of {conjecture.name} is refused: {error}") from error
    except Exception as error:
        raise InputError(f"the proof of {conjecture.name} failed with {error!r}") from error


def _counted(proof: Proof, stated: Stated) -> list[Definition]:
    """The matchings, the conjecture's own sets, and what a matching gives a hospital."""
    s, context = proof.s, stated.words._context
    stated.words.those(lambda *_: Truth(False, "false"))  # the empty matching, as a witness
    matchings = [Definition(own._set) for own in stated.matchings]
    if context.ranges_over_matchings:
        any_pairs = context.definitions.parameter(s.edge_sets.sort)
        matchings.append(Definition(s.edge_sets.wrap(any_pairs), (any_pairs,)))
    h = context.definitions.parameter(s.H.sort)
    held = [Definition(s.held(own.generic, h), (*own.parameters, h)) for own in matchings]
    *own, nothing = context.definitions.all
    return [*matchings, *own, *held, nothing]


Rule = tuple[Fact, Sequence[Definition]]
"""One of the kernel's rules, about these sets."""


def _injection(proof: Proof, a: Definition, b: Definition) -> Rule | None:
    """Send each member of A to one of B that has the same doctor, or hospital, or both."""
    mine, theirs = (proof.sorts(own.generic) for own in (a, b))
    shared = [(i, len(mine) + theirs.index(sort)) for i, sort in enumerate(mine) if sort in theirs]
    if not shared:
        return None
    sends = proof.u.function(*mine, *theirs, lambda *x: both(*(x[i] == x[j] for i, j in shared)))
    return proof.kernel.inject(a.generic.term, b.generic.term, sends), (a, b)


def _splits(proof: Proof, sets: Sequence[Definition]) -> Iterator[Rule]:
    for whole in sets:
        alike = [
            o for o in sets if o is not whole and o.generic.term.sort() == whole.generic.term.sort()
        ]
        for a, b in combinations(alike, 2):
            yield proof.kernel.split(*(own.generic.term for own in (whole, a, b))), (whole, a, b)


def _parameters(sets: Sequence[Definition]) -> list[Any]:
    return list({v.get_id(): v for own in sets for v in own.parameters}.values())


def _for_all(proof: Proof, fact: Fact, *sets: Definition) -> Fact:
    variables = _parameters(sets)
    return proof.kernel.generalise(fact, *variables) if variables else fact


def _shown(proof: Proof, rule: Fact, sets: Sequence[Definition], cited: list[Any]) -> Known | None:
    """The rule's conclusion, if its premise is shown at a glance."""
    kernel, seconds = proof.kernel, proof.kernel.seconds
    kernel.seconds = min(seconds, GLANCE_SECONDS)
    try:
        with suppress(Unproved):
            name = (
                "Two of the sets compare in size" if len(sets) == 2 else "Two sets make up a third"
            )
            return proof.by(name, rule, cited, _parameters(sets))
        return None
    finally:
        kernel.seconds = seconds
