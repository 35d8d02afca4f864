import pytest

from small_market import DAYS, write_deals, write_small_market


@pytest.fixture
def market(tmp_path):
    # Two more deals, so that 6M trades on 1 Jan if two are enough.
    return write_small_market(tmp_path, [(2, 180, 20, 6.78, 2)])


@pytest.fixture
def sweep(cli, market):
    def run(columns, *more, spec="tbcurve"):
        outcome = cli("sweep", spec, "--data", market, "--format=csv", "--jobs=1", *more)
        assert outcome.code == 0, outcome.err
        assert "what-if: " in outcome.err
        return [" ".join(row[n] or "-" for n in columns.split()) for row in outcome.rows()]

    return run


def published(market, rows):
    lines = [f"{DAYS[day]},{tenor},{rate}" for day, tenor, rate in rows]
    (market / "official.csv").write_text("\n".join(["date,tenor,rate", *lines]))
    return market / "official.csv"


def test_share_of_traded_days(sweep):
    assert sweep(
        "rank min_trades traded_pct changed status", "--vary=min_trades=3,1..2", "--key=6M"
    ) == [
        "1 1 100.0 1 what-if",
        "1 2 100.0 1 what-if",
        "3 3 75.0 0 what-if",
    ]


def test_gap_to_published_values(sweep, market):
    path = published(market, [(1, "6M", 6.75), (2, "6M", 6.77), (2, "3M", 9)])
    columns = "min_trades mean_abs_gap_bp rmse_bp bias_bp"
    assert sweep(columns, "--vary=min_trades=3,2", "--against", path, "--key", "tenor=6M") == [
        "2 1.00 1.00 1.00",
        "3 2.00 2.24 -1.00",
    ]


def test_gap_to_auctions(sweep, market):
    (market / "tbill_auctions.csv").write_text(f"date,tenor_days,yield\n{DAYS[2]},182,6.75\n")
    found = sweep("min_trades mean_abs_gap_bp", "--vary=min_trades=2,3", "--measure=auctions")
    assert found == ["3 1.00", "2 3.00"]


def test_volatility(sweep):
    # 6M moves by 6, 2 and 2 bp, or else by 6, -2 and 6.
    arguments = ("--vary=min_trades=3,2", "--measure=volatility", "--key=6M")
    assert sweep("min_trades volatility_bp", *arguments) == ["2 2.31", "3 4.62"]


def test_a_variant_cannot_win_by_losing_values(sweep, market):
    path = published(market, [(0, "3M", 6.00), (0, "6M", 6.70)])
    columns = "rank min_amount_cr mean_abs_gap_bp coverage_pct lost"
    assert sweep(columns, "--vary=min_amount_cr=100,20,5", "--against", path) == [
        "1 5 25.00 100.0 0",
        "2 20 0.00 50.0 1",
        "3 100 - 0.0 2",
    ]


def test_a_grid_reaches_list_cells_and_reports_what_does_not_compile(sweep):
    grid = ("--vary=tenors.6M.from=100,181,116", "--vary=outlier_sd=2.5..3:0.5", "--key=6M")
    found = sweep("rank tenors.6M.from outlier_sd lost status", *grid)
    assert found[:4] == [
        "1 116 2.5 0 what-if",
        "1 116 3 0 what-if",
        "3 181 2.5 4 what-if",
        "3 181 3 4 what-if",
    ]
    assert [row[:9] for row in found[4:]] == ["- 100 2.5", "- 100 3 -"]
    assert all("failed: " in row and "overlap" in row for row in found[4:])


def test_a_list_parameter_is_written_in_brackets(sweep, market):
    write_deals(market / "cd_trades.csv", [(0, 90, 30, 7, 3)])
    found = sweep("eligible_ratings", "--vary=eligible_ratings=[A1+,A1],[A1+]", spec="cdcurve")
    assert found == ["[A1+,A1]", "[A1+]"]


