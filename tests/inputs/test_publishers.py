"""FBIL's, NSE's, BSE's and CCIL's files. All are synthetic look-alikes."""

import json

import pytest
import xlsxwriter

from ratespec.inputs.find import find_files, near_miss
from ratespec.inputs.options import ReadOptions
from ratespec.parsing.dates import DateReader, date_in

SHEETS = {
    "G-Sec": [
        ["FBIL GSec Prices/Yields", "", "17-Jul-2026"],
        ["ISIN", "Coupon", "Maturity", "Price(Rs)", "YTM% p.a. (Semi-Annual)", "Remark 1"],
        ["IN01", 7, "10-Apr-2028", 101.4375, 6.1, "Input Point"],
        ["IN02", 6.87, "22-Sep-2033", 103.6, 6.9296, "FRB"],
    ],
    "Par Yield": [
        ["FBIL GSec Base/Par Yield", "", "17-Jul-2026"],
        ["Tenor (Year)", "YTM% p.a.(Semi-Annual)", "YTM % p.a.(Annualized)"],
        [5, 6.47, 6.57],
    ],
    "Special": [
        ["FBIL SPL Security Prices/Yields", "", "17-Jul-2026"],
        ["ISIN", "Description", "Coupon", "Maturity", "Price(Rs)", "YTM% p.a."],
        ["", "OTHER SPECIAL SECURITIES"],
        ["IN03", "08.20 GOI SPL 2027", 8.2, "12-Feb-2027", 101.2, 5.85],
    ],
}
TENORS = "tenor,rate_pct\n7 Days,5.19\n3 Months,5.3\n4 Months,5.37\n"


@pytest.fixture
def workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "gsec.xlsx") as book:
        for name, rows in SHEETS.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return tmp_path / "gsec.xlsx"


@pytest.fixture
def find(tmp_path):
    return lambda table: find_files(tmp_path, table, ReadOptions())


def test_the_workbook_gives_prices_a_curve_and_bonds(read, workbook):
    prices = read("published_gsec", workbook)
    assert prices("date", "security", "price", "yield", "_row") == [
        ("2026-07-17", "IN01", 101.4375, 6.1, 3),
        ("2026-07-17", "IN02", 103.6, 6.9296, 4),
        ("2026-07-17", "IN03", 101.2, 5.85, 8),
    ]
    assert not prices.warnings
    curve = read("published_gsec_curve", workbook)
    assert curve("tenor_years", "par_yield", "par_yield_annualised") == [(5, 6.47, 6.57)]
    bonds = read("gsec_securities", workbook)
    assert bonds("security", "kind") == [
        ("IN01", "fixed"),
        ("IN02", "floating"),
        ("IN03", "option"),
    ]
    assert not bonds.warnings


def test_several_days_workbooks_give_one_list(read, write, workbook):
    bonds = read("gsec_securities", workbook, write("later.xlsx", workbook.read_bytes()))
    assert bonds("security") == ["IN01", "IN02", "IN03"]


@pytest.mark.parametrize(
    "text",
    [
        "FBIL GSec Prices/Yields 2026-07-17 00:00:00",
        "Top 10 bonds 2025, as on July 17th, 2026",
        "Exported: 2025-05-12 Rates of 17 Jul 2026",
        "91 day bills, 17.07.26",
        "gsec_v2_17072026 (1).xlsx",
        "table 3 17-07-2026.csv",
        "ZCYC17JUL26.csv",
        "curve_2026_07_17.csv",
    ],
)
def test_a_date_in_a_title_or_a_name(text):
    assert str(DateReader().date(date_in(text))) == "2026-07-17"


def test_a_title_and_a_name_that_disagree(read, write):
    found = read("published_tbcurve", write("18072026.csv", "Rates of 17-Jul-2026\n" + TENORS))
    assert found("date") == ["2026-07-17"]
    assert "its title says 17-jul-2026 and its name 18072026" in found.warnings


def test_a_month_or_a_number_is_no_date():
    assert date_in("July 2026, 364 day bills, circular 99887766") == ""


def test_a_file_that_lies_in_a_folder_replaces_nothing(find, write, workbook):
    write("tbill_2026-07-17.csv", TENORS)
    assert find("published_gsec") == find("published_gsec_curve") == find("published_tbcurve") == []
    assert find("gsec_securities") == [workbook]
    own = write("gsec_securities.csv", "security,coupon,maturity_date\n")
    assert find("gsec_securities") == [own]


@pytest.mark.parametrize("day", ["2026-07-17", "17072026", "17_07_2026", "17Jul2026"])
def test_a_date_added_to_a_tables_name(read, find, write, day):
    path = write(f"published_tbcurve_{day}.csv", TENORS)
    assert find("published_tbcurve") == [path]
    assert read("published_tbcurve", path)("date", "tenor", "rate") == [("2026-07-17", "3M", 5.3)]


def test_a_misnamed_table_of_tenors_is_reported(write, tmp_path):
    write("published_tbcurv.csv", TENORS)
    assert near_miss(tmp_path, "published_tbcurve", ReadOptions())


def test_a_mistyped_tenor_in_a_users_own_table_is_refused(refused):
    assert "'3MM'" in refused("published_tbcurve", "date,tenor,rate\n2026-07-17,3MM,5.3\n")


def test_the_zero_curve(read, write):
    text = "Tenor (Year),Zero Coupon% (Semi-annual),YTM% p.a.(Semi-Annual),YTM % p.a.(Annualized)\n"
    curve = read("published_gsec_curve", write("zcyc_2026-07-17.csv", text + "1,5.81,5.8,5.88\n"))
    assert curve("date", "zero_rate", "par_yield") == [("2026-07-17", 5.81, 5.8)]


