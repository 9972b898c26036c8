"""The build must turn red when the library or the evidence is broken, cache or no cache."""

import re
import shutil

import pytest
import yaml

from tests.building import build_here
from tests.conftest import ROOT

pytestmark = pytest.mark.slow

PAGE = "chapters/maximal/percentiles"
SENTENCE = "How large is a function on a set?"
UNCHECKED = "::::{prf:lemma} New\n:label: lemma-1-9\n:enumerator: 1.9\n\nIt holds.\n::::\n\n"


@pytest.fixture(scope="module")
def built_copy(tmp_path_factory):
    """A copy of the project with one page of the book and a scoreboard, built once."""
    copy = tmp_path_factory.mktemp("project")
    for folder in ("sparsedom", "_static", "chapters"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["local_extensions"] = {"tools.monograph": str(ROOT)}
    (copy / "chapters/moved.yml").unlink()
    # The page refers to others, which this copy leaves out.
    page = copy / f"{PAGE}.md"
    page.write_text(re.sub(r"\{(term|prf:ref|doc|ref)\}`", "`", page.read_text("utf-8")), "utf-8")
    (copy / "_config.yml").write_text(yaml.safe_dump(config))
    (copy / "chapters/score.md").write_text(
        "# Score\n\n```{scoreboard} paper\n```\n\n```{bibliography}\n```\n"
    )
    toc = {"format": "jb-book", "root": "chapters/score", "chapters": [{"file": PAGE}]}
    (copy / "_toc.yml").write_text(yaml.safe_dump(toc))
    first = build_here(copy)
    assert first.returncode == 0, first.stdout
    return copy


def build_with(copy, name, edits, *options):
    path = copy / name
    text = original = path.read_text(encoding="utf-8")
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")
    try:
        return build_here(copy, *options)
    finally:
        path.write_text(original, encoding="utf-8")


def test_an_edit_to_the_prose_executes_nothing(built_copy):
    build = build_with(built_copy, f"{PAGE}.md", {SENTENCE: "It stays."})
    assert build.returncode == 0, build.stdout
    assert "Using cached notebook" in build.stdout
    assert f"executed {PAGE}" not in build.stdout


def test_a_result_without_its_evidence_fails_the_build(built_copy):
    build = build_with(built_copy, f"{PAGE}.md", {"## Exercises": UNCHECKED + "## Exercises"})
    assert build.returncode != 0
    for part in ("check", "control", "line of evidence", "explorer"):
        assert f"Lemma 1.9 has no {part}" in build.stdout


def test_a_block_that_is_not_closed_fails_the_build(built_copy):
    build = build_with(built_copy, f"{PAGE}.md", {"::::{evidence-end}\n::::": ""})
    assert build.returncode != 0
    assert "evidence-start and evidence-end must come in pairs" in build.stdout


def test_faulty_markup_fails_the_build_and_is_named(built_copy):
    """A warning fails the build, so one build that keeps going serves for all of them."""
    faults = {
        SENTENCE: r"$a\unknown b$ {define}`median`",
        "::::{caption} figure-finite": "Text.\n\n::::{caption} figure-finite",
    }
    build = build_with(built_copy, f"{PAGE}.md", faults, "--keep-going")
    assert build.returncode != 0
    warnings = re.findall(r"WARNING: (.*)", build.stdout)
    assert f"build finished with problems, {len(warnings)} warnings" in build.stdout
    for message in (
        r"Undefined control sequence \unknown",
        "right after",
        "duplicate term description of median",
    ):
        assert any(message in warning for warning in warnings), build.stdout


def test_a_broken_library_function_fails_a_cached_build(built_copy):
    # Small inputs are spared, or the assertion of a diagram would fail before the check.
    module = "sparsedom/discrete/maximal_functions.py"
    right = "np.abs(cells), as_ratio(r)"
    build = build_with(built_copy, module, {right: right + " / (1 + (cells.size > 100))"})
    assert build.returncode != 0
    assert "Check of Lemma 1.1: FAILS" in build.stdout
