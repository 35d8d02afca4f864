"""Anchored runs, worked by hand. A trades at 6.00 on day 0, and then falls back."""

import pytest

from curve_market import ONE_POINT, Curve, day, levels
from ratespec import UsageError, Workspace

DRIFT = {"drift": 0.01}
RATES = "outputs:\n"


@pytest.fixture
def curve(tmp_path):
    made = Curve(tmp_path)
    made.spec(ONE_POINT)
    made.quotes([(0, "A", 3, 6.0), (4, "A", 1, 9.0)])
    return made


def computed(result, column="computed"):
    return [row[column] for row in result.table().rows() if row["version"]]


def test_each_day_builds_on_the_official_value_or_else_on_ours(curve):
    curve.publish([(0, "A", 6.1), (1, "A", 6.3), (2, "A", ""), (4, "A", 7)])
    plain, anchored = (curve.reconcile(parameters=DRIFT, anchored=on) for on in (False, True))
    assert computed(plain) == [6.0, 6.01, 6.02, 6.03, 6.04]
    assert computed(anchored) == [6.0, 6.11, 6.31, 6.32, 6.33]
    assert computed(anchored, "method") == ["traded", *["repeat"] * 4]
    assert (plain.to_dict()["anchored"], anchored.to_dict()["anchored"]) == (False, True)
    assert "official values of the days before" in anchored.finding
    assert "official values of the days before" not in plain.finding
    assert anchored.warnings == []


def test_days_that_are_not_shown_are_anchored_too(curve):
    curve.publish([(1, "A", 6.3), (2, "A", 7)])
    assert computed(curve.reconcile(anchored=True, date=day(2))) == [6.3]


@pytest.mark.parametrize(("opening", "first"), [(-1, 5.5), (-2, None)])
def test_the_business_day_before_the_data_opens_the_history(curve, opening, first):
    curve.quotes([(0, "A", 1, 9.0), (1, "A", 1, 9.0)])
    curve.publish([(opening, "A", 5.5), (0, "A", 5.6), (1, "A", 5.7)])
    rows = curve.reconcile(anchored=True).table().rows()
    assert [row["computed"] for row in rows] == [None, first, 5.6]
    assert rows[0]["unmatched"] == "official, outside the dates of the data"


def test_official_values_replace_given_ones_too(curve):
    (curve.data / "published_toy.csv").write_text(f"date,point,rate\n{day(1)},A,8\n")
    curve.publish([(1, "A", 6.3), (2, "A", 7)])
    assert computed(curve.reconcile(anchored=True))[:3] == [6.0, 8.0, 6.3]


def test_a_limit_on_days_counts_our_levels_and_starts_again_after_a_gap(curve):
    curve.spec(ONE_POINT, levels(repeat="value: previous(rate), at_most_days: 2"))
    curve.publish([(n, "A", 6.1 + n) for n in range(5)])
    assert computed(curve.reconcile(anchored=True)) == [6.0, 6.1, 7.1, None, 9.1]


@pytest.mark.parametrize(
    ("said", "expected"),
    [(["", ""], [7.1, 6.2]), (["Repeat", "TRADED"], [6.1, 7.2]), (["T", "published"], [7.1, 6.2])],
)
def test_later_days_see_the_files_method_if_it_names_a_level(curve, said, expected):
    after_trade = "value: previous(rate) + 1, when: previous(method) = 'traded'"
    curve.spec(ONE_POINT, levels(after_trade=after_trade, repeat="value: previous(rate)"))
    curve.publish([(0, "A", 6.1, said[0]), (1, "A", 6.2, said[1])], "date,point,rate,method")
    result = curve.reconcile(anchored=True)
    assert computed(result)[1:3] == expected
    assert any("not levels (T)" in note for note in result.notes) == ("T" in said)


def test_columns_and_tables_that_follow_from_the_value_follow_the_official_one(curve):
    earlier = "      earlier: {join: doubled, match: point, dates: previous, take: twice}\n"
    curve.spec(
        ONE_POINT,
        ("      fallback:\n", f"{earlier}      fallback:\n"),
        levels(both="value: twice + previous(tenth)"),
        (
            RATES,
            "      part: {derive: {tenth: rate / 10}}\n"
            "      low: {require: rate < 6.05 or rate > 7, otherwise: warn, message: odd}\n"
            "  doubled: {from: rates, steps: {double: {derive: {twice: rate * 2}}}}\n" + RATES,
        ),
    )
    curve.publish([(0, "A", 6.1), (1, "A", 10)])
    result = curve.reconcile(anchored=True, end=day(2))
    assert computed(result) == [6.0, 12.81, 21.0]
    assert result.warnings == []  # only the official 6.1 is odd


