import datetime as dt
import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from ledger.desk import BILLS, DEPOSITS, FLAT, FRI, MON, THU, TUE, WED, publish_days, write_deals
from ratespec.ledger.store import LedgerStore, reading
from ratespec.ledger.stored_inputs import PART_BYTES
from ratespec.shipped import SHIPPED
from workshop import write


def records(ledger):
    with reading(ledger) as opened:
        return list(opened.records())


def stored_files(ledger, number, table):
    with reading(ledger) as opened:
        (record,) = opened.records("number = ?", number)
        return opened.get_json(record.inputs[table])["files"]


def write_values(path, days):
    rows = [
        f"{date},{tenor},{rate}" for date, rates in days.items() for tenor, rate in rates.items()
    ]
    path.write_text("\n".join(["date,tenor,rate", *rows]) + "\n")


def test_a_day_needs_only_its_own_files(do, filled, rate, tmp_path):
    folder = write_deals(tmp_path / "thursday", {THU: BILLS[THU]})
    outcome = do("publish", "tbcurve", "--data", folder, "--date", THU, "--by", "operator")
    assert "\npublished tbcurve@v1 2018-06-14\nhead " in outcome.out
    assert rate("tbcurve", THU, "3M") == ("6.0500", "adjacent_move")
    record = records(filled)[-1]
    assert (record.by, record.version) == ("operator", "v1")
    assert abs(dt.datetime.fromisoformat(record.at) - dt.datetime.now(dt.UTC)).days == 0
    with reading(filled) as opened:
        assert {"ratespec", "duckdb", "numpy", "python"} <= set(opened.get_json(record.software))
        (file,) = stored_files(filled, record.number, "tbill_trades")
        assert opened.get(file["parts"][0]) == (folder / "tbill_trades.csv").read_bytes()


def test_show_prints_what_run_prints(cli, do, filled, data):
    for form in ("table", "csv", "json"):
        ran = cli("run", "cdcurve", "--data", data, "--from", TUE, "--format", form)
        assert do("show", "cdcurve", "--from", TUE, "--format", form).out == ran.out


def test_a_repeat_changes_nothing_even_if_the_file_was_saved_anew_and_has_grown(
    do, filled, tmp_path
):
    before = filled.read_bytes()
    path = write_deals(tmp_path / "again", BILLS | {FRI: FLAT}) / "tbill_trades.csv"
    header, *rows = path.read_text().replace(",75,", ",75.00,").splitlines()
    path.write_bytes("\r\n".join([header, *reversed(rows)]).encode("utf-8-sig"))
    outcome = do("publish", "tbcurve", "--data", path.parent, "--from", MON, "--to", WED)
    assert "already published" in outcome.out
    assert filled.read_bytes() == before


def test_different_inputs_are_refused_even_if_they_give_the_same_values(do, filled, tmp_path):
    path = write_deals(tmp_path / "other", BILLS) / "tbill_trades.csv"
    path.write_text(path.read_text().replace(",75,6.1,", ",90,6.1,"))
    error = do("publish", "tbcurve", "--data", path.parent, "--date", TUE, code=2).err
    assert "different inputs: tbill_trades" in error and "restate" in error


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["tbcurve", "--date", FRI], "2018-06-14 would be skipped"),
        (["tbcurve", "--date", "2018-06-08"], "Days are published in order"),
        (["tbcurve", "--date", "2018-06-16"], "the market is closed on 2018-06-16"),
        (["tbcurve", "--date", "2031-01-06"], "outside the mumbai calendar"),
        (["tbcurve", "--date", THU, "--set", "min_trades=2"], "a what-if cannot be published"),
        (["tbcurve", "--from", THU], "no day is named"),
        (["tbcurve", "--from", THU, "--to", FRI], "tbill_trades ends on 2018-06-14"),
        (["cdcurve", "--date", THU], "ratespec publish tbcurve --data"),
        (["cdcurve@v2", "--date", WED], "published with other rules"),
    ],
)
def test_refusals(do, filled, data, arguments, said):
    assert said in do("publish", *arguments, "--data", data, code=2).err


