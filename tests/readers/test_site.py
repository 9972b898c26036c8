"""The ways to run a page that the built site offers, and what its address adds to it."""

import json
import shutil
from itertools import product

import pytest
from lxml import etree, html

from classroom import sources
from tests.building import build_here
from tests.conftest import PATIENCE, ROOT
from tools.build import build as build_apart
from tools.hosting import hosted
from tools.install_cell import DOWNLOADS, WHEEL
from tools.readers.address import published_site

from .sample import EXAMPLE, append

pytestmark = pytest.mark.slow

NOTEBOOK_LINKS = [
    ("maximal/percentiles", ".btn-download-notebook-button"),
    ("appendices/assignments", "article a[href$='.ipynb']"),
]


def read(site, name):
    return html.fromstring((site / f"{name}.html").read_text(encoding="utf-8"))


def buttons(page, kind):
    return [link.get("href") for link in page.cssselect(f"a[class*='btn-{kind}']")]


@pytest.fixture(scope="module")
def pages(site, book):
    return {name: read(site, name) for name in book.pages}


def test_each_page_with_code_offers_its_notebook_and_no_other_does(site, book, pages):
    for name, page in book.pages.items():
        links = buttons(pages[name], "download-notebook")
        files = [((site / name).parent / link).resolve() for link in links]
        assert files == ([site / "notebooks" / page.notebook] if page.code else []), name
        assert all(file.is_file() for file in files), name


def test_the_handouts_of_the_site_are_those_that_another_process_makes_for_grading(site):
    address = published_site(ROOT)
    made = {name: sources.load(name, site=address).handout for name in sources.names()}
    offered = (site / "assignments").glob("*.ipynb")
    assert {path.stem: json.loads(path.read_bytes()) for path in offered} == made != {}


def test_each_page_with_code_says_how_to_run_it_and_so_does_each_keyboard_exercise(book, pages):
    exercises = 0
    for name, page in book.pages.items():
        keyboard = [
            e for e in pages[name].find_class("exercise") if "Keyboard" in e[0].text_content()
        ]
        assert all(len(exercise.find_class("how-to-run")) == 1 for exercise in keyboard), name
        assert len(pages[name].find_class("how-to-run")) == bool(page.code) + len(keyboard), name
        exercises += len(keyboard)
    assert exercises > 5


def test_notebooks_and_site_agree_on_every_anchor_and_number(book, pages):
    assert book.targets
    by_id = {name: {e.get("id"): e for e in page.xpath("//*[@id]")} for name, page in pages.items()}
    for label, target in book.targets.items():
        element = by_id[target.page.name][target.anchor]
        if numbers := element.xpath(
            "span[@class='eqno'] | (p | figcaption/p)/span[@class='caption-number']"
        ):
            assert numbers[0].text_content().strip().rstrip("#") == target.text, label
        else:
            assert not target.text.startswith(("(", "Exercise ", "Figure ")), label


def test_notebooks_and_site_agree_on_the_labels_of_citations(book, pages):
    labels = pages["chapters/appendices/bibliography"].cssselect(".citation > .label")
    assert book.works
    assert {f"[{work.label}]" for work in book.works.values()} <= {
        each.text_content() for each in labels
    }


def test_the_site_offers_the_library(site, pages):
    (link,) = buttons(pages["chapters/maximal/percentiles"], "library")
    assert link == f"../../{DOWNLOADS}/{WHEEL}"
    assert pages["chapters/appendices/library"].cssselect(f"article a[href='{link}']")
    assert (site / DOWNLOADS / WHEEL).is_file()


def test_a_click_saves_the_notebook_from_a_server_and_from_disk(site, browser):
    with hosted(site) as server, browser.new_page() as page:
        page.set_default_timeout(PATIENCE)
        for root, (name, link) in product([server, f"{site.as_uri()}/"], NOTEBOOK_LINKS):
            page.goto(f"{root}chapters/{name}.html")
            page.locator(".dropdown-download-buttons > button").hover()
            file = site / page.locator(link).first.get_attribute("href").removeprefix("../../")
            with page.expect_download() as saved:
                page.locator(link).first.click()
            assert saved.value.suggested_filename == file.name
            assert saved.value.path().read_bytes() == file.read_bytes()


def ways_to_run(page):
    return [
        (sentence.text_content(), sentence.xpath("a/@href"))
        for sentence in page.find_class("how-to-run")
    ]


def shared(page):
    """What a messenger or a search engine reads of a page."""
    tags = {tag.get("property") or tag.get("name"): tag.get("content") for tag in page.iter("meta")}
    return {**tags, "canonical": page.xpath("string(//link[@rel='canonical']/@href)")}


def sitemap(site):
    return [place.text for place in etree.parse(site / "sitemap.xml").iter("{*}loc")]


def test_the_front_door_has_the_title_the_description_and_the_icon(site, book, pages):
    door, front = read(site, "index"), pages["chapters/index"]
    assert door.findtext(".//title") == shared(door)["og:title"] == book.config["title"]
    assert shared(door)["og:description"] == shared(front)["description"]
    assert front.cssselect("h1 + p")[0].text.split()[:5] == shared(door)["description"].split()[:5]
    for folder, page in ((site, door), (site / "chapters", front)):
        assert (folder / page.cssselect("link[rel=icon]")[0].get("href")).is_file()


