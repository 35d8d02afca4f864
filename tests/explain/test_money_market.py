import pytest

DAY = "2017-09-18"


def test_the_weights_are_those_of_the_papers_table(explained, bills):
    found = explained("tbcurve", DAY, "14D", "--data", bills)
    assert (found["value"], found["method"], found["version"]) == (6.561, "traded", "v1")
    rows = found.rows("traded_rates")
    expected = {
        "residual_days": [2, 6, 8, 15],
        "gap": [12, 8, 6, 1],
        "sum(gap)": [27] * 4,
        "distance": [2.25, 3.375, 4.5, 27],
        "trades": [2, 1, 1, 1],
        "volume": [0.4, 0.2, 0.2, 0.2],
        "amount_cr": [20, 50, 70, 5],
        "rate": [6.6089, 6.6015, 6.552, 6.4997],
        "weight": [18, 33.75, 63, 27],
    }
    assert {name: [row[name] for row in rows] for name in expected} == expected
    assert "rate = mean(rate, weight) = 930.028725 / 141.75 = 6.561049" in found.lines(
        "traded_rates"
    )


def test_each_deal_of_the_tenor_has_its_place_its_fate_and_its_other_columns(explained, bills):
    rows = explained("tbcurve", DAY, "14D", "--data", bills).rows("deals")
    assert {row["file"] for row in rows} == {"tbill_trades.csv"}
    assert sorted(row["row"] for row in rows if not row["dropped"]) == [2, 3, 4, 5, 6]
    assert {r["row"]: (r["dropped"]["step"], r["desk"]) for r in rows if r["dropped"]} == {
        7: ("size", "small desk"),
        8: ("own_account", "client desk"),
        9: ("close", "late desk"),
    }


def test_the_text_gives_the_answer_first_and_leaves_out_what_played_no_part(cli, bills):
    text = cli("explain", "tbcurve", "--data", bills, "--date", DAY, "--key", "14d").out
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert lines[0] == "tbcurve 14D on 2017-09-18: rate 6.5610, method traded, version v1"
    assert "distance 2.250 3.375 4.500 27.000" in lines
    assert (
        "row 7 was dropped by size: needs amount_cr [4] / trades [1] >= min_amount_cr [5]" in lines
    )
    assert "augmented_rates" not in text
    assert "another tenor" not in text
    assert max(map(len, text.splitlines())) <= 110


def test_a_what_if_is_explained_and_called_one(cli, bills):
    more = ("--date", DAY, "--key", "14D", "--set", "weighting=WAR2")
    first, second, *_ = cli("explain", "tbcurve", "--data", bills, *more).out.splitlines()
    assert "rate 6.5578" in first
    assert second == "What-if, not the approved methodology: weighting=WAR2"


def test_an_unavailable_value_shows_every_level_and_the_deal_that_was_lost(explained, bills):
    found = explained("tbcurve", DAY, "3M", "--data", bills)
    assert (found["value"], found["method"]) == (None, "unavailable")
    outcomes = [level["outcome"] for level in found.levels("rates", "fallback").values()]
    assert outcomes == ["gave no value"] * 4
    assert [(row["row"], row["dropped"]["step"]) for row in found.rows("deals")] == [(10, "size")]


def test_an_outlier_is_shown_with_its_centre_and_sd(explained, tmp_path):
    # Fifteen at 6 and one at 7.6: the mean is 6.1 and the SD 0.4, so the limit is 1.2 away.
    deals = f"{DAY},2017-10-03,10,6\n" * 15 + f"{DAY},2017-10-03,10,7.6\n"
    (tmp_path / "tbill_trades.csv").write_text(f"trade_date,maturity_date,amount_cr,yield\n{deals}")
    rows = explained("tbcurve", DAY, "14D", "--data", tmp_path).rows("deals")
    assert len(rows) == 16
    assert {row["row"]: row["dropped"]["reason"] for row in rows if row["dropped"]} == {
        17: "yield [7.6] is over 3 SD of 0.4 from the mean, 6.1"
    }


def test_orders_are_pooled_with_the_deals(explained, bills):
    (bills / "tbill_orders.csv").write_text(
        "date,maturity_date,bid_yield,offer_yield,bid_amount_cr,offer_amount_cr\n"
        f"{DAY},2017-10-03,6.60,6.50,10,20\n{DAY},2017-10-03,6.61,6.50,10,20\n"
    )
    found = explained("tbcurve", DAY, "14D", "--data", bills, "--set", "min_trades=6")
    assert found["method"] == "order_book"
    levels = found.levels("rates", "fallback")
    assert levels["traded"]["workings"] == ["needs deals [5] >= min_trades [6]"]
    tight, wide = found.rows("orders")
    assert (tight["yield"], tight["amount_cr"], tight["dropped"]) == (6.55, 10, None)
    assert wide["dropped"]["step"] == "tight"


