"""Expressions worked by hand, in both forms, and the parser."""

import datetime as dt
from random import Random

import numpy as np
import pytest

from random_expressions import KINDS, expression, seeds
from ratespec.expr.check import Checker
from ratespec.expr.context import Context
from ratespec.expr.evaluate import Evaluator
from ratespec.expr.node import ExpressionError
from ratespec.expr.parse import parse
from ratespec.expr.render import render
from ratespec.expr.to_sql import has_sql, to_sql
from ratespec.finance.convention import Convention
from ratespec.inputs.dataset import Dataset
from ratespec.spec.library import Library
from ratespec.tables.cells import decode
from ratespec.tables.frame import Frame
from ratespec.tables.numbers import exact_sums

CALENDAR = Library().calendar("mumbai")


@pytest.fixture(scope="module")
def database():
    market = Dataset(None, threads=4)
    market.use_calendar(CALENDAR)
    return market.database


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("round(6.50005, 4)", 6.5001),
        ("round(-6.50005, 4)", -6.5001),
        ("round((6.0001 + 6.0002) / 2, 4)", 6.0002),
        ("round(6.500049999, 4)", 6.5),
        ("round(2.5)", 3),
        ("6.20 - 6.10 <= 10 / 100", True),
        ("6.20 - 6.10 > 0.1", False),
        ("6.20 - 6.10 in (0.1, 7)", True),
        ("6.2000000001 - 6.10 <= 0.1", False),
        ("floor(0.3 / 0.1)", 3),
        ("ceil(6.2 - 6.1 + 0.9)", 1),
        ("1 + 2 * 3 - 8 / 4 / 2", 6),
        ("7 / 2", 3.5),
        ("-2 * -3 - -1", 7),
        ("not 1 = 2 and false or true", True),
        ("2 not between 1 and 2", False),
        ("1 + null", None),
        ("null < 1", None),
        ("null and false", False),
        ("null or true", True),
        ("null or false", None),
        ("3 not in (1, null)", None),
        ("if(null, 1, 2)", 2),
        ("case 2 when 1 then 'a' when 2 then 'b' end", "b"),
        ("coalesce(null, 2, 1 / 0)", 2),
        ("least(3, null, 2)", 2),
        ("greatest(3, null, 2)", 3),
        ("mean_of(1, null, 4)", 2.5),
        ("sqrt(abs(-6.25))", 2.5),
        ("power(1.5, 2)", 2.25),
        ("concat('it''s ', replace('a-b-c', '-', '+'))", "it's a+b+c"),
        ("contains('GS 2033', 'gs')", False),
        ("time '9:30' < time '17:00'", True),
        ("date '2024-03-01' - date '2024-02-01'", 29),
        ("date '9999-12-31' - 1", dt.date(9999, 12, 30)),
        ("add_months(date '2024-08-31', -6)", dt.date(2024, 2, 29)),
        ("year(date '1969-12-31') * 100 + month(date '1969-12-31')", 196912),
        ("date_text(month_start(date '2024-02-29'))", "2024-02-01"),
        ("quarter_start(date '2024-06-30')", dt.date(2024, 4, 1)),
        ("latest_weekday(date '2025-03-03', 'tuesday')", dt.date(2025, 2, 25)),
        ("latest_weekday(date '2025-03-04', 'tuesday')", dt.date(2025, 3, 4)),
        ("next_business_day(date '2026-09-11')", dt.date(2026, 9, 15)),
        ("previous_business_day(date '2026-09-15')", dt.date(2026, 9, 11)),
        ("next_business_day(date '2040-01-06')", dt.date(2040, 1, 9)),
        (f"coalesce({'null,' * 390}1)", 1),
        ("2" + "/1.5*1.5" * 18, pytest.approx(2)),
    ],
    ids=lambda given: str(given)[:40],
)
def test_value(database, source, expected):
    checker = Checker({})
    node = checker.check(parse(source))
    assert not checker.errors
    cells = list(Evaluator(node)(Context(Frame({}, 1), CALENDAR)))
    if has_sql(node):
        cells += list(database.fetch(f"(SELECT {to_sql(node)} AS v)", {"v": node.type})["v"])
    assert all(decode(cell, node.type) == expected for cell in cells)


