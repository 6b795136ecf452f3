"""Certificates in their JSON form."""

from collections.abc import Mapping
from typing import Any

from closura.errors import InputError
from closura.lists.names import is_list, name_of, read_pairs
from closura_spec.certificates import Certificate, Critical, Proof, Refutation, Shortage, Stranded
from closura_spec.removals import Refused, Step


def write_certificate(certificate: Certificate) -> dict[str, Any]:
    """The JSON form of a certificate."""
    document: dict[str, Any] = {"log": list(certificate.log)}
    if certificate.mu is not None:
        document["mu"] = sorted(certificate.mu)
    match certificate.refutation:
        case Critical(hospital):
            document["critical"] = hospital
        case Stranded(source, reachable):
            document |= {"stranded": source, "reachable": sorted(reachable)}
        case Shortage(hospitals):
            document["shortage"] = sorted(hospitals)
        case Proof(part, lines):
            document |= {"part": sorted(part), "drat": list(lines)}
    return document


def read_certificate(document: object) -> Certificate:
    """A certificate from its JSON form. One of another shape proves nothing, and is refused."""
    try:
        if not isinstance(document, Mapping) or not is_list(log := document.get("log", [])):
            raise InputError("expected an object with a log")
        mu = document.get("mu")
        return Certificate(
            [_step(step, number) for number, step in enumerate(log, start=1)],
            None if mu is None else frozenset(read_pairs(mu, "mu")),
            _refutation(document),
        )
    except InputError as error:
        raise Refused(f"The certificate is malformed: {error}.") from None


def _step(step: Any, number: int) -> Step:
    match step:
        case [("dominated" | "blocked") as reason, str(doctor), str(hospital), str(rival)]:
            return reason, doctor, hospital, rival
        case ["crowded", str(root), tree]:
            return "crowded", root, read_pairs(tree, f"step {number}")
        case ["overfull", str(root), tree, senior]:
            place = f"step {number}"
            return "overfull", root, read_pairs(tree, place), read_pairs(senior, place)
        case ["outnumbered", str(doctor), str(hospital), [*rivals]]:
            return "outnumbered", doctor, hospital, [name_of(r, f"step {number}") for r in rivals]
    raise InputError(f"step {number} is of no known kind")


def _refutation(document: Mapping[str, Any]) -> Refutation | None:
    match {key: value for key, value in document.items() if key not in ("log", "mu")}:
        case {"critical": str(hospital), **rest} if not rest:
            return Critical(hospital)
        case {"stranded": str(source), "reachable": [*names], **rest} if not rest:
            return Stranded(source, frozenset(name_of(name, "reachable") for name in names))
        case {"shortage": [*names], **rest} if not rest:
            return Shortage(frozenset(name_of(name, "shortage") for name in names))
        case {"part": part, "drat": [*lines], **rest} if not rest:
            if all(isinstance(line, str) for line in lines):
                return Proof(frozenset(read_pairs(part, "part")), lines)
        case other if not other:
            return None
    raise InputError("its refutation is of no known kind")
