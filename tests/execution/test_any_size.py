"""A run gives the same values, failures and reasons on either side of the switch to SQL."""

import pytest

from ratespec.execution.execute import ENGINE_FAULT, SQL_FROM_ROWS
from ratespec.execution.run import Request
from ratespec.explain.trail import trail_table
from ratespec.plan.backends import build_query
from workshop import every_way, lines, open_toy, outcome, toy_spec

SIZES = pytest.mark.parametrize("earlier", [0, SQL_FROM_ROWS])
LAST_DAY = " @4,a,6,10 @4,b,7,30"


def opened(folder, tables, earlier, last_day=LAST_DAY):
    """`earlier` sound rows come on the day before."""
    deals = "date,k,x,w" + " @3,a,6,200" * earlier + last_day
    return open_toy(folder, toy_spec(tables), deals=deals)


@pytest.fixture
def queries(monkeypatch):
    """The tables for which a query has been written."""
    tables = []

    def recorded(table, *rest):
        tables.append(table.name)
        return build_query(table, *rest)

    monkeypatch.setattr("ratespec.execution.execute.build_query", recorded)
    return tables


SUMS = """
sums:
  from: deals
  steps:
    g: {group: [], compute: {r: "mean(x, w)", z: "mean(x) / sum(if(w > 100, 1, 0))"}}
t: {for_each: [], keys: [], steps: {j: {join: sums, take: {v: %s}}}}
"""


@SIZES
def test_only_a_column_that_is_used_can_fail(tmp_path, queries, earlier):
    runner, schedule = opened(tmp_path, SUMS % "r", earlier)
    for trace in (False, True):
        rows = runner.run(schedule, Request(["t"], trace=trace)).table()
        assert lines(rows).endswith("@4,6.75")
    assert queries == (["sums"] if earlier else [])
    assert "division by zero" in outcome(*opened(tmp_path, SUMS % "z", earlier), Request(["t"]))


@SIZES
def test_the_trail_blames_only_the_condition_that_failed(tmp_path, earlier):
    table = "t: {from: deals, steps: {ok: {keep: w >= 5 and x <= 9}}}"
    runner, schedule = opened(tmp_path, table, earlier, " @4,a,6,1 @4,b,10,30")
    result = runner.run(schedule, Request(["t"], trace=True))
    light, high = trail_table(result, runner.dataset).cells("reason")
    assert "w" in light and "x" not in light
    assert "x" in high and "w" not in high


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ("a: {keep: x / w > 1 and false}", ""),
        ("a: {keep: x / w > 1 or 1 < 2}", "a b"),
        ("a: {derive: {y: 'if(false, sum(x / w))'}}", "a b"),
        ("a: {derive: {y: 'if(sum(w) > 0, mean(x, w))'}, per: k}", "a b"),
        ("a: {derive: {y: x / w}}, b: {keep: 1 > 2}", ""),
        ("a: {keep: x / w > 1}, b: {keep: 1 > 2}", "division by zero"),
        ("a: {derive: {y: 'add_months(if(false, date), 0.5)'}}", "a b"),
        ("a: {derive: {y: 'if(w > 0, date) + if(w > 0, 1, 0.5)'}}", "a b"),
        ("a: {derive: {y: x / w}}, b: {keep: x > 100}", "division by zero"),
    ],
)
def test_parts_that_duckdb_could_skip(tmp_path, steps, expected):
    spec = toy_spec(f"t: {{from: deals, steps: {{{steps}}}}}")
    found = every_way(tmp_path, spec, columns="k", deals="date,k,x,w @3,a,6,0 @3,b,7,2")
    assert found == expected or (expected == "division by zero" and expected in found)


def test_a_query_that_fails_alone_is_a_warning_and_fails_a_test(tmp_path, monkeypatch):
    def broken(*arguments):
        query = build_query(*arguments)
        query.insist("TRUE", query.current)
        return query

    monkeypatch.setattr("ratespec.execution.execute.build_query", broken)
    runner, schedule = opened(tmp_path, SUMS % "r", SQL_FROM_ROWS)
    with pytest.warns(RuntimeWarning, match=ENGINE_FAULT):
        assert lines(runner.run(schedule, Request(["t"])).table()) == "@3,6 @4,6.75"
    with pytest.raises(RuntimeWarning, match=ENGINE_FAULT):
        runner.run(schedule, Request(["t"]))
