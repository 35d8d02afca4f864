"""The files here are synthetic look-alikes of the publishers' own."""

import json

import pytest

from ratespec.errors import RatespecError
from ratespec.inputs.find import files_at, find_files
from ratespec.inputs.options import ReadOptions
from ratespec.shipped import SHIPPED
from ratespec.spec.layouts import load_layouts
from ratespec.spec.library import Library

NDS_OM = """\
Trade,Trade Time,ISIN,Security Description,Face Value,Trade Price,YTM/Yield,Trade Indicator
06-07-2026,10:15:02,IN0020990011,06.94 GOVT. STOCK 2036,"5,00,00,000",101.2,6.77,
06-07-2026,11:00:00,IN002099Y012,182 DTB 27082026,250000000,99.27,5.26,
06-07-2026,11:30:00,IN2220990013,07.20 MAHARASHTRA SGS 2036,50000000,100,7.2,
"""


@pytest.fixture
def find(tmp_path):
    def find(table, folder=tmp_path, **options):
        return find_files(folder, table, ReadOptions(**options))

    return find


def test_one_nds_om_file_feeds_bills_and_bonds(read, find, write):
    path = write("download (3).csv", NDS_OM)
    assert find("tbill_trades") == find("gsec_trades") == [path]
    assert find("cd_trades") == []
    bills = read("tbill_trades", path, date_order="mdy")
    assert bills("trade_date", "maturity_date", "amount_cr", "yield", "_row") == [
        ("2026-07-06", "2026-08-27", 25, 5.26, 3)
    ]
    assert "left out row 4: state loans" in bills.notes
    bonds = read("gsec_trades", path)
    assert bonds("security", "amount_cr", "trade_time") == [("IN0020990011", 5, "10:15:02")]


def test_a_file_named_after_one_table_is_second_choice_for_the_other(find, write):
    daily = write("tbill_trades/monday.csv", NDS_OM)
    assert find("gsec_trades") == [daily]
    own = write("gsec_trades.csv", NDS_OM)
    assert (find("gsec_trades"), find("tbill_trades")) == ([own], [daily])


def test_a_file_for_another_table_is_refused(refused):
    assert "gives tbill_trades, gsec_trades but not cd_trades" in refused("cd_trades", NDS_OM)


def test_columns_added_to_a_publishers_file_count(read):
    text = NDS_OM.replace("Indicator\n", "Indicator,Constituent\n").replace(",\n", ",,Y\n")
    assert read("tbill_trades", text)("constituent") == [True]


def test_f_trac(read, find, write):
    rows = [
        "ISIN|ISIN Description|Deal Date|Maturity Date|Sett Type|Sett Date|Deal Time|"
        "Trade Amount (Rs)|Traded Price (Rs.)|Traded Yield (%)|WAP (Rs.)|WAY (%)",
        "INE999A16AA1|A BANK CD|25-Aug-2026|25-Nov-2026|T+1|27-Aug-2026|14:05:10|"
        "25,00,00,000.00|98.5|6.1|98.4|6.2",
        "INE999A14AA1|A LTD CP|25-Aug-2026|25-Nov-2026|T+0|25-Aug-2026|14:05:10|50000000|98|7|98|7",
    ]
    table = "".join(f"<tr><td>{row.replace('|', '</td><td>')}</td></tr>" for row in rows)
    write("deals.xls", f"<div><table>{table}</table></div>")
    found = read("cd_trades", *find("cd_trades"))
    assert found("settlement_date", "amount_cr", "price", "yield") == [
        ("2026-08-27", 25, 98.5, 6.1)
    ]


