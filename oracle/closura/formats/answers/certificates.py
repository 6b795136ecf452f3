"""Certificates in their JSON form."""

from collections.abc import Iterable, Mapping
from typing import Any

from closura.errors import InputError
from closura.lists.names import is_list, name_of, read_pairs
from closura_spec.checker import Refused
from closura_spec.checker.steps.offers import Offer
from closura_spec.checker.steps.prices import Comb, Prices
from closura_spec.checker.steps.trees import (
    Choice,
    Demanded,
    DratProof,
    Exhausted,
    Overpriced,
    Removals,
)
from closura_spec.rewriting.certificates import (
    AnyNode,
    AnyRemovals,
    AnyStep,
    Bounds,
    Cases,
    Certificate,
    Critical,
    Refutation,
    Shortage,
    Split,
    Stranded,
    Support,
)

_STRICT = {
    (False, False): "neither",
    (True, False): "doctors",
    (False, True): "hospital",
    (True, True): "both",
}
"""Which sides of a comb are strict."""


def format_of(certificate: Certificate) -> int:
    """The oldest format that can hold the certificate."""
    refutations = certificate.refutation, *certificate.bounds.refutations
    has_groups = _cuts_groups(certificate.log) or _cuts_groups(certificate.bounds.log)
    if has_groups or certificate.supports or any(map(_is_of_format_3, refutations)):
        return 3
    match certificate.refutation:
        case Cases() | DratProof(widest=int()):
            return 2
    has_cut = any(step[0] == "cut" for step in certificate.log)
    return 2 if has_cut or _has_bounds(certificate) else 1


def _is_of_format_3(refutation: Refutation | None) -> bool:
    if isinstance(refutation, Cases):
        nodes = refutation.nodes
        older = (
            isinstance(n, Shortage) or (isinstance(n, Split) and not _cuts_groups(n.log))
            for n in nodes
        )
        return not all(older)
    return isinstance(refutation, Prices) and bool(refutation.combs or refutation.groups)


def _cuts_groups(log: Iterable[AnyStep]) -> bool:
    return any(step[0] == "group-cut" for step in log)


def _has_bounds(certificate: Certificate) -> bool:
    bounds = certificate.bounds
    return bool(bounds.log or bounds.offers or bounds.refutations)


def write_certificate(certificate: Certificate) -> dict[str, Any]:
    """The JSON form of a certificate."""
    document: dict[str, Any] = {"log": list(certificate.log)}
    if certificate.mu is not None:
        document["mu"] = sorted(certificate.mu)
    if _has_bounds(certificate):
        bounds = certificate.bounds
        refutations = list(map(_written, bounds.refutations))
        document["bounds"] = {
            "log": list(bounds.log),
            "offers": list(bounds.offers),
            "refutations": refutations,
        }
    if certificate.supports:
        supports = certificate.supports.items()
        document["supports"] = {topic: _written_support(own) for topic, own in supports}
    return document | _written(certificate.refutation)


def _written_support(support: Support) -> dict[str, Any]:
    witnesses = {"matchings": list(map(sorted, support.matchings))} if support.matchings else {}
    return witnesses | _written(support.refutation)


def _written(evidence: Refutation | AnyNode | None) -> dict[str, Any]:
    match evidence:
        case Critical(hospital):
            return {"critical": hospital}
        case Stranded(source, reachable):
            return {"stranded": source, "reachable": sorted(reachable)}
        case Shortage(hospitals):
            return {"shortage": sorted(hospitals)}
        case DratProof(part, lines, widest, cover):
            counters: dict[str, Any] = {} if widest is None else {"widest": widest}
            counters |= {"cover": sorted(cover)} if cover else {}
            return {"part": sorted(part), "drat": list(lines), **counters}
        case Prices(seats, factors, combs, groups):
            rows = [
                [c.hospital, sorted(c.teeth), _STRICT[c.doctors_strict, c.hospital_strict], reward]
                for c, reward in combs
            ]
            more = {key: own for key, own in (("combs", rows), ("groups", dict(groups))) if own}
            return {"prices": dict(seats), "factors": list(factors), **more}
        case Cases(nodes):
            return {"cases": list(map(_written, nodes))}
        case Split(hospital, log):
            return {"split": hospital, "log": list(log)}
        case Choice(doctor, hospitals):
            return {"doctor": doctor, "at": sorted(hospitals)}
        case Demanded():
            return {"demanded": True}
        case Removals(log, offers) | AnyRemovals(log, offers):
            return {"log": list(log), "offers": list(offers)}
        case Overpriced(prices, slack):
            return {"overpriced": _written(prices), "slack": slack}
        case Exhausted():
            return {"exhausted": True}
    return {}


def read_certificate(document: object) -> Certificate:
    """A certificate from its JSON form. One of another shape proves nothing, and is refused."""
    try:
        if not isinstance(document, Mapping) or not is_list(log := document.get("log", [])):
            raise InputError("expected an object with a log")
        mu = document.get("mu")
        return Certificate(
            _log(log),
            None if mu is None else frozenset(read_pairs(mu, "mu")),
            _refutation(document, beside=("log", "mu", "bounds", "supports")),
            _bounds(document["bounds"]) if "bounds" in document else Bounds(),
            _supports(document.get("supports", {})),
        )
    except InputError as error:
        raise Refused(f"The certificate is malformed: {error}.") from None