def test_a_move_names_the_neighbours_that_it_came_from(explained, cases):
    found = explained("cdcurve@v2", "2017-09-19", "6M", "--data", cases / "cd-fallback-table")
    arithmetic, below, above = found.levels("rates", "fallback")["adjacent_move"]["workings"]
    assert arithmetic.endswith("= 6.2032 + ((-0.0046) + (-0.0282)) / 2 = 6.1868")
    assert below == "at 3M: change(rate) = 6.0861 - 6.0907 = -0.0046"
    assert above == "at 9M: change(rate) = 6.2193 - 6.2475 = -0.0282"


def test_a_restated_deal_shows_its_same_day_price(explained, cases):
    found = explained("cdcurve@v2", "2017-10-16", "1M", "--data", cases / "cd-t-plus-1")
    deal = found.rows("deals")[0]
    assert (deal["price"], deal["mibor"], deal["same_day_price"]) == (99.7232, 6.05, 99.7067)
    assert deal["yield"] == found["value"] == 6.3158


def test_a_deal_dropped_before_it_had_a_tenor_is_still_told(explained, tmp_path):
    (tmp_path / "cd_trades.csv").write_text(
        "trade_date,settlement_date,maturity_date,amount_cr,yield\n"
        "2018-07-02,2018-07-04,2018-08-01,10,6.5\n"
    )
    (tmp_path / "published_tbcurve.csv").write_text("date,tenor,rate\n2018-07-02,1M,6.2\n")
    found = explained("cdcurve", "2018-07-02", "1M", "--data", tmp_path)
    assert any(line.startswith("dropped cd_trades.csv, row 2") for line in found.lines("deals"))


def test_a_published_value_says_so(explained, cases):
    found = explained("cdcurve@v2", DAY, "1M", "--data", cases / "cd-fallback-table")
    assert (found["value"], found["method"], found["parts"]) == (6.0535, "published", [])
    assert "published_cdcurve.csv" in found["given"]


def test_the_first_day_of_a_version_is_explained_as_it_was_run(cli, explained, cases):
    folder = cases / "version-switch"
    rows = cli("run", "cdcurve", "--data", folder, "--date", "2018-07-02", "--format", "csv").rows()
    row = next(row for row in rows if row["method"] != "traded")
    found = explained("cdcurve", "2018-07-02", row["tenor"], "--data", folder)
    assert (found["row"]["rate"], found["method"]) == (row["rate"], row["method"])


def test_a_files_text_cannot_steer_the_terminal(cli, bills):
    path = bills / "tbill_trades.csv"
    path.write_text(path.read_text().replace("small desk", "a\x1b[2Jb"))
    outcome = cli("explain", "tbcurve", "--data", bills, "--date", DAY, "--key", "14D")
    assert "[2Jb" in outcome.out
    assert "\x1b" not in outcome.out


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--date", DAY, "--key", "14"], "the nearest are: 14D"),
        (["--date", DAY], "--key must choose a row"),
        (["--date", "2017-09-17", "--key", "14D"], "no business day"),
        (["--date", DAY, "--key", "14D", "--table", "deals"], "Choose from: rates"),
        (["--date", DAY, "--key", "14D", "--ledger", "x.db"], "holds its own data"),
    ],
)
def test_mistakes_are_named(cli, bills, more, words):
    outcome = cli("explain", "tbcurve", "--data", bills, *more)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_many_deals_do_not_turn_an_explanation_into_a_summary(cli, tmp_path):
    deals = "".join(f"{DAY},2017-10-03,10,6.{number:03}\n" for number in range(5))
    deals += "".join(f"{DAY},2017-10-03,1,6.{number:03}\n" for number in range(50))
    (tmp_path / "tbill_trades.csv").write_text(f"trade_date,maturity_date,amount_cr,yield\n{deals}")
    text = cli("explain", "tbcurve", "--data", tmp_path, "--date", DAY, "--key", "14D").out
    assert len(text.splitlines()) > 100
    assert "--full" not in text


def test_a_long_explanation_stops_at_its_summary_unless_it_is_asked_for_in_full(
    cli, cases, always_long
):
    more = ("--data", cases / "cd-fallback-table", "--date", "2017-09-19", "--key", "1M")
    *summary, last = cli("explain", "cdcurve@v2", *more).out.splitlines()
    assert "--full" in last
    text = " ".join(" ".join(summary).split())
    assert "1. traded gave no value" in text
    assert "3. tbill_previous_spread gave the value" in text
    assert "from tbcurve.rates" in text.partition("Where its inputs came from")[2]
    whole = cli("explain", "cdcurve@v2", *more, "--full").out.splitlines()
    assert whole[: len(summary)] == summary
    assert whole[len(summary)] == "What it read from other benchmarks"
    assert any(line.startswith("rates: ") for line in whole[len(summary) :])
