"""The wheel holds everything, and works away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).resolve().parents[1]


def files_under(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder).as_posix() for path in found if "__pycache__" not in path.parts
    }


def test_the_wheel_runs_with_its_own_specs(tmp_path, cases):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    methodologies = {f"methodologies/{name}" for name in files_under(ROOT / "methodologies")}
    assert files_under(site / "ratespec") >= files_under(ROOT / "engine/ratespec") | methodologies
    (entry_points,) = site.glob("*.dist-info/entry_points.txt")
    assert "ratespec = ratespec.cli.main:main" in entry_points.read_text()

    program = (
        "import sys, ratespec, ratespec.shipped as s; print(s.SHIPPED);"
        "print(ratespec.run('tbcurve', sys.argv[1]).table().rows()[0]['rate'])"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", program, cases / "weighted-average-rate"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        text=True,
    )
    assert printed.splitlines() == [str(site.resolve() / "ratespec" / "methodologies"), "6.561"]
