"""The fast reader gives what the cell-by-cell reader gives, or gives up. All data is synthetic."""

import os
import random

import pytest

from ratespec.errors import RatespecError
from ratespec.inputs import read as reading
from ratespec.parsing.isins import standard_isin

SEEDS = int(os.environ.get("RATESPEC_SEEDS", 20))
CLEAN = {
    "trade_date": "2026-07-17",
    "maturity_date": "2026-10-16",
    "yield": "6.25",
    "amount_cr": "25",
    "trade_time": "10:30:15",
    "constituent": "yes",
    "deal_id": "D1",
}
ODD = {
    "trade_date": ["epoch", "infinity", "2026-7-17", "2026-07-17 (BC)"],
    "amount_cr": ["1_000", "0x10", "inf", "1e0001", "+-0", "\u00a025", f"{'0' * 90}5"],
    "trade_time": ["17:0", "24:00:00", "10:30:15+00", "10:30:5"],
    "deal_id": ["ine900a08011", "INE 900A 08011", '  "D1"', '"D1" ', "D1,", "D1,NA", "#N/A"],
}


def table(column="deal_id", cell="D1"):
    """The cell is in the last row, since the first rows are looked at before a reader is chosen."""
    rows = [CLEAN, *[CLEAN.values()] * 3, (CLEAN | {column: cell}).values()]
    return "".join(f"{','.join(row)}\n" for row in rows)


class GaveUp(Exception):
    pass


def give_up(*_):
    raise GaveUp


@pytest.fixture
def both(read, monkeypatch):
    """Check that the readers agree on a file, and say whether the fast one read it."""

    def outcome(name, file):
        try:
            return read(name, file).rows
        except RatespecError as error:
            return str(error)

    def both(file, name="tbill_trades"):
        with monkeypatch.context() as patch:
            patch.setattr(reading._TableReader, "_read_cells", give_up)
            try:
                fast = outcome(name, file)
            except GaveUp:
                return False
        with monkeypatch.context() as patch:
            patch.setattr(reading, "scan_group", lambda *_: None)
            assert fast == outcome(name, file), file
        return True

    return both


@pytest.fixture
def parquet(connection, tmp_path):
    def parquet(column, cell):
        cells = [f"?::{'DOUBLE' if n in ('yield', 'amount_cr') else 'TEXT'} {n}" for n in CLEAN]
        path = tmp_path / "deals.parquet"
        values = list((CLEAN | {column: cell}).values())
        connection.execute(f"COPY (SELECT {', '.join(cells)}) TO '{path}'", values)
        return path

    return parquet


def test_clean_files_take_the_fast_path(both, parquet):
    assert both(table())
    assert both("\ufeff" + table("deal_id", '"a, ""b"" c"').replace("\n", "\r\n") + "\r\n")
    assert both(table("deal_id", "ine900a08011").rstrip())
    assert both(parquet("deal_id", "in 0020230085"))


@pytest.mark.parametrize("column", ODD)
def test_odd_spellings(both, parquet, column):
    for cell in ODD[column]:
        both(table(column, cell))
        if column.startswith("trade_"):
            both(parquet(column, cell))


def test_cells_changed_at_random(both):
    for seed in range(SEEDS):
        chance = random.Random(seed)
        column = chance.choice(list(CLEAN))
        cell = list(CLEAN[column])
        for _ in range(chance.randint(1, 2)):
            place = chance.randint(0, len(cell))
            cell[place : place + chance.randint(0, 1)] = chance.choice('019_ \t.,:+-eETZx"\u00a0')
        both(table(column, "".join(cell)))


def test_a_total_in_a_table_without_dates(both, declared, monkeypatch):
    spread = declared["published_corpmatrix_spreads"]
    columns = {"name": declared["tbill_trades"].columns["deal_id"], **spread.columns}
    columns = {name: columns[name] for name in ("name", "spread_bp")}
    undated = type(spread)(columns=columns)
    monkeypatch.setitem(declared, "undated", undated)
    assert both("name,spread_bp\nA,1\nB,2\n", "undated")
    assert not both("name,spread_bp\nA,1\nB,2\nTotal,3\n", "undated")


HEADER = "trade_date,maturity_date,yield,amount_cr,remarks\n"
DEAL = "2018-06-20,2018-09-20,6.40,"


@pytest.mark.parametrize(
    "ends",
    [["25,"] * 3 + ["1,250,"], ["25", "25", "1,250"], ["25,,", "25,,", "1,250.5,,"], ["1,250,"]],
)
def test_an_unquoted_thousands_comma_is_refused(refused, ends):
    message = refused("tbill_trades", HEADER + "".join(f"{DEAL}{end}\n" for end in ends))
    assert f"row {len(ends) + 1}" in message
    assert "If 1,250" in message


def test_a_spare_comma_that_splits_nothing_is_read(read):
    assert read("tbill_trades", f"{HEADER}{DEAL}25,,\n{DEAL}5,101,\n")("amount_cr") == [25, 5]
    assert read("tbill_trades", f"{HEADER}{DEAL}25,\n{DEAL}5,,\n")("amount_cr") == [25, 5]


def test_a_table_that_was_stored_leniently_is_read_as_it_was(read):
    for column, cell, value in [
        ("amount_cr", "1_000", 1000),
        ("trade_time", "17:0", "17:00:00"),
        ("deal_id", "ine900a08011,", "ine900a08011"),
    ]:
        assert read("tbill_trades", table(column, cell), strict_cells=False)(column)[-1] == value


def test_isins_are_made_standard_and_names_are_not():
    assert standard_isin("ine 900a 08011") == "INE900A08011"
    assert standard_isin("us0378331005") == "US0378331005"
    for name in ("us0378331006", "IndusInd 2031", "07.26 GS 2033", "ine900a0801"):
        assert standard_isin(name) == name
