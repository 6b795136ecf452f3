"""A statement's one Z3 form, in a world of some size or of every size.

There are three kinds: the paper's statements, the checker's rules, and users' conjectures. Each
says how a model is replayed on the plain predicates, and how its proof goes.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import z3

from closura.errors import SelfCheckError
from closura.generating.scope import Scope
from closura.generating.sweeps import Size
from closura.proving.conjectures import proofs, stated
from closura.proving.conjectures.conjecture import Conjecture, conjecture_of, example_in
from closura.proving.methods.cnf import gadgets
from closura.proving.methods.counterexamples import least_counterexample, market_for
from closura.proving.results import describe
from closura_impl.processes.deadline import Deadline
from closura_spec.enumeration.brute_force import stable_matchings
from closura_spec.extension.demands import is_solution
from closura_spec.extension.notions import Notion
from closura_spec.proofs import PROOFS
from closura_spec.prover.kernel import Kernel
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Formula, every, some
from closura_spec.soundness import CHECKER_RULES
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation, Trial, case_without
from closura_spec.statements.posed import Posed
from closura_spec.statements.statement import Statement
from closura_spec.statements.subjects import State
from closura_spec.symbolic.forms import FORMS
from closura_spec.symbolic.forms.form import Form
from closura_spec.symbolic.notions import Seated
from closura_spec.symbolic.paper import HYPOTHESES
from closura_spec.symbolic.world import is_true, value_in


class Replay(NamedTuple):
    """What the plain predicates make of a model."""

    is_reached: bool = False
    """The statement speaks of it."""
    counterexample: Callable[[Deadline], dict[str, Any]] | None = None
    lessons: tuple[Formula, ...] = ()
    """What Z3 must also be told, if the model breaks (R1) for a matching other than σ."""
    example: dict[str, Any] | None = None


class Query:
    """What all three kinds have."""

    world: Any
    form: Form
    premises: dict[str, Formula]
    optional: tuple[str, ...] = ()
    """Premises that a case need not meet to count as reached, as the conclusion may deny them."""
    wishes: tuple[Formula, ...] = (True,)
    """What would make such a case a good example, in order of preference."""

    def __init__(self, statement: Statement[Any]) -> None:
        self.statement = statement

    def replay(self, model: z3.ModelRef) -> Replay:
        market = market_for(self.statement, self.world.instance_in(model), sample=None)
        return self._outcome(*self.statement.test(market))

    def attempts(self, proof: Proof) -> Iterator[Any]:
        """What the last step may cite. The first that suffices is the proof."""
        yield PROOFS[self.statement.id](proof)

    def _outcome(self, reached: int, failure: Any) -> Replay:
        least = None if failure is None else partial(least_counterexample, self.statement, failure)
        return Replay(reached > 0, least)


class _OfPaper(Query):
    def __init__(self, statement: Statement[Any], size: Size | Kernel) -> None:
        super().__init__(statement)
        self.form = form = FORMS[statement.id]
        if statement.conclusion is statement.printed and form.printed:
            self.form = form.printed
        self.world = world = form.world(size)
        named = {name: HYPOTHESES[name](world) for name in [*statement.hypotheses, *form.given]}
        self.premises = world.premises() | named

    def replay(self, model: z3.ModelRef) -> Replay:
        statement, world = self.statement, self.world
        if statement.domain.over == "formulas":
            return self._outcome(*statement.test(gadgets(world.formula_in(model))))
        if not statement.hypotheses:
            return super().replay(model)
        market = market_for(statement, world.instance_in(model), sample=None)
        removed = world.edges_in(model, world.removed)
        state = State(market, market.stage(removed), world.edges_in(model, world.mu))
        failed = [name for name, holds in statement.hypotheses.items() if not holds(state)]
        if not failed:
            verdicts = list(statement.conclusion(state))
            return self._outcome(len(verdicts), None if all(verdicts) else state)
        if failed != ["R1"]:
            raise SelfCheckError(f"Z3 and the predicates disagree on {failed}.", state.instance)
        breaking = (world.constant(matching) for matching in market.stable if matching & removed)
        return Replay(lessons=tuple(world.avoids(matching, world.removed) for matching in breaking))


class _OfRule(Query):
    def __init__(self, statement: Statement[Any], size: Size | Kernel) -> None:
        super().__init__(statement)
        self.world = s = Setting(size)
        self.setting_unknowns = {*getattr(s.u, "unknowns", ()), "sigma"}
        self.rule = rule = CHECKER_RULES[statement.id](s, s.u)
        named = rule.assumptions(s.sigma) | rule.conditions()
        self.premises = s.premises() | {"σ is a matching": s.is_matching(s.sigma)}
        self.premises |= {name: named[name] for name in statement.hypotheses}
        self.optional = rule.assumed
        self.form = Form(lambda _: rule.conclusion(s.sigma), lambda _: rule.subject())

    def attempts(self, proof: Proof) -> Iterator[Any]:
        yield PROOFS[self.statement.id](proof, self.rule)

    def replay(self, model: z3.ModelRef) -> Replay:
        """The rule is read on the plain instance, and stability by the plain definition."""
        trial, kept = self._trial(model), self.statement.hypotheses
        at, rule = trial.situation, trial.read_by(type(self.rule))
        if not all(is_met for name, is_met in rule.conditions().items() if name in kept):
            return Replay()
        sigma = self.world.edges_in(model, self.world.sigma)
        assumed = rule.assumptions(at.set_of(sigma)) | {"stable": sigma in at.stable}
        is_assumed = all(is_met for name, is_met in assumed.items() if name in kept)
        if not is_assumed or rule.conclusion(at.set_of(sigma)):
            return Replay(rule.subject())
        return Replay(True, lambda _: describe(trial) | {"sigma": sorted(map(list, sigma))})

    def _trial(self, model: z3.ModelRef) -> Trial:
        s, instance = self.world, self.world.instance_in(model)
        notion: Notion = "strong"
        if is_true(model, s.notion.is_weak) or is_true(model, s.notion.is_super):
            notion = "weak" if is_true(model, s.notion.is_weak) else "super"
        placed = frozenset(d for i, d in enumerate(instance.doctors) if is_true(model, s.placed(i)))
        removed = s.edges_in(model, s.removed).intersection(instance.edges())
        at = Situation(
            case_without(instance, removed, notion, placed), stable_matchings(instance, notion)
        )
        values, evidence = {}, {}
        for name, (sorts, unknown) in s.u.unknowns.items():
            if name not in self.setting_unknowns:
                table = {x: value_in(model, unknown(*x)) for x in product(*sorts)}
                values[name] = lambda *x, table=table: table[x]
                evidence[name] = self._named(at, sorts, table)
        return Trial(at, {name: rows for name, rows in evidence.items() if rows}, values)

    def _named(self, at: Situation, sorts: Any, table: dict[Any, bool | int]) -> list[list[Any]]:
        """The tuples of a relation, or those of a number that is not 0, each with its value."""
        s, rows = self.world, []
        names = {id(s.D): at.doctors, id(s.H): at.hospitals, id(s.Q): at.hospitals}
        for x, value in table.items():
            row = [names[id(own)][i] for own, i in zip(sorts, x, strict=True) if id(own) in names]
            if value:
                rows.append(row if value is True else [*row, value])
        return rows


class _OfConjecture(Query):
    def __init__(
        self, statement: Statement[Any], conjecture: Conjecture, size: Size | Kernel
    ) -> None:
        super().__init__(statement)
        self.conjecture, self.world = conjecture, Seated(size, conjecture.capacities)
        self.stated = stated.read(conjecture, self.world, list(statement.hypotheses))
        self.premises = self.stated.premises
        self.form = Form(lambda _: self.stated.conclusion, lambda s: some(s.D, s.H, s.edge))
        if conjecture.capacities:
            self.wishes = every(self.world.H, lambda h: self.world.seats(h) >= 1), True

    def replay(self, model: z3.ModelRef) -> Replay:
        """Only the model's own matchings are tried, as there may be very many tuples."""
        case = Posed(self.world.instance_in(model), self.conjecture.notion)
        case.chosen = tuple(self.world.edges_in(model, own._set) for own in self.stated.matchings)
        is_met = (
            Scope.among(vars(self.conjecture)).objection(case.instance) is None
            and all(is_solution(case.instance, case.notion, own) for own in case.chosen)
            and all(holds(case) for holds in self.statement.hypotheses.values())
        )
        if not is_met:
            return Replay()
        failure = None if all(self.statement.conclusion(case)) else case
        return self._outcome(1, failure)._replace(example=example_in(case))

    def attempts(self, proof: Proof) -> Iterator[Any]:
        return proofs.attempts(proof, self.conjecture, self.stated)


def question(statement: Statement[Any], size: Size | Kernel) -> Query:
    """The question of whichever kind the statement is."""
    if conjecture := conjecture_of(statement):
        return _OfConjecture(statement, conjecture, size)
    return (_OfRule if statement.id in CHECKER_RULES else _OfPaper)(statement, size)