def test_unavailable_values_and_large_moves_wait_for_acceptance(do, ledger, planner, tmp_path):
    step = planner.plan(planner.schedule("tbcurve").on(MON)).outputs["rates"].max_move_bp / 100
    second, third = f"{6 + step:.4f}", f"{6.0001 + 2 * step:.4f}"
    rates = {MON: {"14D": 6}, TUE: {"14D": second}, WED: {"14D": third}}
    folder = write_deals(tmp_path / "data", rates)
    command = ("publish", "tbcurve", "--data", folder, "--from", MON, "--to", WED)
    error = do(*command, code=2).err
    assert "rates 2018-06-11 3M" in error and "--accept unavailable" in error
    assert f"2018-06-13 14D: {second} to {third}, +{100 * step + 0.01:.2f} bp" in error
    assert "2018-06-12 14D" not in error  # exactly on the limit
    assert [path.name for path in tmp_path.iterdir()] == ["data"]
    do(*command, "--accept", "unavailable,moves")
    assert [record.accepted for record in records(ledger)] == [
        ["unavailable"],
        ["unavailable"],
        ["moves", "unavailable"],
    ]


def test_a_day_with_no_deals(do, filled, rate, tmp_path):
    quiet = write_deals(tmp_path / "quiet", {})
    assert "has no rows on the day" in do("publish", "tbcurve", "--data", quiet, "--date", THU).err
    assert rate("tbcurve", THU, "3M") == ("6.1500", "repeat")
    (quiet / "tbill_trades.csv").unlink()
    command = ("publish", "tbcurve", "--data", quiet, "--date", FRI)
    assert "there is no tbill_trades table" in do(*command, code=2).err
    do(*command, "--accept", "no-deals")
    do("replay", "--from", THU)


def test_a_first_publish_does_not_silently_pass_over_earlier_days(do, data, rate):
    command = ("publish", "tbcurve", "--data", data, "--date", WED, "--accept", "unavailable")
    assert "--from 2018-06-11 --to 2018-06-13" in do(*command, code=2).err
    do(*command, "--accept", "no-history")
    assert rate("tbcurve", WED, "3M") == ("", "unavailable")


def test_opening_history_and_official_upstream_values(cli, do, cases):
    folder = cases / "cd-fallback-table"
    command = (
        "publish",
        "cdcurve@v2",
        "--data",
        folder,
        "--from",
        "2017-09-19",
        "--to",
        "2017-09-20",
    )
    assert "cdcurve@v2 is in force from 2018-07-02" in do(*command, code=2).err
    outcome = do(*command, "--accept", "out-of-force", "--accept", "moves")
    assert "opening history of cdcurve@v2 2017-09-18" in outcome.out
    ran = cli("run", "cdcurve@v2", "--data", folder, "--format", "csv")
    assert do("show", "cdcurve", "--format", "csv").out == ran.out
    assert "already published" in do(*command).out
    do("replay")


def test_received_upstream_values_serve_the_next_day(do, rate, tmp_path):
    for date, bill in ((MON, 6.0), (TUE, 6.2)):
        folder = write_deals(tmp_path / str(date), {date: DEPOSITS[date]}, "cd_trades")
        write_values(folder / "published_tbcurve.csv", {date: dict.fromkeys(FLAT, bill)})
        do("publish", "cdcurve", "--data", folder, "--date", date)
    assert rate("cdcurve", TUE, "3M") == ("6.7000", "tbill_previous_spread")  # 6.2 + 6.5 - 6.0
    write_values(folder / "published_tbcurve.csv", {TUE: dict.fromkeys(FLAT, 6.3)})
    error = do("publish", "cdcurve", "--data", folder, "--date", TUE, code=2).err
    assert "different inputs: published_tbcurve" in error
    do("restate", "cdcurve", "--data", folder, "--date", TUE, "--reason", "Bills were corrected")
    assert rate("cdcurve", TUE, "3M") == ("6.8000", "tbill_previous_spread")
    do("replay")


def test_received_values_are_not_a_published_benchmark(do, tmp_path):
    folder = write_deals(tmp_path / "data", {MON: DEPOSITS[MON]}, "cd_trades")
    write_values(folder / "published_tbcurve.csv", {MON: FLAT})
    do("publish", "cdcurve", "--data", folder, "--date", MON)
    for command in (["show"], ["explain", "--key", "3M"], ["replay"]):
        error = do(*command, "published_tbcurve", "--date", MON, code=2).err
        assert "no day of 'published_tbcurve' is published" in error


def test_received_values_that_are_withdrawn_have_changed(do, rate, tmp_path):
    folder = write_deals(tmp_path / "data", DEPOSITS, "cd_trades")
    write_values(folder / "published_tbcurve.csv", {MON: FLAT, TUE: dict.fromkeys(FLAT, 6.2)})
    do("publish", "cdcurve", "--data", folder, "--from", MON, "--to", TUE)
    assert rate("cdcurve", TUE, "3M") == ("6.7000", "tbill_previous_spread")
    write_values(folder / "published_tbcurve.csv", {MON: FLAT, TUE: dict.fromkeys(FLAT, "")})
    do("restate", "cdcurve", "--data", folder, "--date", TUE, "--reason", "Bills were withdrawn")
    assert rate("cdcurve", TUE, "3M") == ("6.6000", "adjacent_move")  # 14D rose by 0.1


