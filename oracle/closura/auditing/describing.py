"""From an investigation to the fault that a report shows."""

import json
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from tempfile import mkdtemp

from closura.auditing.fault import Fault
from closura.auditing.faults import ORDER, SIZE, Investigation
from closura.auditing.promises import weights_of
from closura.auditing.replaying import regression_test, replay_command
from closura.errors import InputError
from closura.formats.storage import PathLike, write_atomically
from closura.generating.edits import Case
from closura.generating.scope import USUAL_SIZE, is_degenerate, size_of
from closura.instance import Instance


def describe(found: Investigation, count: int, name: str, folder: PathLike | None) -> Fault:
    """The fault, as far as it is known, which `count` cases showed."""
    plan, least = found.plan, found.least
    instance = least.case.instance
    file = None if _is_readable(least.case) else _saved(instance, least.finding.kind, folder)
    is_large = size_of(instance) > USUAL_SIZE and least is not found.original
    whole = found.whole if is_degenerate(instance) else None
    return Fault(
        kind=least.finding.kind,
        instance=instance,
        explanation=least.finding.explanation,
        reply=least.reply,
        expected=plan.promise.ideal(instance, plan.scope.notion),
        asked=least.case.matching,
        case=least.name,
        count=count,
        minimal=found.minimal,
        deterministic=found.deterministic,
        replay=replay_command(plan, instance, file),
        test=regression_test(plan, instance, file, name),
        depends_on=(*found.needs, *[ORDER] * found.needs_order, *[SIZE] * is_large),
        non_empty=whole.case.instance if whole else None,
        weights=weights_of(instance) if plan.solver.weighted else None,
        file=file,
        only_slow=found.only_slow,
        _pairs=least.finding.pairs,
    )


def _is_readable(case: Case) -> bool:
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
