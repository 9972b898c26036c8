"""One new environment, in turn: with JupyterLab alone, after a notebook's run, and as Binder's.

They share it because installing takes most of the time. So the first test must run first.
"""

import os
import re
import shutil
import sys
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import nbformat
import pytest
from playwright.sync_api import expect

from tests.commands import run, serving
from tests.conftest import PATIENCE, ROOT, skip_unless_ci
from tools.install_cell import DOWNLOADS, install_cell
from tools.readers.notebooks import make_notebooks
from tools.wheel import write_downloads

from .lab import (
    HAS_RUN,
    IN_FRONT,
    NOTEBOOK,
    expect_still_pictures,
    running_lab,
    save,
    scroll_to,
    start_all,
    wait_for_cells,
)
from .sample import EXAMPLE

pytestmark = pytest.mark.slow

#: What repo2docker starts from, and its JupyterLab. It cannot run with that of the lock.
BASE_IMAGE, ITS_LAB = "notebook==7.4.7", "jupyterlab==4.4.*"
WIDGET = "application/vnd.jupyter.widget-view+json"


@pytest.fixture(scope="module")
def variables(tmp_path_factory):
    """The variables that activate a new environment with only JupyterLab."""
    runtime = (ROOT / "binder/runtime.txt").read_text().strip().replace("-", "")
    python = sys.executable if runtime == "python{}.{}".format(*sys.version_info) else runtime
    if not shutil.which(python):
        skip_unless_ci(f"binder/runtime.txt asks for {runtime}, which is not installed")
    folder = tmp_path_factory.mktemp("new")
    run(python, "-m", "venv", folder / "environment", cwd=folder)
    variables = {
        "PATH": f"{folder / 'environment/bin'}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": "",
        # Only what is imported is compiled, and only once.
        "PIP_NO_COMPILE": "0",
        "PYTHONDONTWRITEBYTECODE": "",
        "JUPYTER_DATA_DIR": str(folder / "jupyter"),
    }
    # What the reader already has is not under test, and uv installs it sooner.
    install = ["uv", "pip", "install", "--python", folder / "environment", ITS_LAB]
    run(sys.executable, "-m", *install, cwd=folder)
    return variables


def test_a_reader_with_only_jupyterlab_follows_the_notebook_and_moves_a_slider(
    variables, browser, book, tmp_path
):
    installed = run("python", "-m", "pip", "freeze", cwd=tmp_path, **variables)
    assert not re.search("sparsedom|numpy|matplotlib=|widget", installed)
    source = book.pages["chapters/maximal/percentiles"]
    write_downloads(tmp_path / DOWNLOADS)
    (folder := tmp_path / "My downloads").mkdir()
    download = make_notebooks(book, None, in_folder=False)[source.notebook]
    (folder / "page (1).ipynb").write_text(download, encoding="utf-8")
    with (
        running_lab(["python", "-m", "jupyterlab"], folder, tmp_path, **variables) as lab,
        browser.new_page(viewport={"width": 1300, "height": 900}) as page,
    ):
        page.set_default_timeout(PATIENCE)
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"{lab['url']}lab/tree/page (1).ipynb?token={lab['token']}")
        notebook = page.locator(NOTEBOOK)

        expect(notebook).to_contain_text("Choose Run All Cells in the Run menu")
        start_all(page)
        error = scroll_to(page, "[data-mime-type='application/vnd.jupyter.stderr']").text_content()
        advice = r"Get (\S+\.whl) .* beside this notebook, in (.+) \(.* run the notebook again"
        wheel, place = re.findall(advice, error)[-1]
        shutil.copy(tmp_path / DOWNLOADS / wheel, Path(place))

        # After an error the kernel drops what is queued, and would drop a new run with it.
        kernel = f"{IN_FRONT}.sessionContext.session.kernel"
        page.evaluate(f"{kernel}.requestKernelInfo().then(() => null)")
        start_all(page)
        count = len(re.findall(r"explore\(|sketchpad\(", "".join(source.code)))
        old = ", ".join(expect_still_pictures(page, count))
        # Under each picture stands: save it, reload this page and run again.
        wait_for_cells(page, HAS_RUN)
        save(page)
        page.reload()
        start_all(page)

        # The kernel restores the old widgets too, so look for those of the new run.
        cell = f".jp-Cell:has(.sparsedom-still):not(:has({old}))"
        scroll_to(page, f"{cell} .sparsedom-sketchpad")
        picture = scroll_to(page, f"{cell} .jupyter-widgets .sparsedom-picture")
        before, alt = picture.get_attribute("src"), picture.get_attribute("alt")
        explorer = notebook.locator(".jp-Cell", has=page.get_by_alt_text(alt))
        explorer.locator(".noUi-handle").press("ArrowLeft")
        expect(explorer.locator("img:visible")).not_to_have_attribute("src", before)
        expect(explorer.locator(".sparsedom-still")).to_be_hidden()


