import pytest

MON, TUE, WED = "2016-06-06", "2016-06-07", "2016-06-08"


def opening(market, names):
    """All the nodal points trade on Monday at 7%."""
    market.nodal(names)
    market.trades(MON, **dict.fromkeys(names.split(), 7))


def proxies(market, date, version):
    rows = market.of("inputs", date, "yield", "source", version=version)
    return {name: rate for name, (rate, source) in rows.items() if source == "proxy"}


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_the_mean_change_each_side_or_the_one_side_and_only_the_sum_is_rounded(market, version):
    opening(market, "A2017 A2018 A2019 A2020 A2022 A2023")
    market.trades(TUE, A2018=7.0001, A2022=7.0002)

    assert proxies(market, TUE, version) == {
        "A2017": 7.0001,
        "A2019": 7.0002,  # 7.00015
        "A2020": 7.0002,
        "A2023": 7.0002,
    }


def test_v1_uses_and_serves_mandatory_tenors_only(market):
    opening(market, "A2023 A2024 A2025 A2026")
    market.trades(TUE, A2023=7.02, A2025=7.10)

    assert proxies(market, TUE, "v1") == {"A2026": 7.02}
    assert proxies(market, TUE, "v2") == {"A2024": 7.06, "A2026": 7.10}


def test_v2_needs_a_neighbour_traded_on_both_days(market):
    opening(market, "A2018 A2019 A2020")
    market.trades(TUE, A2018=7.01)
    market.trades(WED, A2018=7.03, A2020=7.11)

    assert proxies(market, WED, "v1") == {"A2019": 7.07}  # 7.01 + (0.02 + 0.10) / 2
    assert proxies(market, WED, "v2") == {"A2019": 7.03}


def test_clause_e_takes_traded_and_quoted_points_against_any_previous_yield(market):
    opening(market, "A2018 A2019 A2020")
    market.trades(TUE, A2019=7.01)
    market.trades(WED, A2018=7.03)
    market.quote(WED, "A2020", 7.08, 7.06)

    assert proxies(market, WED, "v2") == {"A2019": 7.05}  # 7.01 + (0.02 + 0.06) / 2


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_with_no_neighbour_the_factor_is_zero_and_thin_trades_are_not_neighbours(market, version):
    opening(market, "A2018 A2019")
    market.trade(TUE, "A2018", 7.5, 2, 10)

    assert proxies(market, TUE, version) == {"A2018": 7, "A2019": 7}


def test_a_displaced_point_keeps_no_proxy_and_then_builds_on_its_valuation(market):
    opening(market, "A2018 A2019 A2020 A2021 A2022")
    market.trades(TUE, A2018=7, B2019=7.04, A2020=7, A2021=7, A2022=7)
    market.trades(WED, A2018=7.01, A2020=7.01)

    assert proxies(market, TUE, "v2") == {}
    assert market.of("prices", TUE, "yield", "method")["A2019"] == (7.04, "tenor_floor")
    assert proxies(market, WED, "v2")["A2019"] == 7.05


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_the_30_year_point_follows_the_point_before_it_and_longer_ones_follow_in_turn(
    market, version
):
    opening(market, "A2026 A2041 A2045 A2055 A2060 A2066")
    market.trades(TUE, A2026=7.01, A2041=7.03, A2066=7.20)

    assert proxies(market, TUE, version) == {"A2045": 7.03, "A2055": 7.03, "A2060": 7.03}


def test_when_the_point_before_it_did_not_trade_the_30_year_point_is_like_any_other(market):
    opening(market, "A2026 A2036 A2045 A2055 A2066")
    market.trades(TUE, A2026=7.02, A2066=7.10)

    assert proxies(market, TUE, "v1") == {}
    assert proxies(market, TUE, "v2") == {"A2036": 7.06, "A2045": 7.06, "A2055": 7.06}


def test_an_unpinned_run_builds_v2s_first_day_on_v1s_last(market):
    market.nodal("A2018 A2019 A2030", "2015-12", "2016-01")
    market.trades("2015-12-31", A2018=7.0, A2019=7.1, A2030=7.5)
    market.trades("2016-01-01", A2018=7.02)

    found = market.lookup("gsec", "inputs", "2016-01-01", "security", "yield", "version")

    assert found == {"A2018": (7.02, "v2.1"), "A2019": (7.12, "v2.1"), "A2030": (7.52, "v2.1")}


def test_published_prices_are_opening_history(market):
    market.nodal("A2018 A2019 A2020")
    for name, method in {"A2018": "traded", "A2019": "proxy", "A2020": "model"}.items():
        market.add("published_gsec", date=MON, security=name, yield_=7, method=method)
    market.trades(TUE, A2018=7.02, A2020=7.10)

    assert market.of("prices", MON, "yield")["A2019"] == 7
    assert proxies(market, TUE, "v2") == {"A2019": 7.02}


def test_published_prices_without_methods_are_known_as_traded_from_the_deals(market):
    market.nodal("A2018 A2019 A2020")
    for name in ("A2018", "A2019", "A2020"):
        market.add("published_gsec", date=MON, security=name, yield_=7)
    market.trades(MON, A2018=7)
    market.trades(TUE, A2018=7.02, A2020=7.10)

    assert proxies(market, TUE, "v2") == {"A2019": 7.02}


def test_published_inputs_value_their_bonds_and_start_the_proxies(market):
    market.nodal("A2018 A2019")
    for name, rate in {"A2018": 7, "A2019": 7.3}.items():
        market.add("published_gsec_inputs", date=MON, security=name, yield_=rate)
    market.trades(TUE, A2018=7.02)

    assert market.of("prices", MON, "yield", "method")["A2019"] == (7.3, "input")
    assert proxies(market, TUE, "v2") == {"A2019": 7.32}


def test_a_mandatory_tenor_left_without_an_input_is_reported(market):
    market.nodal("A2018 A2026")
    market.trades(MON, A2018=7)

    warning = market.run("gsec@v2", "inputs").warnings[-1]
    assert "A2026 did not trade and has no previous yield, so the mandatory tenor 10" in warning
