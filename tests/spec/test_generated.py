"""The schemas and reference pages are current, and the schemas judge files as an editor would."""

import json
import re
import runpy
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft7Validator

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = {"calendars": "calendar", "layouts": "layout", "parts": "part", "inputs": "part"}
FOLDERS |= {"patches": "patch", "studies": "patch"}


class Yaml12(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
    """Editors follow YAML 1.2, in which dates, `17:00` and `NO` are text."""


Yaml12.yaml_implicit_resolvers = {}
for tag, pattern in {
    "null": "~|null|",
    "bool": "true|True|false|False",
    "int": r"[-+]?\d+",
    "float": r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?",
}.items():
    Yaml12.add_implicit_resolver(f"tag:yaml.org,2002:{tag}", re.compile(f"({pattern})$"), None)


def faults(path, source=None):
    kind = "examples" if ".examples" in path.name else FOLDERS.get(path.parent.name, "spec")
    schema = json.loads((ROOT / "schemas" / f"{kind}.schema.json").read_text(encoding="utf-8"))
    tree = yaml.load(source or path.read_text(encoding="utf-8"), Yaml12)
    if path.parent.name == "studies":
        del tree["study"]  # the rest is written as a patch is
    return [f"{e.json_path}: {e.message[:200]}" for e in Draft7Validator(schema).iter_errors(tree)]


def test_nothing_is_stale(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    generated = runpy.run_path(str(ROOT / "tools" / "generate.py"))["generated"]()
    stale = [name for name, text in generated.items() if (ROOT / name).read_text("utf-8") != text]
    assert stale == [], "run: make generated"


def test_every_shipped_file_fits_its_schema():
    paths = [p for f in ("methodologies", "examples") for p in (ROOT / f).rglob("*.yaml")]
    found = {path: faults(path) for path in paths if ".lock" not in path.name}
    assert len(found) > 40
    assert {path: said for path, said in found.items() if said} == {}


def test_a_child_may_override_one_key():
    child = "format: 1\nversion: v9\nextends: a@v1\nparameters: {a: 5, b: {max: 9}}\n"
    assert faults(Path("v9.yaml"), child + "outputs: {rates: {max_move_bp: 10}}") == []


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("tbcurve/v1.yaml", "effective_from:", "efective_from:"),
        ("tbcurve/v1.yaml", "status: in_force", "status: live"),
        ("tbcurve/v1.yaml", "calendar: mumbai", ""),
        ("tbcurve/v1.yaml", "{keep:", "{kep:"),
        ("tbcurve/v1.yaml", "at_most_days:", "at_most:"),
        ("tbcurve/v1.yaml", "  traded_rates:", "  Traded Rates:"),
        ("cdcurve/v2.yaml", "- remove:", "- delete:"),
        ("cdcurve/v2.yaml", " keep:", " kep:"),
        ("parts/money_market.yaml", "beyond_sd:", "beyond:"),
        ("inputs/mibor.yaml", "type: date", "type: day"),
        ("calendars/mumbai.yaml", "saturday", "sat"),
        ("layouts/fbil_curve.yaml", "tables:", "table:"),
        ("tbcurve/v1.examples.yaml", "expect:", "expects:"),
    ],
)
def test_a_typo_does_not(name, right, wrong):
    path = ROOT / "methodologies" / name
    assert faults(path, path.read_text(encoding="utf-8").replace(right, wrong, 1))
