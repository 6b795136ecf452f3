import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import closura
from closura.strategies import instances
from closura_spec.enumeration.brute_force import stable_matchings
from closura_spec.paper.hardness import market as formula_market
from tests.markets import EXAMPLES, VECTORS, market

HARD = formula_market([(1, 2, 2), (1, -2, -2), (-1, 3, 3), (-1, -3, -3)])
UNSOLVABLE = {
    "critical": VECTORS["blocked-by-equal"],
    "stranded": market("a: x; b: x; c: y > x; d: z > y", "x: c > a ~ b; y: c ~ d; z: d", ["z"]),
    "drat": HARD,
}


def saved(instance, **options):
    return json.loads(json.dumps(closura.solve(instance, **options).to_dict()))


def with_certificate(document, **changes):
    """The document with another certificate, and nothing else for that to disagree with."""
    return {"status": "none", "certificate": document["certificate"] | changes}


@pytest.mark.parametrize("kind", UNSOLVABLE)
def test_a_certificate_is_verified_without_any_solver(kind, write):
    instance = UNSOLVABLE[kind]
    document = saved(instance)
    assert kind in document["certificate"]
    script = (
        "import sys, closura; from closura.formats.markets.readers import load_json; "
        "sys.modules.update(z3=None, pysat=None); "
        "import closura_impl.search as s; s.Search.__init__ = None; "
        "sys.exit(not closura.check(*map(load_json, sys.argv[1:])))"
    )
    files = write("i.json", closura.instance.document_of(instance)), write("a.json", document)
    assert subprocess.run([sys.executable, "-c", script, *files]).returncode == 0


@pytest.mark.parametrize("kind", ["critical", "stranded"])
def test_a_dropped_or_forged_step_is_refused(kind):
    instance, document = UNSOLVABLE[kind], saved(UNSOLVABLE[kind])
    log = document["certificate"]["log"]
    assert closura.check(instance, with_certificate(document))
    forgeries = [log[:i] + log[i + 1 :] for i in range(len(log))]
    forgeries += [[*log, ["dominated", "c", "y", "a"]], [*log, log[0]], [*log, ["magic"]], 7]
    for forged in forgeries:
        assert closura.check(instance, with_certificate(document, log=forged)).status == "wrong"


def test_a_reordered_log_is_refused():
    instance, document = UNSOLVABLE["critical"], saved(UNSOLVABLE["critical"])
    reordered = with_certificate(document, log=document["certificate"]["log"][::-1])
    assert "(R1) fails at step 1" in closura.check(instance, reordered).reasons[0]


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("critical", {"critical": "y"}),
        ("critical", {"critical": "nowhere"}),
        ("critical", {"mu": []}),
        ("critical", {"mu": None}),
        ("critical", {"mu": [["a", "y"], ["c", "y"]]}),
        ("stranded", {"reachable": ["x"]}),
        ("stranded", {"stranded": "y"}),
        ("drat", {"part": []}),
        ("drat", {"part": [["nobody", "t1"]]}),
    ],
)
def test_a_forged_refutation_is_refused(kind, changes):
    forged = with_certificate(saved(UNSOLVABLE[kind]), **changes)
    assert closura.check(UNSOLVABLE[kind], forged).status == "wrong"


def test_a_truncated_or_altered_proof_is_refused():
    document = saved(HARD)
    proof = document["certificate"]["drat"]
    for lines in [
        proof[:-1],
        proof[: len(proof) // 2],
        ["0"],
        ["-1 0", *proof],
        ["9999 0", *proof],
    ]:
        assert closura.check(HARD, with_certificate(document, drat=lines)).status == "wrong"
    assert closura.check(HARD, document, timeout=0).status == "unknown"


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        ({"shortage": ["x", "y"]}, "not short"),
        ({"shortage": ["nowhere"]}, "not short"),
        ({"mu": [["a", "x"], ["b", "x"]], "critical": "y"}, "not a matching"),
    ],
)
def test_a_forged_count_is_refused(certificate, reason):
    instance = market("a: x ~ y; b: x ~ y", "x: a ~ b; y: a ~ b")
    verdict = closura.check(instance, {"status": "none", "certificate": certificate})
    assert reason in verdict.reasons[0]


def test_a_lemma_is_not_applied_outside_its_class():
    instance = VECTORS["p4-just-met"]  # a critical hospital, and yet a stable matching
    forged = with_certificate(saved(instance), critical="x")
    assert "needs (⋆)" in closura.check(instance, forged).reasons[0]
    instance = market("a: x; b: x; c: y > z > x", "x: c > a ~ b; y: c; z: c", ["y", "z"])
    forged = with_certificate(saved(instance), stranded="x", reachable=["x"])
    assert "needs degree two" in closura.check(instance, forged).reasons[0]


