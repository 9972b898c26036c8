import copy
import json
import shutil
from functools import cache

import pytest

from classroom import commands, execution
from classroom.pages.formulas import Typesetter
from tools import handouts
from tools.wheel import write_wheel

from .support import Teacher, run_here


@pytest.fixture(scope="package", autouse=True)
def _each_source_is_validated_once():
    """nbgrader's validation is most of the cost of a command on the toy assignment."""
    make, made = handouts._student_version, {}

    def remembered(source):
        if (key := json.dumps(source)) not in made:
            made[key] = make(source)
        return copy.deepcopy(made[key])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(handouts, "_student_version", remembered)
        yield


@pytest.fixture(scope="package", autouse=True)
def _the_wheel_is_built_once(tmp_path_factory):
    built = cache(lambda: write_wheel(tmp_path_factory.mktemp("wheel")))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(commands, "write_wheel", lambda folder: shutil.copy(built(), folder))
        yield


@pytest.fixture
def quick(tmp_path, monkeypatch):
    """A teacher whose grading starts neither a kernel nor MathJax."""
    monkeypatch.setattr(execution, "run", run_here)
    monkeypatch.setattr(Typesetter, "typeset", lambda _, formulas: [None] * len(formulas))
    return Teacher(tmp_path)
