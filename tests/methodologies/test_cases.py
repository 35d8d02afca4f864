"""The reference cases: every expected row, to the last digit, with SQL and with numpy alone."""

import csv
from pathlib import Path

import pytest

from ratespec.execution.run import Request
from ratespec.execution.setup import open_runner
from ratespec.tables.cells import show

CASES = Path(__file__).parents[1] / "cases"
PARTIAL = {"weighted-average-rate", "cd-t-plus-1", "cd-fallback-table"}


@pytest.mark.parametrize("use_sql", [True, False], ids=["sql", "numpy"])
@pytest.mark.parametrize(
    "path", sorted(CASES.glob("*/expected/*.csv")), ids=lambda p: f"{p.parts[-3]}:{p.stem}"
)
def test_case(path, use_sql):
    spec, _, table = path.stem.partition(".")
    runner = open_runner(spec, path.parents[1])
    request = Request([table] if table else [], use_sql=use_sql)
    computed = runner.run(runner.planner.schedule(spec), request).table()
    with path.open() as file:
        expected = list(csv.DictReader(file))

    rows = [row for row in computed.rows() if row.get("source") != "tbill"]
    found = [{n: show(row[n], computed.schema[n].decimals) for n in expected[0]} for row in rows]

    assert [row for row in expected if row not in found] == []
    if path.parts[-3] not in PARTIAL:
        assert len(found) == len(expected)
