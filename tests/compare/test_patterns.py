"""Synthetic official values, made here by a known rule, against a spec that has another."""

import json

import numpy as np
import pytest

from curve_market import ONE_POINT, POINTS, Curve, levels

DAYS = 30
NEAREST = "value: previous(rate) + nearest(change(rate))"
HALFWAY = "value: previous(rate) + (next_below(change(rate)) + next_above(change(rate))) / 2"


@pytest.fixture
def curve(tmp_path):
    return Curve(tmp_path)


def market(seed=1, together=0.05, apart=0.08):
    """Each day's quotes: random walks, with a part that all points share."""
    random = np.random.default_rng(seed)
    moves = random.normal(0, together, (DAYS, 1)) + random.normal(0, apart, (DAYS, len(POINTS)))
    return (6 + moves.cumsum(axis=0)).round(4)


def thin(*points, deals=1):
    """Counts of deals, which at these points are few on every other day."""
    counts = np.full((DAYS, len(POINTS)), 9)
    counts[1::2, list(points)] = deals
    return counts


def found(curve, quotes, deals, rule, falls_back=None, noise=0.0, **arguments):
    """The patterns, where the publisher gives `rule(before, today, point)` in place of a quote."""
    official = quotes.copy()
    for n, point in zip(*np.nonzero(deals < 3 if falls_back is None else falls_back), strict=True):
        official[n, point] = rule(official[n - 1], official[n], point) if n else official[n, point]
    seen = (quotes + np.random.default_rng(9).normal(0, noise, quotes.shape)).round(4)
    cells = list(np.ndindex(quotes.shape))
    curve.quotes([(n, POINTS[p], deals[n, p], seen[n, p]) for n, p in cells])
    curve.publish([(n, POINTS[p], f"{official[n, p]:.2f}") for n, p in cells])
    curve.result = curve.reconcile(**arguments)
    names = ("key", "computed_as", "pattern", "neighbours", "level")
    return [
        " ".join(pattern[name] or "-" for name in names)
        for pattern in curve.result.to_dict()["patterns"]
    ]


def follows(*steps):
    return lambda before, today, p: (
        before[p] + np.mean([today[p + s] - before[p + s] for s in steps])
    )


def repeats(before, today, point):
    return before[point]


@pytest.mark.parametrize(
    ("steps", "expected", "words"),
    [
        ([-1], "C fallback below B -", "the official C fallback moves with B"),
        ([1], "C fallback above D -", "the official C fallback moves with D"),
        ([-1, 1], "C fallback mean B, D -", "moves with the mean of B and D"),
    ],
)
def test_a_fallback_that_moves_with_its_neighbours(curve, steps, expected, words):
    assert found(curve, market(), thin(2), follows(*steps)) == [expected]
    assert words in curve.result.finding


def test_the_search_is_anchored_whether_or_not_the_report_is(curve):
    found(curve, market(), thin(2), follows(1), parameters={"drift": 0.01})
    plain = curve.result.to_dict()
    (pattern,) = plain["patterns"]
    assert pattern["fits"] == pattern["cases"] > 10
    assert sum(row["patterns"] is not None for row in plain["rows"]) == pattern["fits"]
    assert json.loads(curve.result.text("json")) == plain["rows"]
    assert "patterns" not in curve.result.text("csv")
    anchored = curve.reconcile(anchored=True, parameters={"drift": 0.01})
    assert anchored.to_dict()["patterns"] == plain["patterns"]


def test_a_level_that_is_never_reached(curve):
    curve.spec(levels(move=NEAREST, repeat="value: previous(rate)", up="value: previous(rate) + 1"))
    assert found(curve, market(), thin(2), repeats) == ["C fallback no_move - repeat"]
    rises = found(curve, market(), thin(2), lambda before, _, p: before[p] + 1)
    assert rises == ["C fallback level - up"]


def test_a_level_whose_test_failed(curve):
    takes_thin_deals = found(curve, market(), thin(2, deals=2), lambda _, today, p: today[p])
    assert takes_thin_deals == ["C fallback level - traded"]