def test_bse_and_nse_deals_share_a_day(read):
    bse = (
        "Sr No,ISIN,Symbol,Issuer Name,Coupon(%),Maturity Date,Deal Date,Settlement Type,"
        "Trade Amount (In Rs lacs),Trade Price (Rs),Traded Yield (%),Trade Time (HH:MM),"
        "Order Type\n"
        "1,INE999A08011,X,X LTD,7.5,01-Jan-2030,25-Aug-2026,T+1,2500,100.1,7.45,10:30,Direct\n"
    )
    nse = (
        "Date,Seller Deal Type,Buyer Deal Type,ISIN,Description,Price,Deal size,Settlement status,"
        "Yield,Trade Time,Settlement Date,Maturity Date\n"
        "25-Aug-2026,IST,IST,INE999A08011,X,100.2,50000000,Settled,7.4,11:00,25-Aug-2026,-\n"
        "25-Aug-2026,DIRECT,DIRECT,INE999A08029,Y,120,50000000,Settled,-,11:00,-,-\n"
    )
    found = read("bond_trades", bse, nse)
    assert found("amount_cr", "yield", "settlement_days", "inter_scheme") == [
        (25, 7.45, 1, None),
        (5, 7.4, None, True),
    ]
    assert "row 3: no yield reported" in found.warnings
    assert "each has rows dated" not in found.warnings


def test_dates_in_file_names(read, refused, write):
    day = (
        '"ISIN \n","DESCRIPTOR \n","WEIGHTED AVERAGE PRICE \n","WEIGHTED  AVERAGE YIELD \n'
        '(YTM) (%)","VALUE \n (₹ Lakhs)",'
        '"NO. OF TRADES \n"\n"INE999A08011","-","100.1","7.4","1,500.00","3"\n'
    )
    found = read("bond_trades", write("bonds-20-Aug-2025.csv", day))
    assert found("trade_date", "amount_cr", "trades") == [("2025-08-20", 15, 3)]
    assert "finds no trade_date" in refused("bond_trades", day)
    settled = (
        "ISIN,Descriptor,Trade Date,Quantity,Nominal Value,Weighted Average Price (Rs.),"
        "Weighted Average Yield (%)\n"
        "INE999A16AA1,A BANK CD 22JAN27,13-Oct-26,100,50000000,98.2,6.7\n"
    )
    found = read("cd_trades", write("cd_14102026.csv", settled))
    assert found("settlement_date", "maturity_date") == [("2026-10-14", "2027-01-22")]
    assert "taken to settle T+0" in read("cd_trades", settled).warnings


def test_nse_security_master(read):
    text = (
        "Details report for :- 03-Feb-2020\n\n"
        "Sectype,Issue Name,Issue Desc,Issuer,Credit Rating,Issue Date,Maturity Date,"
        "Coupon Frequency,ISIN\n"
        "PF,7.5%,P,P LTD,CRISIL AAA/Stable ();CARE AA+ (),01-Jan-2015,01-Jan-2030,Yearly,I1\n"
        "DB,8%,Q,Q FINANCE LTD,,01-Jan-2015,01-Jan-2030,Half Yearly,I2\n"
        "CP,280220,R,R LTD,,01-Jan-2020,28-Feb-2020,,I3\n"
    )
    bonds = read("bond_securities", text)
    assert bonds("segment", "coupon", "frequency", "tax_free") == [
        ("psu", 7.5, 1, True),
        ("nbfc", 8, 2, None),
    ]
    assert "by their names" in bonds.warnings
    assert read("bond_ratings", text)("agency", "rating", "rated_on") == [
        ("CARE", "AA+", "2020-02-03"),
        ("CRISIL", "AAA", "2020-02-03"),
    ]


def test_fbil_json(read, find, write):
    def records(key, *tenors):
        rows = [{"processRunDate": "2026-09-11 00:00:00", key: t, "rate": 5.1} for t in tenors]
        return json.dumps(rows)

    write("fbil_mibor.json", records("tenor", "3D", "14D"))
    write("fbil_tbill.json", records("tenorName", "7 Days", "3 Months", "12 Months"))
    write("fbil_cd.json", records("tenorName", "1 Month"))
    assert read("mibor", *find("mibor"))("date", "rate") == [("2026-09-11", 5.1)]
    assert read("published_tbcurve", *find("published_tbcurve"))("tenor") == ["3M", "12M"]


def test_a_users_own_layout(read, find, write, tmp_path):
    layout = "headers: [As of, Fixing]\ntables:\n  mibor:\n    columns:\n      date: As of\n"
    write("layouts/desk.yaml", layout + "      rate: {from: Fixing, unit: bp}\n")
    path = write("desk.csv", "As of,Fixing\n2026-09-11,512\n")
    folders = (tmp_path / "layouts",)
    assert (find("mibor"), find("mibor", layout_folders=folders)) == ([], [path])
    assert read("mibor", path, layout_folders=folders)("rate") == [5.12]
    write("layouts/desk.yaml", layout + "      rate: {from: Fixing, pattern: '('}\n")
    with pytest.raises(RatespecError, match=r"desk.yaml:6: this is not a regular expression"):
        find("mibor", layout_folders=folders)


