"""A value's method, when steps after the waterfall change the value or the method."""

import datetime as dt

import pytest

from ratespec.execution.run import Request
from ratespec.tables.table import table_from_rows
from ratespec.tables.types import DATE, NUMBER, TEXT
from workshop import DEALS, HEAD, day_by_day, every_way, lines, open_toy

FALL = """fall: {waterfall: v, levels: {own: {value: x},
        again: {value: previous(v), at_most_days: 2}, zero: {value: 0, when: w = 1}}}"""
WEEK = "date,k,x,w @3,a,5,1 @4,a,,1 @5,a,,1 @6,a,,1 @7,a,,1"
DAYS = [dt.date(2025, 3, day) for day in range(3, 8)]
RELABEL = "derive: {method: \"if(method = 'again', 'stale', method)\"}"


def spec(*steps, more="", output="t: {columns: [k, v, method], value: v}"):
    later = "".join(f"      s{place}: {{{step}}}\n" for place, step in enumerate(steps))
    table = f"  t:\n    from: deals\n    keys: k\n    steps:\n      {FALL}\n{later}"
    return f"{HEAD}{DEALS}tables:\n{table}  {more}\noutputs:\n  {output}\n"


@pytest.mark.parametrize(
    "steps",
    [
        [RELABEL],
        ["derive: {method: \"'again'\"}"],
        [RELABEL, "group: [k, method], compute: {v: only(v)}"],
        ["group: k, compute: {v: only(v)}", "derive: {method: \"'any'\"}"],
    ],
)
def test_at_most_days_counts_the_level_that_fired(tmp_path, steps):
    assert every_way(tmp_path, spec(*steps), columns="v", deals=WEEK) == "5 5 5 0 0"
    runner, schedule = open_toy(tmp_path, spec(*steps), deals=WEEK)
    for sizes in ((1,), (2, 3)):
        assert lines(day_by_day(runner, schedule, ["t"], DAYS, sizes)["t"], "v") == "5 5 5 0 0"
    assert lines(runner.run(schedule, Request(start=DAYS[3], trace=True)).table(), "v") == "0 0"


def test_given_rows_count_by_their_method(tmp_path):
    given = "date,k,v,method @3,a,5,again @4,a,5,again"
    found = every_way(tmp_path, spec(RELABEL), columns="v", deals=WEEK, published_toy=given)
    assert found == "5 5 0 0 0"


def test_an_override_starts_the_count_again(tmp_path):
    runner, schedule = open_toy(tmp_path, spec(RELABEL), deals=WEEK)
    row = {"date": DAYS[2], "k": "a", "v": 7}
    overrides = {"t": table_from_rows({"date": DATE, "k": TEXT, "v": NUMBER}, [row])}
    found = lines(runner.run(schedule, Request(overrides=overrides)).table(), "v,method")
    assert found == "5,own 5,stale 7,override 7,stale 7,stale"


def test_an_override_waits_for_a_key_that_a_later_step_makes(tmp_path):
    text = spec("derive: {name: k}", output="t: {columns: [name, v, method], value: v}")
    text = text.replace("again: {value: previous(v), at_most_days: 2}, ", "")
    runner, schedule = open_toy(
        tmp_path, text.replace("keys: k", "keys: name"), deals="date,k,x @3,a,5"
    )
    row = {"date": DAYS[0], "name": "a", "v": 7}
    overrides = {"t": table_from_rows({"date": DATE, "name": TEXT, "v": NUMBER}, [row])}
    assert lines(runner.run(schedule, Request(overrides=overrides)).table()) == "@3,a,7,override"


GAP = "date,k,x @3,a,5 @3,b,"
FILL = "derive: {v: 'coalesce(v, 9)'}"
COPY = "u: {from: t, keys: k, steps: {s: {%s}}}"
JOINED = (
    "u: {from: deals, keys: k, steps: {j: {join: t, match: k, take: [v, method]},"
    " s: {derive: {final: 'coalesce(v, 9)'}}}}"
)


@pytest.mark.parametrize(
    ("text", "table", "value"),
    [
        (spec(FILL), "t", "v"),
        (spec(FILL, more=COPY % FILL, output="u: {columns: [k, v], value: v}"), "t", "v"),
        (spec(more=COPY % FILL), "u", "v"),
        (spec(more=JOINED, output="u: {columns: [k, final, method], value: final}"), "u", "final"),
    ],
    ids=["in its table", "in a working table", "in a later table", "under another name"],
)
def test_a_filled_value_is_not_called_unavailable(tmp_path, text, table, value):
    assert every_way(tmp_path, text, table, f"{value},method", deals=GAP) == "5,own 9,filled_later"


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("derive: {v: v + 1}", "6,own ,unavailable"),
        ("derive: {method: \"'unavailable'\"}", "5,own ,unavailable"),
        ("derive: {v: 'coalesce(v, 9)', method: \"if(x > 0, method, 'floor')\"}", "5,own 9,floor"),
    ],
)
def test_other_methods_stand(tmp_path, step, expected):
    assert every_way(tmp_path, spec(step), columns="v,method", deals=GAP) == expected


def test_a_rule_can_still_leave_filled_values_out(tmp_path):
    text = spec(FILL, more=COPY % "keep: method <> 'unavailable'")
    assert every_way(tmp_path, text, "u", "k,v", deals=GAP) == "a,5"


def test_explain_gives_the_same_method(tmp_path, cli):
    open_toy(tmp_path, spec(FILL), deals=GAP)
    options = ["--data", tmp_path, "--date", DAYS[0], "--key", "b"]
    assert "method filled_later" in cli("explain", tmp_path / "toy.yaml", *options).out
