"""An expression's SQL and numpy forms give the same values, and fail on the same data."""

import datetime as dt
from random import Random

import duckdb
import numpy as np
import pytest

from random_expressions import FORMS, KINDS, LITERALS, expression, seeds
from ratespec.expr.check import Checker
from ratespec.expr.context import Context
from ratespec.expr.evaluate import Evaluator, _build
from ratespec.expr.function import RowError
from ratespec.expr.parse import parse
from ratespec.expr.to_sql import has_sql
from ratespec.inputs.dataset import Dataset
from ratespec.spec.library import Library
from ratespec.steps.query import Query, keys_sql
from ratespec.tables.table import Table, table_from_columns
from ratespec.tables.types import BOOLEAN, DATE, NUMBER, TEXT, TIME, WHOLE

ROWS, EXAMPLES = 24, 500
POOLS = {
    "x": (NUMBER, [6.1, 6.2, 6.0001, 6.0002, 6.50005, -6.50005, 0.1, 2.5, -0.5]),
    "y": (NUMBER, [0.0, 0.1, 0.3, 1.0, 6.1, 100.0]),
    "n": (WHOLE, [1.0, 2.0, 3.0, 12.0, -1.0]),
    "t": (TEXT, ["a", "ab", "B", "o'k", "₹", "%_\\"]),
    "d": (
        DATE,
        [dt.date(2025, 3, 13), dt.date(2025, 3, 15), dt.date(2024, 1, 31), dt.date(2014, 12, 31)],
    ),
    "c": (TIME, [dt.time(17), dt.time(17, 0, 1), dt.time(0)]),
    "b": (BOOLEAN, [True, False]),
}
SCHEMA = {"row": WHOLE, "g": WHOLE} | {name: kind for name, (kind, _) in POOLS.items()}
COLUMNS = {kind: [n for n, (found, _) in POOLS.items() if found.kind == kind] for kind in KINDS}


class BothForms:
    def __init__(self, seed):
        random, self.calendar = Random(seed), Library().calendar("mumbai")
        cells = {n: random.choices([*pool, None], k=ROWS) for n, (_, pool) in POOLS.items()}
        cells |= {"row": range(ROWS), "g": random.choices([1, 1, 1, 2, 2, 3, None], k=ROWS)}
        cells["g"][0] = 4  # a group of one
        self.frame = table_from_columns(SCHEMA, cells).frame
        market = Dataset(None, threads=1)
        market.use_calendar(self.calendar)
        self.database = market.database
        self.relation = self.database.send("rows", self.frame, SCHEMA)

    def numpy(self, node):
        try:
            with np.errstate(all="ignore"):
                return Evaluator(node)(Context(self.frame, self.calendar, ("g",)))
        except RowError:
            return None

    def as_written(self, node):
        """In numpy, with no part ruled out beforehand."""
        try:
            with np.errstate(all="ignore"):
                return _build(node)(Context(self.frame, self.calendar, ("g",)))
        except RowError:
            return None

    def sql(self, node):
        query = Query(self.relation, list(SCHEMA))
        (value,), rows = query.with_groups([Evaluator(node).trimmed], keys_sql(["g"], SCHEMA))
        query.select({"value": value}, rows)
        schema = {"row": WHOLE, "value": node.type}
        try:
            found = self.database.fetch(f"({query.text()})", schema)
        except (duckdb.InvalidInputException, duckdb.DataError):
            return None
        return Table(schema, found).sorted_by(["row"]).frame["value"]


def checked(source):
    checker = Checker(SCHEMA)
    node = checker.check(parse(source))
    assert not checker.errors, source
    return node


@pytest.mark.parametrize("seed", seeds(1, first=1))
def test_random_expressions_agree(seed):
    random, forms = Random(seed), BothForms(seed)
    compared, failures = set(), 0
    for _ in range(EXAMPLES):
        source = expression(random, random.choice(KINDS), COLUMNS, random.choice([1, 2, 2, 3]))
        if not has_sql(node := checked(source)):
            continue
        numpy, sql = forms.numpy(node), forms.sql(node)
        assert (numpy is None) == (sql is None), source
        if numpy is None:
            failures += 1
        else:
            np.testing.assert_allclose(sql, numpy, rtol=1e-14, atol=1e-14, err_msg=source)
            compared |= {id(part.function) for part in node.walk()}

    assert failures > 5
    if seed == 1:
        assert [form.usage for form in FORMS if id(form) not in compared] == []


@pytest.mark.parametrize("seed", seeds(1))
def test_ruling_out_a_part_changes_no_value(seed):
    """Both forms share that work, so their agreement says nothing about it."""
    random, forms, trimmed = Random(seed), BothForms(seed), 0
    names = {k: [*COLUMNS[k], f"if(false, {LITERALS[k][0]})", LITERALS[k][0]] for k in KINDS}
    for _ in range(3 * EXAMPLES):
        source = expression(random, random.choice(KINDS), names, random.choice([1, 1, 2, 3]))
        if (expected := forms.as_written(node := checked(source))) is not None:
            np.testing.assert_array_equal(forms.numpy(node), expected, err_msg=source)
            trimmed += Evaluator(node).trimmed is not node
    assert trimmed > 100
