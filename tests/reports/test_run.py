import datetime as dt
import json
import re
import subprocess
import sys
import zipfile

import duckdb
import pytest

from viewers import chromium, seen, sheets


def test_a_curve_is_shown_by_date_with_its_fallbacks_marked(loans):
    assert loans().out.splitlines() == [
        "loans rates; version v1",
        "",
        "Rate (%) by term (years)",
        "date           2     10",
        "----------  -----  -----",
        "2024-02-05  7.10    n/a",
        "2024-02-06  7.25   8.00",
        "2024-02-07  7.25a  8.50",
        "unmarked: quoted; a: carried; n/a: unavailable",
    ]


def test_a_matrix_has_a_grid_for_each_other_key_in_the_specs_order(loans):
    assert loans("--table", "matrix", "--date", "2024-02-06").out.splitlines()[2:] == [
        "Rate (%) by term (years), west, 2024-02-06",
        "grade     2     10",
        "-----  -----  -----",
        "prime  7.25*  8.00*",
        "fair   8.25   9.00",
        "",
        "Rate (%) by term (years), east, 2024-02-06",
        "grade     2     10",
        "-----  ----  -----",
        "prime  9.25  10.00",
        "fair   9.25  10.00",
        "*: quoted",
    ]


def test_a_long_run_of_a_matrix_shows_its_last_day_and_says_so(loans, tmp_path):
    assert loans("--table", "matrix").out.count("Rate (%)") == 3 * 2
    with (tmp_path / "data" / "quotes.csv").open("a") as file:
        file.write("2024-02-12,2,7.3,A\n")
    out = loans("--table", "matrix").out
    assert out.count("Rate (%)") == out.count("2024-02-12") == 2
    assert "The last of 6 days" in out


def test_a_given_value_is_marked_even_where_the_spec_lists_no_mark_for_it(loans, tmp_path):
    given = "date,desk,grade,term_years,rate\n2024-02-06,west,fair,2,9.99\n"
    (tmp_path / "data" / "published_loans_matrix.csv").write_text(given)
    out = loans("--table", "matrix", "--date", "2024-02-06").out
    assert "9.99b" in out and "b: published" in out


def test_a_change_of_version_is_dated(cli, cases):
    out = cli("run", "cdcurve", "--data", cases / "version-switch").out
    assert out.splitlines()[0] == "cdcurve rates; version v1, then v2 from 2018-07-02"


def test_a_table_without_a_grid_is_plain(loans):
    lines = loans("--table", "lenders").out.splitlines()
    assert lines[1].split() == ["date", "term_years", "lender", "quote", "version"]
    assert lines[3].split() == ["2024-02-05", "2", "=1+1", "7.1", "v1"]


def test_a_what_if_is_marked_in_every_output(loans, tmp_path):
    assert "WHAT-IF: margin=1" in loans("--set", "margin=1").out
    loans("--set", "margin=1", "--out", tmp_path / "out")
    banner = "What-if, not the approved methodology: margin=1"
    book = sheets(tmp_path / "out" / "loans.xlsx")
    assert [banner] in book["Summary"] and book["rates grid"][0][0] == banner
    assert book["rates"][1][-1] == "v1+what-if"
    assert banner in (tmp_path / "out" / "loans.html").read_text()
    assert "8.10,quoted,v1+what-if" in (tmp_path / "out" / "rates.csv").read_text()


def test_a_workbook_has_every_output_as_rows_and_grids(loans, tmp_path):
    loans("--out", tmp_path / "a.xlsx")
    book = sheets(tmp_path / "a.xlsx")
    assert list(book) == ["rates", "matrix", "lenders", "matrix grid", "rates grid", "Summary"]
    assert book["rates"][1:3] == [
        [dt.date(2024, 2, 5), 2, 7.1, "quoted", "v1"],
        [dt.date(2024, 2, 5), 10, "", "unavailable", "v1"],
    ]
    assert book["rates grid"][-3:] == [
        [dt.date(2024, 2, 5), 7.1, "n/a"],
        [dt.date(2024, 2, 6), 7.25, 8],
        [dt.date(2024, 2, 7), 7.25, 8.5],
    ]
    assert ["fair", 8.25, 9.5] in book["matrix grid"]
    styles = zipfile.ZipFile(tmp_path / "a.xlsx").read("xl/styles.xml").decode()
    assert all(f'formatCode="{code}"' in styles for code in (r"0.00\ \a", r"0.00\ \*"))


