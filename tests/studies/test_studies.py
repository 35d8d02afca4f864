import datetime as dt
import shutil

import pytest

from ratespec.demo import write_market
from ratespec.shipped import SHIPPED
from ratespec.studies.catalogue import STUDIES
from small_market import DAYS, write_deals, write_small_market


@pytest.fixture
def market(tmp_path):
    return write_small_market(tmp_path)


@pytest.fixture
def study(cli, market):
    def run(name, *more, spec="tbcurve", data=market):
        outcome = cli("study", name, spec, "--data", data, "--format", "csv", *more)
        assert outcome.code == 0, outcome.err
        return outcome.rows()

    return run


def cells(rows, columns, **where):
    chosen = [row for row in rows if where.items() <= row.items()]
    return [" ".join(row[name] or "-" for name in columns.split()) for row in chosen]


def write_auctions(market):
    lines = [f"{day},91,{rate}" for day, rate in zip(DAYS, [6.49, 6.55, 6.49, 6.59], strict=True)]
    lines += [f"{DAYS[2]},182,6.70", f"{DAYS[2]},364,6.90"]
    (market / "tbill_auctions.csv").write_text("\n".join(["date,tenor_days,yield", *lines]))


def write_cds(market):
    rates = [7.00, 7.08, 7.04, 7.20]  # twice the 3M bill, less 6
    deals = [(day, 90, 30, rate, 3) for day, rate in enumerate(rates)]
    write_deals(market / "cd_trades.csv", [*deals, (2, 180, 30, 7.5, 3), (3, 180, 30, 7.4, 3)])


def test_alone_it_lists_the_studies(cli):
    listed = [row["study"] for row in cli("study", "--format", "csv").rows()]
    assert listed[: len(STUDIES)] == list(STUDIES)


def test_levels_by_tenor_and_year(study):
    rows = study("levels")
    columns = "period days share_pct"
    assert cells(rows, columns, tenor="6M", level="traded") == [
        "2024 2 100.0",
        "2025 1 50.0",
        "all 3 75.0",
    ]
    assert cells(rows, "days", tenor="6M", level="adjacent_move") == ["0", "1", "1"]
    assert cells(rows, "days", tenor="9M", level="unavailable", period="all") == ["4"]


def test_activity_counts_only_eligible_deals(study, market):
    write_small_market(market, [(2, 180, 1, 6.7, 1)])
    columns = (
        "tenor days_traded days_pct deals deals_daily deals_pct amount amount_daily amount_pct"
    )
    assert cells(study("activity"), columns, period="all") == [
        "3M 4 100.0 12 3.0 57.1 120.00 30.0 30.8",
        "6M 3 75.0 9 3.0 42.9 270.00 90.0 69.2",
    ]
    late = study("activity", "--key", "6m", "--from", DAYS[2])
    assert cells(late, "tenor days_pct amount_pct", period="all") == ["6M 50.0 60.0"]


def test_traded_against_final(study):
    columns = "period traded_days traded_mean final_days final_mean deviation_bp"
    assert cells(study("traded"), columns, tenor="6M")[1:] == [
        "2025 1 6.8000 2 6.7700 -3.00",
        "all 3 6.7533 4 6.7500 -0.33",
    ]


def test_fallbacks_hide_one_value_at_a_time_after_the_true_history(study):
    # The adjacent move gives 6.56 and 6.58, and nothing on 1 Jan, when 6M did not trade either.
    columns = "level hidden given chosen bias_bp rmse_bp"
    assert cells(study("fallbacks", "--key", "3M"), columns) == [
        "order_book 4 0 0 - -",
        "adjacent_move 4 2 2 0.00 2.00",
        "repeat 4 3 1 -3.33 5.29",
        "(waterfall) 4 3 - 0.67 2.00",
    ]


def test_a_hidden_value_opens_the_order_book_without_its_deals(study, market):
    order = f"{DAYS[3]},{DAYS[3] + dt.timedelta(91)},6.67,6.63,10,10\n"
    header = "date,maturity_date,bid_yield,offer_yield,bid_amount_cr,offer_amount_cr\n"
    (market / "tbill_orders.csv").write_text(header + order * 3)
    rows = study("fallbacks", "--key", "3M", "--from", DAYS[3])
    assert cells(rows, "given chosen bias_bp", level="order_book") == ["1 1 5.00"]


