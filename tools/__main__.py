"""Run a task in the project's environment, which is made and installed first if need be.

Each make target is one call of this command. Further arguments go to the task's last program.
"""

from __future__ import annotations

import argparse
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from . import ROOT
from .environment import LOCK, VERSIONS, prepare


class Task(NamedTuple):
    summary: str
    #: The file of requirements, without ``.txt``. With one, each step is a module to run.
    requirements: str | None
    steps: tuple[str, ...] = ()


BOOK, DEVELOPMENT = "requirements", "requirements-dev"
LIBRARY_TESTS = (
    "sparsedom README.md tests/checks tests/discrete tests/domination tests/euclidean "
    "tests/numerics tests/plots tests/released tests/spaces tests/sparse tests/weighted "
    "tests/test_architecture.py tests/test_counterexamples.py tests/test_edges.py "
    "tests/test_gallery.py"
)
# The tests start hundreds of Pythons. Where these may not write bytecode, each would compile anew.
COMPILE = "compileall -q -x node_modules sparsedom classroom tools"
TASKS = {
    "book": Task("execute every page and build the site", BOOK, ("tools.build",)),
    "pdf": Task("the book through LaTeX", BOOK, ("tools.pdf",)),
    "preview": Task("build some pages alone, with screenshots", DEVELOPMENT, ("tools.preview",)),
    "notebooks": Task("write the pages as notebooks", "requirements-lab", ("tools.readers write",)),
    "lab": Task("open those notebooks in JupyterLab", "requirements-lab", ("tools.readers lab",)),
    "assignments": Task("student versions of the assignments", BOOK, ("classroom assignments",)),
    "grade": Task("grade the submissions", BOOK, ("classroom grade",)),
    "mark": Task("grade, and open the page on which you mark", BOOK, ("classroom mark",)),
    "sheet": Task("a problem sheet from the book's exercises", BOOK, ("tools.sheets",)),
    "test": Task("all the tests, on every core", DEVELOPMENT, (COMPILE, "pytest -n auto")),
    "test-fast": Task(
        "the quick tests", DEVELOPMENT, ("pytest -n auto -m 'not slow' --hypothesis-profile=quick",)
    ),
    "test-library": Task(
        "the library's tests, without the book's tools",
        "requirements-test",
        (f"pytest -n auto {LIBRARY_TESTS}",),
    ),
    "lint": Task(
        "ruff on all code, the layers of the library, mypy on the source",
        DEVELOPMENT,
        ("ruff check", "ruff format --check", "tools.lint_pages", "tools.lint_layers", "mypy"),
    ),
    "lint-js": Task(
        "Biome and the TypeScript checker; this needs npm",
        None,
        ("npm ci --prefix tools/javascript", "npm run lint --prefix tools/javascript"),
    ),
    "bench": Task(
        "speed and memory",
        DEVELOPMENT,
        (
            *(f"benchmarks.{name}" for name in ("library", "sketchpads", "book", "grading")),
            "tools.build",
            "benchmarks.weight",
            "benchmarks.explorers",
        ),
    ),
    "bench-limits": Task("a call on each side of each size limit", BOOK, ("benchmarks.limits",)),
    "lock": Task(
        "move the lock to the newest versions",
        DEVELOPMENT,
        (
            f"uv pip compile requirements-dev.txt requirements-lab.txt --output-file {LOCK.name} "
            "--universal --python-version 3.11 --upgrade --no-emit-package sparsedom --no-header "
            "--no-annotate --quiet",
        ),
    ),
    "clean": Task("remove what was built", None),
}


def run(command: list[str], folder: Path) -> int:
    """Run a program to its end, and leave it to answer Ctrl-C, which reaches it too."""
    environment = {**os.environ, "PYTHONUTF8": "1"}
    with subprocess.Popen(command, cwd=folder, env=environment) as process:
        interrupt = signal.signal(signal.SIGINT, lambda *_: None)
        terminate = signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        status = process.wait()
    signal.signal(signal.SIGINT, interrupt)
    signal.signal(signal.SIGTERM, terminate)
    return status if status >= 0 else 128 - status


def _with_program(step: str) -> list[str]:
    name, *arguments = step.split()
    # On Windows this also finds npm.cmd.
    if program := shutil.which(name):
        return [program, *arguments]
    raise SystemExit(f"{name} was not found; install it first")


def main() -> None:
    listing = [f"  {name:14}{task.summary}" for name, task in TASKS.items()]
    parser = argparse.ArgumentParser(
        prog="python -m tools",
        description=__doc__,
        epilog="\n".join(["tasks:", *listing, f"  {'install':14}only install a requirements file"]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--venv", type=Path, default=ROOT / ".venv", help="the environment")
    parser.add_argument("--versions", choices=VERSIONS, default="locked", help="what to install")
    parser.add_argument("task", nargs="?", choices=[*TASKS, "install"], metavar="TASK")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, metavar="...")
    options = parser.parse_args()
    folder = options.venv.absolute()
    if options.task is None:
        parser.print_help()
        return
    if options.task == "install":
        for name in options.arguments or [DEVELOPMENT]:
            if not (ROOT / f"{name}.txt").is_file():
                parser.error(f"there is no file {name}.txt")
            prepare(folder, name, options.versions)
        return
    if options.task == "clean":
        if (ROOT / "_build").exists():
            shutil.rmtree(ROOT / "_build")
        return
    task = TASKS[options.task]
    if task.requirements:
        python = str(prepare(folder, task.requirements, options.versions))
        commands = [[python, "-m", *shlex.split(step)] for step in task.steps]
    else:
        commands = [_with_program(step) for step in task.steps]
    commands[-1] += options.arguments
    # A teacher's paths start where the teacher is.
    start = Path() if task.steps[0].startswith("classroom") else ROOT
    for command in commands:
        if status := run(command, start):
            sys.exit(status)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
