"""From the ledger to the report, and from each bug to the fault that it shows."""

import json
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from closura.auditing.asking.connection import weights_of
from closura.auditing.bugs import QUALITIES, Bug, Quality, merged
from closura.auditing.ledger import Ending, Ledger
from closura.auditing.plan import Plan
from closura.auditing.reporting.coverage import tabulate
from closura.auditing.reporting.fault import Fault
from closura.auditing.reporting.replays import regression_test, replay_command
from closura.auditing.reporting.report import Report, numbered
from closura.errors import InputError
from closura.formats.files.storage import PathLike, write_atomically
from closura.generating.scope import USUAL_SIZE, size_of
from closura.generating.shrinking.edits import AuditCase
from closura.generating.sweeps import Size, size_text, sizes_up_to
from closura.instance import Instance


def report_of(plan: Plan, ledger: Ledger, ending: Ending, folder: PathLike | None) -> Report:
    """What was found. Cases too large to read are saved in the folder."""
    bugs = merged(ledger.bugs, [ledger.blamed[index] for index in range(len(ledger.bugs))])
    names = numbered(bug.least.finding.kind for bug, _ in bugs)
    return Report(
        solver=plan.solver.name,
        problem=plan.scope.problem,
        notion=plan.scope.notion,
        seed=plan.seed,
        cases=ledger.outcomes["judged"],
        skipped=ledger.outcomes["skipped"],
        faults=tuple(_fault(plan, bug, count, next(names), folder) for bug, count in bugs),
        known_failures={entry: ledger.excused[entry] for entry in plan.known_failures},
        coverage=tabulate(ledger.coverage),
        interrupted=ending.interrupted,
        declined=ledger.outcomes["declined"],
        shunned=ledger.outcomes["shunned"],
        slow_at=ledger.slow_at,
        stopped=ending.reason,
        complete=ending.complete,
        sweep=plan.sweep and _swept(plan, plan.sweep, ledger),
    )


def _swept(plan: Plan, largest: Size, ledger: Ledger) -> dict[str, Any]:
    sizes = {
        size_text(size): {key: ledger.swept[size, key] for key in ("classes", "labelled")}
        for size in sizes_up_to(largest)
    }
    limits = plan.scope.settings().keys() - {"problem", "notion", "max_size"}
    return {"size": size_text(largest), "options": sorted(limits), "covered": sizes}


def _fault(plan: Plan, bug: Bug, count: int, name: str, folder: PathLike | None) -> Fault:
    """The bug as far as it is known, which `count` cases showed."""
    least, case = bug.least, bug.least.case
    file = None if _is_readable(case) else _saved(case.sent, least.finding.kind, folder)
    depends_on = list(bug.needs)
    if bug.needs_order:
        depends_on.append("the order of the input")
    if size_of(case.instance) > USUAL_SIZE and least is not bug.first:
        depends_on.append("the size of the market")

    def example(quality: Quality) -> Instance | None:
        is_wanted = quality in bug.examples and not QUALITIES[quality](least)
        return bug.examples[quality].case.sent if is_wanted else None

    return Fault(
        kind=least.finding.kind,
        instance=case.market,
        explanation=least.finding.explanation,
        reply=least.reply,
        expected=plan.promise.ideal(case.market, plan.scope.notion),
        asked=case.matching,
        case=bug.first.name,
        count=count,
        minimal=bug.minimal,
        deterministic=bug.deterministic,
        replay=replay_command(plan, case.sent.to_dict(), file),
        test=regression_test(plan, case.sent.to_dict(), file, name),
        depends_on=tuple(depends_on),
        non_empty=example("whole"),
        weights=weights_of(case.market) if plan.solver.weighted else None,
        file=file,
        only_slow=bug.only_slow,
        solvable_instance=example("solvable"),
        _pairs=least.finding.pairs,
        _sent=case.sent,
    )


def _is_readable(case: AuditCase) -> bool:
    pairs, agents, _ = case.weight
    return pairs <= 60 and agents <= 30


def _saved(instance: Instance, kind: str, folder: PathLike | None) -> str:
    """Write the instance to the folder if that can be done, and else to a temporary one."""
    text = json.dumps(instance.to_dict()) + "\n"
    name = f"closura-{kind}-{sha256(text.encode()).hexdigest()[:8]}.json"
    if folder is not None:
        with suppress(InputError, OSError):
            Path(folder).mkdir(parents=True, exist_ok=True)
            write_atomically(path := Path(folder, name), text)
            return str(path)
    write_atomically(path := Path(mkdtemp(prefix="closura-"), name), text)
    return str(path)
