"""Every page of the built site, opened from disk in Chromium."""

import base64
import io
import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from fontTools.ttLib import TTFont
from sphinx_external_toc.parsing import parse_toc_yaml

from tests.conftest import ROOT
from tools.browser import open_unfolded, unfold
from tools.hosting import MAX_WEIGHT, weight_of
from tools.mathjax import font_folder

pytestmark = pytest.mark.slow

PAGES = list(parse_toc_yaml(ROOT / "_toc.yml"))
MAX_PAGE_BYTES = 3_000_000
known_weight = cache(weight_of)


def select(tab, selector, function="all => all.length"):
    """Apply a function to the matches. A locator takes long among so many parts of formulas."""
    return tab.evaluate(f"s => ({function})([...document.querySelectorAll(s)])", selector)


def assert_each_control_changes_the_picture(explorer):
    picture = explorer.query_selector("img")
    first = picture.get_attribute("src")
    for control in explorer.query_selector_all("input, select"):
        start = control.input_value()
        control.press("End" if start == "0" else "Home")
        assert control.input_value() != start
        assert picture.get_attribute("src") != first, control.evaluate("e => e.labels[0].innerText")
        assert picture.evaluate(
            "async image => { await image.decode(); return image.naturalWidth }"
        )
        control.evaluate(
            "(e, v) => { e.value = v; e.dispatchEvent(new Event('input', {bubbles: true})) }", start
        )
        assert picture.get_attribute("src") == first


def files_of_a_visit(tab, path):
    files = set()

    def note(request):
        if request.url.startswith("file:"):
            files.add(Path(url2pathname(urlsplit(request.url).path)))

    tab.on("request", note)
    tab.goto(path.as_uri())
    tab.remove_listener("request", note)
    return files


@cache
def embedded_fonts(site):
    """For each family, the characters that it has kept, and those that it had in MathJax."""
    whole = [TTFont(file) for file in font_folder().glob("*.woff")]
    had = {font["name"].getDebugName(6): set(font.getBestCmap()) for font in whole}
    fonts = {}
    sheet = text_of(site / "_static/formulas.css")
    for family, data in re.findall(r'font-family: (\S+); src: url\(".*?base64,(.*?)"', sheet):
        font = TTFont(io.BytesIO(base64.b64decode(data)))
        fonts[family] = set(font.getBestCmap()), had[font["name"].getDebugName(6)]
    return fonts


LETTERS = """all => {
    const kinds = new Map(all.map(c => [c.className + c.parentNode.tagName
        + c.parentNode.parentNode.className, c]));
    return [...kinds.values()].map(c => [c.className, getComputedStyle(c, '::before')])
        .filter(([name, style]) => name || style.content !== 'none')
        .map(([name, style]) => [name, style.content, style.fontFamily]);
}"""


def assert_that_no_letter_was_cut_from_the_fonts(tab, site):
    fonts = embedded_fonts(site)
    for name, content, families in select(tab, "mjx-c", LETTERS):
        assert content != "none", name
        for family in families.split(", "):
            kept, had = fonts[family]
            assert set(map(ord, json.loads(content))) & had <= kept, (name, family)


