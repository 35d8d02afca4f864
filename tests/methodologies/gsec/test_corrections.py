"""The corrections v1.1, v2.1 and v3.1. Their worked examples hold the main cases."""

from pathlib import Path

import pytest

import ratespec
from workshop import write

FAULTS = Path(__file__).with_name("faults")
DAY = "2016-06-07"


@pytest.mark.parametrize(
    ("case", "table", "security", "column", "right"),
    [
        ("nodal-quotes", "inputs", "A40", "yield", 7.3),
        ("new-bond", "inputs", "N36", "yield", 6.8),
        ("tiny-bill-deal", "inputs", "T-bill 2026-06-11", "yield", 5.2),
        ("odd-lot", "prices", "IN0020900045", "yield", 6.78),
        ("not-fixed", "prices", "IIB", "yield", 0.4),
    ],
)
def test_an_unpinned_run_is_corrected(case, table, security, column, right):
    rows = ratespec.run("gsec", FAULTS / case, tables=[table]).table().rows()
    last = max(row["date"] for row in rows)
    found = {row["security"]: row for row in rows if row["date"] == last}
    assert (found[security][column], found[security]["version"]) == (right, "v2.1")


def test_each_mandatory_tenor_without_an_input_is_named(market):
    market.nodal("A2018")
    market.trades(DAY, A2017=7, A2019=7, A2020=7, A2021=7, A2022=7, A2023=7)
    warnings = "\n".join(map(str, market.run("gsec", "prices").warnings))
    assert warnings.count("has no input") == 2
    assert "tenor 2 has no input: A2018 did not trade and has no previous yield" in warnings
    assert "tenor 10 has no input: no bond of that year passed the filter" in warnings


def test_quotes_that_pass_only_with_trades_are_the_nodal_input_and_its_value(market):
    market.nodal("A2018")
    market.trade(DAY, "A2018", 7.5, trades=1, amount=10)
    market.quote(DAY, "A2018", 7.32, 7.28, side=1)
    assert market.of("prices", DAY, "yield", "method", version="v2.1") == {"A2018": (7.3, "mot")}
    assert market.of("inputs", DAY, "source", version="v2.1") == {"A2018": "mot"}


def test_odd_lots_alone_still_give_the_yield(market):
    market.trade(DAY, "A2020", 7.1, trades=5, amount=20, trade_time="10:00")
    market.trade(DAY, "A2020", 7.2, trades=1, amount=1, trade_time="11:00")
    assert market.of("prices", DAY, "yield", version="v2.1") == {"A2020": 7.2}


def test_an_outlier_among_bills_is_not_the_last_yield(market):
    market.trade(DAY, "A2020", 7)
    market.bill(DAY, "2016-06-16", 6.5, trades=20, amount_cr=1000, trade_time="10:00")
    market.bill(DAY, "2016-06-16", 9, trade_time="16:00")
    assert market.of("inputs", DAY, "yield", version="v2.1")["T-bill 2016-06-16"] == 6.5


def test_a_fixed_bond_s_yield_near_zero_is_a_bad_row(market, tmp_path):
    market.trade(DAY, "A2020", 7)
    market.trade(DAY, "A2020", 0, price=100)
    with pytest.raises(ratespec.RatespecError, match=r"row 3 .*yield of 0.*skip_bad_rows"):
        market.run("gsec", "prices")
    result = ratespec.run("gsec", tmp_path, skip_bad_rows=True)
    assert result.table().rows()[0]["yield"] == 7
    assert "set aside, as it cannot be true: A2020 has a yield of 0" in str(result.warnings)

    market.trade(DAY, "A2021", 0.071)
    with pytest.raises(ratespec.RatespecError, match="Write yields in percent") as refusal:
        market.run("gsec", "prices")
    assert "skip_bad_rows" not in str(refusal.value)


def test_a_download_s_yield_near_zero_is_set_aside_and_must_be_accepted(tmp_path):
    deal = "07-06-2016,10:00:00,IN0020900011,07.00 GOVT. STOCK 2028,250000000,100,{},NRML"
    header = "Trade,Trade Time,ISIN,Security Description,Face Value,Trade Price,YTM/Yield,"
    rows = [f"{header}Trade Indicator", *[deal.format(rate) for rate in (7, 7, 7, 0)]]
    files = {
        "deals.csv": "\n".join(rows),
        "gsec_securities.csv": "security,coupon,maturity_date\nIN0020900011,7,2028-06-08",
    }
    data = write(tmp_path / "data", files)
    assert ratespec.run("gsec", data).table().rows()[0]["yield"] == 7
    ledger = ratespec.Workspace().ledger(tmp_path / "ledger.db")
    with pytest.raises(ratespec.PublishRefusedError, match="row 5") as refusal:
        ledger.publish("gsec", data, date=DAY, accept="unavailable")
    assert refusal.value.findings == ("bad-rows",)
    ledger.publish("gsec", data, date=DAY, accept=["unavailable", "bad-rows"])
    assert ledger.replay().ok


def test_a_quote_may_lack_a_side_but_its_file_may_not(market):
    market.trade(DAY, "A2020", 7)
    market.quote(DAY, "A2021", 7.3, "", offer_amount_cr=0, offers=0)
    assert market.of("inputs", DAY, "yield", version="v2.1") == {"A2020": 7}

    for row in market.tables["gsec_quotes"]:
        del row["offer_yield"]
    with pytest.raises(ratespec.RatespecError, match="offer_yield"):
        market.run("gsec", "inputs")


@pytest.mark.parametrize("version", ["v1", "v2.1", "v3"])
def test_every_version_s_document_describes_the_benchmark_once(version):
    text = str(ratespec.Workspace().doc(f"gsec@{version}"))
    assert text.count("A smoothed curve through one bond a year") == 1