def test_a_hidden_bond_is_replaced_as_if_it_had_not_traded(cli, study, cases, tmp_path):
    data = shutil.copytree(cases / "gsec-proxy", tmp_path / "gsec")

    def prices():
        return cli("run", "gsec@v2", "--data", data, "--format", "csv").rows()

    rows = prices()
    true = [r for r in rows if r["method"] == "traded" and r["date"] < rows[-1]["date"]][-1]
    day, security = true["date"], true["security"]
    only = ("--key", security, "--from", day, "--to", day)
    found = study("fallbacks", *only, spec="gsec@v2", data=data)
    lines = (data / "gsec_trades.csv").read_text().splitlines(keepends=True)
    kept = [line for line in lines if not (day in line and security in line)]
    (data / "gsec_trades.csv").write_text("".join(kept))
    (stand_in,) = [row for row in prices() if (row["date"], row["security"]) == (day, security)]
    error = f"{(float(stand_in['yield']) - float(true['yield'])) * 100:.2f}"
    assert stand_in["method"] != "traded"
    assert cells(found, "bias_bp", level="(waterfall)") == [error]
    assert cells(found, "level bias_bp", chosen="1") == [f"{stand_in['method']} {error}"]


def test_auctions_are_matched_by_bucket(cli, study, market):
    write_auctions(market)
    # The 3M gaps are 1, -1, 3 and 1 bp, so t is 1 / sqrt(8 / 3 / 4). 6M was not traded that day.
    assert cells(study("auctions"), "tenor auction_days values n rmse_bp bias_bp paired_t") == [
        "3M 91 all 4 1.73 1.00 1.2247",
        "3M 91 traded 4 1.73 1.00 1.2247",
        "6M 182 all 1 4.00 4.00 -",
    ]
    assert "their day has no value: 1" in cli("study", "auctions", "tbcurve", "--data", market).err


def test_an_auctions_yield_follows_from_its_price(study, tmp_path_factory):
    path = tmp_path_factory.mktemp("auctions") / "results.csv"
    path.write_text(f"date,tenor_days,weighted_average_price\n{DAYS[0]},91,98.4\n")
    rows = study("auctions", "--input", f"tbill_auctions={path}")
    assert rows[0]["auction_mean"] == "6.5219"  # 1.6 / 98.4 * 365 / 91


def test_auctions_are_checked_like_any_other_input(cli, market, tmp_path_factory):
    write_auctions(market)
    with (market / "tbill_auctions.csv").open("a") as file:
        file.write("\n2024-12-29,91,6.5")  # a Sunday
    own = tmp_path_factory.mktemp("own")
    (own / "inputs").mkdir()
    declared = (SHIPPED / "inputs" / "tbill_auctions.yaml").read_text()
    check = "    checks: {high: {require: yield < 6.8, column: yield, warn: true, message: dear}}\n"
    (own / "inputs" / "auctions.yaml").write_text(declared + check)
    outcome = cli("study", "auctions", "tbcurve", "--data", market, "--methodologies", own)
    assert outcome.code == 0, outcome.err
    assert "dated on a closed day" in outcome.err and "dear" in outcome.err


def test_spreads_use_days_traded_on_both_sides(study, market):
    write_cds(market)
    assert cells(study("spreads", spec="cdcurve"), "tenor n spread_bp alpha beta r_squared") == [
        "3M 4 54.00 -6.0000 2.0000 1.0000",
        "6M 1 60.00 - - -",
    ]


def test_percentiles_count_deals_and_share_out_volume(study, market):
    deals = [(0, 90, 10, 6.0, 2), (0, 90, 10, 6.1, 1), (0, 90, 80, 6.2, 1)]
    write_deals(market / "tbill_trades.csv", deals)
    columns = "benchmark deals_pct volume_pct p25 p50 p75 median_gap_bp p50_volume_pct"
    assert cells(study("percentiles"), columns, period="2024-12") == [
        "6.1700 75.0 20.0 6.0000 6.0500 6.1500 -12.00 10.0"
    ]


OVERNIGHT = """
format: 1
benchmark: overnight
version: v1
calendar: mumbai
covers: loans
inputs:
  loans:
    date_column: date
    columns: {date: {type: date}, rate: {type: number}, volume: {type: number, above: 0}}
tables:
  large: {from: loans, steps: {size: {keep: volume > 1}}}
  fixing:
    for_each: []
    keys: []
    steps:
      day: {join: large, take: {average: "mean(rate, volume)"}}
      choose: {waterfall: rate, levels: {dealt: {value: average}, again: {value: previous(rate)}}}
outputs:
  fixing: {columns: [rate, method], value: rate}
"""


def test_a_spec_with_its_own_names_and_no_keys_or_units(study, market):
    spec = market / "overnight.yaml"
    spec.write_text(OVERNIGHT)
    loans = [f"{DAYS[0]},5.1,10", f"{DAYS[1]},5.3,10", f"{DAYS[1]},5.5,30"]
    (market / "loans.csv").write_text("\n".join(["date,rate,volume", *loans]))
    assert cells(study("fallbacks", spec=spec), "given bias", level="again") == ["1 -0.3500"]
    assert cells(study("activity", spec=spec), "deals amount", period="all") == ["3 50.00"]
    assert cells(study("percentiles", spec=spec), "volume_pct", period="all") == ["62.5"]