def test_each_way_of_filling_a_column_has_its_own_unit(read, write):
    layout = """
headers: [Dealt, Lot, Odd lot]
tables:
  tbill_trades:
    columns:
      trade_date: Dealt
      maturity_date: Due
      amount_cr: [Lot, Odd lot]
      yield: [Level, {from: Points, unit: bp}]
"""
    folders = (write("layouts/desk.yaml", layout).parent,)
    text = (
        "Dealt,Due,Lot (Cr),Odd lot (Rs lakh),Level,Points\n"
        "2026-07-17,2026-10-15,25,,5.3,\n2026-07-17,2026-10-15,,50,5.3,\n"
    )
    assert read("tbill_trades", text, layout_folders=folders)("amount_cr") == [25, 0.5]
    text = text.replace("Rs lakh", "Rs").replace(",50,5.3,", ',"50,00,000",,531')
    found = read("tbill_trades", text, layout_folders=folders)
    assert found("amount_cr", "yield") == [(25, 5.3), (0.5, 5.31)]


def test_a_header_gives_the_order_of_its_dates_through_a_layout_too(read, refused, write):
    layout = """
headers: [Dealt, Due]
date_order: dmy
tables:
  tbill_trades:
    columns: {trade_date: [Dealt, Booked], maturity_date: Due, amount_cr: Lot, yield: Level}
"""
    folders = (write("layouts/desk.yaml", layout).parent,)
    text = "Dealt (mm/dd/yyyy),Booked,Due,Lot (Cr),Level\n07/06/2026,,08/10/2026,25,5.3\n"
    found = read("tbill_trades", text, layout_folders=folders)
    assert found("trade_date", "maturity_date") == [("2026-07-06", "2026-10-08")]
    text = text.replace("Booked", "Booked (dd/mm/yyyy)")
    assert "day and month differently" in refused("tbill_trades", text, layout_folders=folders)


def test_shipped_layouts_fill_declared_columns(declared):
    in_book = Library().load("book@v1").spec.inputs
    for found in load_layouts((), SHIPPED / "layouts"):
        for table, feed in found.layout.tables.items():
            name = table.replace("cdcurve", "tbcurve")
            tables = [inputs[name] for inputs in (declared, in_book) if name in inputs]
            assert set(feed.columns) <= {column for found in tables for column in found.columns}


def test_finding_files_by_name(find, write, tmp_path):
    for ignored in ("~$cd_trades.xlsx", ".cd_trades.csv", "cd_trades.csv.bak", "mibor/Thumbs.db"):
        write(ignored, "x")
    own, days = write("CD Trades.CSV", "x"), [write(f"mibor/2026/{day}.csv", "x") for day in (1, 2)]
    assert (find("cd_trades"), find("mibor"), files_at(tmp_path / "mibor")) == ([own], days, days)
    write("cd_trades.xlsx", "x")
    with pytest.raises(RatespecError, match="each hold cd_trades"):
        find("cd_trades")


@pytest.mark.parametrize(
    ("table", "files", "rows"),
    [
        ("bond_securities", 1, 3825),
        ("bond_trades", 2, 141),
        ("cd_trades", 1, 10),
        ("gsec_trades", 1, 5),
        ("tbill_trades", 1, 1),
        ("mibor", 1, 17),
        ("tbill_auctions", 2, 1355),
        ("published_tbcurve", 1, 7),
        ("published_corpmatrix_spreads", 1, 360),
    ],
)
def test_real_exports_load_unedited(real, read, find, table, files, rows):
    paths = find(table, real / "exports")
    assert (len(paths), len(read(table, *paths).rows)) == (files, rows)


def test_real_par_yields_load_only_when_asked_for(real, read, find):
    assert find("published_gsec_curve", real / "exports") == []
    found = read("published_gsec_curve", real / "exports" / "fimmda_par_yield_25112016.csv")
    assert found("tenor_years") == [quarter / 4 for quarter in range(1, 121)]
