"""Bad rows, files that overlap, swapped dates, a mistyped year and empty tables. All synthetic."""

import datetime as dt

import pytest
import xlsxwriter

import ratespec
from ratespec.errors import InputError

OWN = "trade_date,maturity_date,amount_cr,yield\n"
DOWNLOAD = "Trade,Trade Time,ISIN,Security Description,Face Value,Trade Price,YTM/Yield\n"
GOOD = "2026-07-17,2026-10-15,25,5.3\n"


def deal(day=17, hour=10, rate="5.3", matures="15102026"):
    return f"{day}-07-2026,{hour}:00:00,IN002026X019,091 DTB {matures},250000000,-,{rate}\n"


def test_a_downloads_bad_row_is_set_aside(read, refused):
    found = read("tbill_trades", DOWNLOAD + deal() + deal(rate="98.7") + deal(hour=11))
    assert found("yield", "_row") == [(5.3, 2), (5.3, 4)]
    assert "file1.csv: set aside 1 row" in found.warnings
    assert "row 3, column 'YTM/Yield' (yield): '98.7' is above" in found.warnings
    assert "row 3" in refused("tbill_trades", DOWNLOAD + deal() + deal(rate="98.7") * 2)


@pytest.mark.parametrize("bad", ["2026-07-17,2026-10-15,25,x\n", "2026-07-17,2026-10-15,1,250,5\n"])
def test_an_own_files_bad_row_takes_the_option(read, refused, bad):
    assert "skip_bad_rows" in refused("tbill_trades", OWN + GOOD * 2 + bad)
    assert read("tbill_trades", OWN + GOOD * 2 + bad, skip_bad_rows=True)("_row") == [2, 3]


def test_a_sign_that_the_other_rows_are_misread_is_never_set_aside(refused):
    rows = "07/01/2026,10/01/2026,25,5.3\n" * 2 + "07/17/2026,10/01/2026,25,5.3\n"
    assert "date_order='mdy'" in refused("tbill_trades", OWN + rows, skip_bad_rows=True)


def test_bad_rows_and_copies_are_in_the_trail(write):
    day = deal() + deal(hour=11) + deal(hour=12)
    write("a.csv", DOWNLOAD + day + deal(rate="x") + deal(rate="9", matures="15012026"))
    folder = write("b.csv", DOWNLOAD + deal()).parent
    result = ratespec.Workspace().run("tbcurve", folder, trail=True)
    dropped = [(r["file"], r["row"]) for r in result.trail.rows() if r["step"] is None]
    assert dropped == [("a.csv", 5), ("a.csv", 6), ("b.csv", 2)]
    assert "row 6, column maturity_date" in "\n".join(result.warnings)
    write("a.csv", DOWNLOAD + deal(16) + deal(rate="x") + deal(matures="15012026"))
    with pytest.raises(InputError, match="row 4, column maturity_date"):
        ratespec.run("tbcurve", folder)


def test_a_day_in_two_files_counts_once(read):
    twins = deal(17) * 2
    found = read("tbill_trades", DOWNLOAD + deal(16) + twins, DOWNLOAD + twins + deal(20))
    assert found("trade_date") == ["2026-07-16", "2026-07-17", "2026-07-17", "2026-07-20"]
    assert "each has rows dated" not in found.warnings
    by_noon, by_close = DOWNLOAD + deal(), DOWNLOAD + deal() + deal(hour=15)
    assert read("tbill_trades", by_noon, by_close)("trade_time") == ["10:00:00", "15:00:00"]
    assert len(read("tbill_trades", by_noon, by_close, merge_overlaps=False).rows) == 3


@pytest.mark.parametrize(
    "files",
    [
        (OWN + GOOD, OWN + GOOD * 2),  # with no times, separate deals can look alike
        (DOWNLOAD + deal() + deal(hour=11), DOWNLOAD + deal() + deal(hour=12)),
    ],
)
def test_an_unclear_overlap_is_a_warning(read, files):
    found = read("tbill_trades", *files)
    assert len(found.rows) == sum(file.count("\n") - 1 for file in files)
    assert "each has rows dated 2026-07-17" in found.warnings


@pytest.fixture
def workbook(tmp_path):
    def workbook(*maturities):
        path = tmp_path / "deals.xlsx"
        with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, OWN.strip().split(","))
            for row, maturity in enumerate(maturities, 1):
                sheet.write_row(row, 0, ["17/07/2026", maturity, 25, 5.3])
        return path

    return workbook


def test_dates_that_excel_half_swapped(read, refused, workbook):
    december = dt.date(2026, 12, 10)
    path = workbook(december, "14/01/2027")
    assert "10 December 2026 may be 12 October" in refused("tbill_trades", path)
    for answer, day in (("swapped", "2026-10-12"), ("right", "2026-12-10")):
        found = read("tbill_trades", path, excel_dates=answer)
        assert found("maturity_date") == [day, "2027-01-14"]
    assert "excel_dates" in refused("tbill_trades", workbook(december))
    for proof in (dt.date(2026, 10, 15), "05/01/2027"):
        assert read("tbill_trades", workbook(december, proof))("maturity_date")[0] == "2026-12-10"


@pytest.mark.parametrize("stray", ["2051-07-17,2051-10-16", "2025-07-17,2026-10-15"])
def test_a_mistyped_year(write, stray):
    folder = write("tbill_trades.csv", f"{OWN}{GOOD * 3}{stray},25,5.3\n").parent
    with pytest.raises(InputError, match=f"row 5, column trade_date: {stray[:10]} is far"):
        ratespec.run("tbcurve", folder)
    assert "row 5" in str(ratespec.Workspace().check("tbcurve", folder).errors)


def test_a_true_gap_runs(write):
    rows = "2025-12-17,2026-03-19,25,5.3\n" * 3 + GOOD * 9
    assert ratespec.run("tbcurve", write("tbill_trades.csv", OWN + rows).parent)


def test_empty_tables_and_columns_are_named(write):
    write("cd_trades.csv", OWN.replace("\n", ",rating\n") + GOOD.replace("\n", ",\n"))
    write("published_tbcurve.csv", "date,tenor,rate\n2026-07-17,3M,\n")
    folder = write("bond_ratings.csv", "isin,agency,rating,rated_on\n").parent
    warnings = "\n".join(ratespec.run("cdcurve", folder).warnings)
    assert "cd_trades.csv, column rating: every cell is empty" in warnings
    assert "published_tbcurve.csv, column rate: every cell is empty" in warnings
    found = ratespec.Workspace().check("corpmatrix", folder)
    assert "bond_ratings.csv: has no rows" in str(found.warnings)


def test_publishing_bad_rows_must_be_accepted_and_replays(write, tmp_path):
    rows = GOOD * 3 + "2026-07-17,2026-10-15,25,x\n"
    write("market/tbill_trades/a.csv", OWN + rows)
    write("market/tbill_trades/b.csv", OWN + GOOD * 3 + GOOD.replace("07-17", "07-20"))
    data = ratespec.Data(tmp_path / "market", skip_bad_rows=True)
    ledger = ratespec.Workspace().ledger(tmp_path / "rates.ledger")
    day = {"date": "2026-07-17", "by": "A"}
    with pytest.raises(ratespec.PublishRefusedError, match=r"a\.csv, row 5") as refusal:
        ledger.publish("tbcurve", data, accept="unavailable", **day)
    assert refusal.value.findings == ("bad-rows",)
    ledger.publish("tbcurve", data, accept="unavailable,bad-rows", **day)
    assert ledger.replay("tbcurve").ok
