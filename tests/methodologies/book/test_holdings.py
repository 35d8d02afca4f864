import pytest
import xlsxwriter

import ratespec
from viewers import sheets


def totals(result, *columns):
    rows = result.table("totals").rows()
    return {(row["date"].day, row["category"]): tuple(row[c] for c in columns) for row in rows}


@pytest.mark.parametrize(
    ("unit", "lot", "both"),
    [("Rs", '"2,50,00,000"', '"5,00,00,000"'), ("Rs lakh", 250, 500), ("Rs crore", 2.5, 5)],
)
def test_a_list_as_a_desk_keeps_it(book, unit, lot, both):
    book.gsec("IN0020230085", price=101)
    (book.folder / "holdings.csv").write_text(
        f"Date,Security Name,ISIN,Portfolio,Face Value ({unit}),Book Price\n"
        f"15/01/2025,7% GS 2030,IN0020230085,HTM,{lot},99\n"
        f"15/01/2025,7% GS 2030,in0020230085,htm,{lot},100\n"
        f",,,HTM Total,{both},\n"
        f"15/01/2025,Sub-total HTM,,,{both},99.5\n"
        f"15/01/2025,Grand Total,,HTM,{both},99.5\n"
    )
    result = book.value()
    expected = (50_500_000, 750_000, 0)
    assert totals(result, "market_value", "gain", "unpriced") == {
        (15, "HTM"): expected,
        (15, "all"): expected,
    }
    assert len(result.warnings) == 1 and "3 rows (4, 5, 6): totals" in result.warnings[0]


def test_a_face_value_in_another_unit_does_not_pass(book):
    book.gsec("A")
    for header, face, told in (("Rs", 50, "under 10,000 rupees"), ("Cr", 100000, "very large")):
        text = f"security,category,Face Value ({header}),book_price\nA,AFS,{face},100\n"
        (book.folder / "holdings.csv").write_text(text)
        assert told in "".join(book.value().warnings)
    book.hold("A", 50_000_000)
    with pytest.raises(ratespec.RatespecError, match="row 2"):
        book.value()


def test_a_book_value_stands_for_a_book_price(book):
    def valued(header, cost):
        text = f"security,category,Face Value (Rs lakh),{header}\nA,AFS,300,{cost}\n"
        (book.folder / "holdings.csv").write_text(text)
        return book.value()

    book.gsec("A", price=101)
    result = valued("Book Value (Rs. in Lakhs)", 298.7654321)
    assert totals(result, "gain")[15, "all"] == (423_456.79,) and result.warnings == []
    assert "far from the face value" in "".join(valued("Book Value", 298.76).warnings)
    with pytest.raises(ratespec.RatespecError, match="neither a book price nor a book value"):
        valued("Remarks", "none")


def test_a_category_called_all_is_not_the_total(book):
    book.gsec("A")
    book.hold("A", 1, "All")
    book.hold("A", 2, "HTM")
    assert totals(book.value(), "market_value") == {
        (15, "HTM"): (2e7,),
        (15, "all (as in holdings)"): (1e7,),
        (15, "all"): (3e7,),
    }


def test_the_latest_dated_list_counts_whole(book):
    for name in "AB":
        book.gsec(name)
        for day in (13, 14, 16):
            book.price(name, 100, date=f"2025-01-{day}")
    book.hold("A", 1, date="2025-01-14")
    book.hold("B", 2, date="2025-01-14")
    book.hold("B", 5, date="2025-01-16")
    result = book.value()
    whole = [
        value for (_, name), (value,) in totals(result, "market_value").items() if name == "all"
    ]
    assert whole == [None, 3e7, 3e7, 5e7]
    assert "2025-01-13 all: holdings has no list dated on or before" in result.warnings[0]
    book.hold("A", 1)
    with pytest.raises(ratespec.RatespecError, match=r"row 5.*has no date"):
        book.value()