MONTHLY = """
format: 1
benchmark: monthly
version: v1
calendar: mumbai
covers: tbill_trades
include: [inputs/tbill_trades.yaml]
parameters: {markup: 0}
lists:
  tenors: {rows: [{tenor: 3M, from: 1, to: 120}]}
tables:
  deals:
    from: tbill_trades
    steps: {placed: {bucket: maturity_date - settlement_date, into: tenors}}
  rates:
    every: month
    for_each: tenors
    keys: tenor
    steps:
      own: {join: deals, match: tenor, take: {dealt: mean(yield)}}
      bills: {join: tbcurve.rates, match: tenor, take: {bill: rate}}
      choose: {waterfall: rate, levels: {dealt: {value: dealt + markup}, bill: {value: bill}}}
outputs:
  rates: {columns: [tenor, rate, method], value: rate, unit: percent}
"""


@pytest.mark.parametrize(
    "command", ["study auctions", "study spreads", "sweep --measure=auctions --vary=markup=0,1"]
)
def test_a_monthly_output_cannot_be_matched_day_by_day(cli, market, command):
    write_auctions(market)
    (spec := market / "monthly.yaml").write_text(MONTHLY)
    outcome = cli(*command.split(), spec, "--data", market)
    assert (outcome.code, "its values are monthly" in outcome.err) == (2, True), outcome.err


@pytest.mark.parametrize("name", STUDIES)
def test_each_study_has_a_report_that_marks_a_what_if(cli, market, tmp_path_factory, name):
    write_auctions(market)
    write_cds(market)
    out = tmp_path_factory.mktemp("out")
    outcome = cli("study", name, "cdcurve@v2", "--data", market, "--set=min_trades=2", "--out", out)
    assert outcome.code == 0, outcome.err
    page = (out / f"{name}.html").read_text()
    assert "What-if" in page and "<table" in page
    assert "<svg" in page or name == "correlations"  # whose charts are shaded tables
    assert "3M" in (out / f"{name}.csv").read_text()


@pytest.fixture(scope="module")
def synthetic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("synthetic")
    write_market(folder, start=dt.date(2024, 6, 3), days=3, seed=1)
    return folder


@pytest.mark.parametrize(
    ("name", "spec", "more"),
    [
        ("activity", "gsec", []),
        ("percentiles", "gsec", []),
        ("traded", "corpmatrix", ["--group-by", "segment"]),
        ("spreads", "corpmatrix", ["--group-by", "segment"]),
        ("fallbacks", "corpmatrix", ["--key", "segment=psu,AAA", "--group-by", "segment"]),
        ("percentiles", "corpmatrix", ["--role", "rate=traded_yield", "--group-by", "segment"]),
    ],
)
def test_roles_are_found_in_the_bond_specs(study, synthetic, name, spec, more):
    first = study(name, *more, spec=spec, data=synthetic)[0]
    assert first["security"] if spec == "gsec" else first["segment"] == "psu"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("level tbcurve", "Did you mean 'levels'?"),
        ("levels", "no spec is given"),
        ("spreads tbcurve", "joins no other benchmark"),
        ("auctions gsec", "'bucket' step"),
        ("auctions tbcurve", "--input tbill_auctions=PATH"),
        ("levels corpmatrix --table polled", "no waterfall"),
        ("fallbacks gsec --table curve", "has a level after 'fitted'"),
        ("percentiles corpmatrix", "--role rate=COLUMN"),
        ("levels tbcurve --key 7M", "there is no row '7M'"),
        ("traded tbcurve --key 9M", "no value on these dates"),
        ("levels tbcurve --group-by issuer", "cannot group by 'issuer'"),
        ("traded tbcurve --role traded=dealt", "has no level 'dealt'"),
        ("traded tbcurve --role traded=repeat", "'repeat' gave no value"),
        ("activity tbcurve --role amount=tenor", "no column of numbers called 'tenor'"),
    ],
)
def test_a_study_that_does_not_fit_says_why(cli, market, arguments, message):
    outcome = cli("study", *arguments.split(), "--data", market)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_the_12_month_rate_is_close_to_real_auctions(study, real):
    workbook = real / "exports" / "rbi_364_day_auctions.xlsx"
    first = study("auctions", "--input", f"tbill_auctions={workbook}", data=real / "market")[0]
    assert (first["tenor"], first["n"]) == ("12M", "8")
    assert float(first["rmse_bp"]) < 3
