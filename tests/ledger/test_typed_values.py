"""The ledger stores what came from the day's deals, or what a second person approved."""

import datetime as dt

import pytest

from ledger.desk import BILLS, FLAT, FRI, MON, THU, TUE, WED, write_deals
from ratespec.demo import write_market
from ratespec.errors import RatespecError
from ratespec.inputs.dataset import DataSource
from ratespec.ledger import checks
from ratespec.ledger.acceptance import Accept
from ratespec.ledger.override import OverrideRequest, override
from ratespec.ledger.publish import publish
from ratespec.ledger.publisher import PublishRequest
from ratespec.ledger.restate import restate

APPROVED = ("--accept", "given", "--by", "asha", "--approver", "ravi")
TYPED = FLAT | {"3M": 6.25}
NEXT_MON = dt.date(2018, 6, 18)


def typed(folder, date, rates, deals=BILLS):
    write_deals(folder, deals)
    rows = [f"{date},{tenor},{rate},traded\n" for tenor, rate in rates.items()]
    (folder / "published_tbcurve.csv").write_text("date,tenor,rate,method\n" + "".join(rows))
    return ("--data", folder)


def approvers(do, date):
    rows = do("show", "tbcurve", "--date", date, "--revisions", "--format", "csv").rows()
    return [row["approver"] for row in rows if row["tenor"] == "3M"]


@pytest.mark.usefixtures("filled")
@pytest.mark.parametrize(
    ("date", "command"), [(THU, ["publish"]), (WED, ["restate", "--reason", "Typed"])]
)
def test_typed_values_need_a_second_person(do, rate, tmp_path, date, command):
    command = (*command, "tbcurve", "--date", date, *typed(tmp_path / "data", date, TYPED))
    error = do(*command, code=2).err
    assert f"{date}: published_tbcurve gives the day's rates" in error
    assert "--accept given --approver NAME" in error
    assert "values are typed" in do(*command, "--approver", "ravi", code=2).err
    assert "second person must approve" in do(*command, "--accept", "given", code=2).err
    assert "cannot approve their own" in do(*command, *APPROVED[:-1], " ASHA. ", code=2).err
    do(*command, *APPROVED)
    assert rate("tbcurve", date, "3M") == ("6.2500", "published")
    assert approvers(do, date)[-1] == "ravi"
    assert "approved by ravi" in do("explain", "tbcurve", "--date", date, "--key", "3M").out
    assert "already published" in do("publish", *command[-5:]).out
    do("replay", "tbcurve", "--date", date)


def test_an_approval_covers_only_the_values_that_were_approved(do, filled, rate, tmp_path):
    folder, day = tmp_path / "data", ("tbcurve", "--date", THU)
    do("publish", *day, *typed(folder, THU, TYPED), *APPROVED)
    again = ("restate", *day, "--reason", "Again")
    do(*again, *typed(folder, THU, TYPED, BILLS | {THU: {"14D": 6.05, "1M": 6.05}}))
    assert approvers(do, THU) == ["ravi", "ravi"]
    assert "values are typed" in do(*again, *typed(folder, THU, FLAT), code=2).err
    do(*again, *typed(folder, THU, {}), *APPROVED)
    assert rate("tbcurve", THU, "3M") == ("6.0500", "adjacent_move")  # 6.15 + (6.05 - 6.15)
    assert approvers(do, THU)[-1] == ""
    do("replay", "tbcurve", "--date", THU)


def test_opening_history_needs_no_approval_until_it_is_edited(do, rate, tmp_path):
    folder, deals = tmp_path / "data", {TUE: BILLS[TUE]}
    do("publish", "tbcurve", "--date", TUE, *typed(folder, MON, TYPED, deals))
    assert rate("tbcurve", MON, "3M") == ("6.2500", "traded")
    command = ("restate", "tbcurve", "--date", MON, "--reason", "Again")
    assert "no change" in do(*command).out
    assert "values are typed" in do(*command, *typed(folder, MON, FLAT, deals), code=2).err


def test_the_package_itself_asks_for_the_approver(filled, planner, data):
    order = PublishRequest(
        planner, planner.schedule("tbcurve"), DataSource(data), WED, WED, "asha", [Accept.given]
    )
    judgement = OverrideRequest("tbcurve", WED, None, ["3M"], 6.2, "Quotes", "asha", " ")
    for attempt in (
        lambda: publish(filled, order),
        lambda: restate(filled, order, "Typed"),
        lambda: override(filled, judgement),
    ):
        with pytest.raises(RatespecError, match="a second person must approve"):
            attempt()


