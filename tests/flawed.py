"""The paper's algorithms, written apart from Closura, with a switch for one mistake at a time."""

from functools import partial
from math import inf

FLAWS = {
    # Algorithm 2
    "proposes-to-first-of-tie": "no-closures",
    "hospital-keeps-one-of-tie": "no-closures",
    "dominated-by-any-doctor": "no-closures",
    "dominated-loses-whole-tie": "no-closures",
    "greedy-matching": "no-closures",
    "augments-two-deep": "no-closures",
    "augments-six-deep": "no-closures",
    "crowd-is-everyone": "no-closures",
    "crowd-takes-all-suitors": "no-closures",
    "crowd-is-maximal-minimiser": "no-closures",
    "crowd-loses-whole-list": "no-closures",
    "never-blocked": "no-closures",
    "blocked-once": "no-closures",
    "blocked-three-times": "no-closures",
    "blocked-needs-strict-hospital": "no-closures",
    "blocked-needs-matched-doctor": "no-closures",
    "blocked-empties-hospital-list": "no-closures",
    "closable-never-blocked": "separated",
    # Algorithm 1
    "critical-ignores-removed": "no-closures",
    "critical-ignores-chosen": "no-closures",
    "critical-if-listed": "no-closures",
    "critical-though-closable": "separated",
    "unmatched-doctor-means-none": "no-closures",
    "empty-means-none": "separated",
    "sides-share-one-table": "no-closures",
    "algorithm-one-everywhere": "general",
    # Degree two
    "p2-allows-ties": "degree-two",
    "p2-at-any-hospital": "degree-two",
    "p3-needs-strict": "degree-two",
    "p3-unchecked": "degree-two",
    "p4-allows-ties": "degree-two",
    "p4-against-worst-only": "degree-two",
    "sink-if-any-closable": "degree-two",
    "closable-tree-is-source": "degree-two",
    "first-source-only": "degree-two",
    "paths-of-one-arc": "degree-two",
    "paths-of-four-arcs": "degree-two",
    "no-backtracking": "degree-two",
    "source-not-rerooted": "degree-two",
    "closable-tree-not-rerooted": "degree-two",
}
"""Each mistake, and the problem class in which it is audited."""

HARMLESS = {
    # The blocked rule then removes the rest of the crowd's edges.
    "crowd-is-unmatched-only": "separated",
    # A removed edge that is tied with L at both ends never arises.
    "blocked-by-double-tie": "separated",
    # In Algorithm 2's R, a lone hospital's best rejected doctor has lost the whole tie.
    "p4-without-i": "degree-two",
    # A tied second edge of a leaf has been removed, and then it fails (P2)-(P4).
    "p1-allows-ties": "degree-two",
}
"""Changes to the rules that change no answer."""


def flawed(flaw):
    """The solver with this mistake; with None, the right one."""
    return partial(_solve, flaw, (FLAWS | HARMLESS).get(flaw))


def right(problem):
    """The solver with no mistake, for a polynomial class."""
    return partial(_solve, None, problem)


def _solve(flaw, problem, instance):
    mine, theirs = (
        {a: {p: k for k, tie in enumerate(own) for p in tie} for a, own in instance[side].items()}
        for side in ("doctors", "hospitals")
    )
    closable = set(instance["closable"])
    left, chosen, holder = _algorithm_two(flaw, mine, theirs, closable)
    wanted = {h for own in chosen.values() for h in own}
    rejecting = {h for d in mine for h in mine[d] if h not in left[d]}
    sought = {
        "critical-ignores-removed": wanted,
        "critical-ignores-chosen": rejecting,
        "critical-if-listed": {h for h in theirs if theirs[h]},
    }.get(flaw, wanted | rejecting)
    critical = sought - holder.keys() - (set() if flaw == "critical-though-closable" else closable)
    matching = {d: h for h, d in holder.items()}
    if flaw == "sides-share-one-table":
        partner = matching | holder
        matching = {d: partner[d] for d in matching}
    if flaw == "unmatched-doctor-means-none" and any(mine[d] and d not in matching for d in mine):
        return None
    if not critical:
        return (matching or None) if flaw == "empty-means-none" else matching
    if problem != "degree-two":
        return None
    return _degree_two(flaw, mine, theirs, closable, left, chosen, matching)


def _algorithm_two(flaw, mine, theirs, closable):
    left = {d: dict(own) for d, own in mine.items()}
    blockings = {"never-blocked": 0, "blocked-once": 1, "blocked-three-times": 3}.get(flaw, inf)
    while True:
        top = {d: [h for h in own if own[h] == min(own.values())] for d, own in left.items()}
        if flaw == "proposes-to-first-of-tie":
            top = {d: own[:1] for d, own in top.items()}
        offers = left if flaw == "dominated-by-any-doctor" else top
        suitors = {h: [d for d in theirs[h] if h in offers[d]] for h in theirs}
        level = {h: theirs[h][own[0]] for h, own in suitors.items() if own}
        gone = [(d, h) for d in top for h in top[d] if theirs[h][d] > level[h]]
        if flaw == "hospital-keeps-one-of-tie":
            gone = [(d, h) for h, own in suitors.items() for d in own[1:]]
        if flaw == "dominated-loses-whole-tie":
            gone = [(d, h) for d, _ in gone for h in top[d]]
        if not gone:
            holder = _maximum_matching(flaw, top)
            lost = left if flaw == "crowd-loses-whole-list" else top
            gone = [(d, h) for d in _crowd(flaw, top, suitors, holder) for h in lost[d]]
        if not gone and blockings:
            blockings -= 1
            for h in level:
                if flaw == "closable-never-blocked" and h in closable:
                    continue
                if any(
                    _blocks(flaw, mine[d], left[d], h, level[h] - k) for d, k in theirs[h].items()
                ):
                    losers = theirs[h] if flaw == "blocked-empties-hospital-list" else suitors[h]
                    gone = [(d, h) for d in losers]
                    break
        if not gone:
            return left, top, holder
        for d, h in gone:
            left[d].pop(h, None)