def test_the_ledgers_upstream_outranks_the_folders(do, filled, planner, data, rate, tmp_path):
    publish_days(filled, planner, "tbcurve", data, THU)
    folder = write_deals(tmp_path / "thursday", {THU: {"14D": 6.6}}, "cd_trades")
    write_values(folder / "published_tbcurve.csv", {THU: dict.fromkeys(FLAT, 6.3)})
    said = do("publish", "cdcurve", "--data", folder, "--date", THU).err
    assert "published_tbcurve differs from the ledger's tbcurve" in said
    assert rate("cdcurve", THU, "3M") == ("6.5500", "tbill_average_spread")  # 6.05 + 0.5


def test_a_version_that_has_been_succeeded_is_out_of_force(do, tmp_path):
    date = dt.date(2018, 7, 2)
    folder = write_deals(tmp_path / "data", {date: FLAT}, "cd_trades")
    command = ("publish", "cdcurve@v1", "--data", folder, "--date", date)
    error = do(*command, "--accept", "no-upstream", code=2).err
    assert "cdcurve@v2 took over from cdcurve@v1 on 2018-07-02" in error


def test_drafts_and_edited_specs(cli, do, data, tmp_path):
    spec = tmp_path / "own" / "bills" / "v1.yaml"
    spec.parent.mkdir(parents=True)
    text = (
        (SHIPPED / "tbcurve/v1.yaml").read_text().replace("benchmark: tbcurve", "benchmark: bills")
    )
    command = ("publish", spec, "--data", data, "--date")
    spec.write_text(text.replace("status: in_force", "status: draft"))
    assert "is a draft" in do(*command, MON, code=2).err
    spec.write_text(text)
    do(*command, MON)
    spec.write_text(text.replace("Treasury bill curve", "Bills"))
    do(*command, TUE)  # wording may change
    assert cli("seal", tmp_path / "own").code == 0
    spec.write_text(text.replace("{value: 10,", "{value: 12,"))
    assert "is sealed" in do(*command, WED, "--accept", "edited-spec", code=2).err
    (tmp_path / "own" / "ratespec.lock").unlink()
    assert "differs from the bills@v1 that 2018-06-12" in do(*command, WED, code=2).err
    shutil.rmtree(tmp_path / "own")
    do("replay")


def test_holidays_last_once_given(do, tmp_path):
    first = write_deals(tmp_path / "monday", {MON: FLAT})
    (first / "holidays.csv").write_text(f"date\n{TUE}\n")
    do("publish", "tbcurve", "--data", first, "--date", MON)
    later = write_deals(tmp_path / "wednesday", {WED: BILLS[WED]})
    said = do("publish", "tbcurve", "--data", later, "--date", WED).err
    assert "holidays is not given, so the ledger's last copy is used" in said
    do("replay")


def test_replay_reads_files_with_the_options_and_layouts_they_were_read_with(do, rate, tmp_path):
    folder = tmp_path / "data"
    (folder / "layouts").mkdir(parents=True)
    columns = {"trade_date": "When", "maturity_date": "Due", "amount_cr": "Lot", "yield": "Level"}
    layout = {"headers": list(columns.values()), "tables": {"tbill_trades": {"columns": columns}}}
    (folder / "layouts" / "desk.yaml").write_text(json.dumps(layout))
    rows = [f"06/11/2018,09/10/2018,25,6.{n}" for n in (1, 2, 3)]
    (folder / "blotter.csv").write_text("\n".join(["When,Due,Lot,Level", *rows]) + "\n")
    reading_options = ("--date-order", "mdy", "--accept", "unavailable")
    do("publish", "tbcurve", "--data", folder, "--date", MON, *reading_options)
    shutil.rmtree(folder)
    assert rate("tbcurve", MON, "3M") == ("6.2000", "traded")
    assert "no difference" in do("replay").out


def test_of_a_folder_of_daily_files_each_day_keeps_its_own(do, ledger, tmp_path):
    for date, rates in BILLS.items():
        write_deals(tmp_path / "data", {date: rates}, f"tbill_trades/{date}")
    do("publish", "tbcurve", "--data", tmp_path / "data", "--from", MON, "--to", THU)
    assert [f["name"] for f in stored_files(ledger, 2, "tbill_trades")] == [
        f"tbill_trades/{TUE}.csv"
    ]
    do("replay")


