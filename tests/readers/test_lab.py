"""The notebooks in JupyterLab, started as `make lab` starts it."""

import re
import shutil
import sys
from pathlib import PurePosixPath

import nbformat
import pytest
from playwright.sync_api import expect

from tests.conftest import PATIENCE, ROOT
from tools.readers.folder import update_folder

from .lab import (
    DRAWN,
    IN_FRONT,
    NOTEBOOK,
    STILL,
    choose,
    expect_still_pictures,
    run_all,
    running_lab,
    save,
    wait_for_cells,
)
from .sample import HEADER, SECOND

pytestmark = pytest.mark.slow

FORMULA = re.compile(r"\$\$[^$]+\$\$|\$[^$]+\$")
FOLDS = "\nSee {eq}`eq-aside`.\n" + "\nA line.\n" * 60
FOLDS += """
::::{optional-start} An aside
:name: an-aside
::::

Hidden at first.

$$
a=b
$$ (eq-aside)

::::{optional-end}
::::
"""
PAD = """```{code-cell}
import ipywidgets
from sparsedom import plots

pad = plots.sketchpad("percentiles", lambda figure: None, start={"f": [0] * 32}, alt="Zero.")
report, log = ipywidgets.Label(), ipywidgets.Label()
pad.widget.observe(lambda _: setattr(log, "value", log.value + f" {pad.drawing[0]}"), "state")
pad.widget.observe(lambda _: setattr(report, "value", repr(pad.drawing[:3])), "state")
tall, flat = ipywidgets.Button(description="Too tall"), ipywidgets.Button(description="Flat")
tall.on_click(lambda _: setattr(pad, "drawing", [99] * 32))
flat.on_click(lambda _: setattr(pad, "drawing", [7] * 32))
display(ipywidgets.HBox([report, log, tall, flat]), pad)
```
"""
# In the page, since a locator would search all the formulas so far at each look.
IS_TYPESET = r"""([notebook, i]) => {
    const cell = document.querySelector(`${notebook} .jp-Cell[data-windowed-list-index='${i}']`);
    cell?.scrollIntoView();
    const prose = cell?.querySelector(".jp-RenderedMarkdown");
    return prose?.querySelectorAll("h1").length === 1 && !/[$\\]|\*\*/.test(prose.textContent);
}"""


def write_all_prose(root):
    """Gather the Markdown of the whole book in one notebook, and return the page of each cell."""
    cells, seen, paths = [], set(), sorted((root / "notebooks").rglob("*.ipynb"))

    def only_once(formula):
        # Typesetting takes most of the time, and most formulas come many times.
        known = formula[0] in seen
        seen.add(formula[0])
        return "x" if known else formula[0]

    for path in paths:
        prose = [c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown"]
        text = re.sub(r"(?s)```python.*?```", "", "\n\n".join(prose))
        cells.append(nbformat.v4.new_markdown_cell(FORMULA.sub(only_once, text)))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), root / "prose.ipynb")
    return paths


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    root = folder / "book"
    shutil.copytree(ROOT / "chapters", root / "chapters")
    shutil.copy(ROOT / "_config.yml", root)
    toc = (ROOT / "_toc.yml").read_text(encoding="utf-8")
    (root / "_toc.yml").write_text(
        toc + "  - caption: A faulty explorer\n    chapters:\n      - file: chapters/faulty\n"
        "      - file: chapters/pad\n      - file: chapters/folds\n"
    )
    code = SECOND[SECOND.index("```{code-cell}") :]
    (root / "chapters/pad.md").write_text(f"{HEADER}\n# A sketchpad\n\n{PAD}\n{{eq}}`eq-aside`")
    (root / "chapters/folds.md").write_text(f"# Folds\n{FOLDS}")
    (root / "chapters/faulty.md").write_text(f"{HEADER}\n# A faulty explorer\n\n{code}")
    command = [sys.executable, "-m", "tools.readers", "--book", root, "lab"]
    with running_lab(command, ROOT, folder) as server:
        yield {**server, "root": root}


@pytest.fixture(scope="module")
def window(browser):
    """One window for all the tests, whose tabs share a cache."""
    with browser.new_context(viewport={"width": 1300, "height": 900}) as context:
        context.set_default_timeout(PATIENCE)
        yield context


@pytest.fixture
def open_lab(window, lab, request):
    """Opens a new workspace of Lab at one notebook."""

    def opened(notebook):
        name, page = re.sub(r"\W", "_", request.node.name), window.new_page()
        workspace = f"lab/workspaces/{name}/tree/notebooks/{notebook}"
        page.goto(f"{lab['url']}{workspace}?token={lab['token']}")
        page.locator(f"{NOTEBOOK} h1").wait_for()
        page.evaluate("jupyterapp.restored.then(() => null)")
        wait_for_cells(page, DRAWN)
        return page

    yield opened
    for page in window.pages:
        page.close()


def test_lab_opens_at_the_table_of_contents(window, lab, book):
    with window.new_page() as page:
        page.goto(f"{lab['url']}?token={lab['token']}")
        heading = page.locator(f"{NOTEBOOK} h1")
        expect(heading).to_contain_text(book.config["title"])


def follow(page, text):
    page.locator(NOTEBOOK).get_by_role("link", name=text, exact=True).first.click()


