"""What each key of an answer means, by brute force. Written apart from the judge."""

from fractions import Fraction

import closura
from closura_spec.enumeration.brute_force import matchings, stable_matchings
from closura_spec.extension.notions import blocking_pairs


def cost(instance, matching, name, weights):
    """An objective's value, negated where more is better."""
    mine = [instance.doctors[d][h] + 1 for d, h in matching]
    theirs = [instance.hospitals[h][d] + 1 for d, h in matching]
    return {
        "size": -len(matching),
        "rank-sum": sum(mine + theirs),
        "doctor-rank-sum": sum(mine),
        "regret": max(mine + theirs, default=0),
        "weight": -sum(weights.get(edge, 0) for edge in matching),
    }[name]


def profile(instance, matching, side):
    """Each doctor's rank; or each hospital's k-th best rank, for each k."""
    if side == "doctor":
        return [ranks.get(dict(matching).get(d), 99) for d, ranks in instance.doctors.items()]
    quotas = [(group.hospitals, group.ranks) for group in instance.groups.values()]
    grouped = {hospital for hospitals, _ in quotas for hospital in hospitals}
    quotas += [([h], ranks) for h, ranks in instance.hospitals.items() if h not in grouped]
    place = dict(matching)
    return [
        rank
        for hospitals, ranks in quotas
        for rank in sorted([ranks[d] if place.get(d) in hospitals else 99 for d in ranks])
    ]


def optima(instance, stable, side):
    """Those of the stable matchings that are best for a whole side."""
    profiles = [profile(instance, matching, side) for matching in stable]
    best = [min(column) for column in zip(*profiles, strict=True)]
    return [matching for matching, own in zip(stable, profiles, strict=True) if own == best]


def as_set(pairs):
    return frozenset(map(tuple, pairs or ()))


def false_keys(instance, answer):
    """The keys of an answer that say something false, or that brute force cannot speak to."""
    notion, status = answer.get("notion", "strong"), answer.get("status", "stable")
    forced, forbidden = as_set(answer.get("forced")), as_set(answer.get("forbidden"))
    every = stable_matchings(instance, notion)
    stable = [m for m in every if forced <= m and not forbidden & m]
    listed = list(map(as_set, answer.get("matchings", ())))
    own = answer.get("best" if status == "unknown" else "matching")
    main = as_set(own) if own is not None else listed[0] if listed else None
    if "status" not in answer and main is None:
        status = "none"
    holds = {
        "status": status == "unknown" or (status == "stable") == bool(stable),
        "unverified_none": not stable,
        "matching": as_set(answer.get("matching")) in stable,
        "best": as_set(answer.get("best")) in stable,
        "matchings": len(set(listed)) == len(listed)
        and set(listed) <= set(stable)
        and ("complete" in answer or status == "unknown" or len(listed) == len(stable)),
        "complete": not answer.get("complete") or set(listed) == set(stable),
        "removed": not any(as_set(answer.get("removed")) & m for m in every),
        "largest": main is not None and len(main) == max(map(len, stable), default=-1),
        "envy_free": answer.get("envy_free") == _has_no_envy(instance, answer, main),
        "core": "core" in answer and _is_core(instance, answer, notion, forced, forbidden),
        "objectives": main in stable and _figures_hold(instance, answer, stable, main, status),
        "new": False,
    }
    for side in "doctor", "hospital":
        best = optima(instance, stable, side)
        holds[f"{side}_optimal"] = main in best if answer.get(f"{side}_optimal") else not best
    return {key for key, is_true in holds.items() if not is_true and answer.get(key) is not None}


def _has_no_envy(instance, answer, main):
    def is_free(matching):
        return len(matching) == len(instance.doctors) and not any(
            instance.doctors[d].get(g, 99) < instance.doctors[d][h]
            for d, h in matching
            for _, g in matching
        )

    if answer.get("envy_free") is None:
        return None
    if answer["envy_free"]:
        return main is not None and is_free(main)
    return any(map(is_free, matchings(instance)))


def _is_core(instance, answer, notion, forced, forbidden):
    part = set(closura.Instance.from_dict(answer["core"]).edges())
    allowed = [m for m in matchings(instance) if forced <= m and not forbidden & m]
    is_part = part <= set(instance.edges())
    return is_part and all(part & set(blocking_pairs(instance, m, notion)) for m in allowed)


def _figures_hold(instance, answer, stable, main, status):
    weights = {(d, h): Fraction(str(weight)) for d, h, weight in answer.get("weights", ())}
    for entry in answer.get("objectives", ()):
        name, sign = entry["name"], -1 if entry["name"] in ("size", "weight") else 1
        costs = {matching: cost(instance, matching, name, weights) for matching in stable}
        value, bound = (entry.get(f"exact_{key}", entry[key]) for key in ("value", "bound"))
        least = min(costs.values())
        is_rounded = answer.get("format_version", 1) < 3
        is_value = sign * Fraction(str(value)) == costs[main]
        is_bound = sign * Fraction(str(bound)) <= least
        if is_rounded and isinstance(value, float):
            is_value |= value == float(sign * costs[main])
        if is_rounded and isinstance(bound, float):
            is_bound |= bound == float(sign * least)
        if not (is_value and is_bound) or (status == "stable" and costs[main] != least):
            return False
        stable = [matching for matching in stable if costs[matching] <= costs[main]]
    return True