def test_a_parameter_of_a_version_that_does_not_run_is_refused(cli, market):
    write_deals(market / "cd_trades.csv", [(0, 90, 30, 7, 3)])
    outcome = cli("sweep", "cdcurve", "--data", market, "--vary=spreads_averaged=1,2")
    assert (outcome.code, "cdcurve@v1" in outcome.err) == (2, True)


def test_a_variant_scores_as_a_separate_run_does(cli, cases):
    common = ("cdcurve", "--data", cases / "version-switch", "--format=csv")
    path = cases / "version-switch" / "expected" / "cdcurve.csv"
    swept = cli("sweep", *common, "--vary=min_trades=3,6", "--against", path, "--jobs=1").rows()
    written, variant = (cli("run", *common, f"--set=min_trades={n}").rows() for n in (3, 6))
    pairs = [(a["rate"], b["rate"]) for a, b in zip(written, variant, strict=True)]
    gaps = [abs(float(a) - float(b)) * 100 for a, b in pairs if a and b]
    assert [row["mean_abs_gap_bp"] for row in swept] == ["0.00", f"{sum(gaps) / len(gaps):.2f}"]


def test_the_report_is_marked_as_a_what_if(cli, market):
    page = market / "out" / "sweep.html"
    outcome = cli("sweep", "tbcurve", "--data", market, "--vary=min_trades=0..3", "--out", page)
    assert "1 of 4 variants could not be run" in outcome.err
    assert "What-if" in page.read_text() and "below the smallest allowed" in page.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "nothing to vary"),
        ("--vary=min_trade=1,2", "Did you mean 'min_trades'?"),
        ("--vary=min_trades=1,,2", "a value is empty"),
        ("--vary=min_trades=5..1", "not a rising range"),
        ("--vary=min_trades=1..5:0", "not a rising range"),
        ("--vary=min_trades=a..b", "not a rising range"),
        ("--vary=min_trades=1..200 --vary=outlier_sd=1..200", "40,000 variants"),
        ("--vary=min_trades=many", "no variant can be run"),
        ("--vary=min_trades=1 --set=min_trades=2", "both set and varied"),
        ("--vary=min_trades=1 --measure=published", "--against"),
        ("--vary=min_trades=1 --against=absent.csv", "no such file"),
        ("--vary=min_trades=1 --measure=volatility --key=9M", "no values to measure"),
    ],
)
def test_mistakes(cli, market, arguments, message):
    outcome = cli("sweep", "tbcurve", "--data", market, *arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_keys_and_official_files_are_read_as_elsewhere(sweep, market):
    path = published(market, [(1, "6M", 6.75), (2, "6M", 6.77), (2, "7D", 5)])
    found = sweep("mean_abs_gap_bp", "--vary=min_trades=2", "--against", path, "--key=6 months")
    assert found == ["1.00"]


def test_a_negative_setting_is_written_as_a_number(cli, tmp_path):
    (tmp_path / "x.yaml").write_text(
        "format: 1\nversion: x\nextends: tbcurve@v1\nparameters: {shift: 0}\n"
        "changes: [{replace: rates.fallback.repeat, with: {value: previous(rate) + shift}}]\n"
    )
    market = write_small_market(tmp_path)
    done = cli("sweep", tmp_path / "x.yaml", "--data", market, "--vary=shift=-1..1", "--format=csv")
    assert [row["shift"] for row in done.rows()] == ["-1", "0", "1"]


def test_a_parameter_can_follow_another(sweep):
    arguments = ("--vary=tenors.6M.from=tenors.3M.to+1", "--vary=tenors.3M.to=115,180", "--key=6M")
    found = sweep("tenors.3M.to tenors.6M.from traded_pct", *arguments)
    assert found == ["115 116 75.0", "180 181 0.0"]


def test_a_parameter_can_follow_only_one_that_is_varied(cli, market):
    done = cli("sweep", "tbcurve", "--data", market, "--vary=tenors.6M.from=tenors.3M.to+1")
    assert (done.code, "follows 'tenors.3M.to', which is not varied" in done.err) == (2, True)
