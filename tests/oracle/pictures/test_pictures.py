import shutil
from collections import Counter
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

import closura
from closura.pictures.layout import lay_out
from tests.markets import EXAMPLES, VECTORS, chain, pairs

HOSTILE = '</svg><script>document.title="x"</script>&\x01'
HOSTILE_MARKET = closura.Instance({HOSTILE: [HOSTILE], "b": [HOSTILE]}, {HOSTILE: [[HOSTILE, "b"]]})


def marks(svg):
    """How many elements of each class the picture has, apart from its key."""
    return Counter(
        child.get("class") for child in ElementTree.fromstring(svg) if child.get("class")
    )


def test_what_a_picture_shows():
    instance = VECTORS["closure-ends-a-crowd"]
    agents = {"doctor": 2, "hospital": 1}
    assert marks(instance._repr_svg_()) == agents | {"plain": 3, "closable": 1}
    assert marks(closura.solve(instance)._repr_svg_()) == agents | {
        "matched": 1,
        "removed": 2,
        "closed": 1,
    }
    blocked = marks(closura.draw(instance, pairs("ay bx")))
    assert blocked == agents | {"matched": 2, "blocking": 1, "closable": 1}
    assert marks(closura.solve(VECTORS["blocked-by-equal"])._repr_svg_())["wanting"] == 1


def test_a_large_picture_shows_the_part_that_matters():
    instance = chain(3000)
    svg = closura.draw(instance, closura.solve(instance).matching - {("d2500", "h2500")})
    assert marks(svg)["blocking"] >= 1
    assert marks(svg)["doctor"] <= 16
    assert "d2500" in svg
    assert "of 6,002 pairs" in svg


def test_names_stay_text():
    report = closura.audit(
        lambda d: [] if HOSTILE in d["doctors"] else closura.solve(d), instances=[HOSTILE_MARKET]
    )
    svg = closura.solve(HOSTILE_MARKET)._repr_svg_()
    assert HOSTILE[:-1] in "".join(ElementTree.fromstring(svg).itertext())
    assert ElementTree.fromstring(report.to_junit()).get("failures") == "1"
    for page in report.to_html(), report._repr_html_(), closura.solve(HOSTILE_MARKET).to_html():
        assert "<script>document" not in page
        assert "&lt;script&gt;document" in page


def test_a_browser_steps_through_a_solution(cli, tmp_path):
    if not (
        browser := next(
            filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
        )
    ):
        pytest.skip("no Chromium or Chrome is installed")
    assert cli("solve", EXAMPLES / "stalemate.txt", "--html", "steps.html").status == 0
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser).new_page()
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "steps.html").as_uri())
        shown, reasons = page.locator("section:visible"), []
        assert page.locator("#back").is_disabled()
        while page.locator("#next").is_enabled():
            page.click("#next")
            reasons.append(
                (
                    shown.locator(".reason").inner_text().split()[0],
                    shown.locator("svg > .going").count(),
                )
            )
        assert reasons == [("Crowded.", 2), ("Dominated.", 1), ("Blocked.", 1), ("No", 0)]
        assert "city is left wanting" in page.inner_text("#result")
        page.keyboard.press("ArrowLeft")
        assert page.inner_text("#position") == "step 3 of 3"
        assert len(requests) == 1


def test_ranks_need_no_paint_order():
    texts = ElementTree.fromstring(VECTORS["single-pair"]._repr_svg_()).iterfind(".//{*}text/..")
    assert all(group.get("stroke") is None for group in texts)


def test_a_large_stable_matching_is_drawn_as_bars():
    instance = next(closura.generate(size=300, seats=30, list_length=3))
    answer = closura.solve(instance, notion="weak")
    words = " ".join(ElementTree.fromstring(closura.draw(instance, answer)).itertext())
    assert f"{len(answer.matching)} of 300 doctors" in words
    assert words.count(" of 30 ") == 10
    assert "nothing to step through" in answer.to_html()
    assert "<button" not in answer.to_html()


def test_a_sample_shows_the_pair_of_each_matched_doctor_and_whole_names():
    instance = next(closura.generate(size=300, seats=30, list_length=5))
    matching = frozenset(sorted(closura.solve(instance, notion="weak").matching)[3:])
    layout = lay_out(instance, list(instance.edges())[:40], matching)
    shown = {node.name for node in layout.doctors}
    assert {e for e in matching if e[0] in shown} <= {line.edge for line in layout.lines}
    for node in layout.hospitals:
        assert set(node.detail.split()) - set("~>…") <= instance.doctors.keys()