CONVENTIONS = {
    "half": Convention("30E/360", 2, 2, "compound"),
    "actual": Convention("ACT/365", 1, 1, "compound"),
}
BONDS = {
    "TWO_YEARS": "date '2024-01-15', date '2026-01-15', half",
    "ONE_YEAR": "date '2025-01-15', date '2026-01-15', actual",
    "SHORT_LAST": "date '2023-06-06', date '2026-06-30', half, null, null, null, date '2026-04-15'",
    "IN_LAST": "date '2026-05-15', date '2026-06-30', half, null, null, null, date '2026-04-15'",
    "LONG_FIRST": "date '2025-06-15', date '2026-07-15', half, 2, date '2025-04-15', "
    "date '2026-01-15'",
    "LONG_LAST": "date '2025-01-15', date '2026-03-29', actual, 1, null, null, date '2025-01-15'",
}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("round(bond_yield(100.09, 4.25, SHORT_LAST), 4)", 4.2185),
        ("accrued_interest(3.6, SHORT_LAST)", 0.51),  # 51 days from 15 April
        ("previous_coupon_date(SHORT_LAST)", dt.date(2023, 4, 15)),
        ("next_coupon_date(SHORT_LAST)", dt.date(2023, 10, 15)),
        ("coupons_left(SHORT_LAST)", 7),
        ("next_coupon(3.6, SHORT_LAST)", 1.8),
        ("next_coupon(3.6, IN_LAST)", 0.75),
        ("next_coupon_date(IN_LAST)", dt.date(2026, 6, 30)),
        ("bond_price(6, 3.6, IN_LAST)", 100.75 / 1.03**0.25 - 0.3),
        ("next_coupon(8, LONG_FIRST)", 6),  # nine months, and nothing is paid on 15 July
        ("previous_coupon_date(LONG_FIRST)", dt.date(2025, 4, 15)),
        ("bond_price(6, 8, LONG_FIRST)", 6 / 1.03 ** (7 / 6) + 104 / 1.03 ** (13 / 6) - 8 / 6),
        ("bond_price(7, 10, LONG_LAST)", 112 / 1.07**1.2),  # 438 days
        ("modified_duration(10, 10, ONE_YEAR)", 1 / 1.1),
        ("pv01(10, 10, ONE_YEAR)", 0.01 / 1.1),
        ("convexity(10, 10, ONE_YEAR)", 2 / 1.21),
        ("modified_duration(6, null, TWO_YEARS, 0)", 2 / 1.03),
        ("convexity(6, null, TWO_YEARS, 0)", 2 * 2.5 / 1.03**2),
        ("previous_coupon_date(TWO_YEARS)", dt.date(2024, 1, 15)),
        ("coupons_left(TWO_YEARS)", 4),
        ("coupons_left(TWO_YEARS, 0)", 0),
        ("next_coupon_date(TWO_YEARS, 0)", None),
        ("previous_coupon_date(date '2023-12-18', date '2024-08-31', half)", dt.date(2023, 8, 31)),
        ("coupons_left(null, date '2024-08-31', half)", None),
    ],
)
def test_bond_value(source, expected):
    for name, terms in BONDS.items():
        source = source.replace(name, terms)
    checker = Checker({}, CONVENTIONS)
    node = checker.check(parse(source))
    assert not checker.errors
    (cell,) = Evaluator(node)(Context(Frame({}, 1), CALENDAR))
    assert decode(cell, node.type) == (
        pytest.approx(expected) if isinstance(expected, float) else expected
    )


def test_a_parallel_sum_of_five_million_doubles_has_one_answer(database):
    rows = database.store("many", "SELECT i % 2 AS g, sqrt(i) / 7 AS x FROM range(5000000) t(i)")
    query = f"SELECT exact_sum(x) FROM {rows} GROUP BY g ORDER BY g"
    answers = {tuple(database.connection.sql(query).fetchnumpy().popitem()[1]) for _ in range(3)}
    places = np.arange(5_000_000)[::-1]
    assert answers == {tuple(exact_sums(np.sqrt(places) / 7, places % 2, 2))}


def shape(node):
    return node.op, node.name, node.value, [shape(arg) for arg in node.args]


def test_rendering_keeps_the_tree():
    random = Random(0)
    for _ in seeds(300):
        tree = parse(expression(random, random.choice(KINDS), {"number": ["x"]}))
        assert shape(parse(render(tree))) == shape(tree)


def test_mutated_text_is_read_or_refused_with_a_place():
    random, read = Random(0), 0
    scraps = [*"()',.-+*/<>=;\"\\\n\0é", " not ", " is ", " in ", " case ", " end", "1e999", ""]
    for _ in seeds(1200):
        source = expression(random, random.choice(KINDS), {}, 2)
        at = random.randrange(len(source))
        source = source[:at] + random.choice(scraps) + source[at + random.randrange(5) :]
        try:
            tree = parse(source)
        except ExpressionError as error:
            assert 0 <= error.start <= error.end <= len(source)
        else:
            Checker({}).check(tree)
            assert shape(parse(render(tree))) == shape(tree), source
            read += 1
    assert read > 100


@pytest.mark.parametrize(
    "source",
    [
        "1; drop table deals",
        "(select 1)",
        "x in (select x from 'secret.csv')",
        "read_text('secret.txt')",
        "getenv('HOME')",
        "1 -- remark",
        "1 /* remark */",
        '"x"',
        "x::text",
        "$1",
        "_row",
    ],
)
def test_sql_beyond_the_language_is_refused(source):
    checker = Checker({"x": Checker({}).check(parse("1")).type})
    with pytest.raises(ExpressionError):
        checker.check(parse(source))
        raise checker.errors[0]