def test_run_all_opens_no_fold_and_a_reopened_chapter_keeps_its_pictures(open_lab, book):
    source, page = book.pages["chapters/maximal/percentiles"], open_lab("contents.ipynb")
    follow(page, source.title)
    page.locator(f"{NOTEBOOK} h1", has_text=source.title).wait_for()
    run_all(page)
    notebook = page.locator(NOTEBOOK)
    assert notebook.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    notebook.locator("blockquote", has_text="Lemma 1.1").locator("mjx-container").first.wait_for()
    notebook.locator("summary mjx-container").first.wait_for(state="attached")
    assert notebook.locator("mjx-merror").count() == 0
    expect(page.locator(f"{STILL}:visible")).to_have_count(0)
    expect(notebook.get_by_role("button", name="cells hidden")).to_be_visible()
    report = notebook.get_by_text("Check of Lemma 1.1").first
    expect(report).to_be_attached()
    expect(report).to_be_hidden()
    assert notebook.locator("details[open]").count() == 0

    save(page)
    choose(page, "Kernel", "kernelmenu:shutdown")
    page.locator(f"{NOTEBOOK} .jp-Toolbar-kernelName", has_text="No Kernel").wait_for()
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    page.get_by_text("model not found").first.wait_for(state="attached")
    wait_for_cells(page, DRAWN)
    expect_still_pictures(page, len(re.findall(r"explore\(|sketchpad\(", "".join(source.code))))


def test_a_lab_that_has_not_loaded_anywidget_shows_the_still_picture(open_lab, window, request):
    window.route(re.compile("/extensions/anywidget/"), lambda route: route.abort())
    request.addfinalizer(window.unroute_all)
    page = open_lab("pad.ipynb")
    run_all(page, shown=".jupyter-widgets-error-widget")
    expect(page.locator(f"{STILL} img")).to_be_visible()
    expect(page.locator(".jupyter-widgets-error-widget")).to_be_hidden()


@pytest.mark.parametrize("start", ["folds", "pad"])
def test_a_link_into_a_collapsed_section_leads_to_its_heading(open_lab, start):
    page = open_lab(f"{start}.ipynb")
    notebook = page.locator(NOTEBOOK)
    heading = notebook.locator("h3", has_text="An aside")
    expect(heading).not_to_be_in_viewport()
    notebook.get_by_role("link", name=re.compile(r"^\(\d+\)$")).click()
    expect(heading).to_be_in_viewport()
    notebook.get_by_role("button", name="1 cell hidden").click()
    expect(notebook.locator("p", has_text="Hidden at first.")).to_be_visible()


def test_a_drawing_arrives_in_the_kernel_as_an_array(open_lab):
    page = open_lab("pad.ipynb")
    run_all(page, shown=".sparsedom-surface")
    pad = page.locator(f"{NOTEBOOK} .sparsedom-sketchpad")
    surface = pad.locator(".sparsedom-surface")
    surface.click(position={"x": 42, "y": 2})
    # The keys stay with the pad: Lab would move to another cell.
    for key in ("ArrowRight", "ArrowUp", "ArrowUp"):
        page.keyboard.press(key)
    report = page.locator(f"{NOTEBOOK} .widget-label", has_text="array")
    expect(report).to_have_text("array([16,  2,  0])")
    assert surface.bounding_box()["width"] > 500

    page.locator(NOTEBOOK).get_by_role("button", name="Too tall").click()
    expect(pad.get_by_role("alert")).to_contain_text("from 0 to 16")
    expect(page.locator(f"{NOTEBOOK} .widget-label", has_text="99 16")).to_be_attached()
    expect(report).to_have_text("array([16,  2,  0])")
    page.locator(NOTEBOOK).get_by_role("button", name="Flat").click()
    expect(pad.locator(".pad-numbers dd").first).to_have_text("7")


def test_an_error_in_the_drawing_function_shows_under_the_controls(open_lab):
    page = open_lab("faulty.ipynb")
    run_all(page)
    handle = page.locator(f"{NOTEBOOK} .noUi-handle")
    handle.press("End")
    alert = page.locator(NOTEBOOK).get_by_role("alert")
    assert "ValueError" in alert.inner_text()
    assert alert.bounding_box()["y"] > handle.bounding_box()["y"]
    handle.press("Home")
    alert.wait_for(state="detached")


def test_a_reference_opens_the_other_notebook_at_the_statement(open_lab):
    page = open_lab("maximal/hardy-norm.ipynb")
    follow(page, "Lemma 1.1")
    statement = page.locator(f"{NOTEBOOK} blockquote strong", has_text="Lemma 1.1").first
    expect(statement).to_be_in_viewport()


def test_a_notebook_that_lab_only_saved_still_follows_its_page(open_lab, lab, book, tmp_path):
    source = book.pages["chapters/maximal/sparse-families"]
    path, name = lab["root"] / "notebooks" / source.notebook, PurePosixPath("copy.ipynb")
    update_folder(tmp_path, {name: path.read_text(encoding="utf-8")})
    page = open_lab(source.notebook)
    page.wait_for_function(f"{IN_FRONT}.model.getMetadata('language_info')?.version")
    save(page)
    assert path.read_bytes() != (tmp_path / name).read_bytes()
    shutil.copy(path, tmp_path / name)
    update_folder(tmp_path, {name: "newer"})
    assert (tmp_path / name).read_text() == "newer"


def test_lab_typesets_every_formula_of_the_book(window, lab):
    paths = write_all_prose(lab["root"])
    with window.new_page() as page:
        page.goto(f"{lab['url']}lab/workspaces/prose/tree/prose.ipynb?token={lab['token']}")
        for i, path in enumerate(paths):
            print("Waiting until no TeX or Markdown is left in", path)
            page.wait_for_function(IS_TYPESET, arg=[NOTEBOOK, i], polling=50)
        assert page.locator("mjx-container").count() > 1000
        assert page.locator("mjx-merror").count() == 0
