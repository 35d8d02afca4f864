"""The example benchmarks."""

import csv
from pathlib import Path

import pytest
import yaml

from workshop import write

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        # The half-way volume is at 0.25, and on the last day at zero.
        ("overnight_median", {"01-16": "0.25", "01-17": "0.25", "01-21": "0.00"}),
        # (5 * 0.15 + 10 * 0.20 + 35 * 0.25) / 50, and (5 * -0.6 + 30 * -0.5 + 15 * 0) / 50
        ("overnight_trimmed", {"04-16": "0.230", "04-17": "0.230", "04-22": "-0.360"}),
    ],
)
def test_example(cli, name, expected):
    options = ("--methodologies", EXAMPLES, "--data", EXAMPLES / "data", "--format", "csv")
    found = cli("run", name, *options, "--strict")
    assert found.code == 0
    assert {row["date"][5:]: row["rate"] for row in found.rows()} == expected


@pytest.mark.parametrize(
    "name", ["overnight_window", "overnight_contingency", "bond_index", "sofr"]
)
def test_worked_values_hold(cli, name):
    found = cli("test", name, "--methodologies", EXAMPLES)
    assert (found.code, "passed" in found.out) == (0, True), found.out


def test_the_svensson_revision_recovers_a_known_curve(cli, tmp_path):
    # Only its own example: those that it inherits would take many seconds.
    written = yaml.safe_load((EXAMPLES / "gsec/svensson.examples.yaml").read_text(encoding="utf-8"))
    example = written["examples"]["a_known_curve"]
    write(tmp_path, {f"{name}.csv": text for name, text in example["inputs"].items()})
    options = ("--methodologies", EXAMPLES, "--data", tmp_path, "--format", "csv")
    rows = cli("run", "gsec@svensson", *options, "--table", "curve").rows()
    zero = {float(row["tenor_years"]): float(row["zero_rate"]) for row in rows}
    for row in csv.DictReader(example["expect"]["curve"].splitlines()):
        assert zero[float(row["tenor_years"])] == pytest.approx(float(row["zero_rate"]), abs=0.0005)


def test_every_example_is_valid_and_sealed(cli):
    specs = [path for path in EXAMPLES.glob("*/*.yaml") if path.stem in ("v1", "svensson")]
    assert len(specs) == 7
    for spec in specs:
        found = cli("validate", spec, "--methodologies", EXAMPLES, "--strict")
        assert found.code == 0, found.out + found.err


def sofr(cli, table, *options):
    found = cli("run", "sofr", "--methodologies", EXAMPLES, "--table", table, *options)
    assert found.code == 0, found.err
    return found.rows()


def test_sofr_on_synthetic_rates(cli):
    options = ("--data", EXAMPLES / "data", "--format", "csv", "--strict")
    index = {row["date"][5:]: row["index"] for row in sofr(cli, "index", *options)}
    # The nights that earn anything grow by 1.0001, 1.0002, 1.0003 and 1.0002.
    expected = ["1.00000000", "1.00010000", "1.00030002", "1.00060011", "1.00080023"]
    assert [index[day] for day in ("01-02", "01-03", "01-04", "01-08", "01-16")] == expected
    # All four, the last three, and two nights of the third with the fourth; each times 1,200.
    averages = {row["date"][5:]: row["average"] for row in sofr(cli, "averages", *options)}
    assert averages == {"02-01": "0.96028", "02-02": "0.84019", "02-05": "0.48005"}


@pytest.mark.parametrize(("table", "count"), [("index", 1249), ("averages", 3546)])
def test_sofr_matches_every_published_digit(cli, real, table, count):
    options = ["--input", f"sofr_rates={real / 'sofr/rates.csv'}", "--format", "csv", "--strict"]
    options += ["--set", "base_date=2019-08-30", "--set", "base_index=1.0316827006960039"]
    with (real / "sofr" / f"{table}.csv").open() as file:
        published = list(csv.DictReader(file))
    numbers = [name for name in published[0] if name != "date"]

    def values(rows):
        return sorted((row["date"], *(float(row[name]) for name in numbers)) for row in rows)

    assert len(published) == count
    assert values(sofr(cli, table, *options)) == values(published)
