"""The page that offers the assignments, built alone."""

import json
import re
import shutil

import pytest
import yaml

from classroom import sources

from ..building import build_here
from ..conftest import ROOT

pytestmark = pytest.mark.slow
PAGE = "chapters/appendices/assignments"


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    shutil.copytree(sources.SOURCES, tmp_path / "assignments")
    (tmp_path / PAGE).parent.mkdir(parents=True)
    shutil.copy(ROOT / f"{PAGE}.md", tmp_path / f"{PAGE}.md")
    real = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    sphinx = {
        "local_extensions": {"tools.handouts": str(ROOT)},
        "config": {"include_patterns": real["sphinx"]["config"]["include_patterns"]},
    }
    (tmp_path / "_config.yml").write_text(
        yaml.safe_dump({"parse": real["parse"], "sphinx": sphinx})
    )
    (tmp_path / "_toc.yml").write_text(f"format: jb-book\nroot: {PAGE}\n")
    return tmp_path


def test_the_site_offers_every_student_version_and_no_source(book):
    build = build_here(book)
    assert build.returncode == 0, build.stdout
    site = book / "_build" / "html"
    page = site / f"{PAGE}.html"
    links = re.findall(r'href="([^"]+\.ipynb)" download', page.read_text(encoding="utf-8"))
    offered = [json.loads((page.parent / link).read_text(encoding="utf-8")) for link in links]
    assert offered == [sources.load(name).handout for name in sources.names()]
    secret = re.compile(rb"BEGIN SOLUTION|HIDDEN TESTS|Marking guide")
    assert [p for p in site.rglob("*") if p.is_file() and secret.search(p.read_bytes())] == []


def test_the_page_builds_for_print(book):
    build = build_here(book, "--builder", "latex")
    assert build.returncode == 0, build.stdout
    (tex,) = (book / "_build" / "latex").glob("*.tex")
    assert tex.read_text(encoding="utf-8").count(".ipynb") == len(sources.names())


def test_a_link_to_no_assignment_fails_the_build(book):
    (book / "assignments" / "4-weights.md").unlink()
    build = build_here(book)
    assert build.returncode != 0
    assert "there is no assignment '4-weights'" in build.stdout
