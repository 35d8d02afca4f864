"""Revisions that change one row or cell of a list, or one key of a step."""

import pytest

import ratespec
from ratespec.spec.library import Library
from workshop import march, write

PARENT = """
format: 1
benchmark: toy
version: v1
status: in_force
effective_from: 2025-01-01
calendar: mumbai
covers: deals
inputs:
  deals: {date_column: date, columns: {date: {type: date}}}
lists:
  terms:
    rows: [{term: 1M, days: 30}, {term: 3M, days: 90, extra: 1}, {term: 6M, days: 180}]
  cells:
    rows: [{kind: a, years: 0.5, x: 1}, {kind: a, years: 1, x: 2}, {kind: b, years: 0.5, x: 3}]
tables:
  rates:
    for_each: terms
    keys: term
    steps:
      settle: {waterfall: rate, levels: {own: {value: days / 7}}}
outputs:
  rates: {columns: [term, rate], value: rate, grid: {across: term}}
"""


def revise(folder, *changes, more=""):
    listed = "".join(f"  - {change}\n" for change in changes)
    child = f"format: 1\nversion: v2\nextends: toy@v1\n{more}changes:\n{listed}"
    write(folder, {"toy/v1.yaml": PARENT, "toy/v2.yaml": child})
    return Library([folder]).load("toy@v2")


def rows(loaded, name):
    found = loaded.checked().spec.lists[name].rows
    return " ".join(
        ":".join(f"{v:g}" if isinstance(v, float) else v for v in r.values()) for r in found
    )


@pytest.mark.parametrize(
    ("change", "result"),
    [
        ("{replace: lists.terms.3M.days, with: 91}", "1M:30 3M:91:1 6M:180"),
        ("{replace: lists.terms.1M.extra, with: 2}", "1M:30:2 3M:90:1 6M:180"),
        ("{remove: lists.terms.3M.extra}", "1M:30 3M:90 6M:180"),
        ("{after: lists.terms.1M.days, add: {new: 5}}", "1M:30:5 3M:90:1 6M:180"),
        ("{remove: lists.terms.3M}", "1M:30 6M:180"),
        ("{replace: lists.terms.3M, with: {days: 92, term: 13W}}", "1M:30 13W:92 6M:180"),
        ("{replace: lists.terms.3M, with: {days: 92}}", "1M:30 3M:92 6M:180"),
        ("{after: lists.terms.1M, add: {term: 2M, days: 60}}", "1M:30 2M:60 3M:90:1 6M:180"),
        ("{before: lists.terms.1M, add: {7D: {days: 7}}}", "7D:7 1M:30 3M:90:1 6M:180"),
        ("{after: lists.terms.6M, add: [{term: 9M}, {term: 1Y}]}", "1M:30 3M:90:1 6M:180 9M 1Y"),
        ("{move: lists.terms.1M, after: lists.terms.3M}", "3M:90:1 1M:30 6M:180"),
        ("{replace: lists.terms.rows, with: [{term: 1M, days: 1}]}", "1M:1"),
    ],
)
def test_a_row_or_cell(tmp_path, change, result):
    assert rows(revise(tmp_path, change), "terms") == result


def test_diff_prints_the_address_that_was_written(tmp_path, cli):
    loaded = revise(
        tmp_path, "{replace: lists.cells.a.0.5.x, with: 9}", "{remove: lists.cells.b.0.5}"
    )
    assert rows(loaded, "cells") == "a:0.5:9 a:1:2"
    found = ratespec.Workspace(tmp_path).diff("toy@v1", "toy@v2")
    paths = [change["path"] for change in found.to_dict()["changes"] if change["logic"]]
    assert paths == ["lists.cells.b.0.5", "lists.cells.a.0.5.x"]
    assert all(path in found.text() for path in paths)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("{replace: lists.terms.3m.days, with: 1}", "has no row '3m'|Did you mean '3M'?"),
        ("{remove: lists.terms.4M}", "has no row '4M'"),
        ("{replace: lists.terms.3M.day, with: 1}", "no 'day' to change|Did you mean 'days'?"),
        ("{remove: lists.cells.a}", "2 rows of the list 'cells' start with a|as in a.0.5"),
        ("{remove: lists.cells.a.x}", "2 rows of the list 'cells' start with a"),
        ("{remove: lists.cells.b.5}", "has no row 'b.5'"),
        ("{replace: lists.terms.3M, with: 91}", "a row is needed here|{term: ..., days: ...}"),
        ("{after: lists.terms.3M, add: {days: 5}}", "a row is needed here"),
        ("{after: lists.terms.3M, add: {term: 6M}}", "already a row '6M'|lists.terms.6M"),
        ("{move: lists.cells.b, after: lists.terms.3M}", "only within its own list"),
        ("{replace: rates.settle.rund, with: 2}", "has no 'rund' to change"),
        ("{after: rates.settle, add: [{keep: true}]}", "only a list takes new rows"),
    ],
)
def test_mistakes(tmp_path, change, words):
    (problem,) = revise(tmp_path, change).problems
    assert "v2.yaml:5:" in str(problem)
    assert all(part in str(problem) for part in words.split("|"))


def test_a_row_added_beside_an_empty_one(tmp_path):
    more = "lists: {odd: {rows: [{n: 1}, {}]}}\n"
    (problem,) = revise(tmp_path, "{after: lists.odd.1, add: {n: 2}}", more=more).problems
    assert "none of them empty" in problem.cause


def test_a_replaced_row_keeps_a_name_that_is_quoted(tmp_path):
    more = "lists: {codes: {rows: [{code: '01', x: 1}]}}\n"
    loaded = revise(tmp_path, "{replace: lists.codes.01, with: {x: 2}}", more=more)
    assert rows(loaded, "codes") == "01:2"


def test_replace_sets_a_key_that_the_parent_left_out(tmp_path):
    spec = (
        revise(
            tmp_path,
            "{replace: rates.settle.floor, with: 5}",
            "{replace: rates.settle.own.when, with: days > 1}",
            "{replace: outputs.rates.decimals, with: 2}",
        )
        .checked()
        .spec
    )
    step = spec.tables["rates"].steps["settle"]
    assert (step.floor, step.levels["own"].when) == ("5", "days > 1")
    assert spec.outputs["rates"].decimals == "2"


def test_a_grid_keeps_the_order_across_a_change_of_version(tmp_path, cli):
    revise(
        tmp_path / "ours",
        "{before: lists.terms.1M, add: {term: 7D, days: 7}}",
        "{replace: lists.terms.3M, with: {term: 4M, days: 120}}",
        more="status: in_force\neffective_from: 2025-03-04\n",
    )
    write(tmp_path, {"data/deals.csv": march("date @3 @4")})
    shown = cli("run", "toy", "--data", tmp_path / "data", "--methodologies", tmp_path / "ours").out
    heading = next(line for line in shown.splitlines() if "7D" in line)
    assert [word for word in heading.split() if word[0].isdigit()] == ["7D", "1M", "3M", "4M", "6M"]