@pytest.fixture(scope="module")
def binder(variables, tmp_path_factory):
    """A copy of the repository after postBuild, and a function that runs commands beside it."""
    home = tmp_path_factory.mktemp("binder") / "repository"
    unpublished = shutil.ignore_patterns(".*", "_build", "notebooks", "*.ipynb", "__pycache__")
    shutil.copytree(ROOT, home, ignore=unpublished)

    def inside(*command, cwd=home):
        return run(*command, cwd=cwd, **variables)

    inside("python", "-m", "pip", "uninstall", "--yes", "sparsedom", "ipywidgets", "anywidget")
    inside("python", "-m", "pip", "install", "--quiet", BASE_IMAGE)
    inside(home / "binder/postBuild")
    return home, inside


def executed(inside, path):
    """Run a notebook, and return the data of its outputs."""
    inside("jupyter", "execute", "--inplace", path, cwd=path.parent)
    cells = nbformat.read(path, 4).cells
    return [output.data for cell in cells for output in cell.get("outputs", []) if "data" in output]


def test_the_folder_holds_no_step_that_these_tests_leave_out():
    assert {path.name for path in (ROOT / "binder").iterdir()} == {"runtime.txt", "postBuild"}


def test_each_binder_link_names_a_file_that_postbuild_writes(binder, book):
    home, _ = binder
    assert book.executable
    for page in book.executable:
        (path,) = parse_qs(urlsplit(EXAMPLE.binder(page.notebook)).query)["urlpath"]
        assert page.title in (home / path.removeprefix("lab/tree/")).read_text(encoding="utf-8")


def test_binder_has_lab_and_widgets_but_not_the_tools_of_authors_and_teachers(binder):
    _, inside = binder
    lines = inside("python", "-m", "pip", "freeze").lower().splitlines()
    installed = {line.partition("==")[0].replace("_", "-") for line in lines}
    assert {"jupyterlab", "jupyterlab-widgets"} <= installed
    assert "No broken requirements" in inside("python", "-m", "pip", "check")
    assert not {"nbgrader", "jupytext", "sphinx"} & installed


def test_a_notebook_runs_on_binder_with_live_widgets(binder):
    home, inside = binder
    outputs = executed(inside, home / "notebooks/maximal/percentiles.ipynb")
    assert any(WIDGET in data for data in outputs)
    assert any("Lemma 1.1" in data.get("text/plain", "") for data in outputs)


def test_a_lone_notebook_installs_the_library_from_the_site(binder, tmp_path):
    _, inside = binder
    write_downloads(tmp_path / "site" / DOWNLOADS)
    # A copy of the repository, or any other folder of that name, is not the library.
    (tmp_path / "work/sparsedom").mkdir(parents=True)
    path = tmp_path / "work/alone.ipynb"
    inside("python", "-m", "pip", "uninstall", "--yes", "sparsedom")
    with serving(tmp_path / "site") as site:
        code = [
            install_cell(site),
            "from sparsedom import maximal, plots\nmaximal([1, 3]).tolist()",
        ]
        cells = [nbformat.v4.new_code_cell(cell) for cell in code]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
        assert executed(inside, path) == [{"text/plain": "[2.0, 3.0]"}]
