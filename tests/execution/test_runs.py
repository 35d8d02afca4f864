"""What a run promises, whatever the benchmark: its days, versions, history and exit status."""

import pytest

from workshop import march, write

V1 = """
format: 1
benchmark: toy
version: v1
status: retired
effective_from: 2025-03-04
calendar: mumbai
covers: deals
parameters: {margin: 0}
inputs:
  deals:
    date_column: date
    columns:
      date: {type: date}
      rate: {type: number, default: quoted}
      quoted: {type: number, default: 1}
      client: {type: boolean, optional: true, if_empty: false}
tables:
  own: {from: deals, steps: {direct: {keep: not client}}}
  rates:
    for_each: []
    keys: []
    steps:
      deals: {join: own, take: {mean: mean(rate)}}
      settle:
        waterfall: rate
        levels:
          traded: {value: mean + margin}
          repeat: {value: previous(rate), at_most_days: 2}
outputs:
  rates: {columns: [rate, method], value: rate}
"""
V2 = """
format: 1
version: v2
extends: toy@v1
status: in_force
effective_from: 2025-03-06
parameters: {drift: 0.5}
changes:
  - after: rates.settle.repeat
    add: {drifted: {value: previous(rate) + drift}}
"""
ABOVE = """
format: 1
benchmark: above
version: v1
status: in_force
effective_from: 2025-01-01
calendar: mumbai
covers: visits
inputs:
  visits: {date_column: date, columns: {date: {type: date}}}
tables:
  rates:
    for_each: []
    keys: []
    steps:
      under: {join: toy.rates, take: {under: rate}}
      settle: {waterfall: rate, levels: {spread: {value: under + 1}}}
outputs:
  rates: {columns: [rate, method], value: rate}
"""
DEALS = "date,rate,client @4,6,N @4,9,Y @10,7,N"


@pytest.fixture
def run(cli, tmp_path):
    specs = write(
        tmp_path / "specs", {"toy/v1.yaml": V1, "toy/v2.yaml": V2, "above/v1.yaml": ABOVE}
    )

    def command(words, **tables):
        data = write(tmp_path / "data", {f"{name}.csv": march(t) for name, t in tables.items()})
        options = ("--data", data, "--methodologies", specs, "--format", "csv")
        found = cli("run", *march(words).split(), *options)
        found.shown = (
            " ".join(found.out.split()[1:]).replace("2025-03-0", "@").replace("2025-03-", "@")
        )
        return found

    return command


def test_history_and_methods_carry_across_a_change_of_version(run):
    found = run("toy", deals=DEALS)
    assert (
        found.shown
        == "@4,6,traded,v1 @5,6,repeat,v1 @6,6,repeat,v2 @7,6.5,drifted,v2 @10,7,traded,v2"
    )
    assert found.code == 0
    assert "warning" not in found.err


def test_a_new_column_that_a_table_starts_from_has_no_history_and_the_run_says_so(run, tmp_path):
    v2 = """
    format: 1
    version: v2
    extends: toy@v1
    status: in_force
    effective_from: 2025-03-06
    tables:
      before: {from: rates, dates: previous, steps: {all: {group: [], compute: {old: sum(twice)}}}}
    changes:
      - {after: rates.settle, add: {double: {derive: {twice: rate * 2}}}}
      - {after: rates.deals, add: {old: {join: before, take: old}}}
    """
    write(tmp_path / "specs", {"toy/v2.yaml": v2})
    assert "starts on 2025-03-06 with no history of rates.twice" in run("toy", deals=DEALS).err


def test_a_pinned_version_runs_on_any_date_and_a_missing_value_warns(run):
    found = run("toy@v1", deals=DEALS)
    assert found.shown.split()[3:] == ["@7,,unavailable,v1", "@10,7,traded,v1"]
    assert found.code == 0
    assert "warning: toy has no rate in rates, which is unavailable: 2025-03-07" in found.err
    assert run("toy@v1 --strict").code == 1
    assert run("toy@v1 --strict --to @6").code == 0


def test_dates_choose_what_is_shown_not_what_is_computed(run):
    assert run("toy --date @7", deals=DEALS).shown == "@7,6.5,drifted,v2"
    assert run("toy --from @5 --to @6").shown == "@5,6,repeat,v1 @6,6,repeat,v2"


def test_before_the_first_version_it_is_used_and_the_run_says_so(run):
    found = run("toy", deals="date,rate,client @3,6,N")
    assert found.shown == "@3,6,traded,v1"
    assert "no version of toy was in force from 2025-03-03" in found.err


