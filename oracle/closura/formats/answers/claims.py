"""What somebody's answer claims, in the judge's terms. A key is either read or named as unread."""

import sys
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, get_args

from closura.errors import InputError, require_one_of
from closura.explaining.rulings import Status
from closura.formats.answers.certificates import read_certificate
from closura.lists.documents import EXACT_FORMAT, NEWEST_FORMAT, lists_of, require_known_version
from closura.lists.goals import demands_of, objectives_of
from closura.lists.names import is_list, name_of, read_pairs
from closura.lists.numbers import exact, rounded, rounding_to
from closura.lists.rankings import validated
from closura_spec.checker import Refused
from closura_spec.extension.demands import NO_DEMANDS, Side
from closura_spec.extension.notions import Notion, is_house_allocation
from closura_spec.paper.edge_sets import edge_set
from closura_spec.paper.model import Edge, Instance, Matching
from closura_spec.rewriting import assertions as said
from closura_spec.rewriting.assertions import Assertion, Brief, Figure, Question
from closura_spec.rewriting.certificates import Certificate, Support

_FLAGS = "complete", "largest", "doctor_optimal", "hospital_optimal", "envy_free", "unverified_none"
_UNDER_ANY_NOTION = "status", "matching", "matchings", "complete", "forced", "forbidden", "best"
_OF_A_STANDING = "name", "value", "bound", "exact_value", "exact_bound"


def answer_document(instance: Instance, answer: object) -> dict[str, Any]:
    """Any plain form of an answer, as a document whose status agrees with its content."""
    if isinstance(answer, Mapping) and _is_document(instance, answer):
        document = dict(answer)
    else:
        document = {"matching": _as_pairs(instance, answer)}
    require_known_version(document, NEWEST_FORMAT)
    if "matchings" in document:
        if not is_list(document["matchings"]):
            raise InputError("matchings: expected a list of matchings")
        document["matchings"] = list(document["matchings"])
    for key in _FLAGS:
        if not isinstance(document.get(key), bool | None):
            raise InputError(f"{key}: expected true or false, not {document[key]!r:.60}")
    has_matching = document.get("matching") is not None or bool(document.get("matchings"))
    if document.keys().isdisjoint({"status", "matching", "matchings"}):
        raise InputError("the answer has neither a status nor a matching")
    nothing = "unknown" if document.get("complete") is False else "none"
    status = document.setdefault("status", "stable" if has_matching else nothing)
    require_one_of("status", status, get_args(Status))
    if status != "unknown" and has_matching != (status == "stable"):
        raise InputError(f"the answer's status is {status!r}, which its matching contradicts")
    if "notion" in document:
        require_one_of("notion", document["notion"], get_args(Notion))
    return document


def _is_document(instance: Instance, answer: Mapping[Any, Any]) -> bool:
    """Whether a mapping is more than a bare matching. A doctor may be called "status"."""
    return any(
        key in answer and (key not in instance.doctors or is_list(answer[key]))
        for key in ("status", "matching", "matchings", "checked")
    )


def _keyed_by(instance: Instance, mapping: Mapping[Any, Any]) -> Side:
    """The side that most of the keys are of. If that is a draw, only hospitals have lists."""
    names = [name_of(key, "the matching") for key in mapping]
    doctors = sum(name in instance.doctors for name in names)
    hospitals = sum(name in instance.hospitals for name in names)
    if doctors == hospitals:
        return "hospital" if any(map(is_list, mapping.values())) else "doctor"
    return "hospital" if hospitals > doctors else "doctor"


def _as_pairs(instance: Instance, answer: object) -> object:
    """A mapping from one side to their partners, as pairs. Anything else stays."""
    if not isinstance(answer, Mapping):
        return answer
    pairs = []
    for name, partners in answer.items():
        if partners is not None:
            pairs += [(name, p) for p in (partners if is_list(partners) else [partners])]
    return pairs if _keyed_by(instance, answer) == "doctor" else [pair[::-1] for pair in pairs]


def _strangers(mapping: object, side: Collection[str]) -> list[str]:
    """A mapping's keys that are not of the side which it is read by. With no partner, they pass."""
    keys = mapping if isinstance(mapping, Mapping) else ()
    return [name for key in keys if (name := name_of(key, "the matching")) not in side]


@dataclass(frozen=True)
class Submission:
    """An answer, read."""

    question: Question
    brief: Brief
    matching: Matching | None
    """The one that it offers, if any."""
    unchecked: tuple[str, ...]
    """The keys that no part of the question or the claim comes from."""