def test_a_large_growing_file_is_stored_once(ledger, planner, tmp_path):
    path = write_deals(tmp_path / "data", {MON: FLAT}) / "tbill_trades.csv"
    with path.open("a") as file:
        file.writelines(f"{MON},{MON},2018-09-10,{75 + n},6.0,3\n" for n in range(7000))
    assert 2 * PART_BYTES < path.stat().st_size < 3 * PART_BYTES
    publish_days(ledger, planner, "tbcurve", path.parent, MON)
    with path.open("a") as file:
        file.write(f"{TUE},{TUE},2018-09-10,75,6.1,3\n{WED},{WED},2018-09-10,75,6.2,3\n")
    publish_days(ledger, planner, "tbcurve", path.parent, TUE, WED)
    monday, tuesday, wednesday = (stored_files(ledger, n, "tbill_trades")[0] for n in (1, 2, 3))
    assert tuesday == wednesday
    assert [a == b for a, b in zip(monday["parts"], tuesday["parts"], strict=True)] == [1, 1, 0]


def test_a_late_day_reads_no_more_than_an_early_one(ledger, planner, tmp_path, monkeypatch):
    """Most tenors trade on the first day only, so their `last: 7` windows reach right back."""
    dates = [MON + dt.timedelta(n) for n in range(-35, 1) if n % 7 < 5]
    deals = {date: {"14D": 6.5} for date in dates} | {dates[0]: DEPOSITS[MON]}
    folder = write_deals(tmp_path / "data", deals, "cd_trades")
    write_values(folder / "published_tbcurve.csv", dict.fromkeys(dates, FLAT))
    read, get = [], LedgerStore.get
    monkeypatch.setattr(
        LedgerStore, "get", lambda self, digest: read.append(digest) or get(self, digest)
    )

    def cost_of(start, date):
        publish_days(ledger, planner, "cdcurve", folder, start, date - dt.timedelta(1))
        read.clear()
        publish_days(ledger, planner, "cdcurve", folder, date)
        return len(read)

    early = cost_of(dates[0], dates[12])
    assert cost_of(dates[13], dates[-2]) <= early
    with reading(ledger) as opened:
        last = opened.table(records(ledger)[-1].outputs["rates"]).rows()[-1]
    assert (last["rate"], last["method"]) == (6.5, "tbill_average_spread")


@pytest.mark.parametrize("command", [["verify"], ["replay"], ["show", "tbcurve"]])
def test_a_missing_file_is_not_created(do, ledger, command):
    assert "there is no such ledger" in do(*command, code=2).err
    assert not list(ledger.parent.iterdir())


def test_other_files_and_newer_formats_are_left_alone(do, ledger, three_days, data):
    def refused():
        assert (
            do("verify", code=2).err
            == do("publish", "tbcurve", "--data", data, "--date", THU, code=2).err
        )
        return do("show", "tbcurve", code=2).err

    for content in (b"date,rate\n" * 50, b""):
        ledger.write_bytes(content)
        assert "is not a ratespec ledger" in refused()
    with closing(sqlite3.connect(ledger)) as connection:
        connection.execute("CREATE TABLE records (x)")
    assert "is not a ratespec ledger" in refused()
    shutil.copy(three_days, ledger)
    with closing(sqlite3.connect(ledger)) as connection:
        connection.execute("PRAGMA user_version = 2")
    assert "is in ledger format 2" in refused()


PERIODIC = """
format: 1
benchmark: fixing
version: v1
status: in_force
effective_from: 2018-01-01
calendar: mumbai
covers: tbill_trades
include: [inputs/tbill_trades.yaml]
tables:
  rates:
    every: {every}
    from: tbill_trades
    keys: []
    steps: {{day: {{group: [], compute: {{rate: mean(yield)}}}}}}
outputs:
  rates: {{columns: [rate], value: rate, unit: percent, max_move_bp: 5}}
"""


@pytest.mark.parametrize("every", ["month", "monday"])
def test_a_periodic_value_moves_from_that_of_the_period_before(do, tmp_path, every):
    specs = write(tmp_path / "specs", {"fixing/v1.yaml": PERIODIC.format(every=every)})
    june = {dt.date(2018, 6, day): {"3M": 6} for day in range(25, 30)}
    folder = write_deals(tmp_path / "data", june | {dt.date(2018, 7, 2): {"3M": 7}})
    command = ("publish", "fixing", "--methodologies", specs, "--data", folder)
    do(*command, "--from", "2018-06-25", "--to", "2018-06-29")
    assert "6 to 7, +100.00 bp" in do(*command, "--date", "2018-07-02", code=2).err
    do(*command, "--date", "2018-07-02", "--accept", "moves")
