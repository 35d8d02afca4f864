"""The cases, and where each release's recording is."""

from pathlib import Path

import yaml

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

_LISTED = yaml.safe_load((HERE / "cases.yaml").read_text(encoding="utf-8"))


def _steps(written):
    steps = written if isinstance(written, list) else [written]
    return [{"run": step} if isinstance(step, str) else step for step in steps]


CASES = {name: _steps(written) for name, written in _LISTED["cases"].items()}
STORING = _steps(_LISTED["stored"])
FOLDERS = {name: ROOT / "tests/cases" / source for name, source in _LISTED["folders"].items()}


def releases():
    return sorted(path.parent.name for path in HERE.glob("*/interface.json"))


def recorded_cases(release):
    return sorted(path.stem for path in (HERE / release / "cases").glob("*.txt"))


def recording_path(release, case):
    return HERE / release / "cases" / f"{case}.txt"


def stored_folder(release):
    return HERE / release / "stored"
