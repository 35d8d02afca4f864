import datetime as dt
import json
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
import xlwt

from ratespec.inputs import cell_reader
from ratespec.inputs.formats import sheet

RATES = [("2024-04-03", 6.52), ("2024-04-04", 6.6)]


@pytest.fixture
def workbook(tmp_path):
    return xlsxwriter.Workbook(tmp_path / "book.csv")  # the extension does not matter


def saved(book):
    book.close()
    return Path(book.filename)


def test_xlsx_with_a_title_percentages_and_other_sheets(read, workbook):
    workbook.add_worksheet("About").write("A1", "Made by the desk")
    page = workbook.add_worksheet()
    page.write("B2", "Overnight rates")
    page.write_row("B4", ["Date", "Rate"])
    page.write("B5", dt.date(2024, 4, 3), workbook.add_format({"num_format": "mm/dd/yy"}))
    page.write("C5", 0.0652, workbook.add_format({"num_format": "0.000%"}))
    page.write("B6", 45386)
    page.write("C6", 6.6, workbook.add_format({"num_format": '0.00"%"'}))
    found = read("mibor", saved(workbook))
    assert (found("date", "rate"), found("_row")) == (RATES, [5, 6])


def test_an_error_in_an_optional_cell_is_not_taken_for_empty(refused, workbook):
    page = workbook.add_worksheet()
    page.write_row("A1", ["date", "tenor", "rate"])
    page.write_row("A2", ["2024-04-03", "3M"])
    page.write_formula("C2", "=1/0", None, "#DIV/0!")
    assert "row 2, column rate: '#ERROR!'" in refused("published_tbcurve", saved(workbook))


def test_a_merged_date_holds_for_its_rows(read, workbook):
    page = workbook.add_worksheet()
    page.write_row("A1", ["date", "tenor", "rate"])
    page.merge_range("A2:A3", "2024-04-03")
    page.write_row("B2", ["1M", 6.5])
    page.write_row("B3", ["3M", 6.6])
    assert read("published_tbcurve", saved(workbook))("date") == ["2024-04-03"] * 2


def test_two_sheets_that_fit_are_refused(refused, workbook):
    for name in ("April", "May"):
        workbook.add_worksheet(name).write_row("A1", ["date", "rate"])
    assert "'April', 'May'" in refused("mibor", saved(workbook))


def test_a_stray_far_cell_is_refused_before_memory_is_taken(refused, workbook):
    page = workbook.add_worksheet()
    page.write_row("A1", ["date", "rate"])
    page.write("XFD1048576", 1)
    assert "10,000,000 cells" in refused("mibor", saved(workbook))


def test_a_workbook_that_expands_too_far_is_refused(refused, workbook, monkeypatch):
    path = saved(workbook)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 3_000_000)
    monkeypatch.setattr(sheet, "MAX_BYTES", 2_000_000)
    assert "more than 2 MB" in refused("mibor", path)


def test_xls(read, tmp_path):
    book = xlwt.Workbook()
    page = book.add_sheet("Rates")
    for column, header in enumerate(["Date", "Rate"]):
        page.write(1, column, header)
    page.write(2, 0, dt.date(2024, 4, 3), xlwt.easyxf(num_format_str="dd-mmm-yy"))
    page.write(2, 1, 0.0652, xlwt.easyxf(num_format_str="0.00%"))
    page.write(3, 0, "04-Apr-24")
    page.write(3, 1, 6.6)
    book.save(tmp_path / "rates.xls")
    assert read("mibor", tmp_path / "rates.xls")("date", "rate") == RATES


def test_html(read):
    page = (
        "<html><style>td {}</style><table><tr><td>Menu<table><tr><th colspan=3>Curve</th>"
        "<tr><th>Date<th>Tenor<th>Rate<br>(%)<tr><td rowspan=2>03-Apr-2024<td><b>1M</b>"
        "<td>6.5&nbsp;<tr><td>3M<td>6.6</table></table></html>"
    )
    found = read("published_tbcurve", page)
    assert found("date", "tenor", "rate") == [("2024-04-03", "1M", 6.5), ("2024-04-03", "3M", 6.6)]


RECORDS = [{"date": day, "rate": rate} for day, rate in RATES]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS, indent=1),
        json.dumps({"status": "ok", "result": {"data": RECORDS}}),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps({"columns": ["date", "rate"], "data": RATES}),
        json.dumps({"date": {"0": "2024-04-03", "1": "2024-04-04"}, "rate": {"1": 6.6, "0": 6.52}}),
    ],
)
def test_json(read, text):
    assert read("mibor", text)("date", "rate") == RATES


@pytest.fixture
def parquet(connection, tmp_path):
    def parquet(date, rate):
        path = tmp_path / "date=1999-01-01 [it's]" / "rates.parquet"
        path.parent.mkdir(exist_ok=True)
        rows = "(VALUES (DATE '2024-04-03', 6.52), (DATE '2024-04-04', 6.6)) v(d, r)"
        connection.sql(f"SELECT {date} AS date, {rate} AS rate FROM {rows}").to_parquet(str(path))
        return path

    return parquet


@pytest.mark.parametrize(
    ("date", "rate"), [("d", "r"), ("d::TIMESTAMP", "r::FLOAT"), ("d::TEXT", "r")]
)
def test_clean_parquet_is_not_read_cell_by_cell(read, parquet, monkeypatch, date, rate):
    monkeypatch.delattr(cell_reader, "CellReader")
    found = read("mibor", parquet(date, rate))
    assert (found("date", "rate"), found("_row")) == (RATES, [1, 2])


@pytest.mark.parametrize(
    "date", ["strftime(d, '%d-%m-%y')", "(d - 1 || ' 18:30:00Z')::TIMESTAMPTZ"]
)
def test_parquet_with_other_spellings(read, parquet, date):
    assert read("mibor", parquet(date, "r || '%'"))("date", "rate") == RATES


@pytest.mark.parametrize("bad", ["'nan'::DOUBLE", "'inf'::DOUBLE", "NULL", "0.066"])
def test_a_bad_value_in_parquet_is_named(refused, parquet, bad):
    assert "row 2, column rate" in refused("mibor", parquet("d", f"if(r > 6.55, {bad}, r)"))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "is empty"),
        (b"PAR1 cut short", "cannot be read as Parquet"),
        (b"PK\x03\x04 cut short", "is damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "is damaged"),
        (b"%PDF-1.7", "is a PDF"),
        (bytes(range(256)), "is not a table"),
        (b"<html><body>Please sign in</body></html>", "no HTML table"),
        (b"<table><tr><td>date<td>rate<tr><td>2024-04-03<td>6.", "ends in the middle"),
        (b'[{"date": "2024-04-03", "rate": 6', "not valid JSON at line 1"),
        (b'[{"date": "2024-04-03", "rate": 6, "rate": 7}]', "'rate' twice"),
        (b"[" * 100_000, "nested too deeply"),
        (b"x" * 1_100_000, "has a line of more than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_table_is_refused(refused, content, said):
    assert said in refused("mibor", content)


def test_a_sheet_that_nearly_fits_is_named(read, workbook):
    workbook.add_worksheet("April").write_row("A1", ["date", "tenor", "rate"])
    workbook.add_worksheet("May").write_row("A1", ["date", "tenr", "rate"])
    assert (
        "'May' looks like published_tbcurve" in read("published_tbcurve", saved(workbook)).warnings
    )
