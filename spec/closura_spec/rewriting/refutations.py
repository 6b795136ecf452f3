"""Any refutation as a tree of the checker's nodes."""

from collections.abc import Sequence

from closura_spec.checker import Refused, Tick, paced, require
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.prices import Prices
from closura_spec.checker.steps.trees import (
    Choice,
    Closure,
    Demanded,
    Node,
    Overpriced,
    Removals,
    cases_below,
)
from closura_spec.paper.model import Hospital
from closura_spec.rewriting.certificates import (
    AnyNode,
    AnyRemovals,
    Cases,
    Critical,
    Refutation,
    Shortage,
    Split,
    Stranded,
)
from closura_spec.rewriting.grounds import Grounds
from closura_spec.rewriting.lemmas import critical_prices, stranded_prices
from closura_spec.rewriting.logs import general_log, require_fitting_reasons
from closura_spec.rewriting.shortages import shortage_prices


def general_tree(root: Case, refutation: Refutation, grounds: Grounds, tick: Tick) -> list[Node]:
    """The nodes that refute a case, which has the pairs that these grounds leave."""
    if isinstance(refutation, Critical | Stranded):
        if grounds.mu is None:
            raise Refused("The certificate does not end in a refutation.")
        if isinstance(refutation, Critical):
            return [critical_prices(grounds.reduction, grounds.mu, refutation)]
        return [stranded_prices(grounds.reduction, grounds.mu, refutation)]
    special = refutation.nodes if isinstance(refutation, Cases) else [refutation]
    nodes: list[Node] = []
    pending = [frozenset[Hospital]()]  # for each case that is still to come, what it has opened
    for node in special:
        opened = pending.pop() if pending else frozenset()
        nodes += _general_nodes(root, node, opened)
        pending += reversed(_opened_below(root, node, opened))
    _require_fitting_reasons(root, special, tick)
    return nodes


def _general_nodes(root: Case, node: AnyNode, opened: frozenset[Hospital]) -> list[Node]:
    match node:
        case Split(hospital, log):
            return [Closure(hospital), Removals(general_log(root.instance, root.notion, log))]
        case AnyRemovals(log, offers):
            return [Removals(general_log(root.instance, root.notion, log), offers)]
        case Shortage(hospitals):
            return [shortage_prices(root.instance, hospitals, opened)]
        case Prices(factors=[]) | Overpriced(Prices(factors=[])):
            raise Refused("The prices need a factor, 0 or more, for each sum.")
    return [node]


def _opened_below(
    root: Case, node: AnyNode, opened: frozenset[Hospital]
) -> list[frozenset[Hospital]]:
    match node:
        case Split(hospital) | Closure(hospital):
            return [opened, opened | {hospital}]
        case Choice(_, hospitals):
            return [opened | hospitals if len(hospitals) == 1 else opened, opened]
        case Demanded():
            return [opened | {hospital for _, hospital in root.demands.forced}]
        case AnyRemovals() | Removals() | Overpriced():
            return [opened]
    return []


def _require_fitting_reasons(root: Case, special: Sequence[AnyNode], tick: Tick) -> None:
    """This has to replay the tree. Closura's own trees have no such steps, and are spared it."""
    logs = [node.log for node in special if isinstance(node, Split | AnyRemovals)]
    if not any(step[0] in ("dominated", "blocked") for log in logs for step in log):
        return
    pending = [root]
    for node in paced(special, tick):
        opened = root.instance.closable - pending[-1].instance.closable if pending else frozenset()
        for general in _general_nodes(root, node, opened):
            require(pending, "The case split goes on after its last case.")
            case = pending.pop()
            if isinstance(general, Removals) and isinstance(node, Split | AnyRemovals):
                require_fitting_reasons(node.log, general.after(case.reduction, case.notion, tick))
            pending += reversed(cases_below(case, general, tick))
