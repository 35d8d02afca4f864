"""Each step on a few rows worked by hand. Every run is made in SQL and numpy, traced and not."""

import pytest

from ratespec.execution.run import Request
from workshop import every_way, lines, open_toy, toy_spec

DEALS = "date,k,x,w @3,a,1,10 @3,a,3,30 @3,b,5,20 @3,b,,40 @4,a,7,10"
SECTIONS = """
parameters: {limit: 3, wanted: [b, c]}
lists:
  bands:
    rows:
      - {band: short, to: 2, days: 14}
      - {band: medium, from: 3, to: 5, days: 30}
      - {band: long, from: 6, to: 6}
  names: {rows: [{name: a, rank: 1}, {name: c, rank: 2}, {name: c, rank: 3}]}
  quarters: {range: {column: years, from: 0.1, to: 0.3, by: 0.1}}
routines:
  doubling: {steps: {double: {derive: {x: x * 2}}}}
"""


@pytest.fixture
def run(tmp_path):
    def steps(written, columns=None, deals=DEALS, others=""):
        tables = f"t: {{from: deals, steps: {{{written}}}}}\n{others}"
        spec = toy_spec(tables, more=SECTIONS)
        return every_way(tmp_path, spec, columns=columns, deals=deals)

    return steps


@pytest.mark.parametrize(
    ("steps", "columns", "expected"),
    [
        ("s: {keep: x >= limit}", "x", "3 5 7"),
        ("s: {keep: not x >= limit}", "x", "1"),  # the empty one fails both ways
        ("s: {keep: k in wanted}", "w", "20 40"),
        ("s: {keep: sum(w) > 50, per: k}", "w", "20 40"),
        ("s: {require: x < 9, message: no}", "w", "10 30 20 40 10"),
        ("s: {derive: {x: x + 1, y: x * 2}}", "x,y", "2,4 4,8 6,12 , 8,16"),
        ("s: {derive: {y: w / sum(w)}}", "y", "0.1 0.3 0.2 0.4 1"),
        ("s: {derive: {y: w / sum(w)}, per: k}", "y", "0.25 0.75 0.3333333333 0.6666666667 1"),
        ("s: {bucket: round(x), into: bands}", "x,band,days", "1,short,14 3,medium,30 5,medium,30"),
        ("s: {bucket: round(x) - 1, into: bands, unmatched: keep}", "band",
         "short short medium  long"),
        ("s: {group: k, compute: {m: 'mean(x, w)', n: count(), c: count(x)}}", None,
         "@3,a,2.5,2,2 @3,b,5,2,1 @4,a,7,1,1"),
        ("s: {group: [], compute: {m: median(x), s: sd(x)}}", None, "@3,3,2 @4,7,"),
        ("s: {group: x}", None, "@3,1 @3,3 @3,5 @3, @4,7"),
        ("s: {pick: [{highest: x}]}", "x", "5 7"),
        ("s: {pick: [{lowest: k}, {highest: w}]}", "x", "3 7"),
        ("s: {pick: [{highest: k}], ties: keep}", "w", "20 40 10"),
        ("b: {bucket: round(x), into: bands}, s: {pick: [{highest: band}], ties: keep}",
         "x", "3 5"),
        ("s: {join: names, match: {k: name}, take: rank}", "rank", "1 1   1"),
        ("s: {join: names, match: {k: name}, unmatched: drop}", "x", "1 3 7"),
        ("s: {join: names, take: rank, many: true, where: name = 'c'}, p: {keep: x = 7}",
         "x,rank", "7,2 7,3"),
        ("s: {join: names, take: {n: count()}}", "n", "3 3 3 3 3"),
        ("s: {join: deals, match: k, take: {total: sum(w)}}", "total", "40 40 60 60 10"),
        ("s: {join: deals, match: x, take: {same: w}}", "same", "10 30 20  10"),
        ("p: {group: k}, s: {union: deals}, q: {keep: date = date '2025-03-04'}", "k,x", "a,7 a,"),
        ("one: {use: doubling}, two: {use: doubling}", "x", "4 12 20  28"),
    ],
)  # fmt: skip
def test_step(run, steps, columns, expected):
    assert run(steps, columns) == expected


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ("s: {require: x < 7, message: '{x} is {k}'}", "deals.csv, row 6 (2025-03-04): 7 is a"),
        ("s: {derive: {y: w / (x - 3)}}, p: {keep: x <> 3}", "row 3 (2025-03-03): division by"),
        ("s: {pick: [{lowest: k}]}", "several rows tie for best"),
        ("s: {join: deals, match: k, take: {y: x}}", "several rows of 'deals' match"),
        ("s: {join: names, match: {k: name}, unmatched: stop}", "names has no row for k b"),
        ("s: {group: k, compute: {x: only(x)}}", "hold different values"),
        ("s: {derive: {d: date + x / 2}}", "a whole number is needed"),
        ("s: {derive: {d: date + 3000000}}", "the date is out of range"),
    ],
)
def test_a_rule_that_fails_stops_the_run_and_names_itself(run, steps, words):
    error = run(steps)
    assert words in error
    assert "The rule is t.s of toy@v1" in error