@pytest.mark.parametrize("name", PAGES)
def test_page(site, page, name):
    path = site / f"{name}.html"
    assert path.stat().st_size <= MAX_PAGE_BYTES
    files = files_of_a_visit(page, path)
    assert {path, site / "_static/formulas.css"} <= files
    assert sum(map(known_weight, files)) <= MAX_WEIGHT
    assert [file for file in files if "fontawesome" in file.as_posix()] == []
    assert select(page, ":is(.fas, .fa-solid, .fab, .fa-brands):not(svg)") == 0
    description = page.locator("meta[name=description]").get_attribute("content")
    assert 20 < len(description) <= 200
    assert not re.search(r"\\[a-zA-Z]|[$\u2060\u2063]|^(Main line|Optional)\.", description)
    in_view = page.locator("article :is(pre, figure)").filter(visible=True)
    code = in_view.and_(page.locator(".cell_input pre")).all_inner_texts()
    assert not any(line.startswith(("import ", "assert ")) for line in "\n".join(code).split("\n"))
    if code:
        assert in_view.first.evaluate("e => e.tagName") == "FIGURE"
    unfold(page)

    assert select(page, "article .math:not(:has(mjx-container))") == 0
    assert_that_no_letter_was_cut_from_the_fonts(page, site)
    assert select(page, "article img:not(figure:has(.caption-number) *)") == 0
    assert select(page, "[data-flaws]", "all => all.map(e => e.dataset.flaws)") == []
    assert select(page, "article div.proof:not(:has(.headerlink))") == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert select(page, "article img:not(.sparsedom-picture), article img[alt='']") == 0

    explorers = page.query_selector_all(".sparsedom-explorer")
    assert len(explorers) >= (ROOT / f"{name}.md").read_text(encoding="utf-8").count("explore(")
    for explorer in explorers:
        assert_each_control_changes_the_picture(explorer)

    positions = select(page, "input[type=range]", "all => all.map(e => e.max - e.min + 1)")
    assert min(positions, default=9) >= 9

    for link in set(select(page, "article a.has-preview", HREFS)):
        address = urlsplit(link)
        target = Path(url2pathname(address.path)).relative_to(site).with_suffix(".js")
        assert f'"{address.fragment}":"<' in text_of(site / "_previews" / target), link

    for link in set(select(page, "article a[href]", HREFS)):
        address = urlsplit(link)
        if address.scheme == "file":
            target = Path(url2pathname(address.path))
            assert target.is_file(), link
            if address.fragment:
                assert f'id="{unquote(address.fragment)}"' in text_of(target), link
    assert page.faults == []


@cache
def text_of(path):
    return path.read_text("utf-8")


HREFS = "links => links.map(a => new URL(a.getAttribute('href'), location).href)"


def test_the_page_test_notices_faults(site, page, tmp_path):
    source = (site / "chapters/maximal/index.html").read_text(encoding="utf-8")
    faults = '<img src="lost.png"><img src="http://outside.invalid/"><script>throw "x"</script>'
    base = f'<head><base href="{(site / "chapters/maximal").as_uri()}/">'
    broken = tmp_path / "broken.html"
    broken.write_text(
        source.replace("<head>", base).replace("</article>", f"{faults}</article>"), "utf-8"
    )
    open_unfolded(page, broken.as_uri())
    assert any(fault.endswith("lost.png") for fault in page.faults)
    assert "outside request: http://outside.invalid/" in page.faults
    assert "script error: x" in page.faults


def test_arrow_keys_move_a_slider_and_do_not_turn_the_page(site, page):
    address = (site / "chapters/maximal/percentiles.html").as_uri()
    open_unfolded(page, address)
    page.locator("input[type=range]").first.press("ArrowRight")
    assert page.locator(".sparsedom-explorer output").first.text_content() == "40"
    assert page.url == address


def test_a_name_in_the_graph_leads_to_its_statement(site, page):
    open_unfolded(page, (site / "chapters/appendices/scoreboard.html").as_uri())
    name = page.locator(".dependency-graph a[data-label=theorem-c] text")
    name.hover()
    assert page.locator("path.incoming").get_attribute("data-used") == "theorem-1-5"
    name.click()
    page.wait_for_url("**/rectangles.html#theorem-c")


def test_the_menu_opens_on_a_phone(site, page):
    open_unfolded(page, (site / "chapters/index.html").as_uri())
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="Notes on the paper").click()
    page.wait_for_url("**/notes.html")


def test_frames_load_only_when_the_reader_comes_to_them(new_tab, address):
    desk, requests = new_tab(), set()
    desk.on("request", lambda request: request.url.endswith(".webp") and requests.add(request.url))
    desk.goto(address("maximal/percentiles"))
    assert len(requests) == desk.locator("article figure").count()
    with desk.expect_request("**/*.webp"):
        desk.locator("input[type=range]").first.focus()
