"""Time a cold build and a rebuild in a copy of the project, and measure the book's length."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

from tools import ROOT, pdf
from tools.browser import chromium
from tools.build import build
from tools.readers.book import Book
from tools.words import words_in_view

EDITED = "chapters/maximal/domination.md"
#: The route to Theorem D, before the main line of Chapter 3.
APPROACH = (
    "index",
    "introduction/index",
    "introduction/classical",
    "maximal/percentiles",
    "maximal/sparse-families",
)


def build_seconds(folder: Path) -> float:
    start = time.perf_counter()
    done = build(folder, capture=True)
    if done.returncode:
        raise SystemExit(done.stdout)
    return time.perf_counter() - start


def print_length(project: Path) -> None:
    """Count the words in view with every fold closed, and the printed pages."""
    pages = {name.removeprefix("chapters/"): page for name, page in Book(project).pages.items()}
    site = project / "_build" / "html" / "chapters"
    with chromium() as browser:
        tab = browser.new_page()
        words = {name: words_in_view(tab, site / f"{name}.html") for name in pages}
    route = [name for name, page in pages.items() if (page.chapter, page.standing) == (3, "main")]
    parts = {
        "the front page": ["index"],
        "the route to Theorem D": [*APPROACH, *route],
        "all but the appendices": [name for name in pages if not name.startswith("appendices/")],
    }
    for part, names in parts.items():
        print(f"words in view, {part}: {sum(words[name] for name in names):,}")
    printed = project / "_build" / "latex" / "sparsedom.pdf"
    print(f"pages of the PDF: {len(PdfReader(printed).pages) if printed.exists() else 'not built'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--length", action="store_true", help="only measure what is built here")
    if parser.parse_args().length:
        if not (ROOT / "_build" / "html").is_dir():
            parser.error("nothing is built here; run make book, and make pdf, first")
        print_length(ROOT)
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "book"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "_build", "course"))
        cold = build_seconds(copy)
        if not pdf.missing_packages():
            subprocess.run(
                [sys.executable, "-m", "tools.pdf"], cwd=copy, check=True, capture_output=True
            )
        print_length(copy)
        # A new PDF gives every page a link to it, which is no part of the cost of an edit.
        shutil.rmtree(copy / "_build" / "latex", ignore_errors=True)
        with (copy / EDITED).open("a", encoding="utf-8") as page:
            page.write("\n```{code-cell}\n1 + 1\n```\n")
        again = build_seconds(copy)
        site = copy / "_build" / "html"
        size, largest = max((path.stat().st_size, path) for path in site.rglob("*.html"))
    print(f"cold build on {os.cpu_count()} cores: {cold:.0f} s")
    print(f"after an edit to the code of {EDITED}: {again:.0f} s, {again / cold:.2f} of that")
    print(f"largest page: {largest.relative_to(site)}, {size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
