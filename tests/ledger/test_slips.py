"""A wrong file name, folder, path or option must not end in stored values."""

import pytest

from ledger.desk import BILLS, FRI, MON, THU, TUE, WED, write_deals
from workshop import write

ORDERS = "date,maturity_date,bid_yield,offer_yield,bid_amount_cr,offer_amount_cr\n"
OWN_VERSION = """
format: 1
benchmark: tbcurve
version: v2
extends: tbcurve@v1
status: in_force
effective_from: 2018-06-14
"""


@pytest.mark.usefixtures("filled")
@pytest.mark.parametrize(
    ("command", "name"),
    [
        (["publish", "tbcurve", "--date", THU], "tbill_orders_20180614.csv"),
        (["publish", "tbcurve", "--date", WED], "tbill_orders_20180613.csv"),
        (["restate", "tbcurve", "--date", WED, "--reason", "Late"], "tbill_orders_20180613.csv"),
        (["restate", "cdcurve", "--date", WED, "--reason", "Late"], "cd_trades_fixed.csv"),
    ],
)
def test_a_misnamed_file_is_refused(do, tmp_path, command, name):
    folder = write_deals(tmp_path / "data", BILLS)
    (folder / name).write_text(ORDERS)
    assert f"{name}: is not read" in do(*command, "--data", folder, code=2).err


def test_restating_from_a_folder_that_gives_nothing_is_refused(do, filled, tmp_path):
    folder = write_deals(tmp_path / "bills", BILLS)
    error = do("restate", "cdcurve", "--data", folder, "--date", WED, "--reason", "x", code=2).err
    assert "has no table that cdcurve reads" in error


def test_yesterdays_optional_table_is_mentioned(do, filled, tmp_path):
    folder = write_deals(tmp_path / "today", {THU: BILLS[THU]})
    (folder / "tbill_orders.csv").write_text(f"{ORDERS}{WED},2018-09-13,6.2,6.15,25,25\n")
    said = do("publish", "tbcurve", "--data", folder, "--date", THU).err
    assert f"warning: tbill_orders has rows only for other days ({WED}): none on {THU}" in said


def test_a_forgotten_folder_does_not_bring_back_an_old_version(do, filled, tmp_path):
    own = ("--methodologies", write(tmp_path / "own", {"tbcurve/v2.yaml": OWN_VERSION}))
    data = ("--data", write_deals(tmp_path / "data", BILLS | {FRI: {"14D": 6.1}}), "--date")
    assert f"published tbcurve@v2 {THU}" in do("publish", "tbcurve", *data, THU, *own).out
    for command in (["publish", "tbcurve", *data, FRI], ["restate", "tbcurve", *data, THU]):
        error = do(*command, *["--reason", "x"] * (command[0] == "restate"), code=2).err
        assert "tbcurve@v2, which is in none of the folders" in error and "--methodologies" in error
    assert "took effect later" in do("publish", "tbcurve@v1", *data, FRI, *own, code=2).err
    assert "tbcurve@v1" in do("publish", "tbcurve", *data, FRI, "--accept", "out-of-force").out


def test_a_new_ledger_is_announced_and_makes_no_folder(cli, do, data, tmp_path):
    command = ("publish", "tbcurve", "--data", data, "--date")
    outcome = cli(*command, MON, "--ledger", tmp_path / "typo" / "rates.ledger")
    assert outcome.code == 2 and "there is no folder" in outcome.err
    assert not (tmp_path / "typo").exists()
    assert "would start a new ledger" in do(*command, TUE, code=2).err
    assert "started a new ledger" in do(*command, MON).out
    assert "new ledger" not in do(*command, TUE).out + do(*command, THU, code=2).err


def test_publish_prints_what_run_prints(cli, do, data):
    for form, days in (("table", ["--date", MON]), ("csv", ["--from", MON, "--to", WED])):
        arguments = ("tbcurve", "--data", data, *days, "--format", form)
        printed, ran = do("publish", *arguments), cli("run", *arguments).out
        assert "6.0000" in ran and printed.out.startswith(ran)
    assert printed.out == ran and "\nhead " in printed.err