def test_a_level_that_would_divide_by_zero_is_still_tried_elsewhere(curve):
    guarded = "value: previous(rate) + 8 / (9 - deals), when: deals = 0"
    curve.spec(levels(guarded=guarded, repeat="value: previous(rate)"))
    rises = found(curve, market(), thin(2), lambda before, _, p: before[p] + 1)
    assert rises == ["C fallback level - guarded"]


def test_a_level_never_sees_the_value_that_it_is_to_explain(curve):
    curve.spec(levels(line='value: "coalesce(rate, either_side(rate))"'))
    quotes, is_c = market(), np.tile(np.arange(5) == 2, (DAYS, 1))
    unrelated = found(curve, quotes, thin(), lambda _, today, p: today[p] + 1, is_c)
    assert unrelated == ["C traded seldom_first - -"]
    on_line = found(curve, quotes, thin(), lambda _, today, p: (today[1] + today[3]) / 2, is_c)
    assert "C traded level - line" in on_line


def test_a_key_whose_traded_value_the_publisher_does_not_use(curve):
    is_d = np.tile(np.arange(5) == 3, (DAYS, 1))
    patterns = found(curve, market(), thin(), follows(-1), is_d, noise=0.01)
    assert patterns == ["D traded seldom_first - -", "D traded below C -"]
    assert "the official D is seldom the traded rate" in curve.result.finding


def test_a_few_misses_at_each_key_are_taken_together(curve):
    deals = thin()
    for n in range(1, 16):
        deals[n, n % 5] = 2
    assert found(curve, market(), deals, lambda _, today, p: today[p]) == [
        "- fallback level - traded"
    ]


def test_a_miss_that_comes_from_a_neighbour_is_not_blamed_on_the_rule(curve):
    curve.spec(levels(move=NEAREST))
    assert found(curve, market(), thin(0), follows(1), noise=0.03) == ["A fallback above B move"]
    assert "so the rule fits" in " ".join(curve.result.text().split())


@pytest.mark.parametrize("anchored", [False, True])
def test_the_same_rule_and_rounding_show_nothing(curve, anchored):
    curve.spec(levels(move=HALFWAY))
    assert found(curve, market(), thin(1, 3), follows(-1, 1), anchored=anchored) == []
    assert "atterns" not in curve.result.text()


@pytest.mark.parametrize(("together", "apart"), [(0.05, 0.08), (0.1, 0.002), (0.001, 0.001)])
def test_noise_shows_nothing_in_a_lively_a_parallel_or_a_flat_market(curve, together, apart):
    curve.spec(levels(move=NEAREST, repeat="value: previous(rate)"))
    assert found(curve, market(2, together, apart), thin(), repeats, noise=0.02) == []
    assert "Nothing fits them more often than chance" in " ".join(curve.result.text().split())


def test_a_market_that_moves_as_a_whole_shows_nothing_when_few_values_match(curve):
    curve.spec(levels(move=HALFWAY))
    patterns = found(curve, market(0, 0.08, 0.01), thin(2), follows(-1, 1), noise=0.05)
    assert [pattern for pattern in patterns if "traded" in pattern] == []


def test_one_flat_rate_shows_nothing(curve):
    curve.spec(ONE_POINT)
    assert found(curve, market(1, 0.0001, 0.0001), thin(), repeats, noise=1) == []


def test_three_cases_are_too_few(curve):
    deals = thin()
    deals[[3, 9, 15], 2] = 1
    assert found(curve, market(), deals, follows(1), noise=0.01) == []


def test_an_output_without_a_waterfall_has_no_patterns(curve):
    text = (curve.specs / "toy/v1.yaml").read_text()
    waterfall = text[text.index("      fallback:") : text.index("outputs:")]
    curve.spec((waterfall, "      rate: {derive: {rate: quote}}\n"), (", method]", "]"))
    assert found(curve, market(), thin(2), repeats) == []
    assert curve.result.misses > 10


def test_a_search_that_fails_leaves_the_report_whole(curve):
    curve.spec(("outputs:", "      low: {require: rate < 20, message: too high}\noutputs:"))
    assert found(curve, market(), thin(2), lambda *_: 30) == []
    assert "no patterns were sought" in curve.result.notes[-1]
