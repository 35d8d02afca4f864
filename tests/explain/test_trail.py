import csv
import datetime as dt

from ratespec.execution.run import Request
from ratespec.execution.setup import open_runner
from ratespec.explain.trail import trail_table


def trail(spec, folder, **request):
    runner = open_runner(spec, folder)
    result = runner.run(runner.planner.schedule(spec), Request(trace=True, **request))
    return trail_table(result, runner.dataset).rows(), result


def test_every_dropped_row_has_its_rule_values_and_place(cli, bills):
    with (bills / "tbill_trades.csv").open("a") as file:
        file.write("2017-09-17,2017-09-19,2017-09-25,25,6.9,false,10:00,weekend\n")
    assert cli("run", "tbcurve", "--data", bills, "--trail", bills / "out.csv").code == 0
    rows = csv.DictReader((bills / "out.csv").read_text().splitlines())
    dropped = {
        row["row"]: (row["file"], row["step"], row["reason"])
        for row in rows
        if row["table"] in ("tbill_trades", "deals")
    }
    assert set(dropped) == {"7", "8", "9", "10", "11"}
    file = "tbill_trades.csv"
    assert dropped["7"] == (file, "size", "needs amount_cr [4] / trades [1] >= min_amount_cr [5]")
    assert dropped["8"] == (file, "own_account", "constituent is true")
    assert dropped["11"] == (file, "", "2017-09-17, a Sunday, is closed on the mumbai calendar")


def test_levels_end_with_the_one_that_gave_the_method(cases):
    rows, result = trail("cdcurve", cases / "version-switch")
    gave = {(r["date"], r["key"]): r["level"] for r in rows if r["outcome"] == "gave the value"}
    values = [row for row in result.table().rows() if row["rate"] is not None]
    assert gave == {(row["date"], row["tenor"]): row["method"] for row in values}
    assert len(set(gave.values())) > 2


def test_a_worn_out_level_says_so(tmp_path):
    (tmp_path / "tbill_trades.csv").write_text(
        "trade_date,maturity_date,amount_cr,yield,trades\n"
        "2017-09-18,2017-10-03,30,6,3\n2017-09-22,2017-10-03,1,6,1\n"
    )
    rows, _ = trail("tbcurve", tmp_path, start=dt.date(2017, 9, 22))
    assert {row["date"] for row in rows} == {dt.date(2017, 9, 22)}
    (repeat,) = (row for row in rows if (row["key"], row["level"]) == ("14D", "repeat"))
    assert repeat["outcome"] == "gave no value"
    assert repeat["reason"] == "it gave the value on the last 3 days, the most it may"


def test_a_late_trail_is_the_same_after_earlier_days_in_sql(cases):
    folder = cases / "thin-money-market"
    whole, _ = trail("cdcurve@v2", folder)
    start = sorted({row["date"] for row in whole})[-5]
    late, _ = trail("cdcurve@v2", folder, start=start, use_sql=True)
    assert late == [row for row in whole if row["date"] >= start]
    assert any(row["outcome"] == "dropped" for row in late)
