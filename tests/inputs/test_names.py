"""Names in any case and spacing, names that a layout shortens, and columns that some files lack."""

import pytest

SPEC = """
format: 1
benchmark: desk
version: v1
status: in_force
effective_from: 2026-01-01
calendar: mumbai
covers: deals
inputs:
  bonds:
    optional: true
    unique: bond
    columns: {bond: {type: text}, spread: {type: number}}
  deals:
    date_column: date
    columns:
      date: {type: date}
      bond: {type: text}
      rate: {type: number}
      desk: {type: text, optional: true}
tables:
  rates:
    from: deals
    keys: paper
    steps:
      desk:    {keep: desk = 'Ours'}
      rename:  {derive: {paper: bond}}
      average: {group: paper, compute: {rate: mean(rate)}}
      terms:   {join: bonds, match: {paper: bond}, take: spread}
      total:   {derive: {rate: "rate + coalesce(spread, 0)"}}
      move:    {derive: {move: change(rate)}}
outputs:
  rates: {columns: [paper, rate, move], value: rate, unit: percent}
"""
LAYOUT = """
headers: [Dealt, Paper, Level]
tables:
  deals:
    columns: {date: Dealt, rate: Level, bond: {from: Paper, pattern: '^(GS \\d{4})'}}
"""
THU, FRI = "2026-07-16", "2026-07-17"


@pytest.fixture
def run(cli, write, tmp_path):
    """Run a command on the folder, after writing these tables as rows of text."""
    write("specs/desk/v1.yaml", SPEC)
    write("data/layouts/blotter.yaml", LAYOUT)
    headers = {"bonds": "bond,spread", "deals": "date,bond,rate", "blotter": "Dealt,Paper,Level"}

    def run(command="run", *more, **tables):
        for name, rows in tables.items():
            header = [headers[key] for key in headers if name.startswith(key)]
            write(f"data/{name}.csv", "\n".join([*header, *rows]))
        places = ("--data", tmp_path / "data", "--methodologies", tmp_path / "specs")
        return cli(command, "desk", *places, "--format", "csv", *more)

    return run


def values(outcome):
    assert outcome.code == 0, outcome.err
    return [(row["paper"], float(row["rate"])) for row in outcome.rows()]


def test_the_list_gives_the_spelling(run):
    done = run("run", "--strict", bonds=["Gs 34,1"], deals=[f"{THU},GS34,6", f"{THU},gs 34,7"])
    assert values(done) == [("Gs 34", 7.5)]
    assert "'GS34' as 'Gs 34'" in done.err


@pytest.mark.parametrize("order", [1, -1])
def test_with_no_list_the_earliest_day_gives_it(run, order):
    deals = [f"{THU},b 1,6", f"{THU},b1,8", f"{FRI},B1,9", f"{FRI},only one,5"]
    done = run(deals=deals[::order])
    assert values(done) == [("b 1", 7), ("b 1", 9), ("only one", 5)]
    assert float(done.rows()[1]["move"]) == 2


def test_a_name_that_the_spec_writes_still_matches(run, write):
    write("data/deals.csv", f"date,bond,rate,desk\n{THU},A,6,OURS\n{THU},A,7,Ours\n{THU},A,9,X")
    write("specs/desk/v1.yaml", SPEC.replace("group: paper", "group: [paper, desk]"))
    assert values(run()) == [("A", 6.5)]


def test_a_list_may_not_hold_one_name_twice(run):
    done = run(bonds=["GS 34,1", "gs34,2"], deals=[f"{THU},GS 34,6"])
    assert done.code
    assert "row 3: repeats bond gs34, given already in" in done.err