def test_table_narrows_a_workbook(loans, tmp_path):
    loans("--table", "lenders", "--out", tmp_path / "a.xlsx")
    assert list(sheets(tmp_path / "a.xlsx")) == ["lenders", "Summary"]


def test_a_folder_gets_every_table_and_both_reports(loans, tmp_path):
    loans("--out", tmp_path / "new" / "out")
    names = {path.name for path in (tmp_path / "new" / "out").iterdir()}
    assert names == {"rates.csv", "matrix.csv", "lenders.csv", "loans.html", "loans.xlsx"}


def test_the_finding_and_figures(loans, tmp_path):
    out = loans("--out", tmp_path / "a.md").out
    assert " ".join(out.split()) == (
        "On 2024-02-07 the rate runs from 7.25% (2 years) to 8.50% (10 years). Of 6 values over "
        "3 days, 67% came from `quoted` and 17% from `carried`. 1 is unavailable."
    )
    text = (tmp_path / "a.md").read_text()
    assert "Largest daily move: **+50.0 bp** (10 years on 2024-02-07)" in text
    assert "Quoted: **67%** (4 of 6 values)" in text


def test_a_format_still_prints_beside_a_file(loans, tmp_path):
    assert loans("--out", tmp_path / "a.parquet").out == ""
    assert duckdb.read_parquet(str(tmp_path / "a.parquet")).fetchall()[0][2] == 7.1
    printed = loans("--out", tmp_path / "a.json", "--format", "json").out
    assert printed == (tmp_path / "a.json").read_text() and len(json.loads(printed)) == 6


@pytest.mark.parametrize(
    ("option", "path", "cause"),
    [
        ("--out", "a.pdf", "cannot write '.pdf' files"),
        ("--trail", "a.html", "cannot write '.html' files"),
        ("--out", "file/a.csv", "is a file, where a folder is needed"),
        ("--out", "file", "is a file, where a folder is needed"),
    ],
)
def test_a_bad_path_is_refused_before_any_data_is_read(cli, tmp_path, option, path, cause):
    (tmp_path / "file").write_text("mine")
    outcome = cli("run", "tbcurve", "--data", tmp_path / "absent", option, tmp_path / path)
    assert outcome.code == 2 and cause in outcome.err


def test_strict_fails_on_a_warning_after_writing(loans, tmp_path):
    assert loans("--strict", "--out", tmp_path / "a.csv").code == 1
    assert (tmp_path / "a.csv").exists()
    assert loans("--strict", "--from", "2024-02-06").code == 0


def test_csv_needs_no_heavy_library(cases):
    data = cases / "weighted-average-rate"
    command = ["-X", "importtime", "-m", "ratespec", "run", "tbcurve", "--data", data]
    done = subprocess.run(
        [sys.executable, *command, "--format", "csv"], capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported and "6.5610" in done.stdout
    assert not imported & {"matplotlib", "jinja2", "xlsxwriter", "scipy", "pandas"}


def test_the_command_line_starts_without_numpy():
    code = "import sys, ratespec.cli.main; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_runs_page_in_a_browser_and_on_paper(loans, tmp_path):
    loans("--out", tmp_path / "page.html")
    page = seen(tmp_path, 1100)
    assert (page["requests"], page["strays"], page["overflow"], page["clipped"]) == (0, 0, 0, [])
    assert page["order"][:5] == ["P", "FIGURE", "FIGURE", "FIGURE", "TABLE"]
    assert page["code"] == ["quoted", "carried"]
    assert {"Rate (%)", "Term (years)", "5 Feb 2024"} <= set(page["labels"])
    assert {"7.25a", "8.50*", "n/a", "<b>Bold</b> & Co"} <= set(page["cells"])
    chromium(tmp_path / "page.html", f"--print-to-pdf={tmp_path / 'page.pdf'}")
    assert 1 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "page.pdf").read_bytes())) <= 6