def test_the_exchanges_deal_files_are_in_lakh(read, write):
    nse = (
        "Seller Deal Type,Buyer Deal Type,ISIN,Price,Yield,Trade Value,Trade Date & Time\n"
        'Direct,Direct,INE1,100,7.6,"2,500.00",24-07-2026 11:44:00\n'
    )
    deal = {"ISIN": "INE1", "Trade_Price": 100, "Trade_Yield": 7.6, "Trade_Value": 2500}
    deal |= {"Trade_Time": "2026-07-24T16:55:23.607", "RFQReported": "Reported"}
    for file in (nse, write("bse.json", json.dumps({"Table": [deal]}))):
        assert read("bond_trades", file)("trade_date", "amount_cr") == [("2026-07-24", 25)]


def test_bonds_that_are_not_plain_are_marked_or_left_out(read):
    text = "Sectype,Issue Name,Issue Desc,Issuer,Credit Rating,Issue Date,Maturity Date,ISIN\n"
    bonds = ["PT,7%,A", "IF,7%,A", "BP,RESET,A", "PT,7%,A CALL", "IP,7%,A", "BB,7%,A PERP"]
    for number, bond in enumerate([*bonds, "DB,RESET,A", "PR,-0.1%,A", "PI,7%,A", "FT,7%,A"]):
        text += f"{bond},ALPHA,,24-Jul-2021,24-Jul-2031,INE{number}\n"
    found = read("bond_securities", text)
    assert found("isin", "tax_free", "at1", "has_option") == [
        ("INE0", None, None, None),
        ("INE1", True, None, None),
        ("INE2", None, True, None),
        ("INE3", None, None, True),
    ]
    assert "2 rows (6, 7): perpetual bonds" in found.warnings


def test_the_corrections_keep_what_the_first_versions_leave_out(read, corrected, workbook):
    master = "Sectype,Issue Name,Issue Desc,Issuer,Credit Rating,Issue Date,Maturity Date,ISIN\n"
    bonds = ["PT,7%,A", "DP,RESET,A", "DB,RESET,A", "DB,7%,A Partpaid", "PT,7%,A GoIFS"]
    for number, bond in enumerate(bonds):
        master += f"{bond},ALPHA,,24-Jul-2021,24-Jul-2031,INE{number}\n"
    master += "BP,9%,A,ALPHA,,24-Jul-2021,,INE9\n"
    deals = "Trade Date,ISIN,Total Trade Value,Weighted Average Price,Weighted Average Yield (YTM)"
    deals += "\n24-Jul-2026,INE0,2500,101,0.0000\n24-Jul-2026,INE1,2500,99,7.6\n"
    assert read("bond_securities", master)("isin") == ["INE0"]
    assert read("bond_trades", deals)("price", "yield") == [(99, 7.6)]
    corrected("corpmatrix", "v1.1")
    kinds = [None, "perpetual", "floating", "partly_paid", "other", "perpetual"]
    assert read("bond_securities", master)("kind") == kinds
    assert read("bond_trades", deals)("price", "yield") == [(101, None), (99, 7.6)]
    corrected("gsec", "v3.1")
    assert read("gsec_securities", workbook)("kind") == ["fixed", "floating", "special"]


def test_a_floater_is_read_and_a_bill_is_no_warning(read):
    found = read(
        "gsec_trades",
        "Trade,Trade Time,ISIN,Security Description,Face Value,Trade Price,YTM/Yield\n"
        "17-07-2026,10:00:00,IN01,GOI FRB 2033,500000000,103.6,6.9296\n"
        "17-07-2026,10:00:00,IN02,091 DTB 15102026,250000000,98.7525,5.3\n"
        "17-07-2026,10:00:00,IN03,CMB 19082026,250000000,99.5703,5.25\n"
        "17-07-2026,10:00:00,IN04,SOMETHING NEW,250000000,99,7\n",
    )
    assert found("price") == [103.6]
    assert "left out row 4: state loans" in found.notes
    assert found.warnings.endswith("left out row 5: not central government bonds.")
    assert found.warnings.count("left out") == 1


def test_nses_master_names_bonds_in_full(read):
    master = "SECTYPE,SECURITY,ISSUE_NAME,ISSUE_DESC,ISSUE_DATE,MAT_DATE"
    for bond in ("CG2034,6.79%", "CG2034B,6.79%", "CG2034,7.1%", "CG2034,8%", "OIL2034,8%"):
        master += f"\nGS,{bond},GOI LOAN,07-Oct-2024,07-Oct-2034"
    names = ["06.79 GS 2034", "06.79 GS 2034B", "07.10 GS 2034", "08.00 GS 2034"]
    assert read("gsec_securities", master)("security") == names


def test_a_description_gives_the_issuers_type(read):
    text = "ISIN,ISIN Description,Deal Date,Maturity Date,Sett Date,Trade Amount,Traded Yield\n"
    for issuer in ("ALPHA BANK", "GAMMA SMALL FINANCE BANK", "NABARD", "ALPHA"):
        text += f"INE900A16011,{issuer} CD,21-Aug-2026,19-Nov-2026,21-Aug-2026,250000000,6.4\n"
    found = read("cd_trades", text)
    assert found("issuer_type") == ["bank", "small_finance_bank", "financial_institution", "bank"]
    assert "no known kind of issuer" in found.warnings


def test_advice_keeps_the_unit_and_offers_every_yield(refused):
    text = refused(
        "cd_trades",
        "Date,MATURITY DATE,WTG AVG YLD%,TRADED VALUE*,LAST TRADED YIELD\n"
        "3-Nov-15,13-Nov-15,7.1339,325,7.0984\n*: Crores\n",
    )
    assert "'WTG AVG YLD%' or 'LAST TRADED YIELD'" in text
    assert "'amount (lakh)'" in text
    assert "*: Crores" in text
