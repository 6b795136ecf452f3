"""Small changes that make a rule unsound: its id, a module, the text there, and the new text."""

import inspect
from importlib import import_module
from types import CodeType, FunctionType

IN_THE_RULES = [
    ("rule-outnumbered", "setting", "size >= self.seats(h)", "size >= self.seats(h) - 1"),
    ("rule-cut", "logs.cut", "self.as_good(d, h).size > s", "self.as_good(d, h).size >= s"),
    ("rule-group-cut", "logs.group_cut", "pressing.size > s", "pressing.size >= s"),
    ("rule-overfull", "logs.overfull", "size >= s.seats(h)\n", "size >= s.seats(h) - 1\n"),
    ("rule-offered", "logs.offered", "size < s.shared(q)", "size <= s.shared(q)"),
    ("rule-undersupplied", "logs.undersupplied", "self.taken(h) < s", "self.taken(h) <= s"),
    ("rule-doctor-optimal", "trees.optimal", "is_no_better(self.s.left)", "is_no_better(self.mu)"),
    ("rule-hospital-optimal", "trees.optimal", "lesser(s.shared(q),", "lesser(s.shared(q) - 1,"),
    ("rule-shortage", "counts.prices", "self.surplus() < 0", "self.surplus() <= 0"),
    ("rule-comb", "counts.comb", "size <= self.s.seats(h)", "size <= self.s.seats(h) + 1"),
    ("rule-prices", "counts.prices", "self.surplus() < 0", "self.surplus() <= 0"),
    (
        "rule-overpriced",
        "counts.overpriced",
        "earned(d, h) > self.slack",
        "earned(d, h) >= self.slack",
    ),
    ("rule-cases", "trees.split", "both(self.is_only_doctor(d), no(", "both(no("),
    ("rule-demanded", "trees.demanded", "self.forced(d, g), g != h", "self.forced(d, g)"),
    ("rule-stuck", "trees.exhausted", "self.s.left, self.s.placed", "self.s.left, self.s.everyone"),
    ("rule-exhausted", "trees.exhausted", "s.is_matching(s.left))", "s.places_once(s.left))"),
    ("rule-clauses", "trees.clauses", "q, no(s.joined(mu, q)(d)))", "q, False)"),
]

