import pytest

MON, TUE, WED = "2019-02-04", "2019-02-05", "2019-02-06"


def selected(market, isin, days, base, segment="psu", **terms):
    market.bond(isin, days, "S", segment, **terms)
    if base:
        market.deal(isin, base)


def moves(market, date, segment="psu", **parameters):
    """The move in basis points at each end of the three groups, for AA."""
    cells = market.cells(date=date, **parameters)
    tenors = {0.5: 7.5, 3: 8, 4: 8, 7: 8, 8: 8, 15: 8}
    return [round((cells[segment, "AA", tenor] - polled) * 100) for tenor, polled in tenors.items()]


def test_each_group_moves_its_tenors_and_corporates_follow_nbfcs(market):
    # On Monday: 0.99, 1.00, 3.00, 3.01, 7.00 and 7.01 years, and 12 years, which has no cell.
    rises = {365: 0.9, 368: 0.01, 1098: 0.03, 1102: 0.05, 2558: 0.07, 2562: 0.10, 4400: 0.14}
    for days, rise in rises.items():
        selected(
            market, f"N{days}", days, 9 if days in (368, 1102, 2562) else None, "nbfc", rating=None
        )
        market.deal(f"N{days}", 9 + rise, date=MON)
    selected(market, "base", 2000, 9, "nbfc")
    selected(market, "long base", 3000, 9, "nbfc")

    assert moves(market, MON, "nbfc") == moves(market, MON, "corporate") == [2, 2, 6, 6, 12, 12]
    assert moves(market, MON, "psu") == [0] * 6


def test_a_group_with_no_trades_today_keeps_its_last_change_until_the_next_poll(market):
    selected(market, "A", 730, 7.5)
    market.deal("A", 7.6, date=MON)
    selected(market, "no base", 3650, None)
    market.deal("no base", 9, date=MON)
    market.poll_all(WED)
    market.deal("A", 7.9, date="2019-02-07")

    assert moves(market, TUE) == [10, 10, 0, 0, 0, 0]
    assert moves(market, WED) == moves(market, "2019-02-07") == [0] * 6


@pytest.mark.parametrize(("weighting", "move"), [("simple", 4), ("volume", 5)])
def test_outlier_isins_and_unselected_or_special_bonds_are_left_out(market, weighting, move):
    for isin, rate, amount in (("A", 8.02, 10), ("B", 8.06, 30), ("outlier", 8.9, 10)):
        selected(market, isin, 730, 8)
        market.deal(isin, rate, amount, date=MON)
    selected(market, "callable", 730, 8, has_option=True)
    market.bond("other", 730, issuer="X")
    for isin in ("callable", "other"):
        market.deal(isin, 8.2, date=MON)

    assert moves(market, MON, move_weighting=weighting)[:2] == [move, move]


def test_between_polls_the_gap_is_to_the_moved_cell_and_a_trade_does_not_carry_over(market):
    selected(market, "A", 730, 7.5)
    market.deal("A", 7.7, date=MON)
    market.bond("R1", 730)
    market.deal("R1", 8.33, date=MON)
    market.deal("A", 7.7, date=TUE)

    assert market.cells("yield", "method", date=MON)["psu", "AAA", 2] == (8.33, "traded")
    assert market.cells("yield", "method", date=TUE)["psu", "AAA", 2] == (8.2, "moved")
