"""From a brief to a ruling. Whatever that shows, the judge has established."""

from typing import Literal

from closura.answers.advocacy.dossier import Dossier
from closura.answers.advocacy.plea import Finder, Plea
from closura.answers.advocacy.translation import shows
from closura_spec.checker import Refused, Tick, no_limit
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Instance
from closura_spec.rewriting.assertions import Assertion, Brief, Question, Stable
from closura_spec.rewriting.rulings import Flaw, Objected, Objection, Ruling, Stopped


class Advocate:
    """Puts briefs about one instance before the judge. `is_strict` is as for a `Dossier`."""

    def __init__(self, instance: Instance, is_strict: bool = False) -> None:
        self.instance, self.is_strict = instance, is_strict
        self._dossiers: dict[Notion, Dossier] = {}

    def dossier(self, notion: Notion) -> Dossier:
        """What has been accepted under a notion."""
        if notion not in self._dossiers:
            self._dossiers[notion] = Dossier(self.instance, notion, self.is_strict)
        return self._dossiers[notion]

    def argue(
        self,
        question: Question,
        brief: Brief,
        tick: Tick = no_limit,
        finder: Finder | None = None,
    ) -> Ruling:
        """Put the assertions in order, as far as the first that is wrong.

        One that has no evidence, and no finder to ask, leaves the ruling "unknown". So does a
        `tick` or a finder that raises `Stopped`.
        """
        dossier = self.dossier(question.notion)
        plea = Plea(dossier, question, brief, tick, finder)
        established: list[Assertion] = []
        assertion: Assertion | None = None
        objection: Objection | None = None
        stopped: Stopped | MemoryError | None = None
        try:
            for assertion in brief.assertions:
                if established and isinstance(assertion, Stable):  # one of a list
                    tick()
                if shows(plea, assertion):
                    established.append(assertion)
            plea.grounds()  # removals are checked even if no assertion needs them
        except Objected as error:
            objection = error.objection
        except Refused as reason:
            objection = Flaw((str(reason),))
        except (Stopped, MemoryError) as error:
            stopped = error.with_traceback(None)

        status: Literal["holds", "wrong", "unknown"] = "unknown"
        if objection is not None:
            status = "wrong"
        elif stopped is None and established and len(established) == len(brief.assertions):
            status = "holds"
        return Ruling(
            status=status,
            question=question,
            certificate=brief.certificate,
            reduction=plea.replayed.reduction,
            invariants=plea.replayed.words,
            established=tuple(established),
            scores=plea.scores,
            objection=objection,
            at_fault=assertion if objection else None,
            stopped=stopped,
            reductions=tuple(dossier.reductions),
            claims=(*plea.replayed.established, *plea.hearing.established),
        )