@pytest.mark.parametrize("use_sql", [True, False])
def test_a_column_that_nothing_reads_is_not_computed(tmp_path, use_sql):
    spec = toy_spec("t: {from: deals, steps: {a: {derive: {y: 1 / x, z: y + 1}}, b: {group: x}}}")
    runner, schedule = open_toy(tmp_path, spec, deals="date,x @3,0")
    result = runner.run(schedule, Request(["t"], use_sql=use_sql))
    assert lines(result.table()) == "@3,0"


def test_a_group_of_an_undated_table_whose_columns_nothing_reads(run):
    steps = "j: {join: names, take: {n: count()}, unmatched: drop}, g: {group: k}"
    assert run(steps) == "@3,a @3,b @4,a"


def test_a_condition_guards_a_division(run):
    steps = "s: {derive: {y: 'if(x <> 3, w / (x - 3))'}}, p: {keep: x = 3 or w / (x - 3) > 0}"
    assert run(steps, "x,y") == "3, 5,10 7,2.5"


def test_keys_that_differ_only_in_binary_are_one_key(run):
    steps = "d: {derive: {gap: x - w}}, s: {group: gap, compute: {n: count()}}"
    assert run(steps, deals="date,x,w @3,6.2,6.1 @3,0.1,0 @3,7.3,7.2") == "@3,0.1,3"


def test_a_long_whole_number_is_an_exact_key(run):
    steps = "d: {derive: {id: round(x)}}, s: {group: id}"
    assert run(steps, deals="date,x @3,202503030000127") == "@3,202503030000127"


def test_a_grid_has_each_day_with_each_row(tmp_path):
    spec = toy_spec("t: {for_each: quarters}", more=SECTIONS)
    found = every_way(tmp_path, spec, deals="date @13 @17")
    assert found == "@13,0.1 @13,0.2 @13,0.3 @17,0.1 @17,0.2 @17,0.3"


def test_quotes_in_specs_and_data_stay_text(run):
    hostile = "a'');DROP/**/TABLE/**/deals;--"
    deals = "date,k @3,a');DROP/**/TABLE/**/deals;-- @3,b"
    steps = f"s: {{keep: \"k = '{hostile}'\"}}, d: {{derive: {{select: \"concat(k, '{{0}}')\"}}}}"
    assert run(steps, "select", deals) == "a');DROP/**/TABLE/**/deals;--{0}"


def test_an_absent_column_still_passes_rows_after_a_union(run):
    assert run("u: {union: deals}, s: {keep: w > 5}", "x", "date,x @3,1") == "1 1"


def test_values_that_are_always_empty_or_overflow(run):
    steps = "a: {derive: {e: null, f: \"coalesce(e, 'z')\"}}, b: {keep: x * 1e308 * 10 > 1}"
    assert run(steps, "f", "date,x @3,1") == "z"


# 1, 3 and 5 have mean 3, median 3 and SD 2; weighted 1:1:2 their mean is 3.5.
@pytest.mark.parametrize(
    ("keys", "kept"),
    [
        ("beyond_sd: 1", "1 3 5 "),
        ("beyond_sd: 0.999", "3 "),
        ("beyond_sd: 1, weight: w", "3 5 "),
        ("beyond_sd: 0.5, centre: median", "3 "),
        ("beyond_sd: 1, times: w", "3 5 "),  # 1, 3, 5, 5: mean 3.5, SD 1.915
        ("beyond_sd: 0.5, min_count: 3", "3 "),
        ("beyond_sd: 0.5, min_count: 4", "1 3 5 "),
        ("beyond_sd: 0.5, min_sd: 2", "3 "),
        ("beyond_sd: 0.5, min_sd: 2.01", "1 3 5 "),
        ("beyond_sd: 0, per: x", "1 3 5 "),
    ],
)
def test_drop_outliers(run, keys, kept):
    deals = "date,x,w @3,1,1 @3,3,1 @3,5,2 @3,,1"
    assert run(f"s: {{drop_outliers: x, {keys}}}", "x", deals) == kept
