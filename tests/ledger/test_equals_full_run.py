"""Publishing day by day, each from only its own files, gives exactly what one run gives."""

import datetime as dt
import gc

import pytest

from ledger.desk import cut_day, publish_days
from ratespec.demo import write_market
from ratespec.execution.run import Request
from ratespec.execution.runner import Runner
from ratespec.inputs.dataset import Dataset
from ratespec.ledger.records import in_fixed_order, pack_table
from ratespec.ledger.replay import replay, traced_days
from ratespec.ledger.show import ShowRequest, stored_run
from ratespec.plan.schedule import Planner
from ratespec.render.table_files import csv_text
from ratespec.spec.library import Library
from ratespec.tables.cells import day_date
from workshop import write


def check_day_by_day(planner, folder, specs, scratch):
    ledger, runner, runs = scratch / "ledger.db", Runner(planner, Dataset(folder)), {}
    for spec in specs:
        schedule = planner.schedule(spec)
        outputs = list(planner.plan(schedule.versions[-1]).outputs)
        runs[spec] = run = runner.run(schedule, Request(outputs))
        dates = [day_date(day) for segment in run.segments for day in segment.days]
        for date in dates:
            day = scratch / spec / str(date)
            cut_day(folder, date, day, with_reference=date == dates[0])
            publish_days(ledger, planner, spec, day, date)
        stored = stored_run(ledger, ShowRequest(run.benchmark, every_table=True))
        assert list(stored.tables) == outputs
        for name, table in run.tables.items():
            assert len(table)
            assert csv_text(stored.tables[name]) == csv_text(table)
            # To the last bit, and not only as printed.
            assert pack_table(in_fixed_order(stored.tables[name])) == pack_table(
                in_fixed_order(table)
            )
    return ledger, runs


def test_money_market_across_a_change_of_version(planner, cases, tmp_path):
    folder = cases / "version-switch"
    ledger, runs = check_day_by_day(planner, folder, ["tbcurve", "cdcurve"], tmp_path)
    rates = runs["cdcurve"].table()
    assert set(rates.cells("version")) == {"v1", "v2"}
    assert "tbill_average_spread" in rates.cells("method")  # which reads a `last:` window
    replayed = replay(ledger, "cdcurve", dt.date(2018, 6, 28), dt.date(2018, 7, 3))
    assert (replayed.count, replayed.failures) == (4, [])


def test_gsec_across_a_month_a_week_and_a_change_of_version(planner, tmp_path):
    folder = tmp_path / "market"
    write_market(folder, start=dt.date(2015, 12, 28), days=8, seed=3, benchmarks=["gsec"])
    ledger, runs = check_day_by_day(planner, folder, ["tbcurve", "gsec"], tmp_path)
    assert set(runs["gsec"].table().cells("version")) == {"v1.1", "v2.1"}
    # A monthly table is shown from the start of its period.
    date = dt.date(2016, 1, 5)
    shown = stored_run(ledger, ShowRequest("gsec", "nodal_points", date, date)).table()
    assert set(shown.cells("month")) == {dt.date(2016, 1, 1)}


def test_corporate_matrix_on_gsec_on_bills(planner, tmp_path):
    folder = tmp_path / "market"
    write_market(folder, start=dt.date(2019, 1, 14), days=4, seed=3, benchmarks=["corpmatrix"])
    ledger, runs = check_day_by_day(planner, folder, ["tbcurve", "gsec", "corpmatrix"], tmp_path)
    assert any(runs["corpmatrix"].tables["spreads"].cells("spread_bp"))
    last = dt.date(2019, 1, 17)
    replayed = replay(ledger, None, last, last)
    assert (replayed.count, replayed.failures) == (3, [])


@pytest.mark.usefixtures("filled")
def test_a_day_and_those_before_it_are_traced_from_the_ledger_alone(ledger):
    with traced_days(ledger, "cdcurve", dt.date(2018, 6, 12)) as traced:
        deals = next(trace.before for trace in traced.run.traces if trace.table == "deals")
        assert traced.dataset.place(deals["_row"][0]) == "cd_trades.csv, row 9"
        gc.collect()
        assert all(path.exists() for path in traced.dataset.files_read)
        monday = traced.earlier(dt.date(2018, 6, 11))
        assert monday.run.table().cells("rate") == [6.5] * 7
        assert traced.earlier(dt.date(2018, 6, 8)) is None


LOOKING_BACK = """
format: 1
benchmark: looks
version: v1
status: in_force
effective_from: 2018-01-01
calendar: mumbai
covers: tbill_trades
include: [inputs/tbill_trades.yaml, parts/money_market.yaml]
tables:
  rates:
    for_each: tenors
    keys: tenor
    steps:
      lagged:
        join: tbcurve.rates
        match: tenor
        dates: {last: 2, before: date - 4}
        take: {a: mean(rate)}
      recent: {join: tbcurve.rates, match: tenor, dates: {since: date - 6}, take: {b: mean(rate)}}
      deals: {join: tbill_trades, dates: {last: 1, per: maturity_date}, take: {c: mean(yield)}}
      fallback:
        waterfall: rate
        levels:
          sum: {value: "coalesce(a, 0) + coalesce(b, 0) + coalesce(c, 0)"}
"""
LOOKING_FURTHER = """
format: 1
benchmark: looks
version: v2
extends: looks@v1
status: in_force
effective_from: 2018-07-02
changes:
  - replace: rates.deals
    with: {join: tbill_trades, dates: {last: 3, per: maturity_date}, take: {c: mean(yield)}}
"""


def test_windows_on_upstream_and_inputs_when_a_new_version_looks_further_back(cases, tmp_path):
    versions = {"looks/v1.yaml": LOOKING_BACK, "looks/v2.yaml": LOOKING_FURTHER}
    planner = Planner(Library([write(tmp_path / "own", versions)]))
    folder, span = cases / "version-switch", (dt.date(2018, 6, 20), dt.date(2018, 7, 10))
    publish_days(tmp_path / "ledger.db", planner, "tbcurve", folder, *span)
    _, runs = check_day_by_day(planner, folder, ["looks"], tmp_path)
    assert len(set(runs["looks"].table().cells("rate"))) > 50