def test_a_later_version_builds_on_the_official_values_of_an_earlier_ones_days(curve):
    curve.spec(ONE_POINT, levels(), ("in_force", "retired"))
    curve.spec(ONE_POINT, ("2020-01-01", str(day(1))), version="v2")
    curve.publish([(0, "A", 6.1)])
    assert computed(curve.reconcile(anchored=True))[:2] == [6.0, 6.1]


def test_a_monthly_table_builds_on_the_official_month_before(curve):
    curve.spec(ONE_POINT, ("    keys: point\n", "    keys: point\n    every: month\n"))
    curve.quotes([(0, "A", 1, 9.0), (25, "A", 1, 9.0)])
    curve.official.write_text("month,point,rate\n2026-03-01,A,4\n2026-06-01,A,5\n2026-07-01,A,6\n")
    assert computed(curve.reconcile(anchored=True)) == [5.0, 6.0]


def test_an_unrounded_column_beside_the_value_is_out_of_reach(curve):
    curve.spec(
        ONE_POINT,
        ("waterfall: rate", "waterfall: exact"),
        levels(repeat="value: previous(exact)"),
        (RATES, '      shown: {derive: {rate: "round(exact, 2)"}}\n' + RATES),
    )
    curve.publish([(n, "A", 6.1) for n in range(5)])
    result = curve.reconcile(anchored=True)
    assert computed(result) == [6.0] * 5
    assert "anchoring cannot reach rates.exact" in result.warnings[0]
    assert "anchoring cannot wholly reach" in " ".join(curve.reconcile().text().split())


def test_a_spec_that_never_looks_back_says_so(curve):
    curve.spec(ONE_POINT, levels(fixed="value: 5"))
    curve.publish([(0, "A", 6.1)])
    assert "anchoring changes nothing" in " ".join(curve.reconcile(anchored=True).notes)


def test_anchoring_on_our_own_values_keeps_the_digits_that_the_output_hides(curve):
    curve.spec(ONE_POINT, ("unit: percent", "unit: percent, decimals: 2"))
    curve.publish([(n, "A", rate) for n, rate in enumerate([6.0, 6.0, 6.01, 6.01, 6.02])])
    assert curve.reconcile(anchored=True, parameters={"drift": 0.004}).misses == 0


@pytest.mark.parametrize(
    ("spec", "case"),
    [("tbcurve", "thin-money-market"), ("cdcurve", "version-switch"), ("gsec@v2", "gsec-proxy")],
)
def test_anchoring_on_a_runs_own_values_changes_nothing(cases, tmp_path, spec, case):
    ws, own = Workspace(), tmp_path / "own.csv"
    run = ws.run(spec, cases / case)
    run.write(own)
    rows = ws.reconcile(spec, cases / case, against=own, anchored=True).table().rows()
    value = "yield" if "gsec" in spec else "rate"
    expected = [(r[value], r["method"]) for r in run.table().rows() if r[value] is not None]
    assert sorted((row["computed"], row["method"]) for row in rows) == sorted(expected)


def test_only_an_anchored_sweep_finds_the_rule_after_a_bad_start(curve, cli):
    curve.publish([(n, "A", 6.2 + n / 100) for n in range(5)])
    command = ["sweep", "toy", "--data", curve.data, "--methodologies", curve.specs, "--jobs=1"]
    command += ["--vary=drift=0.01,0.08", "--against", curve.official, "--format=csv"]
    plain, anchored = cli(*command), cli(*command, "--anchored")
    assert plain.rows()[0]["drift"] == "0.08"
    # 20 bp on the first day, and then none or 7 bp on each of four.
    scores = [(row["drift"], row["mean_abs_gap_bp"]) for row in anchored.rows()]
    assert scores == [("0.01", "4.00"), ("0.08", "9.60")]
    assert "note: anchored" in anchored.err


def test_a_sweep_cannot_be_anchored_on_nothing(curve):
    with pytest.raises(UsageError, match="no official values to anchor on"):
        curve.ws.sweep("toy", curve.data, vary={"drift": [0, 1]}, anchored=True)
