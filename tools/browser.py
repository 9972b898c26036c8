"""Find Chromium and start it with its own background traffic off."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Page, sync_playwright

MISSING = "Chromium was not found: install it, or set CHROMIUM to the path of its executable"


def find_chromium(*, light: bool = False) -> str | None:
    """Return the executable that ``CHROMIUM`` names, or the first one on the path.

    ``light`` prefers the headless shell, which is the same engine with no window to draw.
    """
    usual = ["chromium-headless-shell"] * light + ["chromium", "chromium-browser", "google-chrome"]
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else usual
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*, light: bool = False) -> Iterator[Browser]:
    """Start a headless Chromium."""
    executable = find_chromium(light=light)
    if executable is None:
        raise SystemExit(MISSING)
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=executable, args=[*quiet, "--disable-gpu"]
        )
        try:
            yield browser
        finally:
            browser.close()


def open_unfolded(page: Page, address: str) -> None:
    page.goto(address, timeout=120_000)
    unfold(page)


def unfold(page: Page) -> None:
    """Open the proofs, hints, solutions and code of a page of the site."""
    page.evaluate("document.querySelectorAll('article details').forEach(e => e.open = true)")
    page.evaluate("async () => { await document.fonts.ready }")
