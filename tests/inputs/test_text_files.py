import pytest

from ratespec.inputs import cell_reader

HEADER = "trade_date,maturity_date,amount_cr,yield,constituent\n"
CLEAN = HEADER + "2024-04-03,2024-06-20,5,6.52,false\n2024-04-15,2024-07-04,1250.5,6.6,true\n"
COLUMNS = ("trade_date", "maturity_date", "amount_cr", "yield", "constituent")
DEALS = [
    ("2024-04-03", "2024-06-20", 5, 6.52, False),
    ("2024-04-15", "2024-07-04", 1250.5, 6.6, True),
]
SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "bars and spaces": CLEAN.replace(",", " | "),
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()) + ",,,,,,,\n",
    "total and notes": f"Deals, Apr\n\n{CLEAN}Total,,1255.5,,\n\nSource: the desk, Mumbai\n",
    "units row": CLEAN.replace("_cr", "").replace("ent\n", "ent\n,dd/mm/yyyy,Rs crore,%,\n"),
    "as typed": 'Deal Date,"Maturity\nDate", AMOUNT (₹) ,YTM (% p.a.),Constituent (Y/N)\n'
    '03/04/24,20-Jun-24,"5,00,00,000",6.52%,N\n15/04/24,45477,"₹ 12,50,50,00,000.00",6.60,y\n',
    "windows code page": "Date,Maturity,Amount (? lakh),Yield,Constituent,Desk\n"
    "3 Apr 2024,20 Jun 2024,500,6.52,no,Café\n"
    "15 Apr 2024,4 Jul 2024,125050,6.6,yes,-\n".encode("cp1252"),
    "unit in the title": "(Rs. in lakhs)\n"
    + CLEAN.replace("_cr", "").replace(",5,", ",500,").replace("1250.5", "125050"),
    "order in the header": "Trade date (mm/dd/yyyy),maturity_date,amount_cr,yield,constituent\n"
    "04/03/2024,2024-06-20,5,6.52,0\n04/15/2024,2024-07-04,1250.5,6.6,1\n",
}


@pytest.mark.parametrize("saved", SAVED)
def test_every_way_of_saving_gives_the_same_deals(read, saved):
    assert read("tbill_trades", SAVED[saved])(*COLUMNS) == DEALS


def test_clean_files_are_not_read_cell_by_cell(read, monkeypatch):
    monkeypatch.delattr(cell_reader, "CellReader")
    found = read(
        "tbill_trades", CLEAN, (HEADER + "2024-04-16,2024-07-04,7,6.6,\n\n").encode("utf-8-sig")
    )
    assert found("amount_cr", "_row") == [(5, 2), (1250.5, 3), (7, 10**10 + 2)]
    assert {"price", "trades"} <= found.absent and "yield" not in found.absent
    assert found.warnings == ""


def test_both_ways_of_reading_agree(read, monkeypatch):
    text = (
        "trade_date,maturity_date,amount_cr,price,issuer_type,rating,trade_time,deal_id\n"
        "2024-04-03,2024-06-20,5e0,98.1,Banks,CRISIL A1+,9:05, a\xa0 b\n"
        "2024-04-03,2024-06-20,5,98.1,SFB,n/a,NA,o'x\n"
    )
    direct = read("cd_trades", text)
    assert direct("issuer_type", "rating", "deal_id") == [
        ("bank", "A1+", "a b"),
        ("small_finance_bank", None, "o'x"),
    ]
    monkeypatch.setattr("ratespec.inputs.read.scan_group", lambda *_: None)
    assert read("cd_trades", text) == direct


def test_rows_are_numbered_as_a_spreadsheet_shows_them(read):
    found = read("tbill_trades", CLEAN + "\n2024-04-15,2024-07-04,1250.5,6.6,true\n", first_file=3)
    assert found("_row") == [3 * 10**10 + row for row in (2, 3, 5)]  # the repeat is another deal


def test_no_files_and_no_rows_give_empty_tables(read):
    assert read("tbill_trades").rows == read("tbill_trades", HEADER).rows == []


def test_other_columns_stay_text_under_safe_names(read):
    text = 'date,rate,Desk "A",desk a,_row,2\n2024-04-03,6.5,=1+1,<b>,O\'Neil,"x,""y"\n'
    for saved in (text, "Title\n" + text):
        found = read("mibor", saved, extras=True)
        assert found("desk_a", "desk_a_2", "row", "column_2") == [("=1+1", "<b>", "O'Neil", 'x,"y')]


