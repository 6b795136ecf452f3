import pytest

import closura


@pytest.mark.parametrize(
    ("peer", "options"),
    [
        ("algmatch-smt-men", {}),
        ("algmatch-smt-women", {}),
        ("algmatch-smt-men", {"notion": "super"}),
        ("matching", {}),
        ("matching-hr-residents", {"capacities": True}),
    ],
)
def test_right_peers_pass(peer, options):
    assert closura.assert_correct(peer=peer, cases=400, max_size=12, **options).cases == 400


@pytest.mark.parametrize("peer", ["algmatch-hrt-residents", "algmatch-hrt-hospitals"])
@pytest.mark.slow
def test_the_fault_in_algmatch_is_found_from_nothing(peer):
    [fault] = closura.audit(peer=peer, cases=20_000, fail_fast=True).faults
    assert (fault.kind, fault.reply) == ("missed", {"matching": None})
    assert closura.stable_matchings(fault.instance)
    assert len(list(fault.instance.edges())) <= 10


@pytest.mark.parametrize(
    "options", [{"problem": "general"}, {"notion": "weak"}, {"capacities": True}]
)
def test_a_peer_is_not_asked_what_it_does_not_claim(options):
    with pytest.raises(closura.InputError, match="algmatch-smt-men"):
        closura.audit(peer="algmatch-smt-men", **options)


@pytest.mark.parametrize("peer", ["algmatch-smt-women", "matching-hr-hospitals"])
def test_the_hospitals_side_is_hospital_optimal(peer):
    options = {"peer": peer, "cases": 300, "max_size": 8, "fail_fast": True}
    assert closura.audit(hospital_optimal=True, **options).passed
    assert closura.audit(doctor_optimal=True, **options).faults[0].kind == "not-optimal"


def test_pyhrtc_is_held_to_the_largest_weakly_stable_matching():
    report = closura.audit(peer="pyhrtc", non_empty=True, cases=40)
    assert (report.notion, report.cases, report.passed) == ("weak", 40, True)


@pytest.mark.parametrize(
    ("peer", "kind"),
    [
        ("algmatch-spa-students", "timeout"),
        ("algmatch-spa-lecturers", "not-a-matching"),
        ("algmatch-spast-students", "crash"),
        ("matching-sa-students", "crash"),
        ("matching-sa-supervisors", "crash"),
    ],
)
@pytest.mark.slow
def test_each_peer_for_projects_fails_on_a_capacity_of_0(peer, kind):
    market = closura.Instance({"a": ["x"]}, {}, groups={"g": {"hospitals": ["x"], "capacity": 0}})
    options = {"instances": [market], "case_timeout": 0.3 if kind == "timeout" else 5}
    assert [fault.kind for fault in closura.audit(peer=peer, **options).faults] == [kind]
