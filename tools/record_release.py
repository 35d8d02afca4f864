"""Record what a release does, in tests/released/: `record_release.py REVISION [CASE]...`.

The revision is taken from git, and its own code is run. With no case named, all are recorded.
"""

from __future__ import annotations

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def _git(*arguments: str) -> bytes:
    done = subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True, check=False)
    if done.returncode:
        sys.exit(f"git {' '.join(arguments)}: {done.stderr.decode().strip()}")
    return done.stdout


def record(revision: str, cases: list[str]) -> int:
    commit = _git("rev-parse", "--verify", f"{revision}^{{commit}}").decode().strip()
    with tempfile.TemporaryDirectory() as checkout:
        zipfile.ZipFile(io.BytesIO(_git("archive", "--format=zip", commit))).extractall(checkout)
        settings = {
            "PYTHONPATH": os.pathsep.join([f"{checkout}/engine", str(ROOT / "tests")]),
            "TERMINAL_WIDTH": "400",  # flags are read from the help, which must not wrap
        }
        command = [sys.executable, "-m", "released.record", checkout, commit[:7], *cases]
        return subprocess.run(command, env=os.environ | settings, check=False).returncode


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    sys.exit(record(sys.argv[1], sys.argv[2:]))