def test_published_and_official_values_and_a_typed_key(run, write):
    published = ["date,paper,rate", f"{THU},gs34,5"]
    done = run(bonds=["GS 34,0"], deals=[f"{FRI},GS 34,6"], published_desk=published)
    assert values(done) == [("GS 34", 5), ("GS 34", 6)]
    assert float(done.rows()[1]["move"]) == 1
    official = write("official.csv", f"date,paper,rate\n{FRI},Gs34,5.9")
    assert run("reconcile", "--against", official).rows()[-1]["diff_bp"] == "10"
    assert run("explain", "--date", FRI, "--key", "gs34", "--format", "json").code == 0


def test_a_ledger_fed_day_by_day_agrees_with_a_run(run, cli, tmp_path):
    ledger, deals = ("--ledger", tmp_path / "ledger.db"), [f"{THU},b1,6", f"{FRI},B 1,6.25"]
    for deal in deals:
        assert run("publish", "--date", deal[:10], *ledger, deals=[deal]).code == 0
    stored = cli("show", "desk", "--date", FRI, "--format", "csv", *ledger).rows()[0]
    computed = run(deals=deals).rows()[1]
    assert stored.items() >= computed.items() >= {"paper": "b1", "move": "0.25"}.items()
    assert cli("replay", *ledger).code == 0


@pytest.mark.parametrize(
    ("bonds", "papers", "expected", "warns"),
    [
        (["GS 2034"], ["GS 2034B"], [("GS 2034", 6)], False),
        (["GS 2034", "gs 2034 b"], ["GS 2034B"], [("gs 2034 b", 6)], False),
        (
            ["GS 2034", "GS 2034B"],
            ["GS 2034", "GS 2034B"],
            [("GS 2034", 6), ("GS 2034B", 7)],
            False,
        ),
        (["GS 2034"], ["GS 2034A", "GS 2034B"], [("GS 2034A", 6), ("GS 2034B", 7)], True),
        (["GS 2034"], ["GS 2034", "GS 2034 new"], [("GS 2034", 6), ("GS 2034 new", 7)], True),
        (["GS 2034"], ["GS 2034 bought", "GS 2034 sold"], [("GS 2034", 6.5)], True),
    ],
)
def test_the_list_decides_between_a_full_and_a_short_name(run, bonds, papers, expected, warns):
    blotter = [f"{THU},{paper},{rate}" for rate, paper in enumerate(papers, 6)]
    done = run(bonds=[f"{bond},0" for bond in bonds], blotter=blotter)
    assert values(done) == expected
    assert ("warning" in done.err) == warns


def test_twins_of_different_days_keep_apart_on_replay(run, cli, tmp_path):
    ledger = ("--ledger", tmp_path / "ledger.db")
    files = {"blotter1": [f"{THU},GS 2034,6"], "blotter2": [f"{FRI},GS 2034B,6.5"]}
    assert (
        run("publish", "--from", THU, "--to", FRI, *ledger, bonds=["GS 2034,0"], **files).code == 0
    )
    assert values(cli("show", "desk", "--date", FRI, "--format", "csv", *ledger)) == [
        ("GS 2034B", 6.5)
    ]
    assert cli("replay", *ledger).code == 0


@pytest.mark.parametrize("copies", [1, 700])  # in numpy, and in SQL
@pytest.mark.parametrize("blank", ["", f"{THU},A,20,\n"])
def test_a_rule_passes_only_the_rows_of_files_without_its_column(run, write, copies, blank):
    write(
        "data/deals.csv", "date,bond,rate,desk\n" + f"{THU},A,6,Ours\n{THU},A,9,X\n{blank}" * copies
    )
    done = run("run", "--strict", blotter=[f"{FRI},GS 2034,7"] * copies)
    assert values(done) == [("A", 6), ("GS 2034", 7)]
    assert "some files of deals have no 'desk' column, so their rows pass" in done.err


def test_names_are_respelled_in_sql(run):
    deals = [f"{THU},GS34,6", f"{THU},gs 34,7"] * 1000
    assert values(run(bonds=["GS 34,1"], deals=deals)) == [("GS 34", 7.5)]