_BY_MODULE = {
    "checker.steps.removals": [
        ("outnumbered", "self.notion, gain, ranks[doctor]", "self.notion, gain + 1, ranks[doctor]"),
        ("outnumbered", "ranks[doctor] - ranks[rival]):", "ranks[doctor] - ranks[rival] + 1):"),
        ("outnumbered", "if not blocks(self.notion, gain", 'if not blocks("super", gain'),
        ("outnumbered", "<= self.instance.seats(hospital)", "< self.instance.seats(hospital)"),
        ("outnumbered", "len({doctor, *rivals})", "len({*rivals}) + 1"),
        ("outnumbered", "len({doctor, *rivals})", "len([doctor, *rivals])"),
        (
            "outnumbered",
            "<= self.instance.seats(hospital)",
            "<= min(3, self.instance.seats(hospital))",
        ),
        ("outnumbered", "|= is_lost", "|= True"),
        ("cut", "or better >= seats", "or better >= seats - 1"),
        ("cut", "or better >= seats", "or better >= min(seats, 3)"),
        ("cut", "self.uncut[hospital], ranks, rank)", "self.uncut[hospital], ranks, 0)"),
        ("cut", "as_good > seats", "as_good >= seats"),
        ("cut", 'is_overfull = self.notion == "super"', 'is_overfull = self.notion != "weak"'),
        ("cut", '(1 if self.notion == "weak" else 0)', "0"),
        ("cut", '(1 if self.notion == "weak" else 0)', '(1 if self.notion == "weak" else -1)'),
        ("cut", "self.rivals[hospital], (rank,))", "self.rivals[hospital], (rank + 1,))"),
        ("cut", "gain, rank - ranks[rival])", "gain, rank - ranks[rival] + 1)"),
        ("cut", "bisect_left(doctors, rank,", "bisect_left(doctors, rank - 1,"),
        ("cut", "if hospital not in self.left[rival]:", "if True:"),
        ("cut", "if entry not in rivals[place : place + 1]:", "if True:"),
        ("group-cut", "self._keenness(rival, hospital)\n            rivals.count", "rivals.count"),
        ("group-cut", "require(hospital in rivals.members,", "require(True,"),
        ("group-cut", "total >= group.seats", "total >= group.seats - 1"),
        ("group-cut", "total > group.seats", "total >= group.seats"),
        ("group-cut", "group.ranks, rank))", "group.ranks, rank - 1))"),
        ("overfull", 'require(self.notion != "weak",', "require(True,"),
        (
            "overfull",
            "rank) >= self.instance.seats(hospital)",
            "rank) >= self.instance.seats(hospital) - 1",
        ),
        ("overfull", "+ self._above(hospital, rank) >=", "+ self._above(hospital, rank + 1) >="),
        ("overfull", " and seat in level", ""),
        ("overfull", "seat in best and ", ""),
        ("overfull", "require(is_tied,", "require(True,"),
    ],
    "checker.steps.group_cuts": [
        ("group-cut", "rank) < 2", "rank) < 3"),
        ("group-cut", "hospital not in self.instance.closable and ", ""),
        ("group-cut", "if is_lost else 1", "if is_lost else 2"),
        ("group-cut", "min(seats, before + more) - min(seats, before)", "more"),
        ("group-cut", "[0] >= rank", "[0] > rank"),
        ("group-cut", " and entry not in self.named[place : place + 1]", ""),
    ],
    "checker.steps.offers": [
        ("offered", "better >= seats", "better > seats"),
        ("offered", "as_good >= seats", "as_good > seats"),
        ("offered", "if hospital in self.instance.closable or hospital not", "if hospital not"),
        ("offered", "if gain >= 0 and (group", "if gain > 0 and (group"),
        ("offered", "- (hospital in self.left[doctor])", "- 1"),
        ("offered", "left[other] - rank, gain", "left[other] - rank + 1, gain"),
        ("undersupplied", 'require(self.notion != "weak",', "require(True,"),
        ("undersupplied", "= hospital not in self.instance.closable and 0", "= 0"),
        ("undersupplied", "require(is_alone,", "require(True,"),
        ("undersupplied", "return seats - start,", "return seats - start + 1,"),
        ("undersupplied", "in own}) == 1", "in own}) <= 2"),
        ("undersupplied", "Counter([root, *", "Counter([*"),
        ("undersupplied", "wanted[d]) == sorted(wanted)", "wanted[d]) <= sorted(wanted)"),
    ],
    "checker.steps.prices": [
        ("shortage", "return min(count, seats),", "return count,"),
        ("shortage", "min(group.seats, needs[name])", "needs[name]"),
        ("shortage", "if hospital not in instance.closable and shared:", "if shared:"),
        ("shortage", "if gain >= 0 and blocks(notion, gain, UNMATCHED)", "if gain >= 0"),
        ("shortage", "rank - 1 if blocks(notion, gain, 0) else rank", "rank - 1"),
        ("shortage", "elif count == seats", "elif count == seats - 1"),
        ("prices", "if not (own or price or prices.factors or", "if not (own or price or"),
        ("cut", " and best_tie(left) == [hospital]", ""),
        ("comb", " and hospital not in instance.closable\n", "\n"),
        ("comb", "require(hospital not in instance.group_of,", "require(True,"),
        ("comb", "<= instance.seats(hospital)", "<= instance.seats(hospital) + 1"),
        ("comb", "<= 2 - STRICT", "<= 3 - STRICT"),
        ("prices", "last - 1 if comb.hospital_strict else last", "last - 1"),
        ("prices", "own - 1 if comb.doctors_strict else own", "own - 1"),
        ("prices", " or d in comb.teeth", ""),
        ("prices", "all(k >= 0 for", "all(k >= -1 for"),
        ("prices", "        check_comb(instance, notion,", '        check_comb(instance, "super",'),
        ("prices", "+= factor * objective", "+= min(factor, 1) * objective"),
        ("prices", "reward >= 0", "reward >= -1"),
        ("prices", "own * must", "own * (must + 1)"),
        ("prices", "elif hospital not in instance.closable and ", "elif "),
        ("prices", " and shared is None", ""),
        ("prices", "min(group.seats, needs[name])", "group.seats"),
        ("prices", "earned if doctor in placed else 0", "earned"),
    ],
    "checker.steps.trees": [
        ("shortage", "tick).surplus < 0", "tick).surplus <= 0"),
        ("prices", "tick).surplus < 0", "tick).surplus <= 0"),
        ("cases", "case.opening([hospital])", "case.opening(case.instance.closable)"),
        ("cases", "len(hospitals) == 1", "len(hospitals) <= 2"),
        ("overpriced", "total.surplus <= slack", "total.surplus <= slack + 1"),
        ("overpriced", "earnings[d, h] > slack", "earnings[d, h] >= slack"),
        (
            "overpriced",
            "if best[doctor] > slack)]",
            "if best[doctor] > slack).opening(instance.closable)]",
        ),
        ("overpriced", "best[doctor] > slack", "best[doctor] >= slack"),
        ("offered", "Offers(start, notion)", 'Offers(start, "super")'),
        ("cut", "node.after(case.reduction, case.notion", 'node.after(case.reduction, "super"'),
        ("cut", "[replace(case, left=", '[replace(case, notion="super", left='),
        ("demanded", "for _, hospital in demands.forced}", "for _, hospital in pairs}"),
    ],
    "checker.steps.cases": [
        (
            "stuck",
            "if leaves_nothing_better(",
            "if self.demands.other_than or leaves_nothing_better(",
        ),
        ("stuck", "for doctor in self.placed", "for doctor in self.instance.doctors"),
        ("cases", "rank in left[doctor].items()", "rank in reversed(left[doctor].items())"),
        ("cases", "closable, old.capacities, old.groups)", "closable)"),
        ("cases", "replace(self, instance=new)", 'replace(self, instance=new, notion="super")'),
        ("cases", "replace(self, left=left)", "replace(self, left=left, demands=Demands(size=9))"),
        ("exhausted", "len(left) > 1", "len(left) > 2"),
        ("exhausted", "if not self.instance.closable.isdisjoint(may_leave)", "if False"),
        ("exhausted", "if may_leave and matching", "if may_leave[1:] and matching"),
        ("doctor-optimal", ">= held[doctor]", ">= held[doctor] - 1"),
        ("hospital-optimal", "rank < taken", "rank < taken - 1"),
        ("hospital-optimal", "[*held, UNMATCHED]", "[*held]"),
        ("hospital-optimal", "[: instance.seats(hospital)]", "[:1]"),
    ],
    "extension.demands": [("demanded", "hospital) >= -worst", "hospital) > -worst")],
    "checker.sat.clauses": [
        ("clauses", "doctor_as_good, hospital_as_good)", "doctor_as_good, hospital_better)"),
        ("clauses", "doctor_better, hospital_as_good)", "doctor_better, hospital_better)"),
        ("clauses", "if i < best_rank(own)", "if i <= best_rank(own)"),
        ("clauses", "= unless, closed,", "= unless,"),
        ("clauses", "self.either(hospital_better, better)", "hospital_better"),
    ],
}