def test_a_day_given_in_part(cli, do, filled, tmp_path):
    given, lacks = typed(tmp_path / "data", THU, {"3M": 6.2}), "lacks 14D, 1M, 2M, 6M, 9M, 12M"
    ran = cli("run", "tbcurve", *given, "--strict")
    assert ran.code == 1 and f"{THU} {lacks}" in ran.err
    assert lacks in do("publish", "tbcurve", "--date", THU, *given, *APPROVED, code=2).err
    assert cli("run", "tbcurve", *typed(tmp_path / "data", THU, FLAT), "--strict").code == 0
    opening = typed(tmp_path / "opening", MON, {"3M": 6.2}, {TUE: FLAT})
    assert cli("run", "tbcurve", *opening, "--strict").code == 0


def test_other_outputs_and_keys_from_a_reference_table(cli, do, tmp_path):
    date, folder = dt.date(2016, 2, 2), tmp_path / "market"
    write_market(folder, start=date, days=1, seed=3, benchmarks=["gsec"], scale=0.3)
    first, *others = cli("run", "gsec", "--data", folder, "--format", "csv").rows()
    given = ("--data", folder, "--date", date, "--accept", "unavailable")
    do("publish", "tbcurve", *given)
    monthly = folder / "published_gsec_nodal_points.csv"
    monthly.write_text(f"month,security,grade\n2016-02-01,{first['security']},1\n")
    assert "gives the day's nodal_points" in do("publish", "gsec", *given, code=2).err
    monthly.unlink()
    rows = [f"{date},{row['security']},7.5\n" for row in others]
    (folder / "published_gsec.csv").write_text("date,security,yield\n" + "".join(rows))
    assert f"{date} lacks {first['security']}\n" in cli("run", "gsec", "--data", folder).err


BY_MATURITY = """
format: 1
benchmark: bills
version: v1
status: in_force
effective_from: 2018-01-01
calendar: mumbai
covers: tbill_trades
include: [inputs/tbill_trades.yaml]
tables:
  rates:
    from: tbill_trades
    keys: maturity_date
    steps:
      mean: {group: maturity_date, compute: {rate: mean(yield)}}
outputs:
  rates: {columns: [maturity_date, rate], value: rate}
"""


def test_keys_that_come_from_the_deals_cannot_vanish_either(do, tmp_path):
    (tmp_path / "bills.yaml").write_text(BY_MATURITY)
    folder = write_deals(tmp_path / "data", {MON: {"14D": 6.0, "1M": 6.1}})
    (folder / "published_bills.csv").write_text(f"date,maturity_date,rate\n{MON},2018-06-25,6\n")
    command = ("publish", tmp_path / "bills.yaml", "--data", folder, "--date", MON, *APPROVED)
    assert "lacks 2018-07-11" in do(*command, code=2).err


def test_a_day_after_today(do, data, monkeypatch):
    monkeypatch.setattr(checks, "today", lambda: TUE)
    command = ("publish", "tbcurve", "--data", data, "--from", MON, "--to")
    error = do(*command, WED, code=2).err
    assert f"{WED} is after today" in error and f"{TUE} is after" not in error
    do(*command, TUE)
    do(*command, WED, "--accept", "future")


@pytest.mark.parametrize(
    ("dates", "today", "is_stale"),
    [
        ([FRI, dt.date(2019, 6, 14)], dt.date(2020, 1, 1), True),  # a mistyped year
        ([FRI, dt.date(2018, 7, 16)], dt.date(2020, 1, 1), True),  # a mistyped month
        ([dt.date(2017, 6, 19), dt.date(2018, 6, 19)], dt.date(2020, 1, 1), True),  # a later file
        ([FRI, dt.date(2018, 6, 19)], NEXT_MON, True),  # tomorrow has no deals yet
        ([FRI, dt.date(2018, 6, 19)], dt.date(2020, 1, 1), False),
        ([FRI, *(dt.date(2018, 7, n) for n in (16, 17, 18))], dt.date(2020, 1, 1), False),
    ],
)
def test_a_stale_file_is_not_a_quiet_day(do, tmp_path, monkeypatch, dates, today, is_stale):
    monkeypatch.setattr(checks, "today", lambda: today)
    do("publish", "tbcurve", "--data", write_deals(tmp_path / "a", {FRI: FLAT}), "--date", FRI)
    folder = write_deals(tmp_path / "b", {date: {"14D": 6.0} for date in dates})
    said = do("publish", "tbcurve", "--data", folder, "--date", NEXT_MON, code=2 * is_stale).err
    assert ("--accept no-deals" in said) == is_stale