class ClaimReader:
    """Takes keys out of a document as it reads them, so that what is left over is unchecked.

    Args:
        notion: If it is not the answer's own, then all but the matchings is for another question.
        unconditional: Whether to leave out the answer's own forced and forbidden pairs.
        cost: The function for an objective called "cost". An answer cannot name one itself.
    """

    def __init__(
        self,
        instance: Instance,
        answer: object,
        notion: Notion | None,
        unconditional: bool,
        cost: Callable[[Matching], Fraction] | None = None,
    ) -> None:
        self.instance, self.document = instance, answer_document(instance, answer)
        self.version: int | None = self.document.get("format_version")
        self.unread = {key: value for key, value in self.document.items() if value is not None}
        self.unread.pop("format_version", None)
        self.passed_over: list[str] = []
        if isinstance(answer, Mapping) and not _is_document(instance, answer):
            by_doctor = _keyed_by(instance, answer) == "doctor"
            self.passed_over += _strangers(
                answer, instance.doctors if by_doctor else instance.hospitals
            )
        self.cost, self.skips_cost, self.unconditional = cost, False, unconditional
        own = self.unread.pop("notion", notion or "strong")
        if notion not in (None, own):
            self.pass_over("notion", *(key for key in self.unread if key not in _UNDER_ANY_NOTION))
        demands = demands_of(
            instance, self.document.get("forced", ()), self.document.get("forbidden", ())
        )
        self.drops_conditions = unconditional and demands != NO_DEMANDS
        if not self.drops_conditions:
            self.take("forced")
            self.take("forbidden")
        self.question = Question(notion or own, NO_DEMANDS if unconditional else demands)

    def take(self, key: str) -> Any:
        """A key's value, or None. Whoever takes it must put it before the judge."""
        return self.unread.pop(key, None)

    def took(self, key: str) -> bool:
        """Take a flag if it is true. One that is false claims nothing."""
        return self.unread.get(key) is True and bool(self.take(key))

    def pass_over(self, *keys: str) -> None:
        """Name keys as unchecked."""
        self.passed_over += keys
        for key in keys:
            self.take(key)

    def read(self) -> Submission:
        """The claim. Raises `Refused` if the answer's evidence or exact numbers are malformed."""
        status, matching = self.take("status"), None
        if status == "none" or (status == "unknown" and self.took("unverified_none")):
            certificate, assertions = self.certificate(), self.no_matching()
        elif offered := self.offered(status):
            certificate, matching = self.certificate(), edge_set(offered[0])
            assertions = self.stable(offered, has_log=certificate is not None)
            assertions += self.qualities(matching, status)
            if certificate is not None and certificate.refutation is not None:
                assertions.append(said.Unsolvable())
        else:
            certificate, assertions = None, []
        if certificate is not None and "removed" in self.unread:
            assertions.append(said.Removed(edge_set(read_pairs(self.take("removed"), "removed"))))
        proof = certificate.supports.get("core", Support()).refutation if certificate else None
        if proof is not None and "core" in self.unread:
            assertions.append(said.Core(_instance(self.take("core"))))
        claim = Brief(assertions, certificate or Certificate())
        return Submission(self.question, claim, matching, self.unchecked())

    def unchecked(self) -> tuple[str, ...]:
        """The keys that were not taken, or were only in part."""
        return tuple(dict.fromkeys([*self.passed_over, *map(str, self.unread)]))

    def certificate(self) -> Certificate | None:
        """The evidence. Without the answer's conditions, only its removals still count."""
        if not self.unread.get("certificate"):
            return None
        certificate = read_certificate(self.take("certificate"))
        if not self.drops_conditions:
            return certificate
        self.pass_over("certificate")
        bounds = replace(certificate.bounds, refutations=())
        return Certificate(certificate.log, certificate.mu, bounds=bounds)

    def no_matching(self) -> list[Assertion]:
        """What a "none" asserts."""
        assertions: list[Assertion] = [said.Unsolvable()]
        if self.unread.get("matchings") == []:
            self.take("matchings")
            if self.took("complete"):
                assertions.append(said.Listing((), is_complete=True))
        return assertions

    def offered(self, status: Status) -> list[list[Edge]]:
        """The answer's own matching, and then those of its list."""
        key = "best" if status == "unknown" else "matching"
        given = [(key, self.take(key))] if key in self.unread else []
        given += [("matchings", matching) for matching in self.unread.get("matchings", ())]
        for place, matching in given:
            self.passed_over += [
                f"{place}.{n}" for n in _strangers(matching, self.instance.doctors)
            ]
        return [read_pairs(matching, place) for place, matching in given]

    def stable(self, offered: list[list[Edge]], has_log: bool) -> list[Assertion]:
        """Removed pairs that come with no log stay unchecked, but no matching may use one."""
        given = self.unread.get("removed", ())
        removed = read_pairs(given, "removed") if not has_log and (is_list(given) or given) else ()
        avoided = frozenset(removed)
        assertions: list[Assertion] = [said.Stable(pairs, avoided) for pairs in offered]
        if (listed := self.take("matchings")) is not None:
            matchings = [edge_set(pairs) for pairs in offered[len(offered) - len(listed) :]]
            is_implied = "complete" not in self.unread and self.document["status"] == "stable"
            is_complete = self.took("complete") or is_implied
            assertions.append(said.Listing(matchings, is_complete))
        return assertions

    def qualities(self, matching: Matching, status: Status) -> list[Assertion]:
        """What is asserted of the matching beyond stability."""
        assertions = self.standings(matching, is_optimal=status == "stable")
        if self.took("largest"):
            assertions.append(said.Largest(matching))
        for side in get_args(Side):
            if self.took(f"{side}_optimal"):
                assertions.append(said.SideOptimal(side, matching))
            elif self.take(f"{side}_optimal") is False:
                assertions.append(said.NoSideOptimum(side))
        if self.took("envy_free"):
            assertions.append(said.EnvyFree(matching))
        elif self.unread.get("envy_free") is False and is_house_allocation(
            self.instance, self.question.notion
        ):
            self.take("envy_free")
            assertions.append(said.NoEnvyFree())
        return assertions

    def standings(self, matching: Matching, is_optimal: bool) -> list[Assertion]:
        """The values and bounds. Their objectives become the question's."""
        if not self.unread.get("objectives"):
            return []
        given = self.take("objectives")
        entries = list(given) if isinstance(given, list) else [given]
        for entry in entries:
            if not isinstance(entry, Mapping) or not entry.keys() >= {"name", "value", "bound"}:
                raise InputError(
                    f"objectives: expected a name, a value and a bound, not {entry!r:.60}"
                )
            if any(key not in _OF_A_STANDING for key in entry):
                self.pass_over("objectives")
        costs = (
            self.costs(matching, entries.pop(), is_optimal) if entries[-1]["name"] == "cost" else []
        )
        names = [entry["name"] for entry in entries]
        objectives = objectives_of(self.instance, names, self.take("weights"))
        if len(objectives) < len(entries):
            raise InputError("objectives: one is named twice")
        self.question = replace(self.question, objectives=objectives)
        if not entries:
            return costs
        values, bounds = zip(*(self.figures(entry, is_optimal) for entry in entries), strict=True)
        return [said.Scores(matching, values, bounds, is_optimal), *costs]

    def costs(
        self, matching: Matching, entry: Mapping[str, Any], is_least: bool
    ) -> list[Assertion]:
        """Nothing bounds a cost until all is listed, so its bound is its value or null."""
        if self.cost is None:
            self.skips_cost = True
            self.pass_over("objectives")
            return []
        self.question = replace(self.question, cost=self.cost)
        if entry["bound"] is None and "exact_bound" not in entry:
            entry = {**entry, "bound": entry["value"]}
            entry |= {"exact_bound": entry["exact_value"]} if "exact_value" in entry else {}
        else:
            is_least = True
        value, bound = self.figures(entry, is_optimal=True)
        if value != bound:
            raise Refused("The bound on the cost is neither its value nor null.")
        return [said.Costs(matching, value, is_least)]

    def figures(self, entry: Mapping[str, Any], is_optimal: bool) -> tuple[Figure, Figure]:
        """An objective's value and bound."""
        name, value, bound = entry["name"], _number(entry, "value"), _number(entry, "bound")
        if "exact_value" in entry or "exact_bound" in entry:
            written = value, bound
            value = exact(entry.get("exact_value", value), "objectives", "exact_value")
            bound = exact(entry.get("exact_bound", bound), "objectives", "exact_bound")
            as_saved = tuple(Fraction(repr(number)) for number in rounded(value, bound))
            if written not in (as_saved, (value, bound)):
                raise Refused(f"The figures for {name} differ from their exact forms.")
            if name not in ("weight", "cost") and bound.denominator != 1:
                raise Refused(f"An exact bound on {name} is a whole number.")
        elif name == "weight" and (self.version or 1) < EXACT_FORMAT:
            # Only a stored answer, which has a version, may have a gap's bound rounded inward.
            is_rounded = is_optimal or self.version is not None
            limit = _once_rounded(entry["bound"], bound) if is_rounded else Figure(bound, bound)
            return _once_rounded(entry["value"], value), limit
        return Figure(value, value), Figure(bound, bound)


def _number(entry: Mapping[str, Any], key: str) -> Fraction:
    if isinstance(entry[key], str):
        raise InputError(f"objectives: expected a number as the {key}, not {entry[key]!r:.40}")
    return exact(entry[key], "objectives", key)


def _once_rounded(given: object, written: Fraction) -> Figure:
    """Formats 1 and 2 have only the nearest float. Digits that no float has are exact."""
    is_float = isinstance(given, float) and abs(given) < sys.float_info.max
    if is_float and Fraction(repr(float(written))) == written:
        return rounding_to(float(written))
    return Figure(written, written)


def _instance(document: object) -> Instance:
    try:
        return validated(lists_of(document), strict=True)
    except InputError as error:
        raise InputError(f"core: {error}") from None