GOOD = "2024-04-16,2024-07-04,5,6.5,false\n"


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("04/15/2024,2024-07-04,5,6.5,", ["column trade_date", "date_order='mdy'"]),
        ("2024-04-15,2024-02-30,5,6.5,", ["column maturity_date", "'2024-02-30' is not a date"]),
        ("2024-04-15,infinity,5,6.5,", ["column maturity_date", "is not a date"]),
        ("2024-04-15,2024-07-04,5,0.0652,", ["column yield", "fraction", "as 6.52"]),
        ("2024-04-15,2024-07-04,0,6.5,", ["column amount_cr", "must be above 0"]),
        ("2024-04-15,2024-07-04,50000000,6.5,", ["column amount_cr", "rupees or lakh"]),
        ("2024-04-15,2024-07-04,nan,6.5,", ["column amount_cr", "is empty"]),
        ("2024-04-15,2024-07-04,5,-,", ["column yield or price", "no value"]),
        ('2024-04-15,2024-07-04,5,"6,5",', ["column yield", "decimal=','"]),
        ("2024-04-15,2024-07-04,5,6.5,#N/A", ["column constituent", "spreadsheet error"]),
        ("2024-04-15,2024-07-04,5,6.5,maybe", ["column constituent", "neither yes nor no"]),
        ("2024-04-15,2024-07-04,1,250,6.5,no", ["has 6 cells"]),
        ("2024-04-15,2024-07-04,5,6.", ["has 4 cells", "cut short"]),
        ('2024-04-15,2024-07-04,5,6.5,"no', ["quotation mark"]),
        (",,1255.5,6.5,", ["column trade_date", "is empty"]),
        ("Cancelled deals,,,,", ["more rows of data follow"]),
    ],
)
def test_a_bad_row_is_named(refused, row, said):
    message = refused("tbill_trades", f"{CLEAN}{row}\n{GOOD}")
    for words in ["file1.csv, row 4", *said]:
        assert words in message


def test_every_problem_is_reported_at_once_up_to_a_cap(refused):
    message = refused("tbill_trades", HEADER + "soon,2024-07-04,-5,6.5,\n" * 300, "yield\n6\n")
    assert message.count("'soon' is not a date") == message.count("must be above 0") == 5
    assert "300 rows in all" in message
    assert "file2.csv, row 1: the column maturity_date is missing" in message


def test_options_settle_what_a_file_cannot(read, refused):
    month_first = "date,rate\n03/04/2024,6\n04/15/2024,6\n"
    assert read("mibor", month_first, date_order="mdy")("date") == ["2024-03-04", "2024-04-15"]
    grouped = HEADER + '2024-04-03,2024-06-20,"1,250",6,\n'
    assert "decimal=" in refused("tbill_trades", grouped)
    assert [read("tbill_trades", grouped, decimal=m)("amount_cr") for m in ".,"] == [[1250], [1.25]]
    named = "effective_from,role,issuer\n2024-04-01,selected,Банк\n".encode("cp1251")
    assert "pass encoding" in read("bond_issuers", named).warnings
    assert read("bond_issuers", named, encoding="cp1251")("issuer") == ["Банк"]
    assert "not an encoding" in refused("bond_issuers", named, encoding="rot13")


def test_a_two_digit_year_is_last_and_the_assumed_order_is_said(read):
    found = read("mibor", "date,rate\n03/04/24,6.5\n")
    assert found("date") == ["2024-04-03"]
    assert "3 April 2024" in found.warnings
    assert (
        read("mibor", "date,rate\n2024-04-01,6\n2024-04-02,6\n03-04-24,6\n")("date")[2]
        == "2024-04-03"
    )
    assert read("mibor", "date,rate\n03/04/24,6.5\n15/04/24,6.5\n").warnings == ""


def test_headers(read, refused):
    assert "rename it maturity_date" in refused(
        "tbill_trades", CLEAN.replace("maturity", "maturty")
    )
    assert "could each be yield" in refused("tbill_trades", CLEAN.replace("constituent", "yield"))
    assert "amount_cr is missing" in refused("tbill_trades", CLEAN.replace("_cr", " (USD)"))
    assert "rename it constituent" in read("tbill_trades", CLEAN.replace("ent", "ant")).warnings
    assert "names no unit" in read("tbill_trades", CLEAN.replace("_cr", "")).warnings
    assert "left out row 4: totals" in read("tbill_trades", CLEAN + "Total,,1255.5,,\n").warnings


