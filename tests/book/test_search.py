"""The search and the index of terms, in Chromium."""

import re
from itertools import cycle
from urllib.parse import quote

import pytest
from lxml import html

from tests.book.test_contents import SOURCES

pytestmark = pytest.mark.slow

FIRST = "document.querySelector('#search-results a')?.getAttribute('href') ?? ''"


@pytest.fixture
def search(desk, site):
    """Types a query, and returns the address of the first result."""
    desk.goto((site / "search.html").as_uri())

    def first(query):
        desk.locator(".bd-search-container input").fill(query)
        return desk.evaluate(FIRST).removeprefix("chapters/")

    return first


def test_every_statement_comes_first_for_its_name(search):
    pattern = r"\{prf:(\w+)\}.*\n:label: (?!intro-)(\S+)\n:enumerator: (\S+)"
    statements = [found for text in SOURCES.values() for found in re.findall(pattern, text)]
    assert len(statements) > 50
    for kind, label, number in statements:
        assert search(f"{kind.title()} {number}").endswith(f"#{label}")


def test_a_number_may_be_typed_in_any_way(search):
    spellings = {
        "lemma-1-1": ["lemma1.1", "LEMMA 1-1", "Lem. 1,1", " 1.1 ", "lemma-1-1", "Theorem 1.1"],
        "theorem-d": ["theorem d", "Thm D", "thm.D", "TheoremD", "Theorem D."],
        "proposition-2-10": ["Prop 2.10", "2.10", "Proposition (2.10)", "proposition 2 10"],
        "proposition-2-1": ["prop. 2.1", "2.1"],
        "proposition-1-a": ["1.a", "Prop 1a", "proposition 1.A"],
        "corollary-2-2": ["Cor 2.2"],
        "remark-4-7": ["rmk 4.7"],
        "exercise-four-values": ["Exercise 1.1", "ex 1.1"],
        "figure-average-and-median": ["Figure 1.1", "fig. 1.1"],
    }
    for anchor, queries in spellings.items():
        for query in queries:
            assert search(query).endswith(f"#{anchor}"), query


def test_every_term_of_the_index_comes_first_at_its_definition(search, new_tab, address):
    index = new_tab()
    index.goto(address("appendices/terms"))
    terms = index.locator(".term-index a").evaluate_all("all => all.map(a => [a.text, a.hash])")
    assert len(terms) == sum(text.count("{define}`") for text in SOURCES.values()) > 70
    for term, anchor in terms:
        assert search(term).endswith(anchor), term


def test_accents_plurals_slips_and_tex_do_not_matter(search):
    for query, place in {
        "Percentiles": "maximal/percentiles.html#term-percentile",
        "Calderon": "#term-calderon-zygmund",
        "calderon-zygmund operators": "operators.html#term-calderon-zygmund-operator",
        "A_p": "weights/muckenhoupt.html#term-a-p-class",
        "$A_{p}$": "weights/muckenhoupt.html#term-a-p-class",
        r"A_\infty": "weights/muckenhoupt.html#term-ainfinity",
        "A2 theorem": "background/weights.html#term-a2-theorem",
        "CZ decomposition": "#term-calderon-zygmund-decomposition",
        "martingle": "background/martingales.html#term-martingale",
        "What is a Haar shift?": "haar-shifts.html#term-haar-shift",
        "chapter 3": "singular-integrals/index.html",
        "Whitney": "background/whitney.html#term-whitney-cube",
        "sd.percentile_maximal": "library.html#sparsedom.percentile_maximal",
    }.items():
        assert place in search(query), query


def test_every_equation_of_a_chapter_comes_first_for_its_number(search, site):
    numbered = {
        (display.find_class("eqno")[0].text.strip("()"), display.get("id"))
        for path in site.glob("chapters/*/*.html")
        for display in html.parse(path).xpath("//div[span[@class='eqno'][contains(., '.')]]")
    }
    assert len(numbered) > 30
    spellings = ["equation {}", "({})", "Eq. ({})", "eqn{}", "formula {}"]
    for (number, anchor), spelling in zip(sorted(numbered), cycle(spellings)):
        assert search(spelling.format(number)).endswith(f"#{anchor}"), spelling.format(number)


def test_a_greek_letter_may_be_typed_by_its_name(search):
    for letter, *others in [
        ("good-λ", "good lambda", "Good-Lambda", r"good-$\lambda$"),
        ("η sparse", "eta sparse", r"\eta-sparse"),
        ("ε", "epsilon", r"\varepsilon", "ϵ"),
    ]:
        assert search(letter), letter
        assert {search(query) for query in others} == {search(letter)}, letter


def test_snippets_are_readable(search, desk):
    search("Lemma 1.1")
    assert "For every λ ≥ 0" in desk.locator("#search-results p").first.inner_text()
    assert desk.locator("#search-results p sup").first.inner_text() == "r"
    for query in ("sparse", "Theorem D", "weight", "bump"):
        search(query)
        snippets = desk.locator("#search-results li").all_inner_texts()
        assert len(snippets) > 3
        assert not re.search(r"\\[a-zA-Z(\[]|\$|\.md \.pdf|import ", " ".join(snippets)), query


def test_the_icon_stands_beside_the_query(desk, site):
    desk.goto((site / "search.html").as_uri())
    icon, field = (
        desk.locator(f".bd-search-container {x}").bounding_box() for x in ("svg", "input")
    )
    assert icon["x"] + icon["width"] <= field["x"]


def test_a_query_stays_text_and_may_find_nothing(desk, site):
    query = '<img src=x onerror="throw 1"> (('
    desk.goto(f"{(site / 'search.html').as_uri()}?q={quote(query)}")
    assert desk.locator(".bd-search-container input").input_value() == query
    assert desk.get_by_role("status").inner_text().startswith("Nothing was found.")


def test_the_search_field_of_a_page_leads_to_the_statement(desk, address):
    desk.goto(address("maximal/index"))
    desk.locator(".search-button__button:visible").first.click()
    desk.keyboard.type("Theorem D\n")
    desk.locator("#search-results a").first.click()
    desk.wait_for_url(address("singular-integrals/domination", "theorem-d"))
