"""In CI a skip is a failure, but for a third party's files that a plain clone cannot have."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.places import ROOT

SKIPPING = """
import pytest
from tests.support.places import needs_corpus

@needs_corpus
def test_third_party(): ...

@pytest.mark.skipif(True, reason="../shared/corpus is absent")
def test_marked(): ...

def test_called():
    pytest.skip("no program")
"""
OTHERS = {"test_marked", "test_called", "test_whole_module.py"}


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("is_ci", "has_folder", "failing"),
    [(False, False, set()), (True, False, OTHERS), (True, True, OTHERS | {"test_third_party"})],
)
def test_which_skips_fail(is_ci, has_folder, failing, tmp_path):
    tests = tmp_path / "clone" / "tests"
    shutil.copytree(ROOT / "tests" / "support", tests / "support")
    for name in ("__init__.py", "conftest.py"):
        shutil.copy(ROOT / "tests" / name, tests)
    (tests / "test_skipping.py").write_text(SKIPPING)
    (tests / "test_whole_module.py").write_text("import pytest\npytest.importorskip('no_such')")
    if has_folder:
        (tmp_path / "shared").mkdir()
    printed = subprocess.run(
        [sys.executable, "-m", "pytest", "-rfE", "--continue-on-collection-errors"],
        cwd=tests.parent,
        env=os.environ | {"TEEMP_NO_SKIPS": "1" * is_ci},
        capture_output=True,
        text=True,
    ).stdout
    assert set(re.findall(r"^(?:FAILED|ERROR) \S+[/:]([\w.]+)", printed, re.M)) == failing
    assert re.findall(r"(\d+) skipped", printed.splitlines()[-1]) == (
        [str(4 - len(failing))] if len(failing) < 4 else []
    )
