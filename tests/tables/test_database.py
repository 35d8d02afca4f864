"""Databases share one running DuckDB, and see nothing of each other."""

import duckdb
import pytest

from ratespec.tables.database import Database


def answer(database, query):
    return database.connection.execute(query).fetchone()[0]


def test_tables_and_macros_of_one_name_stay_apart():
    first, second = Database(), Database()
    for number, database in enumerate((first, second), 1):
        name = database.store("rows", f"SELECT {number} AS n")
        database.connection.execute(f"CREATE TEMP MACRO scaled(n) AS n * {10**number}")
    assert [answer(each, f"SELECT scaled(n) FROM {name}") for each in (first, second)] == [10, 200]


@pytest.mark.parametrize("what", ["TABLE t AS SELECT 1", "VIEW v AS SELECT 1", "MACRO m() AS 1"])
def test_nothing_can_be_created_where_others_would_see_it(what):
    with pytest.raises(duckdb.Error, match=r"(?i)temp"):
        Database().connection.execute(f"CREATE {what}")


def test_a_query_that_ignores_the_order_of_rows_leaves_it_kept_for_others():
    first, second = Database(), Database()
    order = "SELECT current_setting('preserve_insertion_order')"
    first.connection.create_function("others", lambda: answer(second, order), [], "BOOLEAN")
    stored = first.store("seen", f"SELECT ({order}), others()")
    first.connection.remove_function("others")
    assert first.connection.execute(f"FROM {stored}").fetchall() == [(False, True)]


def test_memory_is_given_back_when_a_database_goes():
    watcher, used = Database(), "SELECT sum(memory_usage_bytes) FROM duckdb_memory()"
    database = Database()
    database.store("rows", "SELECT random() FROM range(1_000_000)")
    full = answer(watcher, used)
    del database
    assert full - answer(watcher, used) > 7_000_000