def test_every_holding_without_a_price_is_counted_and_named(book):
    book.gsec("priced")
    book.gsec("matured", maturity="2025-01-16")
    book.gsec("unquoted", price=None)
    book.hold("loan", kind="SDL")
    book.hold("old price", kind="other")
    book.add("own_prices", security="old price", price=99, date="2024-06-28")
    book.bond("callable", "2030-01-01", has_option=True)
    book.bond("defaulted", "2030-01-01", rating="D")
    book.bond("no matrix", "2030-01-01")
    book.curves({1: 7}, {})
    for name in ("priced", "matured", "unquoted", "misspelt"):
        book.hold(name)
    result = book.value()
    assert totals(result, "market_value", "unpriced")[15, "all"] == (1e7, 8)
    reasons = {row["security"]: row["reason"] for row in result.table("positions").rows()}
    assert reasons.pop("priced") is None and len(set(reasons.values())) == 8
    for name, reason in reasons.items():
        assert any(f"leave out {name}," in text and reason in text for text in result.warnings)


def test_a_missing_day_names_every_holding_once(book):
    names = [f"bond {letter}" for letter in "abcde"]
    for name in names:
        book.gsec(name)
        book.hold(name)
        book.price(name, 100, date="2025-01-20")
    result = ratespec.run("book", book.write())
    assert totals(result, "market_value", "unpriced")[16, "all"] == (None, 5)
    (named,) = (text for text in result.warnings if "leave out" in text)
    assert ", ".join(names) in named and "2 days from 2025-01-16 to 2025-01-17" in named
    assert not ratespec.run("book", book.folder, start="2025-01-20").warnings


def test_one_command_from_fbils_workbook_to_excel(cli, tmp_path):
    """The workbook is a synthetic look-alike."""
    sheet, out = tmp_path / "gsec_15012025.xlsx", tmp_path / "valued.xlsx"
    with xlsxwriter.Workbook(sheet) as workbook:
        page = workbook.add_worksheet("G-Sec")
        page.write("A1", "FBIL G-Sec valuation as on 15-Jan-2025")
        headers = ["ISIN", "Description", "Coupon", "Maturity", "Price", "YTM (Semi-Annual)"]
        page.write_row("A3", headers)
        page.write_row("A4", ["IN0020230085", "07.18 GS 2033", 7.18, "14-Aug-2033", 102.1234, 6.84])
    holdings = tmp_path / "ours.csv"
    holdings.write_text(
        "Security,Category,Face Value (Rs cr),Book Price\n07.18 GS 2033,AFS,150,103\n"
    )
    tables = {"holdings": holdings, "gsec_securities": sheet, "published_gsec": sheet}
    inputs = [word for name, path in tables.items() for word in ("--input", f"{name}={path}")]
    assert cli("run", "book", *inputs, "--out", out, "--strict").code == 0
    written = sheets(out)
    assert written["totals"][-1][1:4] == ["all", 1531851000, -13149000]
    assert written["positions"][1][1] == "IN0020230085"
    assert "1,53,18,51,000.00  -1,31,49,000.00" in cli("run", "book", *inputs).out


def test_fimmdas_par_yields_price_a_corporate_bond(book):
    """A synthetic look-alike. 6% semi-annual is 6.09% a year, and AAA adds 91 bp."""
    book.bond("A", "2026-01-16", coupon=7)
    cell = {"segment": "psu", "rating": "AAA", "tenor_years": 2}
    book.add("published_corpmatrix_spreads", date="2025-01-15", spread_bp=91, **cell)
    sheet = book.folder / "published_gsec_curve.csv"
    sheet.write_text('"Par Yield as on 15 Jan, 2025",\nMaturity,YTM (Semi-Annual)\n1,6\n2,6\n')
    result = book.value()
    (row,) = result.table("positions").rows()
    assert (row["yield"], row["price"]) == (7, 100)
    (warning,) = result.warnings
    assert "has no par_yield_annualised" in warning
    sheet.write_text("date,tenor_years,par_yield\n2025-01-15,1,6\n")  # nobody's layout
    with pytest.raises(ratespec.RatespecError, match="no column 'par_yield_annualised'"):
        book.value()


def test_a_book_with_no_benchmark_values_says_what_to_add(book):
    book.hold("A")
    with pytest.raises(ratespec.RatespecError, match="Add gsec_trades or published_gsec"):
        book.value()
