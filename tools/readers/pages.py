"""Split a MyST page into prose and directives."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath

import yaml
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin

from .errors import BookError

#: The folder of the notebooks: in a checkout, on Binder and in the site.
NOTEBOOK_FOLDER = "notebooks"
#: The arguments of the directive ``standing``, and how each reads.
STANDINGS = {"main": "Main line", "optional": "Optional", "background": "Background"}

_PARSER = (
    MarkdownIt("commonmark")
    .enable("table")
    .use(front_matter_plugin)
    .use(myst_block_plugin)
    .use(footnote_plugin)
    .use(dollarmath_plugin)
    .use(colon_fence_plugin)
    .use(deflist_plugin)
    .disable(["inline", "footnote_inline", "footnote_tail"])
)
_OPENING = re.compile(r"\s*\{([^{}\s]+)\}\s*(.*)")
_OPTION = re.compile(r":([\w-]+):(?:\s+(.*))?")
_FOREIGN = {
    "footnote_reference_open": "a footnote",
    "myst_line_comment": "a % comment",
    "myst_block_break": "a +++ break",
    "colon_fence": "a ::: block with no {name}",
}


def split_role(content: str) -> tuple[str, str]:
    """Return the text and the target of a role, from ``text <target>`` or a bare target."""
    titled = re.fullmatch(r"(.+?)\s*<([^<>]+)>", content, re.DOTALL)
    text, target = titled.groups() if titled else ("", content)
    return text, " ".join(target.split())


def term_anchor(entry: str) -> str:
    """Return the id of the place where a term is defined."""
    plain = unicodedata.normalize("NFKD", entry.replace("∞", "infinity")).lower()
    letters = "".join(c for c in plain if not unicodedata.combining(c))
    return "-".join(["term", *re.findall(r"[a-z0-9]+", letters)])


@dataclass(frozen=True)
class Prose:
    """One paragraph, heading, list, table or displayed formula."""

    line: int
    text: str
    heading: str | None = None
    #: The label of a ``(label)=`` line just above.
    target: str | None = None
    equations: tuple[str, ...] = ()
    #: A description of any markup in it that a notebook cannot show.
    foreign: str | None = None


@dataclass(frozen=True)
class Directive:
    line: int
    name: str
    argument: str
    options: dict[str, str]
    body: str
    body_line: int
    target: str | None = None

    @property
    def label(self) -> str | None:
        if self.name == "caption":
            return self.argument
        return self.options.get("label") or self.options.get("name") or self.target

    @property
    def classes(self) -> list[str]:
        return self.options.get("class", "").split()

    @property
    def children(self) -> list["Block"]:
        return list(self._children)

    @cached_property
    def _children(self) -> list["Block"]:
        return [] if self.name in ("code-cell", "argument") else parse(self.body, self.body_line)


Block = Prose | Directive


def _opening(token: Token) -> re.Match[str] | None:
    return _OPENING.match(token.info) if token.type in ("fence", "colon_fence") else None


def _directive(token: Token, opening: re.Match[str], line: int, target: str | None) -> Directive:
    lines = token.content.split("\n")
    options, used = {}, 0
    if lines[0] == "---" and "---" in lines[1:]:
        used = lines.index("---", 1) + 1
        settings = yaml.safe_load("\n".join(lines[1 : used - 1])) or {}
        options = {key: str(value) for key, value in settings.items()}
    while used < len(lines) and (option := _OPTION.fullmatch(lines[used].rstrip())):
        options[option[1]] = option[2] or ""
        used += 1
    body = "\n".join(lines[used:])
    return Directive(line, opening[1], opening[2].strip(), options, body, line + 1 + used, target)


def _foreign(tokens: list[Token]) -> str | None:
    for token in tokens:
        if opening := _opening(token):
            return f"the directive {{{opening[1]}}} inside a list or a quotation"
        if token.type in _FOREIGN:
            return _FOREIGN[token.type]
    return None


def _bullet_definitions(tokens: list[Token], lines: list[str]) -> None:
    """Plain Markdown has no definition lists, so make each term the bold start of an item."""
    for token in tokens:
        if token.type == "dt_open" and token.map:
            term = token.map[0]
            lines[term] = re.sub(r"(\S.*\S|\S)", r"- **\1**", lines[term])
        elif token.type == "dd_open" and token.map:
            marked = next(i for i in range(*token.map) if re.match(r"\s*[:~]\s", lines[i]))
            lines[marked] = re.sub(r"[:~]", " ", lines[marked], count=1)


def _top_level(tokens: list[Token]) -> Iterator[list[Token]]:
    group, depth = [], 0
    for token in tokens:
        group.append(token)
        depth += token.nesting
        if depth == 0:
            yield group
            group = []


def parse(text: str, first_line: int = 1) -> list[Block]:
    """Return the top-level blocks of some MyST text, without its front matter."""
    lines = text.split("\n")
    blocks: list[Block] = []
    target = None
    tokens = _PARSER.parse(text)
    _bullet_definitions(tokens, lines)
    for group in _top_level(tokens):
        first = group[0]
        start, end = first.map or (0, 0)
        if opening := _opening(first):
            blocks.append(_directive(first, opening, first_line + start, target))
        elif first.type not in ("front_matter", "myst_target"):
            prose = Prose(
                line=first_line + start,
                text="\n".join(lines[start:end]).rstrip(),
                heading=group[1].content if first.type == "heading_open" else None,
                target=target,
                equations=tuple(t.info for t in group if t.type == "math_block_label"),
                foreign=_foreign(group),
            )
            blocks.append(prose)
        target = first.content if first.type == "myst_target" else None
    return blocks


def walk(blocks: list[Block]) -> Iterator[Block]:
    """Yield the blocks, and those inside them, in the order of the page."""
    for block in blocks:
        yield block
        if isinstance(block, Directive):
            yield from walk(block.children)


@dataclass(frozen=True)
class Page:
    #: The name in the table of contents, such as ``chapters/maximal/percentiles``.
    name: str
    title: str
    #: The number of its chapter, if that has one.
    chapter: int | None
    #: 0 for the front page, a chapter or an appendix, and 1 for a page inside a chapter.
    depth: int
    blocks: list[Block] = field(repr=False)

    @property
    def code(self) -> list[str]:
        """The source of each code cell."""
        directives = (block for block in self.blocks if isinstance(block, Directive))
        return [cell.body.strip("\n") for cell in directives if cell.name == "code-cell"]

    @property
    def standing(self) -> str | None:
        """One of ``STANDINGS``. The front page and the appendices have none."""
        directives = (block for block in self.blocks if isinstance(block, Directive))
        return next((block.argument for block in directives if block.name == "standing"), None)

    @property
    def notebook(self) -> PurePosixPath:
        """The path that its notebook takes inside the notebook folder."""
        return PurePosixPath(f"{self.name.removeprefix('chapters/')}.ipynb")


def read_page(root: Path, name: str, chapter: int | None, depth: int) -> Page:
    path = root / f"{name}.md"
    if not path.is_file():
        raise BookError(f"the table of contents lists {name}, but there is no file {path}")
    blocks = parse(path.read_text(encoding="utf-8-sig"))
    headings = (block.heading for block in blocks if isinstance(block, Prose))
    return Page(name, next(filter(None, headings), name), chapter, depth, blocks)