def _blocks(flaw, ranks, left, hospital, hospital_gain):
    doctor_gain = min(left.values(), default=inf) - ranks[hospital]
    if hospital in left or doctor_gain < 0 or hospital_gain < 0:
        return False
    if flaw == "blocked-needs-matched-doctor" and not left:
        return False
    if flaw == "blocked-needs-strict-hospital":
        return hospital_gain > 0
    return doctor_gain > 0 or hospital_gain > 0 or flaw == "blocked-by-double-tie"


def _maximum_matching(flaw, top):
    holder = {}

    def place(doctor, seen, depth):
        for h in sorted(top[doctor], key=holder.__contains__):
            if h not in seen:
                seen.add(h)
                if h not in holder or (depth and place(holder[h], seen, depth - 1)):
                    holder[h] = doctor
                    return True
        return False

    depth = {"greedy-matching": 0, "augments-two-deep": 2, "augments-six-deep": 6}.get(flaw, inf)
    for doctor in top:
        place(doctor, set(), depth)
    return holder


def _crowd(flaw, top, suitors, holder):
    crowd = [d for d in top if top[d] and d not in holder.values()]
    if not crowd or flaw == "crowd-is-unmatched-only":
        return crowd
    if flaw == "crowd-is-everyone":
        return list(top)
    if flaw == "crowd-is-maximal-minimiser":
        roomy = [h for h in suitors if h not in holder]
        for h in roomy:
            roomy += [g for g in holder if holder[g] in suitors[h] and g not in roomy]
        return [d for d in top if not set(top[d]) & set(roomy)]
    for doctor in crowd:
        for h in top[doctor]:
            reached = suitors[h] if flaw == "crowd-takes-all-suitors" else [holder.get(h, doctor)]
            crowd += [d for d in reached if d not in crowd]
    return crowd


def _degree_two(flaw, mine, theirs, closable, left, chosen, matching):
    suitors = {h: [d for d in theirs[h] if h in chosen[d]] for h in theirs}
    held = {d: mine[d][matching[d]] if d in matching else inf for d in mine}

    def rooted(root):
        """The component's hospitals, and the matching that leaves the root empty if it can."""
        hospitals, placed = [root], {}
        for parent in hospitals:
            for d in suitors[parent]:
                for h in chosen[d]:
                    if h not in hospitals:
                        hospitals.append(h)
                        placed[d] = h
        return hospitals, placed

    def welcomes(h, d, is_source):
        rank = theirs[h][d]
        if suitors[h]:
            level = theirs[h][suitors[h][0]]
            if is_source:
                return rank < level + {"p3-needs-strict": 0, "p3-unchecked": inf}.get(flaw, 1)
            return rank < level + (flaw == "p2-allows-ties")
        rejected = [c for c in theirs[h] if h not in left[c]]
        return all(
            rank < theirs[h][c] + (flaw == "p4-allows-ties")
            if mine[c][h] < held[c]
            else rank <= theirs[h][c] or flaw == "p4-without-i"
            for c in (rejected[-1:] if flaw == "p4-against-worst-only" else rejected)
        )

    def moves_from(hospitals, is_source, depth, used):
        for h in hospitals if depth else ():
            for d in theirs[h]:
                if len(chosen[d]) != 1 or h in chosen[d] or d in used:
                    continue
                steps_down = mine[d][h] + (flaw == "p1-allows-ties") > held[d]
                if not steps_down or not welcomes(h, d, is_source):
                    continue
                own = rooted(matching[d])[0]
                if closable & set(own if flaw == "sink-if-any-closable" else own[:1]):
                    return {d: h}
                onward = own if flaw == "p2-at-any-hospital" else own[:1]
                if rest := moves_from(onward, False, depth - 1, used | {d}):
                    return {d: h} | rest
                if flaw == "no-backtracking":
                    return None
        return None

    result, filled = dict(matching), set(matching.values())
    depth = {"paths-of-one-arc": 1, "paths-of-four-arcs": 4}.get(flaw, inf)
    for vacant in theirs:
        if vacant in filled or not (
            suitors[vacant] or any(vacant not in left[d] for d in theirs[vacant])
        ):
            continue
        hospitals = rooted(vacant)[0]
        closing = [h for h in hospitals if h in closable]
        if closing and not (flaw == "closable-tree-is-source" and vacant not in closable):
            result |= {} if flaw == "closable-tree-not-rerooted" else rooted(closing[0])[1]
            continue
        if not (moves := moves_from(hospitals, True, depth, set())):
            return None
        result |= {} if flaw == "source-not-rerooted" else rooted(next(iter(moves.values())))[1]
        result |= moves
        if flaw == "first-source-only":
            break
    return result
