import pytest

from ratespec import RatespecError

DAY = "2019-02-01"


def test_polls_beyond_two_sd_of_the_median_go_and_one_on_the_limit_stays(unpolled):
    unpolled.poll(DAY, "psu", "AAA", 1, 8.00, 8.01, 8.02, 8.03, 9.00)  # SD 0.44; 0.98 away
    unpolled.poll(DAY, "psu", "AAA", 3, 8.0, 8.0, 8.0, 8.4)  # SD 0.2; exactly 0.4 away

    found = unpolled.cells("yield", "polls", "polls_dropped", table="polled")

    assert found["psu", "AAA", 1] == (8.02, 5, 1)  # 8.015
    assert found["psu", "AAA", 3] == (8.0, 4, 0)


def test_interpolation_the_half_year_and_the_long_end(unpolled):
    for tenor, rate in {1: 7.0, 3: 7.5, 5: 7.8, 7: 8.0, 10: 8.3, 15: 8.4}.items():
        unpolled.poll(DAY, "psu", "AA", tenor, rate)
    for tenor, rate in {1: 8.0, 3: 8.2, 5: 8.5, 10: 9.0}.items():
        unpolled.poll(DAY, "nbfc", "AA", tenor, rate)

    found = unpolled.cells("yield", "method")

    assert found["psu", "AA", 0.5] == (6.5, "extrapolated")
    assert found["psu", "AA", 2] == (7.25, "interpolated")
    assert found["psu", "AA", 7] == (8.0, "polled")
    assert found["nbfc", "AA", 7] == (8.7, "interpolated")
    assert found["nbfc", "AA", 15] == (9.1, "extrapolated")
    assert unpolled.cells(long_end="straight_line")["nbfc", "AA", 15] == 9.5


def test_nothing_is_rounded_until_the_end(unpolled):
    unpolled.poll(DAY, "psu", "AAA", 1, 8.00, 8.01)
    unpolled.poll(DAY, "psu", "AAA", 3, 8.00)

    found = unpolled.cells()

    assert (found["psu", "AAA", 1], found["psu", "AAA", 2]) == (8.01, 8.00)  # 8.005 and 8.0025


def test_an_empty_cell_is_reported_and_never_invented(market):
    polls = market.tables["bond_polls"]
    polls.remove(next(p for p in polls if (p["rating"], p["tenor_years"]) == ("AAA", 3)))

    found = market.cells("yield", "method")

    assert [tenor for tenor in (1, 2, 3, 4, 5) if found["psu", "AAA", tenor][0]] == [1, 5]
    assert found["psu", "AAA", 3] == (None, "unavailable")
    assert "psu AAA 3: no polls for this cell" in market.run("corpmatrix", "polled").warnings[0]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (("bank", "AAA", 1), "bank"),
        (("psu", "BB", 1), "rating BB"),
        (("psu", "AAA", 12), "tenor 12"),
        (("nbfc", "AAA", 7), "not a cell that is polled"),
        (("psu", "AAA", 1), "given already in .*row 2"),
    ],
)
def test_a_poll_for_an_unknown_cell_or_a_second_one_names_its_row(market, cell, words):
    market.poll(DAY, *cell, 8.5)

    with pytest.raises(RatespecError, match=f"bond_polls.csv, row 58.*{words}"):
        market.cells()


def test_lower_ratings_add_the_list_in_force_to_the_final_aa_minus(market):
    market.add(
        "bond_issuers", effective_from="2019-02-01", role="representative", issuer="Q", rating="AA-"
    )
    market.bond("X", 365, issuer="Q", rating="AA-")
    market.deal("X", 8.10)
    for start, rating, spread, segment in [
        ("2018-10-01", "A", 500, ""),
        ("2019-01-01", "A+", 100, ""),
        ("2019-01-01", "A+", 150, "nbfc"),
        ("2019-03-01", "A+", 900, ""),
    ]:
        row = {"rating": rating, "spread_bp": spread, "segment": segment}
        market.add("bond_fixed_spreads", effective_from=start, **row)

    found = market.cells("yield", "method")

    assert found["psu", "A+", 1] == (9.10, "fixed_spread")
    assert found["nbfc", "A+", 1] == (9.50, "fixed_spread")
    assert found["psu", "A", 1] == (None, "unavailable")


def test_spreads_are_over_the_annualised_par_yield_in_whole_basis_points(unpolled):
    unpolled.poll(DAY, "psu", "AAA", 1, 8.004)
    unpolled.poll(DAY, "psu", "AAA", 3, 8.5)
    unpolled.add("published_gsec_curve", date=DAY, tenor_years=1, par_yield_annualised=6.999)

    found = unpolled.cells("spread_bp", table="spreads")

    assert found["psu", "AAA", 1] == 101  # 100.5
    assert found["psu", "AAA", 3] is None


def test_without_gsec_the_spreads_are_unavailable_and_the_run_says_so(market):
    result = market.run("corpmatrix", "spreads")

    assert {row["method"] for row in result.table().rows()} == {"unavailable"}
    assert any("gsec has no curve" in warning for warning in result.warnings)


def test_a_published_polled_matrix_is_opening_history(unpolled):
    for tenor, rate in {1: 8, 3: 8.2}.items():
        cell = {"segment": "psu", "rating": "AAA", "tenor_years": tenor}
        unpolled.add("published_corpmatrix_polled", date=DAY, yield_=rate, **cell)
    unpolled.bond("A", 3650, issuer="X")
    unpolled.deal("A", 9, date="2019-02-04")

    assert unpolled.cells("yield", "method", date="2019-02-04")["psu", "AAA", 2] == (8.1, "moved")
