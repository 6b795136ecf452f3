"""The removals and refutations that one judge has accepted, so that none is put to it twice."""

from dataclasses import replace

from closura_spec.checker import Tick, no_limit
from closura_spec.checker.claims import Hearing
from closura_spec.checker.judge import Judge
from closura_spec.checker.steps.trees import Removals, Tree
from closura_spec.extension.demands import NO_DEMANDS, Demands
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Instance
from closura_spec.rewriting.certificates import (
    AnyRemovals,
    Certificate,
    Critical,
    Refutation,
    Stranded,
)
from closura_spec.rewriting.grounds import Grounds
from closura_spec.rewriting.logs import general_log, require_fitting_reasons
from closura_spec.rewriting.refutations import general_tree


class Dossier:
    """For one market and one notion. If `is_strict`, a true step with a wrong name is refused."""

    def __init__(self, instance: Instance, notion: Notion, is_strict: bool = False) -> None:
        self.judge, self.is_strict = Judge(instance, notion), is_strict
        self.unreduced = Grounds(0, self.judge.reduction(0))
        self.reductions: list[tuple[int, Removals]] = []
        """As a proof has them."""
        self._grounds: list[tuple[object, Grounds]] = []
        self._trees: dict[Demands, Tree] = {}

    def replayed(self, certificate: Certificate, tick: Tick = no_limit) -> Grounds:
        """What the certificate's log leaves. With a μ, that meets (R1)-(R5)."""
        log, mu = certificate.log, certificate.mu
        if known := self._known((log, mu)):
            return known
        grounds = self._reduced(self.unreduced, AnyRemovals(log, ()), tick)
        if mu is not None:
            hearing = Hearing(self.judge, NO_DEMANDS)
            hearing.rule(("invariants", mu, grounds.number))
            grounds = replace(grounds, mu=mu, established=tuple(hearing.established))
        self._grounds.append(((log, mu), grounds))
        return grounds

    def narrowed(self, certificate: Certificate, tick: Tick = no_limit) -> Grounds:
        """What is left after the further removals of its `bounds` too."""
        start = self.replayed(certificate, tick)
        further = AnyRemovals(certificate.bounds.log, certificate.bounds.offers)
        if not further.log and not further.offers:
            return start
        if known := self._known((start.number, further)):
            return known
        grounds = self._reduced(start, further, tick)
        self._grounds.append(((start.number, further), grounds))
        return grounds

    def tree_against(
        self, demands: Demands, certificate: Certificate, refutation: Refutation | None, tick: Tick
    ) -> Tree | None:
        """Evidence that the judge accepts against the demands, or None if there is none to hand.

        Raises `Refused` if the refutation is needed for that, and does not show it.
        """
        if demands in self._trees:
            return self._trees[demands]
        if isinstance(refutation, Critical | Stranded):  # the paper's lemmas speak of R alone
            grounds = self.replayed(certificate, tick)
        else:
            grounds = self.narrowed(certificate, tick)
        if ending := grounds.plain_ending(demands):
            tree = Tree(grounds.number, [ending])
        elif refutation is not None:
            root = self.judge.case(grounds.number, demands)
            tree = Tree(grounds.number, general_tree(root, refutation, grounds, tick))
        else:
            return None
        self.judge.refute(demands, tree, tick)
        self._trees[demands] = tree
        return tree

    def _known(self, evidence: object) -> Grounds | None:
        return next((grounds for own, grounds in self._grounds if own == evidence), None)

    def _reduced(self, start: Grounds, given: AnyRemovals, tick: Tick) -> Grounds:
        if not given.log and not given.offers:
            return start
        judge = self.judge
        removals = Removals(general_log(judge.instance, judge.notion, given.log), given.offers)
        number = judge.reduce(start.number, removals, tick)
        self.reductions.append((start.number, removals))
        if self.is_strict:
            require_fitting_reasons(given.log, judge.reduction(number))
        return Grounds(number, judge.reduction(number))
