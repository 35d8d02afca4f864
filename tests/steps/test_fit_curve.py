"""The keys of fit_curve as an owner writes them, on synthetic bills of `w` days at `x` percent."""

import pytest

from workshop import every_way, march, toy_spec, write

DEALS = "date,k,x,w @3,a,5,30 @3,b,5.6,91 @3,c,5.5,182 @3,d,6,364 @3,e,,200"
SPLINE = "smoothing: 1000, min_knot_gap_years: 2"


def spec(keys):
    return toy_spec(
        f"""
        t:
          from: deals
          keys: k
          steps:
            fit: {{fit_curve: x, coupon: "null", settlement: date, maturity: date + w,
                  convention: market, min_inputs: 3, {keys}}}
            read: {{derive: {{gap: "round(fitted_yield - x, 6)"}}}}
        """,
        more="""
        parameters:
          stiffness: {value: 1000}
        conventions:
          market: {day_count: 30E/360, coupons_a_year: 2, compounding: 2, last_coupon: compound}
        """,
    )


def gaps(folder, keys, deals=DEALS):
    return every_way(folder, spec(keys), columns="gap", deals=deals)


def test_it_passes_through_the_rows_that_meet_the_condition(tmp_path):
    found = gaps(tmp_path, f"{SPLINE}, pass_through: w < 100").split()
    assert [gap == "0" for gap in found] == [True, True, False, False]


def test_a_weight_may_look_at_the_days_other_rows(tmp_path):
    found = gaps(tmp_path, f"{SPLINE}, weight: 'if(x = min(x), 1e9, 1)'").split()
    assert [gap == "0" for gap in found] == [True, False, False, False]


def test_smoothing_may_vary_with_tenor(tmp_path):
    keys = "min_knot_gap_years: 0, axis: tenor, smoothing: 'if(years > {}, stiffness, 0)'"
    assert gaps(tmp_path, keys.format(1)).split() == ["0"] * 4
    assert "0" not in gaps(tmp_path, keys.format(0.5)).split()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (f"{SPLINE}, weight: 'if(w <> 91, 1)'", ["weight is empty", "row 3"]),
        (f"{SPLINE}, weight: 182 - w", ["weight must be above 0", "row 4"]),
        ("min_knot_gap_years: 0, smoothing: 'if(years > 0.5, 1)'", ["smoothing is empty at 0.08"]),
        ("min_knot_gap_years: 0, smoothing: 1 / floor(years)", ["smoothing has no value at 0.08"]),
        ("model: svensson", ["at least 6 maturities", "min_inputs"]),
        ("smoothing: 1", ["'min_knot_gap_years' is missing"]),
        ("min_knot_gap_years: 0, smoothing: w", ["unknown", "'w'"]),
        ("model: svensson, pass_through: w < 100", ["too few parameters"]),
        ("model: nelson", ["Choose 'spline' or 'svensson'"]),
    ],
)
def test_a_fit_that_cannot_be_made_says_why(tmp_path, keys, words):
    error = gaps(tmp_path, keys)
    assert [word for word in words if word not in error] == []


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            "min_knot_gap_years: 0, smoothing: stiffness * years, weight: w, pass_through: w < 100",
            ["the weight w.", "smoothing = stiffness [1000] * years", "passes through a; b."],
        ),
        (
            f"{SPLINE}, model: svensson",
            ["Nelson-Siegel-Svensson", "does not use smoothing and min_knot_gap_years"],
        ),
    ],
)
def test_explain_says_what_was_used(tmp_path, cli, keys, words):
    text = spec(keys).replace("outputs:\n", "outputs:\n  t: {columns: [k, gap], value: gap}\n")
    write(tmp_path, {"toy.yaml": text, "deals.csv": march(f"{DEALS} @3,f,5.8,250 @3,g,5.9,300")})
    said = cli(
        "explain", tmp_path / "toy.yaml", "--data", tmp_path, "--date", "2025-03-03", "--key", "c"
    )
    assert [word for word in words if word not in " ".join(said.out.split())] == [], said
