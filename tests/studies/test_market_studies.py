"""Turnover, variants and correlations, on a few synthetic deals worked by hand."""

import pytest

import ratespec
from ratespec.errors import RatespecError
from small_market import write_deals, write_small_market
from workshop import write

CDS = """\
trade_date,maturity_date,amount_cr,yield,trades,issuer_category,inter_scheme
2025-03-27,2025-04-26,100,7.0,2,public,no
2025-03-27,2025-05-26,2,7.5,1,foreign,no
2025-03-28,2025-04-27,98,7.2,1,private,no
2025-03-28,2025-04-27,500,9.0,1,private,yes
2025-04-02,2025-05-17,300,6.5,3,public,no
"""
BILLS = "date,tenor,rate\n" + "".join(
    f"2025-{day},1M,6.0\n2025-{day},2M,6.2\n" for day in ("03-27", "03-28", "04-02")
)


def study(*arguments, **options):
    return ratespec.Workspace().study(*arguments, **options)


def cells(table, columns, **where):
    rows = [row for row in table.rows() if where.items() <= row.items()]
    return [tuple(row[name] for name in columns.split()) for row in rows]


@pytest.fixture
def cds(tmp_path):
    (tmp_path / "cd_trades.csv").write_text(CDS)
    (tmp_path / "published_tbcurve.csv").write_text(BILLS)
    return tmp_path


def test_turnover_by_fiscal_year_and_by_months_to_maturity(cds):
    found = study("turnover", "cdcurve", cds, group_by="maturity_months")
    # 7.103 = (700 + 15 + 705.6) ÷ 200. The 45-day CD is over a bill rate of 6.1.
    columns = "period deals amount amount_daily mean_rate mean_spread_bp"
    assert cells(found.table("turnover_totals"), columns) == [
        ("FY2024-25", 4, 200, 100, 7.103, 110.1),
        ("FY2025-26", 3, 300, 300, 6.5, 40),
        ("all", 7, 500, 166.7, 6.7412, 68.04),
    ]
    assert cells(found.table(), "maturity_months amount_pct", period="FY2024-25") == [
        (1, 99),
        (2, 1),
    ]


def test_turnover_by_category_and_of_the_deals_that_count(cds):
    by_category = study("turnover", "cdcurve", cds, group_by="category", period="year").table()
    shares = cells(by_category, "category amount_pct", period="2025")
    assert shares == [("foreign", 0.4), ("private", 19.6), ("public", 80)]
    counted = study("turnover", "cdcurve", cds, role={"deals": "deals"}).table("turnover_totals")
    assert cells(counted, "amount", period="all") == [(498,)]


def test_the_weightings_side_by_side(tmp_path):
    # 10 crore at 6.0, 1 day from 14D, and two deals of 30 crore in all at 7.0, 4 days from it.
    # The weights are 10 : 30, then 10 : 7.5 with distance, and 10 : 15 with volume too.
    write_deals(tmp_path / "tbill_trades.csv", [(0, 13, 10, 6.0, 1), (0, 10, 30, 7.0, 2)])
    found = study("variants", "tbcurve", tmp_path, key="14D")
    names = "weighting=WAR1 weighting=WAR2 weighting=WAR3"
    assert cells(found.table("variants_values"), names) == [(6.75, 6.4286, 6.6)]
    assert cells(found.table(), "mean_gap_bp abs_gap_bp") == [(15, 15), (-17.14, 17.14), (0, 0)]
    other = study("variants", "tbcurve", tmp_path, key="14D", vary={"min_trades": [3, 4]})
    assert cells(other.table(), "variant values") == [("min_trades=3", 1), ("min_trades=4", 0)]


def test_correlations_of_traded_values_final_values_and_moves(tmp_path):
    table = study("correlations", "tbcurve", write_small_market(tmp_path), key=["3M", "6M"]).table()
    # In bp about their means: traded 49.33 ÷ 50.67, and final 52 ÷ √(56 x 52).
    # The final moves are 4, -2, 8 and 6, -2, 6: 42.67 ÷ √(50.67 x 42.67).
    assert cells(table, "values days correlation moves move_correlation") == [
        ("traded", 3, 0.9737, 1, None),
        ("final", 4, 0.9636, 3, 0.9177),
    ]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("turnover", {"period": "week"}, "'week' is not a kind of period"),
        ("turnover", {"vary": {"min_trades": [2, 3]}}, "has no use for this"),
        ("variants", {"vary": {"min_trades": "1..20"}}, "too many to read"),
        ("variants", {"parameters": {"weighting": "WAR1"}}, "which parameter to vary"),
        ("correlations", {"key": "3M"}, "it takes 2 to 16 keys"),
    ],
)
def test_what_a_study_cannot_use_is_refused(tmp_path, name, options, message):
    with pytest.raises(RatespecError, match=message):
        study(name, "tbcurve", write_small_market(tmp_path), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("study: {title: Empty}", "shows nothing"),
        ("tables: {}", "needs the key 'study'"),
        ("study: {shows: {a: {from: rate, columns: rate, says: A}}}", "no table 'rate'"),
        ("study: {shows: {a: {from: deals, columns: size, says: A}}}", "no column 'size'"),
        (
            "study: {shows: {a: {from: deals, columns: yield, says: A}}}\nstatus: draft",
            "cannot hold",
        ),
    ],
)
def test_a_mistake_in_a_study_file_is_told(tmp_path, text, message):
    ours = write(tmp_path / "ours", {"tbcurve/studies/own.yaml": text})
    with pytest.raises(RatespecError, match=message):
        ratespec.Workspace([ours]).study("own", "tbcurve", write_small_market(tmp_path))


def test_a_study_file_neither_breaks_a_seal_nor_hides_a_broken_one(cds):
    version = cds / "ours" / "cdcurve" / "v3.yaml"
    version.parent.mkdir(parents=True)
    version.write_text("format: 1\nversion: v3\nextends: cdcurve@v2\nstatus: approved\n")
    ratespec.Workspace().seal(cds / "ours")

    def warnings():
        return "".join(
            ratespec.Workspace([cds / "ours"]).study("turnover", "cdcurve@v3", cds).warnings
        )

    assert "sealed" not in warnings()
    version.write_text(version.read_text() + "parameters: {min_trades: 4}\n")
    assert "its logic has been edited" in warnings()
