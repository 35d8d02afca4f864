import datetime as dt

import pytest

from ratespec.measures.gaps import align
from ratespec.measures.summaries import level_shares, summarise, summarise_by
from ratespec.plan.schedule import Planner
from ratespec.render.table_files import csv_text
from ratespec.spec.library import Library
from ratespec.tables.table import table_from_rows


@pytest.fixture(scope="module")
def output():
    library = Library()
    return Planner(library).plan(library.load("tbcurve@v1")).outputs["rates"]


def gaps_of(output, old, new):
    def table(rows):
        cells = [(dt.date(2026, 7, day), *rest) for day, *rest in rows]
        return table_from_rows(
            output.schema, [dict(zip(output.schema, c, strict=True)) for c in cells]
        )

    return align(table(old), table(new), output)


OLD = [
    (6, "12M", 6.1, "traded"),
    (6, "1M", 6.1, "traded"),
    (7, "1M", 6.2, "traded"),
    (8, "1M", 6.4, "traded"),
    (7, "12M", None, "unavailable"),
    (8, "12M", None, "unavailable"),
]
NEW = [
    (6, "1M", 6.2, "traded"),
    (7, "1M", 6.2, "repeat"),
    (8, "1M", 6.2, "repeat"),
    (7, "12M", 7.0001, "traded"),
    (8, "12M", None, "unavailable"),
]


def test_every_row_of_either_side_is_kept_in_the_declared_order(output):
    assert csv_text(gaps_of(output, OLD, NEW).table()).splitlines() == [
        "date,tenor,old,new,diff_bp,old_method,new_method",
        "2026-07-06,1M,6.1000,6.2000,10.00,traded,traded",
        "2026-07-06,12M,6.1000,,,traded,",
        "2026-07-07,1M,6.2000,6.2000,0.00,traded,repeat",
        "2026-07-07,12M,,7.0001,,unavailable,traded",
        "2026-07-08,1M,6.4000,6.2000,-20.00,traded,repeat",
        "2026-07-08,12M,,,,unavailable,unavailable",
    ]


def test_statistics_worked_by_hand(output):
    whole = summarise(gaps_of(output, OLD, NEW))
    counts = (whole.compared, whole.moved, whole.only_old, whole.only_new, whole.on_neither)
    assert counts == (3, 2, 1, 1, 1)
    assert (whole.mean, whole.mean_size, whole.median) == (-3.3333333333, 10, 0)
    assert whole.rms == pytest.approx((500 / 3) ** 0.5)
    assert (whole.worst, whole.worst_date, whole.worst_key) == (-20, dt.date(2026, 7, 8), "1M")
    assert (whole.old_volatility, whole.new_volatility) == (pytest.approx(50**0.5), 0)


def test_by_key_a_value_on_one_side_is_a_day_changed(output):
    by_key = summarise_by(gaps_of(output, OLD, NEW), ["tenor"])
    assert [(key, s.days_changed, s.worst) for key, s in by_key.items()] == [
        (("1M",), 2, -20),
        (("12M",), 2, None),
    ]


def test_a_gap_on_the_limit_is_within_it_and_a_lone_value_never_is(output):
    gaps = gaps_of(output, OLD, NEW)
    assert gaps.beyond(10).tolist() == [False, True, False, True, True, False]
    assert gaps.beyond(1e9).sum() == 2


def test_a_move_never_spans_a_day_without_a_value(output):
    rows = [(6, "1M", 6.0, "traded"), (7, "2M", 6.0, "traded"), (8, "1M", 7.0, "traded")]
    assert all(move != move for move in gaps_of(output, rows, rows).old_move)


def test_shares_of_levels(output):
    shares = level_shares(gaps_of(output, OLD, NEW).new_method)
    assert shares == {"traded": 40, "repeat": 40, "unavailable": 20}
