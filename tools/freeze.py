"""Runs a released commit, and stores what it offers and writes in tests/frozen.

python -m tools.freeze COMMIT

Every later release is tested against those files. One that exists is never rewritten.
"""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

TOOLS = Path(__file__).resolve().parent


def freeze(commit: str) -> None:
    archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=TOOLS.parent)
    with tempfile.TemporaryDirectory() as release:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(release)
        subprocess.check_call(
            [sys.executable, TOOLS / "record.py", release, TOOLS.parent / "tests" / "frozen"],
            cwd=release,
            env=os.environ | {"PYTHONPATH": release},
        )


if __name__ == "__main__":
    freeze(*sys.argv[1:]) if len(sys.argv) == 2 else sys.exit(__doc__)
