"""rank, product, the top rows of a group, and a waterfall's floor and cap, worked by hand."""

import pytest

from workshop import every_way, march, toy_spec, write

DEALS = "date,k,x,w @3,a,5,1 @3,b,7,2 @3,c,5,3 @3,d,,4 @3,e,2,4 @4,a,3,1"


def table(steps, keys="keys: k, "):
    return toy_spec(f"t: {{from: deals, {keys}steps: {{{steps}}}}}")


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("rank(x)", "2 4 2  1 1"),
        ("rank(-x)", "2 1 2  4 1"),
        ("rank(k)", "1 2 3 4 5 1"),
        ("rank(x * 0.1 + w * 1e-13)", "2 4 2  1 1"),
        ("rank(abs(x - mean(x)))", "1 3 1  4 1"),
        ("rank(x) - mean(rank(x))", "-0.25 1.75 -0.25  -1.25 0"),
        ("product(x)", "350 350 350 350 350 3"),
        ("product(if(x > 4, x))", "175 175 175 175 175 "),
        ("round(ln(x), 6)", "1.609438 1.94591 1.609438  0.693147 1.098612"),
        ("round(exp(x), 3)", "148.413 1096.633 148.413  7.389 20.086"),
    ],
)
def test_values(tmp_path, formula, values):
    spec = table(f's: {{derive: {{y: "{formula}"}}}}')
    assert every_way(tmp_path, spec, columns="y", deals=DEALS) == values


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("ln(x - 2)", "the logarithm of zero"),
        ("exp(x * 120)", "too large"),
        ("product(x * 1e100)", "the product is too large"),
    ],
)
def test_failures(tmp_path, formula, cause):
    assert cause in every_way(tmp_path, table(f"s: {{derive: {{y: {formula}}}}}"), deals=DEALS)


def test_a_rank_is_not_a_value_of_the_group(tmp_path):
    spec = table("s: {group: k, compute: {y: rank(sum(x))}}")
    assert "rank() differs within a group" in every_way(tmp_path, spec, deals=DEALS)


@pytest.mark.parametrize(
    ("pick", "kept"),
    [
        ("[highest: x], top: 3", "a b c a"),
        ("[highest: x, highest: w], top: 2", "b c a"),
        ("[highest: x, lowest: k], top: 2", "a b a"),
        ("[highest: x], top: 2, ties: keep", "a b c a"),
        ("[lowest: x], top: 4", "a b c e a"),
        ("[highest: w, highest: x], top: 1", "e a"),
        ("[lowest: x], top: 9", "a b c d e a"),
    ],
)
def test_top_rows(tmp_path, pick, kept):
    assert every_way(tmp_path, table(f"s: {{pick: {pick}}}"), columns="k", deals=DEALS) == kept


def test_a_tie_for_the_last_place_stops_the_run(tmp_path):
    found = every_way(tmp_path, table("s: {pick: [highest: x], top: 2}"), deals=DEALS)
    assert "several rows tie for the last of the top 2" in found


def limited(limits):
    levels = "levels: {own: {value: x}, other: {value: w}}"
    return table(f"s: {{waterfall: y, {limits}, round: 1, {levels}}}")


def test_floor_and_cap(tmp_path):
    spec = limited('floor: 4.04, cap: "if(w > 1, 6)"')
    found = every_way(tmp_path, spec, columns="y,method", deals=DEALS)
    assert found == "5,own 6,own 5,own 4,other 4,own 4,own"


def test_a_floor_above_the_cap_stops_the_run(tmp_path):
    assert "the floor is above the cap" in every_way(
        tmp_path, limited("floor: w, cap: 3"), deals=DEALS
    )


def test_the_trail_and_explain_record_limits_and_places(tmp_path, cli):
    steps = (
        "best: {pick: [highest: x, highest: w], top: 2}, "
        "s: {waterfall: y, floor: 4, cap: 3 * w, levels: {own: {value: x}}}"
    )
    write(
        tmp_path, {"toy.yaml": table(steps), "data/deals.csv": march(DEALS.replace("3,1", "3,2"))}
    )
    where = (tmp_path / "toy.yaml", "--data", tmp_path / "data", "--table", "t")
    assert cli("run", *where, "--trail", tmp_path / "trail.csv").code == 0
    trail = (tmp_path / "trail.csv").read_text()
    assert "lowered to the cap, 3 * w = 3 * 2 = 6" in trail
    assert "raised to the floor, 4" in trail
    assert "place 3 by x [5], then w [1], outside the top 2" in trail
    told = cli("explain", *where, "--date", "2025-03-03", "--key", "b").out
    assert "lowered to the cap" in told
    assert "place 1 by x [7], then w [2], within the top 2" in told


INDEX = """
format: 1
benchmark: toy
version: v1
status: in_force
effective_from: 2025-01-01
calendar: mumbai
covers: deals
inputs:
  deals: {date_column: date, columns: {date: {type: date}, x: {type: number}}}
tables:
  index:
    from: deals
    keys: []
    steps:
      grow: {waterfall: level, levels: {grown: {value: previous(level) + x}, first: {value: x}}}
outputs:
  index: {columns: [level, method], value: level, decimals: 1}
"""


def test_later_days_build_on_the_value_before_it_is_rounded(tmp_path, cli):
    deals = march("date,x @3,1.04 @4,0.04 @5,0.04")
    write(tmp_path, {"ours/toy/v1.yaml": INDEX, "data/deals.csv": deals})
    where = ("toy", "--data", tmp_path / "data", "--methodologies", tmp_path / "ours")
    assert [row["level"] for row in cli("run", *where, "--format", "csv").rows()] == [
        "1.0",
        "1.1",
        "1.1",
    ]
    told = cli("explain", *where, "--date", "2025-03-04").out
    assert "1.04 + 0.04 = 1.08" in told
    assert "published rounded to 1 decimal" in told
    ledger = ("--ledger", tmp_path / "ledger.db")
    for day in ("2025-03-03", "2025-03-04"):
        assert cli("publish", *where, *ledger, "--date", day).code == 0
    shown = cli("show", "toy", *ledger, "--date", "2025-03-04", "--format", "csv")
    assert shown.rows()[0]["level"] == "1.1"
