import datetime as dt

import pytest

from ledger.desk import BILLS, DEPOSITS, MON, THU, TUE, WED, publish_days, write_deals
from ratespec.demo import write_market
from ratespec.ledger.acceptance import Accept
from ratespec.ledger.override import OverrideRequest, override
from ratespec.ledger.show import ShowRequest, stored_run
from ratespec.ledger.store import reading

pytestmark = pytest.mark.usefixtures("filled")
SIGNED = ("--reason", "A broker's quote", "--by", "operator", "--approver", "reviewer")


def judge(do, benchmark, date, key, value, *more, code=0):
    arguments = ("--date", date, "--key", key, "--value", value, *SIGNED, *more)
    return do("override", benchmark, *arguments, code=code)


def changes(outcome, column="rate"):
    return [
        (row["benchmark"], row["date"][-2:], row["key"], row["old"], row["new"])
        for row in outcome.rows()
        if row["column"] == column
    ]


def test_the_next_day_builds_on_an_override(do, data, rate):
    outcome = judge(do, "tbcurve", WED, "3M", 6.3, "--format", "csv")
    assert changes(outcome) == [
        ("tbcurve", "13", "3M", "6.1500", "6.3000"),
        ("cdcurve", "13", "3M", "6.6500", "6.8000"),  # the bill rate plus Monday's 0.5
    ]
    assert rate("tbcurve", WED, "3M") == ("6.3000", "override")
    assert rate("cdcurve", WED, "3M")[0] == "6.6500"  # stands until it is restated
    do("publish", "tbcurve", "--data", data, "--from", WED, "--to", THU)
    assert rate("tbcurve", THU, "3M") == ("6.2000", "adjacent_move")  # 14D fell by 0.1
    assert "8 revisions replayed" in do("replay").out


def test_an_override_changes_no_other_value_even_after_earlier_days_were_revised(do, rate):
    judge(do, "tbcurve", TUE, "6M", 6.4)
    outcome = judge(do, "tbcurve", WED, "14D", 6.2, "--format", "csv")
    assert [change[2] for change in changes(outcome) if change[0] == "tbcurve"] == ["14D"]
    judge(do, "tbcurve", WED, "1M", 6.25)
    rates = [rate("tbcurve", WED, tenor)[0] for tenor in ("14D", "1M", "6M")]
    assert rates == ["6.2000", "6.2500", "6.1500"]
    assert "no new revision" in judge(do, "tbcurve", WED, "1M", 6.25).out
    do("replay", "tbcurve")


@pytest.mark.parametrize(
    ("date", "key", "value", "more", "said"),
    [
        (WED, "3M", 6.3, ["--approver", " Operator"], "Name a second person"),
        (WED, "3M", 6.3, ["--reason", " "], "--reason: cannot be empty"),
        (WED, "4M", 6.3, [], "4M"),
        (WED, "3M", 0.063, [], "It is in percent"),
        (WED, "3M", "nan", [], "is not a number"),
        (WED, "3M", "six", [], "--value: 'six' is not a number"),
        (WED, "3M", 6.3, ["--accept", "move"], "Did you mean 'moves'"),
        (WED, "3M", 6.30005, [], "4 decimals"),
        (WED, "3M", 6.3, ["--table", "deals"], "publishes no table 'deals'"),
        (THU, "3M", 6.3, [], "not published on 2018-06-14"),
    ],
)
def test_overrides_that_are_refused(do, date, key, value, more, said):
    assert said in judge(do, "tbcurve", date, key, value, *more, code=2).err


def test_a_large_override_waits_for_acceptance(do, filled, rate):
    assert "6.1000 to 16.1300, +1003.00 bp" in judge(do, "tbcurve", WED, "3M", 16.13, code=2).err
    assert "6.0000 to 16.1300" in judge(do, "tbcurve", MON, "3M", 16.13, code=2).err
    said = judge(do, "tbcurve", WED, "3M", "16.13%", "--accept", "moves").err
    assert "one day only" not in said
    assert rate("tbcurve", WED, "3M") == ("16.1300", "override")
    with reading(filled) as opened:
        assert list(opened.records())[-1].accepted == ["moves"]


def test_an_override_that_later_days_do_not_read_says_so(do, cases):
    date, folder = "2019-02-01", cases / "corporate-matrix"
    command = ("publish", "corpmatrix", "--data", folder, "--date", date)
    assert "The run says:" in (error := do(*command, code=2).err) and "gsec has no curve" in error
    do(*command, "--accept", "unavailable")
    cell = (do, "corpmatrix", date, "psu,AAA,1")
    said = judge(*cell, 7.95).err
    assert "do not build on yields" in said and "override --table polled" in said
    assert "do not build on" not in judge(*cell, 7.96, "--table", "polled").err
    assert "is not in percent" in judge(*cell, "1%", "--table", "spreads", code=2).err


