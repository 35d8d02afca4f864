"""No result is written over what it was made from."""

import shutil
from pathlib import Path

import pytest

RUN = ("run", "tbcurve", "--data", "vv")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, cases):
    shutil.copytree(cases / "version-switch", tmp_path / "vv")
    monkeypatch.chdir(tmp_path)


def refused(cli, *arguments):
    def contents():
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    before = contents()
    done = cli(*arguments)
    return done.code == 2 and "would be overwritten" in done.err and contents() == before


def test_an_input_table_by_any_name(cli):
    Path("link").symlink_to("vv")
    assert refused(cli, *RUN, "--out", "vv/tbill_trades.csv")
    assert refused(cli, *RUN, "--out", "link/tbill_trades.csv")
    assert refused(cli, *RUN, "--out", "new.csv", "--trail", "vv/tbill_orders.csv")


def test_official_values(cli):
    assert cli(*RUN, "--out", "off.csv").code == 0
    assert refused(cli, "reconcile", *RUN[1:], "--against", "off.csv", "--out", "off.csv")


def test_a_file_inside_the_folder_to_write(cli):
    Path("out").mkdir()
    shutil.copy("vv/tbill_trades.csv", "out/tbcurve.xlsx")
    assert refused(cli, *RUN, "--input", "tbill_trades=out/tbcurve.xlsx", "--out", "out")


def test_a_spec(cli):
    Path("mine.json").write_text('{"format": 1, "version": "x", "extends": "tbcurve@v1"}')
    assert refused(cli, "diff", "tbcurve@v1", "./mine.json", "--out", "mine.json")


def test_a_ledger(cli):
    day = cli(*RUN, "--format", "csv").rows()[0]["date"]
    done = cli("publish", *RUN[1:], "--ledger", "book.csv", "--date", day, "--by", "operator")
    assert done.code == 0, done.err
    assert refused(cli, "show", "tbcurve", "--ledger", "book.csv", "--out", "book.csv")


def test_an_earlier_result_is_replaced_even_in_the_data_folder(cli):
    assert [cli(*RUN, "--out", "vv/result.csv").code for _ in range(2)] == [0, 0]
