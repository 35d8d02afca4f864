"""Slips that would change a number without stopping the run are pointed out."""

import shutil

import pytest

import ratespec


@pytest.fixture
def folder(cases, tmp_path):
    return shutil.copytree(cases / "version-switch", tmp_path / "data")


def warnings(spec, folder):
    return "\n".join(ratespec.run(spec, folder).warnings)


@pytest.mark.parametrize("name", ["tbill_orders_20180621.csv", "tbill_order.csv"])
def test_a_file_that_seems_meant_for_an_absent_table(folder, name):
    (folder / "tbill_orders.csv").rename(folder / name)

    assert f"{name}: is not read, and there is no tbill_orders table" in warnings("tbcurve", folder)


def test_other_tables_files_are_not_taken_for_slips(cases, tmp_path):
    folder = shutil.copytree(cases / "corporate-matrix", tmp_path / "data")
    (folder / "published_gsec_curve.csv").write_text("date,tenor_years,par_yield_annualised\n")

    result = ratespec.run("corpmatrix", folder, tables=["spreads"])

    assert not any("is not read" in warning for warning in result.warnings)
    assert "is not read" not in warnings("cdcurve", cases / "cd-fallback-table")


def test_a_business_day_with_no_rows(folder):
    path = folder / "tbill_trades.csv"
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(line for line in lines if not line.startswith("2018-07-04")))

    notes = ratespec.run("tbcurve", folder).notes

    assert "tbill_trades has no rows on a business day: 2018-07-04" in notes


def test_a_file_whose_rows_are_all_left_out_says_why(tmp_path):
    (tmp_path / "tbill_trades.csv").write_text(
        "Trade,Trade Time,ISIN,Security Description,Face Value,Trade Price,YTM/Yield\n"
        "06-07-2026,11:00:00,IN002099Y012,182 XYZ 27082026,250000000,99.27,5.26\n"
    )
    with pytest.raises(ratespec.InputError, match="left out row 2: not Treasury bills"):
        ratespec.run("tbcurve", tmp_path)


def test_an_empty_rating(folder):
    path = folder / "cd_trades.csv"
    path.write_text(path.read_text().replace("A1+", "", 1))

    assert "row 2, column rating: The cell is empty" in warnings("cdcurve", folder)
