"""The tasks behind the make targets, the lock, and the kernel that they start."""

import json
import re
import shlex
import sys
import tomllib
from importlib.metadata import distribution

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import sparsedom
from tests.commands import run
from tests.readers.sample import write_sample
from tools import ROOT, environment
from tools.__main__ import LIBRARY_TESTS, TASKS
from tools.install_cell import WHEEL, install_cell


def requirements_in(path):
    lines = path.read_text("utf-8").splitlines()
    return [Requirement(line) for line in lines if line and line[0] not in "#-"]


@pytest.mark.parametrize("target", sorted(TASKS.keys() - {"preview"}))
def test_a_make_target_is_one_call_of_its_task(target):
    printed = run("make", "-ns", target, "PYTHON=py", "VENV=my env", "COURSE=a b", cwd=ROOT)
    course = ["--course", "a b"] * (target in ("assignments", "grade", "mark"))
    words = ["--title=$TITLE", "$EXERCISES"] if target == "sheet" else course
    assert shlex.split(printed) == ["py", "-m", "tools", "--venv", "my env", target, *words]


@pytest.mark.slow
def test_the_released_ways_to_install_and_to_write_the_notebooks_still_work(tmp_path):
    assert run("make", "-ns", ".venv/.requirements-lab", cwd=ROOT).endswith("requirements-lab")
    book = write_sample(tmp_path / "book")
    run(sys.executable, "-m", "readers", "write", cwd=book, PYTHONPATH=str(ROOT / "_ext"))
    assert (book / "notebooks/one/first.ipynb").is_file()


def test_the_tasks_start_with_no_package_installed():
    assert "test-fast" in run(sys.executable, "-S", "-m", "tools", cwd=ROOT)


def test_the_lock_satisfies_every_requirement_and_names_no_address():
    assert not re.search("://|^-", environment.LOCK.read_text("utf-8"), re.M)
    locked = {}
    for pin in requirements_in(environment.LOCK):
        (version,) = pin.specifier
        assert version.operator == "=="
        locked.setdefault(canonicalize_name(pin.name), []).append(version.version)
    wanted = [each for path in ROOT.glob("requirements*.txt") for each in requirements_in(path)]
    wanted += map(Requirement, distribution("sparsedom").requires)
    for each in wanted:
        assert all(v in each.specifier for v in locked[canonicalize_name(each.name)]), each


def test_an_environment_is_installed_again_only_when_something_changed(tmp_path, monkeypatch):
    calls = []

    def pip(command, **_):
        calls.append(command)
        return type("Done", (), {"returncode": 0})

    python = environment.python_of(tmp_path)
    python.parent.mkdir()
    for path in (python, python.with_name("pip"), tmp_path / ".requirements"):
        path.touch()
    monkeypatch.setattr(environment.subprocess, "run", pip)
    for versions in ("locked", "locked", "lowest", "locked"):
        assert environment.prepare(tmp_path, "requirements", versions) == python
    assert ["requirements.lock" in call for call in calls] == [True, False, True]
    assert "numpy==2.0" in calls[1]


def test_the_librarys_task_leaves_out_only_the_tests_of_the_book():
    others = {"book", "classroom", "readers", "sketchpads", "tools", "test_installation.py"}
    found = {path.relative_to(ROOT).parts[1] for path in (ROOT / "tests").rglob("test_*.py")}
    assert {f"tests/{name}" for name in found - others} <= set(LIBRARY_TESTS.split())


def test_one_version_stands_everywhere():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert project["version"] == citation["version"] == sparsedom.__version__


@pytest.mark.parametrize("neighbour", [None, "", "__version__ = '0.0.9'"])
def test_without_the_library_the_install_cell_names_the_file(tmp_path, neighbour):
    (tmp_path / "sparsedom").mkdir()
    if neighbour is not None:
        (tmp_path / "sparsedom/__init__.py").write_text(neighbour)
    with pytest.raises(AssertionError, match=f"ModuleNotFoundError: .* Get {WHEEL} "):
        run(sys.executable, "-S", "-c", install_cell(None), cwd=tmp_path, PYTHONPATH="")


@pytest.mark.slow
@pytest.mark.parametrize("ending", [".whl", " (1).whl", "(2).whl", "-2.whl"])
def test_the_install_cell_takes_a_wheel_that_a_browser_renamed(tmp_path, ending):
    (tmp_path / WHEEL.replace(".whl", ending)).write_text("the wheel")
    # This stands in for pip, and the cell passes on what it says.
    (tmp_path / "pip.py").write_text(
        "import pathlib, sys\n"
        "path = pathlib.Path(sys.argv[-1].removesuffix('[plots]'))\n"
        "sys.exit(f'{path.name} is {path.read_text()}')"
    )
    with pytest.raises(AssertionError, match=f"pip said: {WHEEL} is the wheel"):
        run(sys.executable, "-S", "-c", install_cell(None), cwd=tmp_path, PYTHONPATH="")


def test_with_the_library_the_install_cell_does_nothing(monkeypatch):
    monkeypatch.setattr("subprocess.run", None)
    exec(install_cell("https://example.org"), {})
    assert sys.modules["sparsedom"] is sparsedom


@pytest.mark.slow
def test_a_page_runs_where_the_temporary_folder_is_too_long_for_a_socket(tmp_path, monkeypatch):
    from tools.monograph.execution import _execute

    (folder := tmp_path / ("long" * 25)).mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    cell = nbformat.v4.new_code_cell("print(1 + 1, end='')")
    _execute(nbformat.v4.new_notebook(cells=[cell]), ROOT, 600)
    assert cell.outputs[0].text == "2"


@pytest.mark.slow
def test_a_page_runs_in_this_python_whatever_kernel_the_user_has(tmp_path, monkeypatch):
    from tools.monograph.execution import _execute

    (tmp_path / "kernels/python3").mkdir(parents=True)
    other = {"argv": ["no-such-python"], "display_name": "Mine", "language": "python"}
    (tmp_path / "kernels/python3/kernel.json").write_text(json.dumps(other))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    cell = nbformat.v4.new_code_cell("import sys; print(sys.prefix, end='')")
    _execute(nbformat.v4.new_notebook(cells=[cell]), ROOT, 600)
    assert cell.outputs[0].text == sys.prefix


@pytest.mark.slow
@pytest.mark.parametrize("command", ["classroom.commands", "tools.sheets.__main__"])
def test_a_command_starts_without_the_slow_import_of_jsonschema(command):
    code = f"import sys, {command}, jsonschema; print('lark' in sys.modules)"
    assert run(sys.executable, "-c", code, cwd=ROOT) == "False"
