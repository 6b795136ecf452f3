"""What a conjecture is about, and where it fails, from the very words that were evaluated."""

from collections.abc import Iterator, Sequence
from typing import Any

from closura.generating.scope import Problem
from closura.instance import public
from closura.proving.conjectures.conjecture import Conjecture
from closura.proving.conjectures.parameters import matchings_named
from closura.proving.conjectures.ranges import EVERY, SOME, Body, Pairs
from closura.proving.conjectures.stated import Known, blaming
from closura.proving.conjectures.vocabulary import Vocabulary
from closura.proving.conjectures.words import AND, IMPLIES, OR, Agent, Truth, Word
from closura_spec.paper.model import Instance, ties
from closura_spec.statements.posed import Posed
from closura_spec.symbolic.notions import Seated

CLASSES: dict[Problem, str] = {
    "general": "markets with ties and closures",
    "separated": "markets with ties, in which each doctor lists the closable hospitals last",
    "degree-two": "markets with ties and closures, in which a doctor lists at most two hospitals",
    "no-closures": "markets with ties and no closures",
    "envy-free": "house allocations, in which every hospital is closable and indifferent",
    "envy-free-complete": "house allocations, in which every hospital is closable and indifferent",
    "strict": "markets with no ties and no closures",
}

CHANGES = {
    "without": "has no pair",
    "with_closable": "is closable",
    "with_seat": "has one more seat",
}


def scope_of(conjecture: Conjecture, kept: Sequence[str]) -> str:
    """The class of markets, in words."""
    parts = [CLASSES[conjecture.problem]]
    parts.append("any seats" if conjecture.capacities else "one seat a hospital")
    if conjecture.groups:
        parts.append("groups")
    parts.append(f"{conjecture.notion} stability")
    if kept:
        parts.append(f"assuming {', '.join(kept)}")
    return "; ".join(parts)


class Reading:
    """A stated conjecture's words. On one pair, each quantifier shows its claim."""

    def __init__(self, conjecture: Conjecture, kept: Sequence[str]) -> None:
        case = Posed(Instance.from_ranks({"a": {"x": 0}}, {"x": {"a": 0}}), conjecture.notion)
        self.names = matchings_named(conjecture, kept)
        case.chosen = (frozenset(),) * len(self.names)
        known = Known(case, conjecture.problem, self.names)
        self.matchings, self.changed = known.matchings, known.words._context.changed
        with blaming(conjecture.name):
            self.claims = claims_of(conjecture, kept, known)
        """The hypotheses, and then the conclusion."""

    def __str__(self) -> str:
        *hypotheses, conclusion = map(str, self.claims)
        if hypotheses:
            premise = hypotheses[0] if len(hypotheses) == 1 else f"({' ∧ '.join(hypotheses)})"
            conclusion = f"{premise} → {conclusion}"
        return f"∀ stable {', '.join(self.names)}: {conclusion}" if self.names else conclusion


def claims_of(conjecture: Conjecture, kept: Sequence[str], known: Known) -> list[Truth]:
    """The hypotheses, and then the conclusion, in a known market."""
    functions = [*(conjecture.hypotheses[name] for name in kept), conjecture.conclusion]
    return list(map(known.truth, functions))


def where(conjecture: Conjecture, kept: Sequence[str], failure: Posed) -> dict[str, Any]:
    """The matchings, agents and changed markets for which the conclusion fails, by their names."""
    found: dict[str, dict[str, Any]] = {"matchings": {}, "agents": {}, "markets": {}}
    if not conjecture.stated:
        return found
    known = Known(failure, conjecture.problem, matchings_named(conjecture, kept))
    for word in [*known.matchings, *_witnesses(known.truth(conjecture.conclusion))]:
        kind, value = _value(word, known.world)
        name = str(word)
        while found[kind].setdefault(name, value) != value:
            name += "′"
    return found


def _witnesses(word: object) -> Iterator[Word]:
    """The variables and the changed markets that give a word its value."""
    if isinstance(word, Vocabulary) and word._origin is not None:
        yield from _witnesses(word._origin[2])
        yield word
    if not isinstance(word, Word) or isinstance(word, Body):
        return
    parts = word.parts
    if isinstance(word, Truth) and word.form in (EVERY, SOME):
        variables, over, body = parts
        assert isinstance(variables, Word) and isinstance(body, Body)
        parts = (over,)
        if word.formula == (word.form == SOME):  # one member has decided
            yield from (own for own in variables.parts if isinstance(own, Word))
            parts = (over, *body.parts)
    elif isinstance(word, Truth):
        parts = _deciding(word)
    for part in parts:
        yield from _witnesses(part)


def _deciding(truth: Truth) -> tuple[object, ...]:
    """Of a connective's two parts, one that is enough for its value; or else both."""
    enough = {AND: (False, False), OR: (True, True), IMPLIES: (False, True)}.get(truth.form, ())
    for part, value in zip(truth.parts, enough, strict=False):
        if isinstance(part, Truth) and part.formula == value:
            return (part,)
    return truth.parts


def _value(word: Word, world: Seated) -> tuple[str, Any]:
    if isinstance(word, Pairs):
        return "matchings", sorted(map(list, world.edges_in(None, word._set)))
    if isinstance(word, Agent):
        return "agents", world.names()[word._side == "hospital"][word._value]
    assert isinstance(word, Vocabulary) and word._origin is not None
    (change, agent, _), market = word._origin, public(word._world.instance_in(None))
    name = _value(agent, world)[1]
    if change == "lies":
        order = " > ".join(" ~ ".join(tie) for tie in ties(market.doctors[name]))
        said = f"lists {order or 'nothing'}"
    else:
        said = CHANGES[change]
    return "markets", {"change": f"{agent._side} {name} {said}", "instance": market.to_dict()}
