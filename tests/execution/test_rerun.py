"""One day computed again on top of a given history."""

import pytest

from ledger.desk import BILLS, TUE, WED, write_deals
from ratespec.execution.cache import TableCache
from ratespec.execution.job import Hooks, RowsHook
from ratespec.execution.rerun import EarlierRows, history_before, rerun_day
from ratespec.execution.run import Request
from ratespec.execution.setup import open_runner
from ratespec.inputs.dataset import Dataset
from ratespec.tables.table import Table


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    runner = open_runner("tbcurve", write_deals(tmp_path_factory.mktemp("data"), BILLS))
    runner.cache = TableCache(runner.dataset.database)
    schedule = runner.planner.schedule("tbcurve")
    return runner, schedule, runner.run(schedule, Request())


def rates(finished, history=None, **options):
    runner, schedule, run = finished
    history = history or history_before(run, WED)
    day = rerun_day(runner, schedule, WED, ["rates"], history, **options)
    return {row["tenor"]: row["rate"] for row in day.table().rows()}


def test_a_day_comes_out_as_it_did_in_the_run(finished):
    rows = finished[2].table().rows()
    assert rates(finished) == {row["tenor"]: row["rate"] for row in rows if row["date"] == WED}


def test_a_day_builds_on_the_history_that_it_is_given(finished):
    true = history_before(finished[2], WED)
    old = true.own["rates"]
    assert max(old.cells("date")) == TUE
    # Only 14D trades, at 6.15, and 1M moves by as much as 14D did.
    moved = old.frame["rate"].copy()
    moved[[tenor == "1M" for tenor in old.cells("tenor")]] += 0.5
    higher = Table(old.schema, old.frame.with_columns({"rate": moved}))
    assert rates(finished, EarlierRows({**true.own, "rates": higher}, {}))["1M"] == 6.65


def test_a_hook_changes_rows_and_leaves_nothing_in_the_cache(finished):
    def raised(deals):
        return deals.with_columns({"yield": deals["yield"] + 0.1})

    assert rates(finished)["14D"] == 6.15
    assert rates(finished, hooks=Hooks({"deals": RowsHook(raised, ["yield"])}))["14D"] == 6.25
    assert rates(finished)["14D"] == 6.15


def test_a_hook_watches_an_operation(finished):
    waterfall = next(op for op in finished[2].plan.tables["rates"].ops if op.settles == "rate")
    sizes = []

    def watch(frame, env):
        sizes.append(frame.size)
        return waterfall.apply(frame, env)

    assert rates(finished, hooks=Hooks(operations={waterfall: watch})) == rates(finished)
    assert sizes == [7]


def test_a_table_that_was_not_packed_does_not_pass_for_an_absent_one(finished):
    runner, _, run = finished
    unpacked = Dataset.unpack(runner.dataset.pack(), threads=1)
    deals = run.plan.inputs["tbill_trades"]
    assert unpacked.load(deals, run.plan.calendar).rows.sum() == 10
    with pytest.raises(LookupError):
        unpacked.files("other_trades", deals.declaration)