def _log(steps: Iterable[Any]) -> list[AnyStep]:
    return [_step(step, number) for number, step in enumerate(steps, start=1)]


def _step(step: Any, number: int) -> AnyStep:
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
        case ["cut", str(hospital), int(rank), [*rivals]]:
            return "cut", hospital, int(rank), [name_of(r, f"step {number}") for r in rivals]
        case ["group-cut", str(group), int(rank), keen]:
            return "group-cut", group, int(rank), read_pairs(keen, f"step {number}")
    raise InputError(f"step {number} is of no known kind")


def _refutation(document: Mapping[str, Any], beside: tuple[str, ...] = ()) -> Refutation | None:
    match {key: value for key, value in document.items() if key not in beside}:
        case {"critical": str(hospital), **rest} if not rest:
            return Critical(hospital)
        case {"stranded": str(source), "reachable": [*names], **rest} if not rest:
            return Stranded(source, frozenset(name_of(name, "reachable") for name in names))
        case {"shortage": [*names], **rest} if not rest:
            return Shortage(frozenset(name_of(name, "shortage") for name in names))
        case {"part": part, "drat": [*lines], **rest} if rest.keys() <= {"widest", "cover"}:
            widest, cover = rest.get("widest"), rest.get("cover", [])
            if (
                all(isinstance(line, str) for line in lines)
                and isinstance(widest, int | None)
                and is_list(cover)
            ):
                return DratProof(
                    frozenset(read_pairs(part, "part")),
                    lines,
                    None if widest is None else int(widest),
                    frozenset(name_of(h, "cover") for h in cover),
                )
        case {"prices": dict(seats), "factors": [*factors], **rest}:
            combs, groups = rest.pop("combs", []), rest.pop("groups", {})
            if not rest and is_list(combs) and isinstance(groups, dict):
                numbers = *seats.values(), *factors, *groups.values()
                if all(type(number) is int for number in numbers):
                    return Prices(seats, factors, list(map(_comb, combs)), groups)
        case {"cases": [*nodes], **rest} if not rest:
            return Cases(list(map(_case, nodes)))
        case other if not other:
            return None
    raise InputError("its refutation is of no known kind")


def _comb(row: Any) -> tuple[Comb, int]:
    match row:
        case [str(hospital), [*teeth], str(strict), int(reward)] if strict in _STRICT.values():
            doctors = frozenset(name_of(doctor, "a comb") for doctor in teeth)
            sides = strict in ("doctors", "both"), strict in ("hospital", "both")
            return Comb(hospital, doctors, *sides), reward
    raise InputError("a comb is a hospital, its doctors, the strict sides and a whole number")


def _case(node: Any) -> AnyNode:
    match node:
        case {"split": str(hospital), "log": [*steps], **rest} if not rest:
            return Split(hospital, _log(steps))
        case {"doctor": str(doctor), "at": [*names], **rest} if not rest:
            return Choice(doctor, frozenset(name_of(name, "at") for name in names))
        case {"demanded": True, **rest} if not rest:
            return Demanded()
        case {"log": [*steps], "offers": [*offers], **rest} if not rest:
            return AnyRemovals(_log(steps), list(map(_offer, offers)))
        case {"overpriced": dict(given), "slack": int(slack), **rest} if not rest:
            if "prices" in given and isinstance(prices := _refutation(given), Prices):
                return Overpriced(prices, int(slack))
        case {"exhausted": True, **rest} if not rest:
            return Exhausted()
        case {} if "cases" not in node:
            if isinstance(ending := _refutation(node), Shortage | Prices | DratProof):
                return ending
    raise InputError("a case is of no known kind")


def _bounds(document: Any) -> Bounds:
    match document:
        case {"log": [*log], "offers": [*offers], "refutations": [*ends]} if all(
            isinstance(end, Mapping) for end in ends
        ):
            return Bounds(_log(log), list(map(_offer, offers)), list(map(_refutation, ends)))
    raise InputError("its bounds need a log, offers and refutations")


def _supports(document: Any) -> dict[str, Support]:
    if not isinstance(document, Mapping):
        raise InputError("its supports are not an object")
    supports = {}
    for topic, own in document.items():
        if not isinstance(own, Mapping) or not is_list(witnesses := own.get("matchings", [])):
            raise InputError(f"its support for {topic!r:.40} is of no known kind")
        matchings = [frozenset(read_pairs(pairs, "matchings")) for pairs in witnesses]
        supports[topic] = Support(_refutation(own, beside=("matchings",)), matchings)
    return supports


def _offer(step: Any) -> Offer:
    match step:
        case ["offered", str(doctor), str(hospital)]:
            return "offered", doctor, hospital
        case ["undersupplied", str(root), tree]:
            return "undersupplied", root, read_pairs(tree, "an offer")
    raise InputError("an offer is of no known kind")
