"""Everything that builds, previews and publishes the book. ``python -m tools`` lists the tasks."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# JupyterLab brings this package, and jsonschema then spends seconds on importing it, for two
# formats that no notebook uses. Hidden, it delays no command.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
