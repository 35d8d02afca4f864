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

    program = (
        "from importlib.metadata import entry_points; from ratespec.shipped import SHIPPED;"
        "print(SHIPPED); entry_points(group='console_scripts')['ratespec'].load()()"
    )
    arguments = ["run", "tbcurve", "--data", cases / "weighted-average-rate", "--format", "csv"]
    printed = subprocess.check_output(
        [sys.executable, "-c", program, *arguments],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        text=True,
    ).splitlines()
    assert printed[0] == str(site.resolve() / "ratespec" / "methodologies")
    assert ",14D,6.5610,traded," in printed[2]
