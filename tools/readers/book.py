"""The pages in reading order, and what their labels and citations stand for."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

import yaml
from pybtex.backends.plaintext import Backend  # type: ignore[import-untyped]
from pybtex.database import BibliographyData, parse_file  # type: ignore[import-untyped]
from pybtex.style.formatting.alpha import Style  # type: ignore[import-untyped]

from .errors import BookError
from .pages import Page, Prose, read_page, split_role, term_anchor, walk


@dataclass(frozen=True)
class Target:
    """What a label stands for, and how a reference to it reads."""

    page: Page
    text: str
    #: Its id in the site's page.
    anchor: str


@dataclass(frozen=True)
class Work:
    """An entry of the bibliography, under a label such as ``Tom75``."""

    label: str
    text: str


def _listed(entry: dict[str, Any], depth: int = 0) -> Iterator[tuple[str, int]]:
    if "file" in entry:
        yield entry["file"].removesuffix(".md"), depth
    for section in entry.get("sections", []):
        yield from _listed(section, depth + 1)


def _read_pages(root: Path, toc: dict[str, Any]) -> Iterator[Page]:
    yield read_page(root, toc["root"].removesuffix(".md"), None, 0)
    numbers = count(1)
    for part in toc.get("parts") or [{**toc.get("options", {}), **toc}]:
        numbered = part.get("numbered", toc.get("defaults", {}).get("numbered"))
        for chapter in part.get("chapters", []):
            number = next(numbers) if numbered else None
            for name, depth in _listed(chapter):
                yield read_page(root, name, number, depth)


class Book:
    """The book in a folder, as its ``_config.yml`` and table of contents describe it."""

    def __init__(self, root: Path, toc: Path | None = None) -> None:
        self.root = root
        if not (root / "_config.yml").is_file():
            raise BookError(f"{root} has no _config.yml; run this in the book's folder")
        self.config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
        self._toc = toc or root / "_toc.yml"

    @cached_property
    def pages(self) -> dict[str, Page]:
        contents = yaml.safe_load(self._toc.read_text(encoding="utf-8"))
        return {page.name: page for page in _read_pages(self.root, contents)}

    @cached_property
    def executable(self) -> list[Page]:
        return [page for page in self.pages.values() if page.code]

    @cached_property
    def targets(self) -> dict[str, Target]:
        """Every label. As in Sphinx, equations, figures and exercises are counted by chapter."""
        found = {}
        counts: Counter[tuple[str, int | None]] = Counter()

        def next_number(kind: str, chapter: int | None) -> str:
            counts[kind, chapter] += 1
            return f"{f'{chapter}.' if chapter else ''}{counts[kind, chapter]}"

        for page in self.pages.values():
            for block in walk(page.blocks):
                if isinstance(block, Prose):
                    for name in block.equations:
                        number = next_number("equation", page.chapter)
                        found[name] = Target(page, f"({number})", f"equation-{name}")
                    for content in re.findall(r"\{define\}`([^`]+)`", block.text):
                        entry = split_role(content)[1]
                        found[term_anchor(entry)] = Target(page, entry, term_anchor(entry))
                    label, text = block.target, block.heading or page.title
                elif block.name.startswith("prf:"):
                    kind = block.name.removeprefix("prf:").title()
                    label, text = block.label, f"{kind} {block.options.get('enumerator', '')}"
                elif block.name == "exercise":
                    label, text = block.label, f"Exercise {next_number('exercise', page.chapter)}"
                elif block.name == "caption":
                    label, text = block.label, f"Figure {next_number('figure', page.chapter)}"
                else:
                    label, text = block.label, block.argument
                if label:
                    found[label] = Target(page, text.strip(), label)
        return found

    @cached_property
    def works(self) -> dict[str, Work]:
        """The cited works by key. They are labelled together, which decides Ler13a and Ler13b."""
        cited = {
            key.strip()
            for page in self.pages.values()
            for block in walk(page.blocks)
            for keys in re.findall(
                r"\{cite\}`([^`]+)`", block.text if isinstance(block, Prose) else block.argument
            )
            for key in keys.split(",")
        }
        entries = {
            key: entry
            for name in self.config.get("bibtex_bibfiles", [])
            for key, entry in parse_file(self.root / name, encoding="utf-8").entries.items()
            if key in cited
        }
        return {
            entry.key: Work(entry.label, entry.text.render(Backend()))
            for entry in Style().format_bibliography(BibliographyData(entries))
        }
