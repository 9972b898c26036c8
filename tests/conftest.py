import os
import re
from pathlib import Path

import pytest
from filelock import FileLock

from tools import ROOT
from tools.build import build

#: In milliseconds. It only ends a test that hangs, so no machine is too slow for it.
PATIENCE = 300_000
LONG_READERS = {"test_site", "test_engines", "test_in_the_book", "test_appearance"}
ALL_SLOW = re.compile(r"^pytestmark = \[?pytest\.mark\.slow\b", re.MULTILINE)


def skip_unless_ci(reason):
    """Skip a test whose tool is missing. In CI a missing tool is a failure."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def pytest_ignore_collect(collection_path, config):
    """A run of the quick tests does not even import a file that is slow as a whole."""
    if config.option.markexpr == "not slow" and collection_path.match("test_*.py"):
        return bool(ALL_SLOW.search(collection_path.read_text("utf-8"))) or None
    return None


@pytest.hookimpl(wrapper=True)
def pytest_collect_file():
    """The tests hold no doctests, and looking for some would import every helper."""
    return [each for each in (yield) if type(each) is pytest.Module]


def pytest_collection_modifyitems(items):
    """Keep every core busy: the site and the PDF start first, and the site's readers last.

    Among the readers the long files lead, so that the run ends with short ones.
    """
    readers = {item.path for item in items if "site" in getattr(item, "fixturenames", ())}
    long = {path for path in readers if path.stem in LONG_READERS}
    items.sort(key=lambda i: (i.path.stem != "test_pdf", i.path in readers, i.path not in long))


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The folder of the site, built once from this checkout unless SPARSEDOM_SITE names another."""
    if os.environ.get("SPARSEDOM_SITE"):
        return Path(os.environ["SPARSEDOM_SITE"]).resolve()
    own = tmp_path_factory.getbasetemp()
    faults = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "faults-of-the-build"
    with FileLock(faults.with_suffix(".lock")):
        if not faults.exists():
            done = build(ROOT, capture=True)
            faults.write_text(f"failed:\n{done.stdout[-8000:]}" * bool(done.returncode), "utf-8")
    if text := faults.read_text("utf-8"):
        pytest.fail(text, pytrace=False)
    return ROOT / "_build" / "html"


@pytest.fixture(scope="module")
def browser():
    # Imported here, since the library's tests run without Playwright.
    from playwright.sync_api import expect

    from tools.browser import MISSING, chromium, find_chromium

    if find_chromium(light=True) is None:
        skip_unless_ci(MISSING)
    expect.set_options(timeout=PATIENCE)
    with chromium(light=True) as running:
        yield running


def open_tab(browser, width=1280, height=844, **options):
    """Return a tab that records, and blocks, whatever does not come from disk."""
    viewport = {"width": width, "height": height}
    context = browser.new_context(
        viewport=viewport, reduced_motion="reduce", offline=True, **options
    )
    context.set_default_timeout(PATIENCE)
    tab = context.new_page()
    tab.faults = []

    def note_failure(request):
        if not request.url.startswith(("file:", "data:")):
            tab.faults.append(f"outside request: {request.url}")
        elif request.failure != "net::ERR_ABORTED":
            tab.faults.append(f"not found: {request.url}")

    tab.on("pageerror", lambda error: tab.faults.append(f"script error: {error}"))
    context.on("requestfailed", note_failure)
    return tab


@pytest.fixture
def new_tab(browser):
    """Opens tabs of the test's own, for other options, a listener or an initial script."""
    tabs = []

    def opened(*size, **options):
        tabs.append(open_tab(browser, *size, **options))
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.context.close()


@pytest.fixture(scope="module")
def shared_tab(browser):
    """A page loads more than twice as fast in a tab that has been used."""
    return open_tab(browser)


def borrowed(tab, width):
    tab.set_viewport_size({"width": width, "height": 844})
    tab.emulate_media(media="null", color_scheme="light")
    tab.faults.clear()
    yield tab
    tab.mouse.up()
    tab.mouse.move(0, 0)
    if tab.url.startswith("file:"):
        tab.evaluate("localStorage.clear(); sessionStorage.clear()")
    tab.goto("about:blank")


@pytest.fixture
def page(shared_tab):
    """A tab as wide as a phone."""
    yield from borrowed(shared_tab, 390)


@pytest.fixture
def desk(shared_tab):
    """A tab as wide as a laptop, in which no script may fail."""
    yield from borrowed(shared_tab, 1280)
    assert shared_tab.faults == []