def test_no_certificate_passes_for_a_solvable_instance():
    certificates = [saved(instance) for instance in [*VECTORS.values(), *UNSOLVABLE.values()]]
    nones = [with_certificate(d) for d in certificates if d["status"] == "none"]
    assert len(nones) > 10
    for instance in VECTORS.values():
        if closura.solve(instance).status == "stable":
            assert {closura.check(instance, none).status for none in nones} == {"wrong"}


def test_a_proof_does_not_depend_on_the_order_of_the_file():
    document = closura.instance.document_of(HARD)
    for side in "doctors", "hospitals":
        document[side] = {a: [t[::-1] for t in own] for a, own in reversed(document[side].items())}
    assert closura.check(document, saved(HARD))


@pytest.mark.parametrize(
    "form", [[["a", "y"], ["b", "x"]], {"a": "y", "b": "x"}, {"matching": {"a": "y", "b": "x"}}]
)
def test_every_blocking_pair_is_named(form):
    verdict = closura.check(market("a: x > y; b: x; c: y", "x: a > b; y: a ~ c"), form)
    assert verdict.blocking_pairs == (("a", "x"), ("c", "y"))
    assert verdict.reasons[0] == "a–x blocks: a prefers x to y, and x prefers a to b."


def test_bare_claims():
    instance = market("status: x; b: x", "x: status > b")
    assert closura.check(instance, {"status": "x", "b": None})
    assert "status–x" in closura.check(instance, None).reasons[0]
    assert "matched 2 times" in closura.check(instance, [("b", "x"), ("b", "x")]).reasons[1]
    assert closura.check(
        UNSOLVABLE["drat"], {"status": "none", "matching": None, "certificate": {}}
    )
    assert not closura.check(UNSOLVABLE["critical"], saved(UNSOLVABLE["critical"]), notion="weak")


@pytest.mark.parametrize(
    ("name", "matching", "claim"),
    [
        ("open-closable-blocks", [], {"largest": True}),
        ("open-closable-blocks", [], {"doctor_optimal": True}),
        ("open-closable-blocks", [], {"doctor_optimal": False}),
        ("open-closable-blocks", [], {"forced": [["a", "x"]]}),
        ("open-closable-blocks", [], {"matchings": [[]]}),
        ("open-closable-blocks", [], {"matchings": [[], []], "complete": False}),
        ("open-closable-blocks", [], {"removed": [["a", "x"]], "certificate": {"log": []}}),
        ("open-closable-blocks", [], {"matchings": [[]], "complete": False, "largest": True}),
        ("open-closable-blocks", [], {"matching": [["b", "x"]], "matchings": [[], [["a", "x"]]]}),
        ("open-closable-blocks", [["a", "x"]], {"removed": [["a", "x"]]}),
        ("open-closable-blocks", [], {"certificate": {"log": [], "critical": "x"}}),
        ("envy-free-exists", [], {"envy_free": True}),
        ("envy-free-exists", [], {"envy_free": False}),
    ],
)
def test_a_false_claim_beside_a_stable_matching_is_refused(name, matching, claim):
    assert closura.check(VECTORS[name], {"matching": matching})
    assert closura.check(VECTORS[name], {"matching": matching} | claim).status == "wrong"


def test_the_verdict_says_which_question_was_judged():
    instance = VECTORS["doctor-tie-blocks"]
    verdict = closura.check(instance, {"matching": [["a", "x"]], "notion": "weak"})
    assert (verdict.notion, verdict.reasons) == ("weak", ("The matching is weakly stable.",))
    assert closura.check(instance, {"matchings": [], "complete": False}).status == "unknown"
    with pytest.raises(closura.InputError, match="largest: expected true or false"):
        closura.check(instance, {"matching": [], "largest": 1})


NAMES = st.sampled_from(
    [*"abcxyz", "crowded", "dominated", "blocked", "overfull", "outnumbered", "0"]
)
KEYS = ["log", "mu", "critical", "stranded", "reachable", "shortage", "part", "drat"]
JUNK = st.recursive(
    NAMES | st.none() | st.integers() | st.floats(),
    lambda v: st.lists(v, max_size=4) | st.dictionaries(NAMES, v, max_size=2),
    max_leaves=12,
)


@given(
    instances(capacities=True, max_size=3),
    st.dictionaries(st.sampled_from(KEYS), JUNK, max_size=3),
    st.dictionaries(
        st.sampled_from(
            ["removed", "notion", "forced", "matchings", "matching", "status", "format_version"]
        ),
        JUNK,
        max_size=1,
    ),
)
def test_fuzzed_certificates_give_a_verdict_or_our_own_error(instance, changes, outside):
    forged = with_certificate(saved(instance), **changes) | outside
    try:
        verdict = closura.check(instance, forged)
    except closura.InputError:
        assert outside
    else:
        assert not verdict or outside.get("forced") or not stable_matchings(instance)


def test_a_line_that_has_only_a_separator_is_no_crash(cli, write):
    ran = cli("check", EXAMPLES / "clinic.txt", write("a.txt", "ann city\n:\n"))
    assert (ran.status, ran.err) == (1, "") and "bo–city blocks" in ran.out
