"""Windows, reference tables in force, periods and `previous`."""

import pytest

from workshop import every_way, toy_spec

DEALS = "date,k,x @10,a,1 @10,b,10 @11,a,2 @13,a,4 @13,b,40 @17,a,8 @18,b,80"
KEYS = "lists: {keys: {rows: [{k: a}, {k: b}]}}"
RATINGS = "ratings: {columns: {k: {type: text}, since: {type: date}, grade: {type: number}}}"


@pytest.mark.parametrize(
    ("dates", "totals"),  # of a, on the 10th to 13th, 17th and 18th
    [
        ("today", "1 2  4 8 "),
        ("previous", " 1 2  4 8"),
        ("{since: date - 4}", " 1 3 3 4 8"),
        ("{since: date - 4, including_today: true}", "1 3 3 7 12 8"),
        ("{since: date - 7, before: date - 1}", "  1 3 7 6"),
        ("{since: date - 7, before: date + 9}", " 1 3 3 7 14"),
        ("{last: 2}", " 1 3 3 6 12"),
        ("{last: 2, since: date - 4}", " 1 3 3 4 8"),
        ("{last: 1, including_today: true}", "1 2 2 4 8 8"),
        ("{last: 1, including_today: true, per: []}", "1 2 2 4 8 "),
    ],
)
def test_dates(tmp_path, dates, totals):
    join = f"{{join: deals, match: k, dates: {dates}, take: {{total: sum(x)}}}}"
    tables = f"t: {{for_each: keys, steps: {{a: {{keep: k = 'a'}}, j: {join}}}}}"
    assert every_way(tmp_path, toy_spec(tables, more=KEYS), columns="total", deals=DEALS) == totals


def test_a_window_gives_each_rows_own_date_even_a_day_at_a_time(tmp_path):
    tables = """
    seen: {from: deals, dates: {last: 1}}
    t: {from: seen, dates: previous}
    """
    found = every_way(
        tmp_path, toy_spec(tables), columns="date,source_date,x", deals="date,x @3,1 @5,2"
    )
    assert found == "@5,@3,1"


def test_a_window_edge_that_fails_is_an_error(tmp_path):
    spec = toy_spec("t: {from: deals, dates: {since: date - 0.5}}")
    assert "on 2025-03-10 this window has no edge" in every_way(tmp_path, spec, deals=DEALS)


@pytest.mark.parametrize(
    ("per", "grades"),
    [("k", "1 5 1 5 2 5 2 5"), ("[]", "1  1  2  2 ")],  # a and b, on the 10th to 13th
)
def test_as_of(tmp_path, per, grades):
    join = f"{{join: ratings, match: k, dates: {{as_of: since, per: {per}}}, take: grade}}"
    spec = toy_spec(f"t: {{for_each: keys, steps: {{j: {join}}}}}", inputs=RATINGS, more=KEYS)
    ratings = "k,since,grade a,@14,3 a,@12,2 a,@2,1 b,@1,5"
    assert (
        every_way(tmp_path, spec, columns="grade", deals="date @10 @13", ratings=ratings) == grades
    )


def test_previous_follows_keys_that_come_and_go(tmp_path):
    tables = "t: {from: deals, keys: k, steps: {d: {derive: {move: change(x)}}}}"
    found = every_way(tmp_path, toy_spec(tables), columns="k,move", deals=DEALS)
    assert found == "a, b, a,1 a, b, a,4 b,"


def test_tables_that_read_each_others_earlier_rows(tmp_path):
    tables = """
    t:
      for_each: []
      steps:
        old: {join: doubled, dates: previous, take: twice}
        new: {derive: {n: "coalesce(twice, 0) + 1"}}
    doubled: {from: t, steps: {d: {derive: {twice: n * 2}}}}
    """
    assert every_way(tmp_path, toy_spec(tables), columns="n", deals="date @3 @6") == "1 3 7 15"


@pytest.mark.parametrize(
    ("every", "expected"),
    [
        ("month", "2025-02-27,1 2025-02-27,1 @3,2 @3,2 @3,2"),
        ("tuesday", "2025-02-27,1 2025-02-27,1 2025-02-27,1 @4,2 @4,2"),
    ],
)
def test_every(tmp_path, every, expected):
    tables = f"""
    periods:
      for_each: []
      every: {every}
      keys: []
      steps: {{d: {{derive: {{made: date, n: "coalesce(previous(n), 0) + 1"}}}}}}
    t: {{from: periods}}
    """
    found = every_way(tmp_path, toy_spec(tables), columns="made,n", deals="date 2025-02-27 @5")
    assert found == expected


def test_two_rows_with_one_key_stop_the_run(tmp_path):
    spec = toy_spec("t: {from: deals, keys: k}")
    assert "two rows have these keys" in every_way(tmp_path, spec, deals="date,k @3,a @3,a")


def test_a_long_chain_of_earlier_columns_keeps_its_kind(tmp_path):
    lags = ", ".join(f"lag{n}: previous(lag{n - 1})" for n in range(12, 0, -1))
    spec = toy_spec(f"t: {{from: deals, keys: [], steps: {{d: {{derive: {{{lags}, lag0: k}}}}}}}}")
    deals = "date,k " + " ".join(f"@{n},a" for n in (3, 4, 5, 6, 7, 10, 11, 12, 13, 17, 18, 19, 20))
    assert every_way(tmp_path, spec, columns="lag12", deals=deals).strip() == "a"