IN_THE_CODE = [
    (f"rule-{name}", module, old, new)
    for module, changes in _BY_MODULE.items()
    for name, old, new in changes
]

IN_THE_JOINS = [
    (
        "checker.steps.trees",
        "node.after(case.reduction, case.notion",
        'node.after(case.reduction, "super"',
    ),
    ("checker.steps.trees", "Replay(start, notion)", 'Replay(start, "super")'),
    ("checker.steps.trees", "Offers(start, notion)", 'Offers(start, "super")'),
    ("checker.steps.trees", "encode(case.reduction, case.notion", 'encode(case.reduction, "super"'),
    ("checker.steps.trees", "pending.pop(), node, tick))", "pending.pop(), node, tick)[:1])"),
    ("checker.steps.trees", "require(not pending,", "require(True,"),
    ("checker.steps.trees", "(pairs), case.opening([hospital])]", "(pairs), case.without(pairs)]"),
    (
        "checker.steps.trees",
        "[there, case.without((doctor, hospital) for hospital in hospitals)]",
        "[there, there]",
    ),
    ("checker.steps.trees", "pending = [root]", "pending = [root.placing(root.left)]"),
    ("checker.steps.trees", "pending = [root]", "pending = [root.opening(root.instance.closable)]"),
    (
        "checker.steps.trees",
        "pending = [root]",
        "pending = [replace(root, demands=replace(root.demands, size=1))]",
    ),
    ("checker.steps.prices", "case.reduction, case.notion", 'case.reduction, "super"'),
    ("checker.steps.cases", "self.instance, self.notion, last", 'self.instance, "super", last'),
    ("checker.judge", "(start), self.notion", '(start), "super"'),
    ("checker.judge", "remaining, self.notion", 'remaining, "super"'),
    ("checker.judge", "self.instance, self.notion, matching", 'self.instance, "weak", matching'),
    ("checker.judge", "if demands not in self._refuted", "if not self._refuted"),
    ("checker.claims", "raise Refused(failure)", "pass"),
    ("checker.claims", "other_than=tuple(matchings))", "other_than=tuple(matchings), size=99)"),
    ("checker.claims", "require(value == true,", "require(True,"),
    ("checker.claims", "(bound)) + 1", "(bound)) + 2"),
    ("checker.claims", "or beating <= 0", "or beating < -1"),
    (
        "checker.claims",
        "objective.score(self.instance, matching))\n        return",
        "objective.score(self.instance, matching) + 1)\n        return",
    ),
    (
        "checker.claims",
        "_exclude(self.conditions.better_for_one(",
        "_exclude(self.conditions.better_for_all(",
    ),
    ("checker.claims", "require(is_better,", "require(True,"),
    ("checker.claims", "require(is_envy_free(self.instance.doctors, matching),", "require(True,"),
    ("checker.claims", 'require(self._evidence != "listed",', "require(True,"),
    ("checker.claims", "require(all(h not in left", "require(any(h not in left"),
    ("checker.claims", " if part <= pairs:", ":"),
    ("checker.claims", "require(unmet(self.instance, demands, matching),", "require(True,"),
]
"""Changes to the code that joins the rules: a module, the text there, and the new text."""


def edit(monkeypatch, name, old, new):
    """Change a module's text, for its functions and methods wherever they are imported."""
    module = import_module(f"closura_spec.{name}")
    source = inspect.getsource(module)
    assert source.count(old) == 1, old
    waiting, bodies = [compile(source.replace(old, new), module.__file__, "exec")], {}
    for code in waiting:
        bodies[code.co_qualname] = code
        waiting += [own for own in code.co_consts if isinstance(own, CodeType)]
    classes = [own for own in vars(module).values() if isinstance(own, type)]
    changed = 0
    for function in (own for home in [module, *classes] for own in vars(home).values()):
        if isinstance(function, FunctionType) and function.__code__.co_filename == module.__file__:
            changed += old in inspect.getsource(function)
            monkeypatch.setattr(function, "__code__", bodies[function.__qualname__])
    assert changed, f"no function of {name} has the text {old!r}"
