"""Damage to a ledger that the tests made themselves must be found, and named."""

import json
import shutil
import sqlite3
import zlib
from contextlib import closing
from dataclasses import replace

import pytest

from ledger.desk import MON, THU, WED
from ratespec.errors import LedgerDamagedError
from ratespec.ledger.records import sha256
from ratespec.ledger.store import write
from ratespec.ledger.verify import verify
from ratespec.ledger.view import View
from ratespec.tables.table import Table

pytestmark = pytest.mark.usefixtures("filled")


def sql(path, statement, *values):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("PRAGMA synchronous = OFF")
        return connection.execute(statement, values).fetchall()


def altered(value):
    if isinstance(value, bytes):
        return [zlib.compress(zlib.decompress(value) + b" "), value + b"0", value[:-1], "text"]
    return [value + 100] if isinstance(value, int) else [value + " ", value[:-1], value.encode()]


def test_altering_any_cell_or_deleting_any_row_is_detected(ledger, three_days):
    tried = 0
    for (table,) in sql(three_days, "SELECT name FROM sqlite_master WHERE type = 'table'"):
        columns = [row[1] for row in sql(three_days, f"PRAGMA table_info({table})")]
        for row, *cells in sql(three_days, f"SELECT rowid, * FROM {table}"):
            edits = [(f"DELETE FROM {table} WHERE rowid = ?", row)] + [
                (f"UPDATE {table} SET {column} = ? WHERE rowid = ?", value, row)
                for column, cell in zip(columns, cells, strict=True)
                for value in altered(cell)
            ]
            for edit in edits:
                shutil.copy(three_days, ledger)
                sql(ledger, *edit)
                with pytest.raises(LedgerDamagedError):
                    verify(ledger)
                tried += 1
    assert tried > 200


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("DELETE FROM records WHERE number IN (2, 5)", "record 2 is missing"),
        ("DELETE FROM records WHERE number > 4", "record 5 is missing"),
        (
            "UPDATE records SET body = replace(body, 'operator', 'reviewer') WHERE number > 2",
            "record 3 (tbcurve 2018-06-13, revision 1) is altered",
        ),
        ("DROP INDEX records_by_day", "its tables are not those of ledger format 1"),
    ],
)
def test_the_first_fault_is_named_and_nothing_reads_past_it(do, ledger, data, statement, said):
    sql(ledger, statement)
    assert said in do("verify", code=1).out
    assert said in do("replay", code=1).out
    assert said in do("show", "tbcurve", code=2).err
    assert "damaged" in do("publish", "tbcurve", "--data", data, "--date", THU, code=2).err


def test_an_altered_value_is_traced_to_its_record_and_never_shown(do, ledger):
    ((body,),) = sql(ledger, "SELECT body FROM records WHERE number = 3")
    digest = json.loads(body)["outputs"]["rates"]
    ((packed,),) = sql(ledger, "SELECT zlib FROM contents WHERE hash = ?", digest)
    forged = zlib.compress(zlib.decompress(packed).replace(b"6.15", b"6.25"))
    sql(ledger, "UPDATE contents SET zlib = ? WHERE hash = ?", forged, digest)
    assert "record 3 (tbcurve 2018-06-13, revision 1): the content" in do("verify", code=1).out
    assert do("show", "tbcurve", "--date", WED, code=2).out == ""


def test_a_record_that_is_given_a_new_hash_breaks_the_chain(do, ledger):
    body = sql(ledger, "SELECT body FROM records WHERE number = 2")[0][0].replace("operator", "x")
    sql(
        ledger,
        "UPDATE records SET body = ?, hash = ? WHERE number = 2",
        body,
        sha256(body.encode()),
    )
    assert "record 2 is altered" in do("verify", code=1).out


def test_a_kept_head_outlives_growth_and_catches_a_return_to_an_old_copy(
    do, ledger, three_days, data
):
    older = do("verify").out.split()[-1]
    newer = do("publish", "tbcurve", "--data", data, "--date", THU).out.split()[-1]
    assert f"that of record 6\nhead {newer}" in do("verify", "--head", older).out
    shutil.copy(three_days, ledger)
    assert "later records were removed" in do("verify", "--head", newer, code=1).out
    assert "is not a head hash" in do("verify", "--head", "", code=2).err


def test_a_file_that_is_cut_short_fails(do, ledger):
    ledger.write_bytes(ledger.read_bytes()[:-5000])
    assert "FAILED" in do("verify", code=1).out


def test_replay_reports_a_value_that_its_inputs_do_not_give(do, ledger):
    def store_a_wrong_value(opened):
        record = View(opened).on("tbcurve", MON)
        rates = opened.table(record.outputs["rates"])
        wrong = rates.frame.with_columns({"rate": rates.frame["rate"] + [0, 0, 0, 1e-4, 0, 0, 0]})
        outputs = {"rates": opened.put_table(Table(rates.schema, wrong))}
        opened.append(replace(record, revision=2, outputs=outputs))

    write(ledger, store_a_wrong_value)
    do("verify")
    outcome = do("replay", "tbcurve", "--format", "csv", code=1)
    assert [list(row.values()) for row in outcome.rows()] == [
        ["tbcurve", "2018-06-11", "rates", "3M", "rate", "6.0001", "6.0000"]
    ]
    assert "record 7 (tbcurve 2018-06-11, revision 2) differs" in outcome.err
