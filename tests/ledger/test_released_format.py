"""Ledgers that earlier releases wrote. If this fails, mend the code and never the fixture."""

import datetime as dt
import hashlib
import json
import shutil
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import pytest

from ledger.desk import write_deals
from ratespec.ledger import publisher
from ratespec.ledger.day import compute_day
from ratespec.ledger.records import pack_calendar, pack_table, sha256, unpack_calendar
from ratespec.ledger.store import reading
from ratespec.tables.table import Table

FIXTURE = Path(__file__).parent / "fixtures" / "format-1.ledger"
HEAD = FIXTURE.with_suffix(".head").read_text().strip()


@pytest.fixture(autouse=True)
def released(ledger):
    shutil.copy(FIXTURE, ledger)


def test_it_verifies_shows_and_replays(do):
    do("verify", "--head", HEAD)
    for benchmark in ("tbcurve", "cdcurve", "gsec"):
        expected = FIXTURE.with_suffix(f".{benchmark}.csv").read_text()
        assert do("show", benchmark, "--format", "csv").out == expected
    assert "13 revisions replayed, with no difference" in do("replay").out


def test_it_explains_a_value(do):
    said = do("explain", "tbcurve", "--date", "2018-07-02", "--key", "3M").out
    assert "6.55" in said and "A synthetic judgement" in said


def test_the_next_day_can_be_published(do, tmp_path):
    date = dt.date(2018, 7, 4)
    folder = write_deals(tmp_path / "data", {date: {"14D": 6.2}})
    do(
        "publish",
        "tbcurve",
        "--data",
        folder,
        "--date",
        date,
        "--accept",
        "moves",
        "--accept",
        "edited-spec",
    )
    do("verify", "--head", HEAD)


def test_the_documented_format_is_enough_to_check_and_read_it(ledger):
    with closing(sqlite3.connect(ledger)) as connection:
        bodies = [
            body for (body,) in connection.execute("SELECT body FROM records ORDER BY number")
        ]
        contents = {h: zlib.decompress(z) for h, z in connection.execute("SELECT * FROM contents")}
    previous, records = "0" * 64, list(map(json.loads, bodies))
    for body, record in zip(bodies, records, strict=True):
        assert record["previous"] == previous
        previous = hashlib.sha256(body.encode()).hexdigest()
    assert previous == HEAD
    assert all(hashlib.sha256(content).hexdigest() == name for name, content in contents.items())
    kinds = {record["kind"]: record for record in records}
    assert set(kinds) == {"publish", "opening", "receive", "override", "restate"}
    values = json.loads(contents[kinds["override"]["outputs"]["rates"]])["values"]
    assert values["rate"][values["tenor"].index("3M")] == 6.55
    # Nothing of the machine that made it.
    assert {record["by"] for record in records} == {"operator"}
    assert not any(b"/tmp" in content or b'"name":"/' in content for content in contents.values())


def test_records_tables_and_calendars_are_written_as_the_release_wrote_them(ledger):
    with reading(ledger) as opened:
        for record, digest in opened.chain():
            assert sha256(record.body().encode()) == digest
            if record.calendar:
                stored = opened.get(record.calendar)
                assert pack_calendar(unpack_calendar(stored)) == stored
            if record.benchmark == "tbcurve":
                rates = record.outputs["rates"]
                assert pack_table(opened.table(rates)) == opened.get(rates)


@pytest.mark.parametrize(
    ("held", "column", "error"), [("tables", "rate", 1e-4), ("state", "traded_rate", 1e-8)]
)
def test_a_value_that_a_fault_made_wrong_stands(
    do, rate, tmp_path, monkeypatch, held, column, error
):
    def faulty(*arguments, **more):
        day = compute_day(*arguments, **more)
        tables = getattr(day.run, held)
        schema, frame = tables["rates"].schema, tables["rates"].frame
        tables["rates"] = Table(schema, frame.with_columns({column: frame[column] + error}))
        return day

    date = dt.date(2018, 7, 4)
    folder = write_deals(tmp_path / "data", {date: {"14D": 6.2}})
    with monkeypatch.context() as patch:
        patch.setattr(publisher, "compute_day", faulty)
        do("publish", "tbcurve", "--data", folder, "--date", date, "--accept", "moves,edited-spec")
    assert f"(tbcurve {date}, revision 1) differs" in do("replay", "--date", date, code=1).out
    assert rate("tbcurve", date, "14D")[0] == ("6.2001" if held == "tables" else "6.2000")
