"""The printed book."""

import ast
import builtins
import re
import subprocess
import sys
from collections import Counter

import lxml.html
import pytest
import yaml
from pypdf import PdfReader

from tests.building import build_here
from tests.conftest import ROOT, skip_unless_ci
from tools.pdf import PACKAGES, missing_packages
from tools.readers.address import published_site

COMMAND = [sys.executable, "-m", "tools.pdf"]
LATEX = ROOT / "_build" / "latex"


def test_without_tex_the_packages_are_named():
    done = subprocess.run(COMMAND, cwd=ROOT, env={"PATH": ""}, capture_output=True, text=True)
    assert done.returncode == 1
    assert " ".join(PACKAGES) in done.stderr


@pytest.fixture(scope="module")
def pdf(site):
    """After the site, whose executed pages it shares."""
    if missing := missing_packages():
        skip_unless_ci(f"the PDF needs the packages {', '.join(missing)}")
    done = subprocess.run(COMMAND, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
    return PdfReader(LATEX / "sparsedom.pdf")


def words_and_heights(page):
    heights = []

    def note(words, page_matrix, text_matrix, *_):
        if words.strip():
            heights.append(page_matrix[5] + page_matrix[3] * text_matrix[5])

    return page.extract_text(visitor_text=note), heights


@pytest.fixture(scope="module")
def extracted(pdf):
    """The text of each page and the heights at which it stands, in one slow pass."""
    return [words_and_heights(page) for page in pdf.pages]


@pytest.fixture(scope="module")
def pages(pdf, extracted):
    """The text under each page number, with no white space, which the extraction only guesses."""
    texts = ("".join(words.split()) for words, _ in extracted)
    return dict(zip(["title", *pdf.page_labels[1:]], texts, strict=True))


@pytest.fixture(scope="module")
def text(pages):
    return "".join(page for number, page in pages.items() if number.isdigit())


@pytest.fixture(scope="module")
def labels(pdf):
    """The number and the page of each label, as LaTeX recorded them."""
    aux = (LATEX / "sparsedom.aux").read_text("utf-8")
    found = re.findall(r"^\\newlabel\{(.*?)\}\{\{\{?(.*?)\}?\}\{(\w+)\}", aux, re.M)
    return {name: (number, page) for name, number, page in found}


SOURCE = "\n".join(path.read_text("utf-8") for path in (ROOT / "chapters").rglob("*.md"))


@pytest.mark.slow
def test_it_has_every_proof_and_every_figure_with_its_caption(pdf, text):
    assert text.count("∎") == SOURCE.count("∎") > 30
    placed = (
        each for page in pdf.pages for each in page["/Resources"].get("/XObject", {}).values()
    )
    assert sum(each["/Subtype"] == "/Image" for each in placed) >= SOURCE.count("{caption}")
    assert "Figure1.1.Thefirstsevensteps" in text
    assert "Chapter1Maximalfunctions" in text


@pytest.mark.slow
def test_it_marks_optional_matter_and_prints_only_the_line_of_the_evidence(text):
    assert text.count("Endoftheoptionalsection") == SOURCE.count("{optional-end}") > 0
    assert text.count("Optional.") >= SOURCE.count("{standing} optional") > 0
    assert len(re.findall(r"[Cc]heckedon[\d,]+input", text)) >= SOURCE.count("{evidence-start}")
    assert "Controlfails" not in text


@pytest.mark.slow
def test_it_prints_the_code_that_teaches_and_no_folded_code(text):
    assert "defpercentile(values,r):" in text
    assert "deflevel_sets(" not in text
    assert "defdraw_spike" not in text


@pytest.mark.slow
def test_hints_and_solutions_stand_at_the_back(text):
    last_pointer = text.rindex("Solutiononpage")
    assert text.count("Solutiononpage") == SOURCE.count("{exercise}")
    for kind, count in (
        ("Hint", SOURCE.count("dropdown hint")),
        ("Solution", SOURCE.count("{exercise}")),
    ):
        places = [match.start() for match in re.finditer(rf"{kind}toExercise\d", text)]
        assert len(places) == count
        assert min(places) > last_pointer


@pytest.mark.slow
def test_every_number_is_that_of_the_site(site, labels, text):
    compared = Counter()
    for path in (ROOT / "chapters").rglob("*.md"):
        name = path.relative_to(ROOT).with_suffix("").as_posix()
        page = lxml.html.parse(site / f"{name}.html").getroot()
        for mark in page.find_class("eqno"):
            label = mark.getparent().get("id").removeprefix("equation-")
            assert f"({labels[f'equation:{name}:{label}'][0]})" == mark.text_content(), label
            compared["equation"] += 1
        for mark in page.find_class("caption-number"):
            kind, number = mark.text_content().split()
            if kind in ("Figure", "Exercise"):
                label = next(box.get("id") for box in mark.iterancestors() if box.get("id"))
                assert labels[f"{name}:{label}"][0] == number, label
                assert f"{kind}{number}" in text
                compared[kind] += 1
    assert compared == {
        "equation": len(re.findall(r"^ *\$\$ \(", SOURCE, re.M)),
        "Figure": SOURCE.count("{caption}"),
        "Exercise": SOURCE.count("{exercise}"),
    }


@pytest.mark.slow
def test_an_answer_follows_the_figure_of_its_question_on_the_same_page(pages):
    units = [
        unit
        for page in pages.values()
        for unit in re.findall(r"Question\.(.*?)Answer\.", page, re.S)
    ]
    assert len(units) == SOURCE.count("dropdown question")
    assert all(re.search(r"Figure[\d.]+\.", unit) for unit in units)


@pytest.mark.slow
def test_the_contents_mark_optional_pages_and_sections(pages):
    front = [page for number, page in pages.items() if not number.isdigit()]
    assert "".join(front).count("(optional)") == SOURCE.count("{standing} optional")
    assert "".join(front).count("Optional:") == SOURCE.count("{optional-start}")


@pytest.mark.slow
def test_a_reference_gives_the_page_on_which_its_target_stands(pages, labels, text):
    boxes = {name: page for name, (_, page) in labels.items() if name.startswith("page-of:")}
    for name, page in boxes.items():
        if statement := re.search(r":(lemma|theorem|proposition|corollary)-(\d)-(\w+)$", name):
            assert f"{statement[1].title()}{statement[2]}.{statement[3]}" in pages[page], name
    assert f"Lemma1.1[p.{boxes['page-of:chapters/maximal/percentiles:lemma-1-1']}]" in text
    assert f"sparsefamilies[p.{labels['chapters/maximal/sparse-families::doc'][1]}]" in text


@pytest.mark.slow
def test_the_heads_name_the_chapter_and_the_page(pages, labels):
    second = str(int(labels["chapters/maximal/percentiles::doc"][1]) + 1)
    assert pages[second].startswith("Chapter1.MaximalfunctionsPercentiles")


@pytest.mark.slow
def test_the_index_has_no_raw_subscripts(pages):
    index = next(page for page in pages.values() if "Eachentryleadstotheplace" in page)
    assert "Apclass" in index
    assert "_" not in index


@pytest.mark.slow
def test_no_line_runs_into_the_margin(pdf):
    log = (LATEX / "sparsedom.log").read_text("utf-8", "replace")
    overhangs = re.findall(r"^Overfull \\[hv]box \(([\d.]+)pt.*", log, re.M)
    assert [points for points in overhangs if float(points) > 10] == []
    assert "Float too large" not in log


@pytest.mark.slow
def test_only_the_last_page_of_a_chapter_is_much_blank(pdf, extracted):
    openings = [entry for entry in pdf.outline if not isinstance(entry, list)]
    starts = [*map(pdf.get_destination_page_number, openings), len(extracted)]
    for at in set(range(starts[0], len(extracted))) - {start - 1 for start in starts}:
        _, heights = extracted[at]
        # In points, the text stands between the heights 74 and 768, and the page number below.
        assert min(y for y in heights if y > 60) < 74 + 0.4 * (768 - 74), pdf.page_labels[at]


@pytest.mark.slow
def test_the_title_page_says_where_the_site_is(pages):
    assert (published_site(ROOT) or "makebookbuildsit") in pages["title"]


def names_in(code):
    """Return the names that code reads, and those that it binds."""
    read, bound = set(), set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Name):
            (read if isinstance(node.ctx, ast.Load) else bound).add(node.id)
        elif isinstance(node, ast.FunctionDef | ast.alias):
            bound.add(node.name)
        elif isinstance(node, ast.arg):
            bound.add(node.arg)
    return read, bound


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((ROOT / "chapters").rglob("*.md")), ids=lambda p: p.stem)
def test_printed_code_and_exercises_use_no_name_that_only_folded_code_explains(path):
    page = re.sub(r"(?s)\{evidence-start\}.*?\{evidence-end\}", "", path.read_text("utf-8"))
    cell = re.compile(r"(?s)```\{code-cell\}\n(:tags:[^\n]*)?(.*?)```")
    read, known, folded = set(), {*dir(builtins), "np", "sd", "plots", "gallery"}, set()
    for match in cell.finditer(page):
        tags, before = match[1] or "", page[: match.start()]
        solves = before.count("{solution-start}") > before.count("{solution-end}")
        used, bound = names_in(match[2])
        if "show-input" in tags or (solves and "hide-input" not in tags):
            read |= used
            known |= bound
        else:
            folded |= set(re.findall(r"^def (\w+)", match[2], re.M))
    name = re.compile(r"(?<![}\w])`(\w+)[^`\n]*`")
    assert read - known <= set(name.findall(cell.sub("", page)))
    for exercise in re.findall(r"(?s)\{exercise\}.*?\n::::\n", page):
        assert not set(name.findall(exercise)) & folded - known


def test_the_workflow_makes_the_pdf_before_the_site():
    workflow = yaml.safe_load((ROOT / ".github/workflows/publish.yml").read_text())
    commands = [step.get("run") for step in workflow["jobs"]["build"]["steps"]]
    assert commands.index("make pdf") < commands.index("make book")


@pytest.mark.slow
def test_the_site_offers_the_pdf_only_while_there_is_one(tmp_path):
    (tmp_path / "index.md").write_text("# Front\n")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: index\n")
    extension = {"tools.monograph.printing.offer": str(ROOT)}
    (tmp_path / "_config.yml").write_text(
        yaml.safe_dump({"sphinx": {"local_extensions": extension}})
    )
    made, site = tmp_path / "_build/latex/sparsedom.pdf", tmp_path / "_build/html"

    def links():
        done = build_here(tmp_path)
        assert done.returncode == 0, done.stdout
        return (site / "index.html").read_text("utf-8").count('href="sparsedom.pdf"')

    made.parent.mkdir(parents=True)
    made.write_bytes(b"%PDF")
    assert links() == 2
    assert (site / made.name).read_bytes() == b"%PDF"
    made.unlink()
    assert links() == 0
    assert not (site / made.name).exists()
