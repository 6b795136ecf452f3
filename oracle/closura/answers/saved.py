"""Reading an answer that somebody hands in."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from closura.answers.answer import Answer, Status
from closura.answers.solving import demands_of
from closura.errors import InputError, require_one_of
from closura.formats.certificates import read_certificate
from closura.instance import Instance
from closura.lists.documents import NEWEST_FORMAT, require_known_version
from closura.lists.names import is_list, name_of
from closura_spec.certificates import Proof, check_removals, clauses_of
from closura_spec.clauses import Encoding
from closura_spec.notions import Notion
from closura_spec.removals import Refused


def answer_document(instance: Instance, answer: object) -> dict[str, Any]:
    """Any form of an answer, as a document whose status agrees with its content."""
    if isinstance(answer, Answer):
        answer = answer.to_dict()
    if isinstance(answer, Mapping) and any(
        key in answer and (key not in instance.doctors or is_list(answer[key]))
        for key in ("status", "matching", "matchings", "checked")
    ):
        document = dict(answer)
    else:
        document = {"matching": _as_pairs(instance, answer)}
    require_known_version(document, NEWEST_FORMAT)
    if "matchings" in document:
        if not is_list(document["matchings"]):
            raise InputError("matchings: expected a list of matchings")
        document["matchings"] = list(document["matchings"])
    for key in (
        "complete",
        "largest",
        "doctor_optimal",
        "hospital_optimal",
        "envy_free",
        "unverified_none",
    ):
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
    return document


def _as_pairs(instance: Instance, answer: object) -> object:
    """A mapping from hospitals to their doctors, as pairs. Anything else stays."""
    if not isinstance(answer, Mapping):
        return answer
    names = [name_of(key, "the matching") for key in answer]
    has_rosters = any(map(is_list, answer.values()))
    doctors, hospitals = (
        sum(n in side for n in names) for side in (instance.doctors, instance.hospitals)
    )
    if not has_rosters and hospitals <= doctors:
        return answer
    listed = {
        n: v if is_list(v) else [v] * (v is not None)
        for n, v in zip(names, answer.values(), strict=True)
    }
    pairs = [(partner, name) for name, own in listed.items() for partner in own]
    return pairs if hospitals >= doctors else [pair[::-1] for pair in pairs]


def proof_of(instance: Instance, answer: object) -> tuple[Encoding, Sequence[str]]:
    """The clauses that an answer's DRAT proof claims to refute, and that proof."""
    document = answer_document(instance, answer)
    notion = document.get("notion", "strong")
    require_one_of("notion", notion, get_args(Notion))
    demands = demands_of(instance, document.get("forced", ()), document.get("forbidden", ()))
    try:
        certificate = read_certificate(document.get("certificate", {}))
        if not isinstance(proof := certificate.refutation, Proof):
            raise InputError("the answer has no DRAT proof")
        reduction, _ = check_removals(instance, notion, certificate)
        return clauses_of(reduction, notion, proof, demands), proof.lines
    except Refused as reason:
        raise InputError(str(reason)) from None
