"""Damaged text and files get an answer or one of our errors, quickly. RATESPEC_SEEDS runs more."""

import io
import json
import os
import random
import time
import zipfile
from contextlib import suppress

import pytest
import xlsxwriter

from ratespec.errors import RatespecError
from ratespec.expr.node import ExpressionError
from ratespec.expr.parse import parse
from ratespec.inputs.formats import open_sheets
from ratespec.inputs.options import ReadOptions
from ratespec.parsing.cells import Unreadable
from ratespec.parsing.dates import DateReader, read_time
from ratespec.parsing.headers import read_header
from ratespec.parsing.isins import standard_isin
from ratespec.parsing.numbers import read_number
from ratespec.parsing.ratings import lowest, read_agency, read_ratings
from ratespec.parsing.words import read_boolean, read_tenor

SEEDS = int(os.environ.get("RATESPEC_SEEDS", 20))
PIECES = [*"019 ,.:-+/()[]{}<>\"'%\\\n\0eT₹²٣&#;=", "9999", "e999", "aaa", "not ", "<td>", "&#"]
CELLS = {
    "Tue, 25th Aug 2026 4:30 PM +05:30": DateReader().date,
    "31/12/9999 23:59-11": DateReader().date,
    "Sep-26": DateReader().month,
    "16:30:15.5+05:30": read_time,
    "(Rs. 5,00,000.50e1 lakh)": lambda cell: read_number(cell, None, None, "crore"),
    "[ICRA]AA+ (SO)/Stable; CARE A1+": lambda cell: lowest(read_ratings(cell)),
    "India Ratings Ltd": read_agency,
    "1.5 Years": read_tenor,
    "yes": read_boolean,
    "ine900a08011": standard_isin,
    "Trade Amount (Rs lacs) dd/mm/yy": read_header,
    "case when a in (1, 2.5e3) and not b then date '2026-01-01' else f(-x, 'y') end": parse,
}
ROWS = [["trade_date", "amount_cr", "yield"], ["2026-07-17", 25, 6.5], ["17/07/2026", 5, 6.25]]
FILES = {
    "csv": "\n".join(",".join(f'"{cell}"' for cell in row) for row in ROWS),
    "json": json.dumps({"data": [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]}),
    "html": "<!DOCTYPE html><table>"
    + "".join("<tr>" + "".join(f'<td rowspan="1">{c}&#32;</td>' for c in row) for row in ROWS)
    + "</table>",
}


def damaged(text, chance):
    for _ in range(chance.randint(1, 3)):
        place = chance.randint(0, len(text))
        piece = chance.choice([*PIECES, "", text[place : place + 4]])
        times = chance.choice([1] * 12 + [30, 5000])
        text = text[:place] + piece * times + text[place + chance.randint(0, 3) :]
    return text


def survives(work, given):
    start = time.process_time()
    with suppress(RatespecError, Unreadable, ExpressionError):
        work(given)
    assert time.process_time() - start < 1


def sheets_of(path):
    return [list(sheet.rows()) for sheet in open_sheets(path, ReadOptions())]


@pytest.mark.parametrize("text", CELLS)
def test_cells_and_expressions(text):
    for seed in range(SEEDS * 5):
        survives(CELLS[text], damaged(text, random.Random(seed)))


@pytest.mark.parametrize("kind", FILES)
def test_text_files(write, kind):
    for seed in range(SEEDS * 2):
        survives(sheets_of, write("file", damaged(FILES[kind], random.Random(seed))))


def test_a_character_number_too_long_to_convert(write):
    survives(sheets_of, write("file", f"<table><tr><td>&#{'9' * 5000};</td></tr></table>"))


def test_workbooks(tmp_path):
    whole, path = io.BytesIO(), tmp_path / "file"
    with xlsxwriter.Workbook(whole, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row, book.add_format({"num_format": "0.0%"}))
        sheet.merge_range("D2:D3", 46220, book.add_format({"num_format": "dd/mm/yy"}))
    with zipfile.ZipFile(whole) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    names = ["xl/worksheets/sheet1.xml"] * 6 + ["xl/styles.xml", "xl/sharedStrings.xml"]
    for seed in range(SEEDS * 2):
        chance = random.Random(seed)
        name = chance.choice(names)
        # Only values are damaged, since broken XML is refused at once.
        pieces = parts[name].replace("<v>", '<v>"').replace("</v>", '"</v>').split('"')
        place = chance.randrange(1, len(pieces), 2)
        pieces[place] = damaged(pieces[place], chance)
        text = '"'.join(pieces).replace('<v>"', "<v>").replace('"</v>', "</v>")
        with zipfile.ZipFile(path, "w") as archive:
            for member, content in (parts | {name: text}).items():
                archive.writestr(member, content)
        survives(sheets_of, path)
