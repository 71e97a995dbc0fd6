"""Names in India's scripts, on a device that may have no font for them."""

import pytest

from projections.printing.fonts import width_of
from register.catalogue import commands as do
from tests.support.scripts import SAMPLES

# Where each of some words begins, from the left of the screen.
PLACES = """(cell, words) => words.map((word) => {
  const [nodes, range] = [document.createTreeWalker(cell, NodeFilter.SHOW_TEXT), new Range()];
  while (nodes.nextNode() && !nodes.currentNode.data.includes(word));
  const start = nodes.currentNode.data.indexOf(word);
  range.setStart(nodes.currentNode, start);
  range.setEnd(nodes.currentNode, start + word.length);
  return range.getBoundingClientRect().left;
})"""
WIDTHS = """async (words) => {
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = "1000px Devanagari, Indian";
  await document.fonts.load(pen.font, words.join(""));
  return words.map((word) => pen.measureText(word).width);
}"""


def test_the_console_has_each_script_and_chromium_shapes_it_as_the_pdfs_do(staged):
    staged.line("sge")
    page = staged.desk("X").page
    words = [word for _, name, more in SAMPLES.values() for word in f"{name} {more}".replace("।", "").split()]
    fetched = "performance.getEntriesByType('resource').map((each) => each.name).join()"

    assert "Tamil" not in page.evaluate(fetched)
    assert page.evaluate(WIDTHS, words) == pytest.approx([width_of(word, 1000) for word in words], abs=2)


def test_hindi_that_was_drawn_before_its_font_came_is_drawn_again(staged):
    page, held = staged.new_browser().new_page(), []
    page.set_extra_http_headers({"Accept-Language": "hi"})
    page.route("**/fonts/*", lambda route: held.append(route))
    page.goto(staged.url, wait_until="domcontentloaded")
    while len(held) < 2:
        page.wait_for_timeout(100)
    for route in sorted(held, key=lambda route: "Bold" in route.request.url):
        route.continue_()
        page.wait_for_timeout(300)
    page.evaluate("document.fonts.ready")
    inspector = page.context.new_cdp_session(page)
    root = inspector.send("DOM.getDocument")["root"]["nodeId"]
    inspector.send("CSS.enable")
    heading = inspector.send("DOM.querySelector", {"nodeId": root, "selector": "main button.primary"})

    fonts = inspector.send("CSS.getPlatformFontsForNode", heading)["fonts"]
    assert max(fonts, key=lambda font: font["glyphCount"])["postScriptName"] == "NotoSansDevanagari-Bold"


def test_an_urdu_name_or_a_typed_override_does_not_reorder_a_remark(staged):
    line = staged.line("sge")
    staged.railway.enrol("U", "station_master", "X", name="احمد")
    staged.railway.duty("X", do.HandOver("U"))
    staged.railway.duty("U", do.TakeOver("ok"), "X")
    line.line_clear("101", "Y")
    line.do("Y", do.AskCancellation("101", "\u2069\u202efailed"))
    line.do("U", do.Note("ٹرین 12 رکی"))
    line.follow()
    page = staged.desk("U").page
    page.set_viewport_size({"width": 2400, "height": 900})

    for words in (["Note by", "احمد", ", X", "رکی", "12", "ٹرین"], ["failed", "Consent", "given"]):
        places = page.locator("td.remarks").filter(has_text=words[0]).evaluate(PLACES, words)
        assert places == sorted(places)