def test_rows_on_a_closed_day_are_left_out_with_a_warning(run):
    found = run("toy", deals="date,rate @13,6 @14,9 @15,9 @17,7 @22,9")
    assert found.shown == "@13,6,traded,v2 @17,7,traded,v2"
    assert "deals is dated on a closed day, and those rows are left out (3)" in found.err


def test_a_holidays_table_adds_to_the_calendar(run):
    found = run("toy", deals="date,rate @12,6 @13,9 @18,7", holidays="date @13")
    assert found.shown == "@12,6,traded,v2 @17,6,repeat,v2 @18,7,traded,v2"


def test_outside_the_calendars_years_only_weekends_are_known(run):
    found = run("toy", deals="date,rate 2029-01-25,6 2029-01-29,7")
    assert [row["date"][-2:] for row in found.rows()] == ["25", "26", "29"]
    assert "covers 2015 to 2026, so in 2029 only weekends" in found.err


def test_a_rule_on_an_absent_optional_column_passes_every_row(run):
    found = run("toy", deals="date,rate @4,6 @4,9")
    assert found.shown == "@4,7.5,traded,v1"
    assert "deals has no 'client' column, so every row passes the rule 'direct'" in found.err


def test_a_default_sees_another_default_written_below_it(run):
    assert run("toy", deals="date,client @4,N").shown == "@4,1,traded,v1"


@pytest.mark.parametrize("name", ["published_toy", "published_toy_rates"])
def test_published_days_are_taken_as_given_and_built_on(run, name):
    found = run("toy", deals="date,rate @6,9 @10,7", **{name: "date,rate @4,5 @6,5.5"})
    expected = "@4,5,published,v1 @5,5,repeat,v1 @6,5.5,published,v2 @7,5.5,repeat,v2"
    assert found.shown == f"{expected} @10,7,traded,v2"


def test_published_methods_count(run):
    history = "date,rate,method @6,5,repeat @7,5,repeat"
    found = run("toy --date @10", deals="date,rate @11,7", published_toy=history)
    assert found.shown == "@10,5.5,drifted,v2"


def test_a_setting_goes_to_each_version_that_has_the_parameter(run):
    found = run("toy --set margin=1 --set drift=2", deals=DEALS)
    assert [row["rate"] for row in found.rows()] == ["7", "7", "7", "9", "8"]
    assert "what-if: margin=1, drift=2" in found.err
    assert run("toy --set drift=2").rows()[3]["rate"] == "8"


def test_an_upstream_benchmark_stays_unpinned(run):
    assert run("above@v1", deals=DEALS, visits="date @7").shown == "@7,7.5,spread,v1"


def test_an_upstream_benchmark_with_published_values_needs_no_inputs(run):
    found = run("above", visits="date @7", published_toy="date,rate @7,4")
    assert (found.shown, found.err) == ("@7,5,spread,v1", "")


def test_with_no_upstream_values_the_run_says_so(run):
    found = run("above", visits="date @7")
    assert (found.code, found.shown) == (0, "@7,,unavailable,v1")
    assert "toy has no rates at all, from its own inputs or as published values" in found.err


def test_one_table_can_be_given_by_path_and_another_shown(run, tmp_path):
    path = write(tmp_path, {"other.csv": march("date,rate @4,3")}) / "other.csv"
    found = run(f"toy --table own --input deals={path}", deals=DEALS)
    assert [row["rate"] for row in found.rows()] == ["3"]


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ("toi", "Did you mean 'toy'?"),
        ("toy@v9", "Its versions are v1, v2."),
        ("toy@v1 --set drift=1", "toy@v1 has no parameter 'drift'"),
        ("toy --set margin=wide", "'margin' must be a number"),
        ("toy --table rate", "Did you mean 'rates'?"),
        ("toy --input deal=x.csv", "Did you mean 'deals'?"),
        ("toy --date @8", "there is no business day with data in 2025-03-08"),
        ("toy --from @7 --to @5", "is after --to"),
        ("above", "there is no visits table"),
        ("missing.yaml", "cannot be read"),
    ],
)
def test_bad_usage_exits_with_2(run, words, error):
    found = run(words, deals=DEALS)
    assert (found.code, found.out) == (2, "")
    assert error in found.err


def test_a_holiday_in_an_absurd_year_is_refused(run):
    found = run("toy", deals=DEALS, holidays="date 9999-12-31")
    assert (found.code, "9999-12-31" in found.err) == (2, True)
