"""Amounts are exact to the paisa for a book of 10 lakh crore, in every format."""

import csv
import json
import math
import random
import re
import zipfile
from collections import Counter
from fractions import Fraction

import duckdb
import pytest

import ratespec

DAY = "2025-01-15"


def paise(face_cr, price):
    return math.floor(Fraction(face_cr) * Fraction(price) * 10**7 + Fraction(1, 2))


@pytest.fixture
def exact(book):
    """Fill the book with over 10 lakh crore, and give its totals in paise, worked in fractions."""
    draw, faces, values, costs = random.Random(16), Counter(), Counter(), Counter()
    prices = {f"bond {n}": f"{draw.randint(900000, 1200000) / 1e4:.4f}" for n in range(60)}
    for name, price in prices.items():
        book.gsec(name, price)
    for _ in range(400):
        name, category = draw.choice(list(prices)), draw.choice("ABC")
        # Lots of 5,000 rupees often end in exactly half a paisa.
        rupees = draw.randint(1, 10**7) * 5000 + draw.choice([0, 0, draw.randrange(5000)])
        face, cost = f"{rupees / 1e7:.7f}", f"{draw.randint(900000, 1100000) / 1e4:.4f}"
        book.hold(name, face, category, cost)
        faces[name, category] += Fraction(face)
        costs.update(dict.fromkeys([category, "all"], paise(face, cost)))
    for (name, category), face in faces.items():
        values.update(dict.fromkeys([category, "all"], paise(face, prices[name])))
    assert values["all"] > 10**15
    return {name: (values[name], values[name] - costs[name]) for name in values}


def in_paise(rows):
    return {
        row["category"]: tuple(Fraction(str(row[name])) * 100 for name in ("market_value", "gain"))
        for row in rows
    }


def test_every_writer_keeps_every_paisa(book, exact, tmp_path_factory):
    result, out = ratespec.run("book", book.write()), tmp_path_factory.mktemp("out")
    assert not result.warnings
    assert in_paise(result.table().rows()) == exact
    for ending in ("csv", "json", "parquet", "xlsx", "md"):
        result.write(out / f"book.{ending}")
    assert in_paise(csv.DictReader((out / "book.csv").read_text().splitlines())) == exact
    assert in_paise(json.loads((out / "book.json").read_text(), parse_float=str)) == exact
    found = duckdb.read_parquet(str(out / "book.parquet"))
    assert in_paise(dict(zip(found.columns, row, strict=True)) for row in found.fetchall()) == exact
    amounts = {Fraction(amount, 100) for pair in exact.values() for amount in pair}
    with zipfile.ZipFile(out / "book.xlsx") as workbook:
        cells = re.findall("<v>(.*?)</v>", workbook.read("xl/worksheets/sheet1.xml").decode())
        assert amounts <= set(map(Fraction, cells))
        assert r'"#\,##\,##\,##\,##\,##\,##0.00"' in workbook.read("xl/styles.xml").decode()
    for text in (result.text(), (out / "book.md").read_text()):
        shown = re.findall(r"-?\d\d?(?:,\d\d)*,\d{3}\.\d\d", text)
        assert amounts <= {Fraction(number.replace(",", "")) for number in shown}


def test_a_ledger_keeps_every_paisa(book, exact, tmp_path_factory):
    ledger = ratespec.Workspace().ledger(tmp_path_factory.mktemp("out") / "book.ledger")
    ledger.publish("book", book.write(), date=DAY)
    shown = ledger.show("book")
    assert in_paise(shown.table().rows()) == exact
    assert re.search(r"\d,\d\d,\d{3}\.\d\d", shown.text())
    assert ledger.verify().ok


def test_a_gap_of_one_paisa_is_seen(book, exact):
    # A basis point more takes 0.0095 off this price, which is a paisa on 100 rupees.
    book.gsec("oil", None, maturity="2026-01-16", kind="special")
    book.hold("oil", 0.00001, "A")
    book.add(
        "published_gsec_curve", date=DAY, tenor_years=1, par_yield=6.75, par_yield_annualised=7
    )
    wider = {"special_spread_bp": 26}
    rows = (
        ratespec.Workspace().compare("book", "book", book.write(), parameters=wider).table().rows()
    )
    gaps = {row["category"]: row["diff"] for row in rows if row["diff"]}
    assert gaps == {"A": -0.01, "all": -0.01}


def test_a_larger_book_is_warned_of(book):
    for name in "AB":
        book.gsec(name)
        book.hold(name, 900_000)
    assert "over 17 lakh crore" in "".join(book.value().warnings)
