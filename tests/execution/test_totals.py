"""A total that lacks an unavailable value is a warning, whichever table is asked for."""

import numpy as np
import pytest

import ratespec
from ratespec.execution.cache import TableCache
from ratespec.execution.job import Demand, Job
from ratespec.execution.run import Request
from ratespec.plan.schedule import Planner
from ratespec.spec.library import Library
from workshop import DEALS, HEAD, lines, march, open_toy, write

RATES = "{from: deals, keys: k, steps: {fall: {waterfall: v, levels: {own: {value: x}}}}}"
PUBLISHED = "  rates: {columns: [k, v, method], value: v}\n"
GAP = march("date,k,x @3,a,5 @3,b, @3,c,7 @4,a,1 @4,b,2")
OF_OUTPUT = "toy has no v in rates, which is unavailable: 2025-03-03 b"
SUM = "g: {group: [], compute: {n: sum(v)}}"


def opened(folder, steps, outputs, start="from: rates"):
    spec = f"{HEAD}{DEALS}tables:\n  rates: {RATES}\n"
    spec += f"  total: {{{start}, keys: [], steps: {{{steps}}}}}\n"
    spec += f"outputs:\n  total: {{columns: n, value: n}}\n{outputs}"
    return open_toy(folder, spec, deals=GAP)


@pytest.mark.parametrize("outputs", [PUBLISHED, ""])
@pytest.mark.parametrize(
    ("start", "steps", "values"),
    [
        ("from: rates", SUM, "12 3"),
        ("from: rates", "d: {derive: {y: v * 2}}, g: {group: [], compute: {n: mean(y)}}", "12 3"),
        ("from: rates", f"big: {{keep: v > 1}}, {SUM}", "12 2"),
        ("for_each: []", "j: {join: rates, take: {n: 'coalesce(max(v), 0)'}}", "7 2"),
        ("for_each: []", f"u: {{union: rates}}, {SUM}", "12 3"),
        ("from: deals", f"j: {{join: rates, match: k, take: v}}, {SUM}", "12 3"),
    ],
)
def test_the_warning_reaches_the_run(tmp_path, start, steps, values, outputs):
    runner, schedule = opened(tmp_path, steps, outputs, start)
    for request in (Request(use_sql=False), Request(use_sql=True), Request(trace=True)):
        result = runner.run(schedule, request)
        assert lines(result.table(), "n") == values
        (warning,) = result.warnings
        assert warning == OF_OUTPUT if outputs else "b): v is unavailable, so a total" in warning


@pytest.mark.parametrize("outputs", [PUBLISHED, ""])
@pytest.mark.parametrize(
    "steps",
    [
        "g: {group: [], compute: {n: count(v)}}",
        "g: {group: [], compute: {n: 'sum(coalesce(v, 0))'}}",
        "g: {group: [], compute: {n: \"max(if(k = 'a', v))\"}}",
        f"known: {{keep: v is not null}}, {SUM}",
        f"own: {{keep: method = 'own'}}, {SUM}",
        "unused: {derive: {y: sum(v)}}, g: {group: [], compute: {n: count()}}",
    ],
)
def test_no_warning_where_a_rule_allows_for_the_gap(tmp_path, steps, outputs):
    runner, schedule = opened(tmp_path, steps, outputs)
    assert runner.run(schedule).warnings == []


def test_it_is_said_once_when_the_table_is_asked_for_too(tmp_path):
    runner, schedule = opened(tmp_path, SUM, PUBLISHED)
    assert runner.run(schedule, Request(["total", "rates"])).warnings == [OF_OUTPUT]


def test_the_reason_for_a_missing_part_may_be_a_number(tmp_path):
    outputs = "  rates: {columns: [k, v], value: v, reason: w}\n"
    opened(tmp_path, SUM, outputs)
    spec = (tmp_path / "toy.yaml").read_text().replace("value: n}", "value: n, breakdown: rates}")
    write(tmp_path, {"toy.yaml": spec, "deals.csv": march("date,k,x,w @3,a,5,1 @3,b,,0.5")})
    (warning,) = ratespec.run(tmp_path / "toy.yaml", tmp_path).warnings
    assert warning.endswith("leave out b, whose v is unavailable in rates on 2025-03-03: 0.5")


def test_a_table_kept_from_a_run_with_no_total_does_not_hide_it(tmp_path):
    runner, schedule = opened(tmp_path, SUM, "")
    runner.cache = TableCache(runner.dataset.database)
    assert runner.run(schedule, Request(["rates"])).warnings == []
    assert len(runner.run(schedule, Request(["total", "rates"])).warnings) == 1


def test_a_total_over_another_benchmark(tmp_path):
    spec = f"{HEAD}{DEALS}tables:\n  total: {{from: tbcurve.rates, keys: [], steps: {{{SUM}}}}}\n"
    spec = spec.replace("sum(v)", "sum(rate)") + "outputs: {total: {columns: n, value: n}}"
    given = march("date,tenor,rate @3,3M,6 @3,6M, @3,12M,7 @4,3M,6")
    write(tmp_path, {"toy.yaml": spec, "deals.csv": GAP, "published_tbcurve.csv": given})
    result = ratespec.run(tmp_path / "toy.yaml", tmp_path)
    assert lines(result.table(), "n") == "13 6"
    assert "tbcurve has no rate in rates, which is unavailable: 2025-03-03 6M" in result.warnings


@pytest.mark.parametrize("benchmark", ["tbcurve", "cdcurve", "gsec", "corpmatrix"])
def test_shipped_benchmarks_allow_for_their_gaps(benchmark):
    planner = Planner(Library())
    for plan in map(planner.plan, planner.schedule(benchmark).versions):
        totalled = Demand(Job(plan, plan.calendar, np.zeros(1), set(plan.outputs))).totalled
        assert not totalled.waterfalls
        assert not [n for n, output in plan.outputs.items() if output.value in totalled.columns[n]]
