"""Build a small book in this process. Starting Jupyter Book takes longer than such a build."""

import contextlib
import io
import subprocess
import warnings

from tools.build import arguments


def build_here(source, *options):
    """Return what ``tools.build.build`` returns when it captures the output."""
    command, output = arguments(source, *options), io.StringIO()
    with (
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(output),
        warnings.catch_warnings(action="ignore"),
    ):
        from jupyter_book.cli.main import main

        try:
            status = main(command, standalone_mode=False) or 0
        except RuntimeError:
            status = 1
        except SystemExit as stop:
            status = stop.code
    return subprocess.CompletedProcess(command, status, output.getvalue())