def test_a_header_of_two_rows(read):
    text = (
        "Date,Maturity,Bid,,Offer,\n,,Yield,Amount (cr),Yield,Amount (cr)\n"
        "2024-04-03,2024-06-20,6.2,10,6.1,25\n"
    )
    found = read("tbill_orders", text)
    assert found("bid_yield", "bid_amount_cr", "offer_yield", "offer_amount_cr") == [
        (6.2, 10, 6.1, 25)
    ]


@pytest.mark.parametrize("header", ["date\n", "Holiday\n", ""])
def test_a_lone_column_of_dates(read, refused, header):
    assert read("holidays", f"{header}26-Jan-2027\n\n2027-03-22\n")("date") == [
        "2027-01-26",
        "2027-03-22",
    ]
    assert "is not a date" in refused("holidays", f"{header}26-Jan-2027\nMarch 32 2027\n")


def test_several_ratings_give_a_row_for_each_agency(read):
    text = "isin,rating,rated_on\nX,CRISIL AAA/Stable ();CARE AA+(CE)/Stable (),2024-04-03\n"
    assert read("bond_ratings", text)("agency", "rating") == [
        ("CARE", "AA+(CE)"),
        ("CRISIL", "AAA"),
    ]


def test_each_agencys_rating_is_on_the_columns_own_scale(read, declared, monkeypatch):
    table = declared["bond_ratings"]
    columns = table.columns | {"rating": declared["cd_trades"].columns["rating"]}
    monkeypatch.setitem(declared, "short_term", table.model_copy(update={"columns": columns}))
    text = "isin,rating,rated_on\nX,CRISIL AAA/A1+; CARE AA/A1,2024-04-03\n"
    assert read("short_term", text)("agency", "rating") == [("CARE", "A1"), ("CRISIL", "A1+")]


def test_published_values(read):
    found = read(
        "published_tbcurve", "Date,Tenor,Rate\n2024-04-03,1 Year,0.065\n2024-04-03,14 d,\n"
    )
    assert found("tenor", "rate") == [("12M", 0.065), ("14D", None)]
    assert "fractions" in found.warnings


def test_daily_files_that_do_not_fit_together(read, refused):
    assert "file2.csv: holds the same rows as" in refused("tbill_trades", CLEAN, SAVED["as typed"])
    found = read(
        "tbill_trades",
        CLEAN,
        "trade_date,maturity_date,amount_cr,yield\n2024-04-15,2024-07-04,9,6\n",
    )
    assert "file2.csv: there is no column constituent" in found.warnings
    assert "each has rows dated 2024-04-15" in found.warnings


def test_one_untidy_daily_file_among_clean_ones(read):
    days = [f"date,rate\n2024-04-1{day},6.{day}\n" for day in range(5)]
    days[3] = days[3].replace("\n", "\n\n", 1)
    rows = [(6 + day / 10, day * 10**10 + (3 if day == 3 else 2)) for day in range(5)]
    assert read("mibor", *days)("rate", "_row") == rows


def test_a_repeated_deal_id_is_named(read):
    rows = [f"2024-04-0{day},2024-06-20,5,6.5,A7\n" for day in (2, 3, 3)]
    found = read("tbill_trades", HEADER.replace("constituent", "Deal No.") + "".join(rows))
    assert "row 4, column deal_id: 'A7' is also at" in found.warnings
    assert "row 3. Every row is counted" in found.warnings


def test_rows_sorted_above_the_header_are_not_taken_for_a_title(refused):
    assert "row 1: holds data, but is above the header" in refused("tbill_trades", GOOD + CLEAN)


def test_rows_left_out_of_many_files_for_one_reason_are_summarised(read):
    days = [f"2024-04-0{day}" for day in range(1, 6)]
    files = ["\n".join(["date", *days[:count], "Total"]) for count in range(1, 6)]
    *first, rest = read("holidays", *files).warnings.splitlines()
    assert [line.partition(".csv: ")[2] for line in first] == [
        f"left out row {row}: totals." for row in (3, 4, 5)
    ]
    assert rest == "rows of other files were also left out: totals."
