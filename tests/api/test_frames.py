"""Tables that are given in memory."""

import gc
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow.csv
import pytest

import ratespec

FILE = "market/tbill_trades.csv"
READERS = {
    "pandas": lambda: pd.read_csv(FILE),
    "pandas as text": lambda: pd.read_csv(FILE, dtype=str),
    "pandas by date": lambda: pd.read_csv(FILE, parse_dates=["trade_date"], index_col="trade_date"),
    "polars": lambda: pl.read_csv(FILE, try_parse_dates=True),
    "lazy polars": lambda: pl.scan_csv(FILE),
    "arrow": lambda: pyarrow.csv.read_csv(FILE),
}
DEALS = {"trade_date": "06/07/2026", "maturity_date": "05/10/2026", "amount_cr": 10}


def rates(ws, deals, **keywords):
    return ws.run("tbcurve", inputs={"tbill_trades": deals}, **keywords).table().rows()


@pytest.mark.parametrize("reader", READERS)
def test_a_frame_gives_what_its_file_gives(ws, reader):
    assert rates(ws, READERS[reader]()) == rates(ws, FILE)


def test_reading_options_and_mixed_cells(ws):
    deals = pd.DataFrame(DEALS | {"yield": [6, 6.25, "6.5%"]})
    assert rates(ws, deals, date_order="dmy")[3]["rate"] == 6.25


def test_a_late_cell_of_another_type_is_not_rounded(ws):
    deals = pd.DataFrame(DEALS | {"yield": pd.Series([6] * 4999 + [6.5], dtype=object)})
    found = ws.run(
        "tbcurve", inputs={"tbill_trades": deals}, date_order="dmy", parameters={"outlier_sd": 1000}
    )
    assert found.table().rows()[3]["rate"] == 6.0001


def test_a_bad_cell_is_named_by_its_argument_and_row(ws):
    with pytest.raises(ratespec.InputError) as caught:
        rates(ws, pd.DataFrame(DEALS | {"yield": ["6", "six"]}))
    assert str(caught.value).startswith("inputs['tbill_trades'], row 2, column yield: 'six'")


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ([{"yield": 6}], "is a list, not a table"),
        (pd.Series([6]), "is a Series, not a table"),
        (pd.DataFrame([[6, 7]], columns=["yield", "Yield"]), "2 columns called 'yield'"),
        (pd.DataFrame(), "cannot be read as a table"),
    ],
)
def test_what_is_no_table_is_refused(given, said):
    with pytest.raises(ratespec.UsageError, match=said):
        ratespec.Data(inputs={"tbill_trades": given})


def test_a_ledger_keeps_a_frame_and_its_copy_goes_with_the_data(ws):
    data = ratespec.Data(inputs={"tbill_trades": pd.read_csv(FILE)})
    copy = Path(data._paths["tbill_trades"])
    ws.ledger("a.ledger").publish("tbcurve", data, date="2018-06-20", accept="unavailable")
    del data
    gc.collect()
    assert not copy.exists()
    assert ws.ledger("a.ledger").replay().ok
