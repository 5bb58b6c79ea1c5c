"""An auditor's way through the bank's pages, in headless Chromium."""

import shutil
from contextlib import contextmanager

from tests.needs import require

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
BROKEN_WORDS = """() => {
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), broken = [];
  while (texts.nextNode())
    for (const word of texts.currentNode.data.matchAll(/[\\p{L}\\d]+/gu)) {
      const range = new Range();
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map(box => box.top)).size > 1) broken.push(word[0]);
    }
  const page = document.documentElement;
  return page.scrollWidth > page.clientWidth ? [...broken, "the page is too wide"] : broken;
}"""


@contextmanager
def chromium(**options):
    require(program := shutil.which("chromium"), "Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program, args=QUIET).new_page(**options)
        page.set_default_timeout(120_000)
        yield page


def tour(frame):
    """From a search to a thing, a proof, a "why not?", a difference and a query."""

    def follow(element):
        with frame.expect_navigation():
            element.click()
        assert frame.evaluate(BROKEN_WORDS) == []
        assert frame.title().endswith("Thence")
        assert frame.locator("main :is(img, b, script), a[href^='javascript' i]").count() == 0
        return " ".join(frame.locator("main").inner_text().split())

    def link(name):
        return frame.locator("main").get_by_role("link", name=name, exact=True).first

    follow(frame.get_by_role("link", name="Runs", exact=True))
    frame.get_by_role("searchbox").fill("holiday")
    assert ":acc2 Holiday fund" in follow(frame.get_by_role("button", name="Search"))
    assert ":balance 50000 asserted" in follow(link(":acc2"))
    assert follow(link(":mallory")).startswith('<img src=x onerror="document.title=1"><b>Mallory')
    assert "on the web" not in follow(link("<javascript:document.title=1>"))
    follow(link(":mallory"))
    follow(link(":acc2"))

    proof = follow(frame.locator("#outgoing p", has_text=":Large").get_by_text("inferred"))
    assert ":acc2 :balance 50000 asserted in accounts.ttl" in proof
    assert "swrlb:greaterThan(50000, 20000) built-in" in proof

    frame.locator("input[name=s]").fill(":acc1")
    why_not = follow(frame.get_by_role("button", name="Explain"))
    assert why_not.startswith("Why not?")
    assert "swrlb:greaterThan(12000, 20000) fails" in why_not

    assert "− :acc1 a :Large" in follow(link("all that version 2 changed"))
    assert frame.locator("#statements mark").all_inner_texts() == ["10000", "20000"]

    follow(frame.get_by_role("link", name="Query", exact=True))
    frame.locator("textarea").fill("SELECT ?account { ?account a :Large }")
    assert "1 row account :acc2" in follow(frame.get_by_role("button", name="Run"))
    follow(frame.get_by_role("link", name="Runs", exact=True))
    assert "Yours" in follow(frame.locator("#runs a").last)