def test_without_an_address_a_page_is_downloaded_and_with_one_it_is_launched(
    sample, monkeypatch, new_tab
):
    site = sample / "_build/html"
    (sample / "_static").mkdir()
    shutil.copy(ROOT / "_static/downloads.js", sample / "_static")
    build = build_here(sample)
    assert build.returncode == 0, build.stdout
    page = read(site, "chapters/one/first")
    assert not page.cssselect(".dropdown-launch-buttons")
    download = "Run this page in Jupyter: download it.", ["../../notebooks/one/first.ipynb"]
    assert ways_to_run(page) == [download] * 2
    assert not shared(page)["canonical"]
    assert "og:url" not in shared(page)
    assert not (site / "sitemap.xml").exists()
    tab = new_tab()
    tab.goto((site / "chapters/one/first.html").as_uri())
    with tab.expect_download() as saved:
        tab.locator(".exercise .how-to-run a").click()
    assert saved.value.suggested_filename == "first.ipynb"

    monkeypatch.setenv("GITHUB_REPOSITORY", f"{EXAMPLE.owner}/{EXAMPLE.repository}")
    monkeypatch.setenv("GITHUB_REF_NAME", EXAMPLE.branch)
    build = build_here(sample)
    assert build.returncode == 0, build.stdout
    page = read(site, "chapters/one/first")
    assert buttons(page, "launch") == [
        "https://mybinder.org/v2/gh/example-owner/example-book/main"
        "?urlpath=lab/tree/notebooks/one/first.ipynb",
        "https://colab.research.google.com/github/example-owner/example-book"
        "/blob/colab-notebooks/one/first.ipynb",
    ]
    launch = "Run this page on Binder or Colab.", buttons(page, "launch")
    assert ways_to_run(page) == [launch] * 2
    own = f"{EXAMPLE.site}/chapters/one/first.html"
    assert shared(page)["canonical"] == shared(page)["og:url"] == own
    assert own in sitemap(site)
    assert read(site, "404").xpath("//a/@href") == [f"{EXAMPLE.site}/chapters/index.html"]
    logos = page.cssselect(".dropdown-launch-buttons img")
    assert [(site / "chapters/one" / logo.get("src")).is_file() for logo in logos] == [True, True]
    assert f"{EXAMPLE.site}/downloads/" in (site / "notebooks/one/first.ipynb").read_text(
        encoding="utf-8"
    )
    assert not buttons(read(site, "chapters/one/index"), "launch")


def test_a_second_build_keeps_what_the_unchanged_pages_need(sample):
    config = sample / "_config.yml"
    icon = shutil.copy(ROOT / "_static/icon.png", sample)
    append(config, f"html: {{baseurl: 'https://example.org/a&b', favicon: '{icon}'}}\n")
    site, versions = sample / "_build/html", []
    for addition in ("", '"Is" $a<\\Xi$ & <b?\n\n'):
        chapter = sample / "chapters/one/index.md"
        append(chapter, f"\n{addition}")
        # In a new process each time, or the second build could remember what the first did.
        build = build_apart(sample, capture=True)
        assert build.returncode == 0, build.stdout
        versions += read(site, "chapters/one/second").xpath("//@href[contains(., 'formulas.css')]")
    assert len(set(versions)) == 2
    sheet = (site / "_static/formulas.css").read_text("utf-8")
    assert [f"mjx-c{ord(letter):X}" in sheet for letter in "Ξ𝑑Ψ"] == [True, True, False]
    names = ["index", "one/index", "one/first", "one/second"]
    assert sitemap(site) == [f"https://example.org/a&b/chapters/{name}.html" for name in names]
    tags = shared(read(site, "chapters/one/index"))
    assert tags["og:description"] == "“Is” a < Ξ & <b?"
    assert tags["og:image"] == "https://example.org/a&b/_static/icon.png"


def test_the_setting_gives_one_launch_menu_and_one_download(sample):
    """The theme reads the same setting, and could add buttons of its own."""
    config = sample / "_config.yml"
    config.write_text(config.read_text().replace("url: ''", f"url: {EXAMPLE.url}"))
    build = build_here(sample)
    assert build.returncode == 0, build.stdout
    page = read(sample / "_build/html", "chapters/one/first")
    assert len(page.cssselect(".dropdown-launch-buttons")) == 1
    assert ["/example-owner/example-book/" in url for url in buttons(page, "launch")] == [True] * 2
    assert buttons(page, "download-notebook") == ["../../notebooks/one/first.ipynb"]


def test_a_directive_that_only_the_site_knows_stops_the_build(sample):
    append(sample / "chapters/one/second.md", "\n```{tip}\nA tip.\n```\n")
    build = build_apart(sample, capture=True)
    assert build.returncode != 0
    assert "chapters/one/second.md:" in build.stdout
    assert "the directive {tip}" in build.stdout
