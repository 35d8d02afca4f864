"""An override warns exactly when the next day ignores it."""

import pytest

from ledger.desk import MON, TUE, write_deals

INDEX = """
format: 1
benchmark: compounded
version: v1
status: in_force
effective_from: 2018-01-01
calendar: mumbai
covers: tbill_trades
include: [inputs/tbill_trades.yaml]
tables:
  index:
    for_each: []
    keys: []
    steps:
      deals: {join: tbill_trades, take: {rate: mean(yield)}}
      grow:
        waterfall: exact
        levels:
          grown: {value: previous(BASE) * (1 + rate / 100)}
          start: {value: 100}
      shown:
        waterfall: level
        round: 2
        method_column: how
        levels: {rounded: {value: exact}}
      beside: {derive: {copy: exact, doubled: level * 2, move: level - previous(level)}}
  average:
    for_each: []
    keys: []
    steps:
      earlier: {join: index, dates: {last: 2}, take: {mean: "coalesce(mean(level), 0)"}}
      filled: {derive: {average: "coalesce(mean, 0)"}}
outputs:
  index: {columns: [level, move], value: level}
  average: {columns: [average], value: average}
"""


@pytest.mark.parametrize(
    ("base", "next_level"),
    [("exact", "106.00"), ("copy", "106.00"), ("level", "159.00"), ("doubled", "318.00")],
)
def test_an_index_that_builds_on_another_column(do, tmp_path, base, next_level):
    (spec := tmp_path / "index.yaml").write_text(INDEX.replace("BASE", base))
    data = write_deals(tmp_path / "data", {MON: {"14D": 6.0}, TUE: {"14D": 6.0}})
    do("publish", spec, "--data", data, "--date", MON)
    judged = ("--value", 150, "--reason", "Rebased", "--approver", "ravi")
    said = do("override", "compounded", "--date", MON, *judged).err
    do("publish", spec, "--data", data, "--date", TUE)
    assert do("show", "compounded", "--format", "csv").rows()[-1]["level"] == next_level
    assert ("do not build on index" in said) == (next_level == "106.00")


def test_an_override_does_not_take_over_the_approval_of_typed_values(do, tmp_path):
    (spec := tmp_path / "index.yaml").write_text(INDEX.replace("BASE", "level"))
    data, day = write_deals(tmp_path / "data", {MON: {"14D": 6.0}}), ("--date", MON)
    (data / "published_compounded_average.csv").write_text(f"date,average\n{MON},99\n")
    do("publish", spec, "--data", data, *day, "--accept", "given", "--approver", "ravi")
    do("override", "compounded", *day, "--value", 150, "--reason", "x", "--approver", "meera")
    do("restate", spec, *day, "--reason", "x", "--overrides", "drop")
    rows = do("show", "compounded", "--revisions", "--format", "csv").rows()
    assert [row["approver"] for row in rows] == ["ravi", "meera", "ravi"]