def test_a_price_follows_from_its_overridden_yield(planner, tmp_path):
    date, folder, ledger = dt.date(2016, 2, 1), tmp_path / "market", tmp_path / "gsec.db"
    write_market(folder, start=date, days=1, seed=3, benchmarks=["gsec"])
    publish_days(ledger, planner, "tbcurve", folder, date)
    publish_days(ledger, planner, "gsec", folder, date)
    security = stored_run(ledger, ShowRequest("gsec")).table().cells("security")[10]
    judgement = OverrideRequest(
        "gsec", date, None, [security], 12, "A test", "operator", "reviewer", [Accept.moves]
    )
    _, changed = override(ledger, judgement)
    cells = {change.column: change for change in changed}
    assert {change.key for change in changed} == {security}
    assert (cells["yield"].new, cells["method"].new) == ("12.0000", "override")
    assert float(cells["price"].new) < float(cells["price"].old)


def test_a_restatement_shows_what_would_have_differed_and_changes_only_its_day(do, rate, tmp_path):
    folder = write_deals(tmp_path / "right", {MON: BILLS[MON] | {"3M": 6.2}})
    command = ("restate", "tbcurve", "--data", folder, "--date", MON, "--reason", "A keying slip")
    assert changes(do(*command, "--format", "csv")) == [
        ("tbcurve", "11", "3M", "6.0000", "6.2000"),
        ("tbcurve", "12", "3M", "6.1000", "6.3000"),
        ("tbcurve", "13", "3M", "6.1500", "6.3500"),
    ]  # the CD rate is the bill rate plus a spread over it, so the two changes cancel
    assert [rate("tbcurve", day, "3M")[0] for day in (MON, TUE)] == ["6.2000", "6.1000"]
    again = do(*command).out
    assert "no new revision" in again and "tbcurve would have differed on 2 days" in again
    assert "already published" in do("publish", "tbcurve", "--data", folder, "--date", MON).out
    # Later days are corrected from their stored inputs.
    outcome = do("restate", "tbcurve", "--from", TUE, "--to", WED, "--reason", "Follows Monday")
    assert "would have differed" not in outcome.out and "out of date" in outcome.out
    # Monday's traded spread is not published, but later CD rates would build on it.
    assert "ratespec restate cdcurve --from 2018-06-11 --to 2018-06-13" in outcome.out
    assert rate("tbcurve", WED, "3M")[0] == "6.3500"
    assert "9 revisions replayed" in do("replay").out


def test_a_new_day_sees_a_restatement_from_before_yesterday(
    do, filled, planner, data, rate, tmp_path
):
    folder = write_deals(tmp_path / "right", {MON: DEPOSITS[MON] | {"3M": 6.7}}, "cd_trades")
    said = do("restate", "cdcurve", "--data", folder, "--date", MON, "--reason", "A late deal").out
    assert "cdcurve would have differed on 2 days, 2018-06-12 to 2018-06-13" in said
    publish_days(filled, planner, "tbcurve", data, THU)
    publish_days(filled, planner, "cdcurve", write_deals(folder, {}, "cd_trades"), THU)
    assert rate("cdcurve", THU, "3M") == ("6.7500", "tbill_average_spread")  # 6.05 + 0.7
    do("replay", "cdcurve")


def test_a_restatement_must_say_what_becomes_of_overrides(do, rate, tmp_path):
    judge(do, "tbcurve", WED, "3M", 6.3)
    folder = write_deals(tmp_path / "right", {WED: {"14D": 6.2}})
    command = ("restate", "tbcurve", "--data", folder, "--date", WED, "--reason", "A late deal")
    assert "rates 3M = 6.3 (by operator, approved by reviewer" in do(*command, code=2).err
    do(*command, "--overrides", "keep")
    assert [rate("tbcurve", WED, tenor)[0] for tenor in ("3M", "6M")] == ["6.3000", "6.2000"]
    do(*command, "--overrides", "drop")
    assert rate("tbcurve", WED, "3M") == ("6.2000", "adjacent_move")


def test_show_gives_revisions_and_what_was_known_at_a_time(do, rate):
    judge(do, "tbcurve", WED, "3M", 6.3)
    rows = do("show", "tbcurve", "--date", WED, "--revisions", "--format", "csv").rows()
    first, second = (row for row in rows if row["tenor"] == "3M")
    assert (first["rate"], first["revision"], first["action"]) == ("6.1500", "1", "publish")
    signed = [second[name] for name in ("rate", "recorded_by", "approver", "revision_reason")]
    assert signed == ["6.3000", "operator", "reviewer", "A broker's quote"]
    in_india = dt.timezone(dt.timedelta(hours=5.5))
    then = dt.datetime.fromisoformat(first["recorded_at"]).astimezone(in_india).isoformat()
    assert rate("tbcurve", WED, "3M", "--as-of", then)[0] == "6.1500"
    assert rate("tbcurve", WED, "3M", "--as-of", second["recorded_at"])[0] == "6.3000"
    assert "nothing of tbcurve" in do("show", "tbcurve", "--as-of", "2018-06-13", code=2).err
    assert "2018-06-13 is at revision 2 (override: A broker's quote)" in do("show", "tbcurve").err
    assert "Did you mean 'tbcurve'" in do("show", "tbcurv", code=2).err
