"""Waterfalls, and the functions that read a row's neighbours."""

import pytest

from workshop import every_way, toy_spec

# `w` places each row; the second day must never lend to the first.
CURVE = "date,w,x @3,1, @3,2,10 @3,3, @3,6, @3,7,20 @3,8, @3,9,26 @3,12, @4,1,99"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("nearest_below(x)", "  10 10 10 20 20 26 "),
        ("nearest_above(x)", "10 20 20 20 26 26   "),
        ("nearest_below(w, x > 10)", "     7 7 9 "),
        ("next_below(x)", "  10   20  26 "),
        ("next_above(x)", "10   20  26   "),
        ("nearest(x)", "10 20 10 20 26 23 20 26 "),
        ("either_side(x)", "10 20 15 15 18 23 20 26 "),
        ("interpolate(x)", " 10 12 18 20 23 26  99"),
        ("interpolate(x, w = 2 or w = 7)", " 10 12 18 20    "),
        ("extrapolate(x)", "8 10   20  26 35 99"),
        ("running_sum(x)", "0 10 10 10 30 30 56 56 99"),
    ],
)
def test_neighbours(tmp_path, formula, expected):
    step = f"{{derive: {{y: '{formula}'}}, along: w}}"
    spec = toy_spec(f"t: {{from: deals, keys: w, steps: {{s: {step}}}}}")
    assert every_way(tmp_path, spec, columns="y", deals=CURVE) == expected


def waterfall(folder, levels, deals, keys=""):
    step = f"{{waterfall: v, along: w, {keys} levels: {{own: {{value: x}}, {levels}}}}}"
    spec = toy_spec(f"t: {{from: deals, keys: w, steps: {{s: {step}}}}}")
    return every_way(folder, spec, columns="v,method", deals=deals)


def test_a_level_sees_only_what_earlier_levels_settled(tmp_path):
    found = waterfall(tmp_path, "up: {value: next_below(v) + 1}", "date,w,x @3,1,5 @3,2, @3,3,")
    assert found == "5,own 6,up ,unavailable"


def test_a_level_in_order_sees_its_own_earlier_rows(tmp_path):
    level = "up: {value: next_below(v) + 1, in_order: true}"
    found = waterfall(tmp_path, level, "date,w,x @3,0, @3,1,5 @3,3, @3,2,")
    assert found == ",unavailable 5,own 6,up 7,up"


def test_each_level_rounds_before_the_next_reads_it(tmp_path):
    level = "up: {value: next_below(v) * 3}"
    assert waterfall(tmp_path, level, "date,w,x @3,1,0.25 @3,2,", "round: 1,") == "0.3,own 0.9,up"


def test_at_most_days_counts_days_running(tmp_path):
    levels = "again: {value: previous(v), at_most_days: 2}, zero: {value: 0}"
    deals = "date,w,x @11,1,5 @12,1, @13,1, @17,1, @18,1,"
    assert waterfall(tmp_path, levels, deals) == "5,own 5,again 5,again 0,zero 0,again"


def test_a_level_fails_only_for_rows_that_reach_it(tmp_path):
    level = "ratio: {value: 1 / (w - 1), when: w < 3}"
    found = waterfall(tmp_path, level, "date,w,x @3,1,5 @3,2, @3,3,")
    assert found == "5,own 1,ratio ,unavailable"
    assert "at the level 'ratio': division by zero" in waterfall(tmp_path, level, "date,w,x @3,1,")


def test_rows_need_places_of_their_own_along_the_column(tmp_path):
    spec = toy_spec("t: {from: deals, steps: {s: {derive: {y: nearest(x)}, along: w}}}")
    assert "two rows share one 'w'" in every_way(tmp_path, spec, deals="date,w,x @3,1,1 @3,1,2")


@pytest.mark.parametrize(
    ("level", "expected"),
    [
        ("value: sum(x / w)", "3"),
        ("value: only(x)", "6"),
        ("value: nearest(x)", "6"),
        ("value: 1, when: sum(x / w) > 0", "1"),
        ("value: 1, in_order: true", "1"),
    ],
)
def test_a_level_cannot_fail_on_a_day_that_never_reaches_it(tmp_path, level, expected):
    """Computed alone, the 3rd would end at the first level."""
    step = f"{{waterfall: v, along: w, levels: {{own: {{value: x}}, other: {{{level}}}}}}}"
    spec = toy_spec(f"t: {{from: deals, steps: {{s: {step}}}}}")
    deals = "date,w,x @3,0,4 @3,0,5 @4,2,6 @4,3,"
    assert every_way(tmp_path, spec, columns="v", deals=deals) == f"4 5 6 {expected}"
    assert "at the level 'other'" in every_way(tmp_path, spec, deals=f"{deals} @3,1,")
