"""Formulas that a recurrence never reads are computed after it, and give the same values."""

import pytest

from ratespec.steps.derive import Derive
from workshop import every_way, toy_spec

DEALS = "date,k,x @3,a,1 @3,b,3 @4,a,2 @4,b,2 @5,a,1 @5,b,0"
RUNNING = """
t:
  from: deals
  keys: k
  steps:
    running: {waterfall: total, levels: {added: {value: previous(%s) + x}, first: {value: x}}}
    doubled: {derive: {twice: 2 * total}}
    shares:  {derive: {share: twice / sum(twice)}}
"""


@pytest.mark.parametrize(
    ("earlier", "expected", "daily"),
    [
        ("total", "2,0.25 6,0.75 6,0.375 10,0.625 8,0.4444444444 10,0.5555555556", set()),
        ("twice", "2,0.25 6,0.75 8,0.3333333333 16,0.6666666667 18,0.36 32,0.64", {"twice"}),
    ],
)
def test_only_what_is_read_again_is_computed_daily(tmp_path, monkeypatch, earlier, expected, daily):
    apply, seen = Derive.apply, set()

    def watched(op, frame, env):
        if len(env.days) == 1 and not env.trace:
            seen.update(op.writes)
        return apply(op, frame, env)

    monkeypatch.setattr(Derive, "apply", watched)
    found = every_way(tmp_path, toy_spec(RUNNING % earlier), columns="twice,share", deals=DEALS)
    assert [float(n) for row in found.split() for n in row.split(",")] == pytest.approx(
        [float(n) for row in expected.split() for n in row.split(",")]
    )
    assert seen == daily


def test_a_column_that_another_table_of_the_recurrence_reads_is_there_in_time(tmp_path):
    tables = """
    t:
      from: deals
      keys: k
      steps:
        before: {join: u, dates: previous, match: k, take: {carried: doubled}}
        added:  {derive: {total: "x + coalesce(carried, 0)"}}
    u: {from: t, keys: k, steps: {twice: {derive: {doubled: 2 * total}}}}
    """
    assert every_way(tmp_path, toy_spec(tables), columns="total", deals=DEALS) == "1 3 4 8 9 16"
