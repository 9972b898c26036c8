"""Execute every page and build the site. Further arguments go to ``jupyter-book build``."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

from . import ROOT

# Jupyter Book has no __main__, and its script is not beside Python in every kind of environment.
# It starts before `tools` can hide rfc3987_syntax.
_JUPYTER_BOOK = """\
import sys
sys.modules["rfc3987_syntax"] = None
from jupyter_book.cli.main import main
main(prog_name="jupyter-book")"""


def arguments(source: Path, *options: str | Path, strict: bool = True) -> list[str]:
    """Return the command line of Jupyter Book. If ``strict``, a warning fails the build."""
    return ["build", *map(str, (source, *options)), *["--warningiserror"] * strict]


def build(
    source: Path, *options: str | Path, capture: bool = False, strict: bool = True
) -> subprocess.CompletedProcess[str]:
    """Run Jupyter Book. With ``capture``, all that it prints is in the result's ``stdout``."""
    return subprocess.run(
        [sys.executable, "-P", "-c", _JUPYTER_BOOK, *arguments(source, *options, strict=strict)],
        env={**os.environ, "PYTHONUTF8": "1"},
        stdout=subprocess.PIPE if capture else None,
        stderr=subprocess.STDOUT if capture else None,
        encoding="utf-8",
        errors="replace",
    )


def main() -> None:
    if status := build(ROOT, *sys.argv[1:]).returncode:
        raise SystemExit(status)
    if len(sys.argv) == 1:
        print(f"Open {(ROOT / '_build/html/index.html').as_uri()}")


if __name__ == "__main__":
    main()
