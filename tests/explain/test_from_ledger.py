import shutil

import pytest

DAY = "2017-09-18"


@pytest.fixture
def ledger(cli, bills, tmp_path_factory):
    """The day is published, and then its files are gone."""
    path = tmp_path_factory.mktemp("ledger") / "ledger.db"
    more = ("--date", DAY, "--accept", "unavailable", "--accept", "no-history", "--by", "operator")
    outcome = cli("publish", "tbcurve", "--data", bills, "--ledger", path, *more)
    assert outcome.code == 0, outcome.err
    shutil.rmtree(bills)
    return path


def test_a_published_day_needs_only_the_ledger(explained, ledger):
    found = explained("tbcurve", DAY, "14D", "--ledger", ledger)
    assert found["value"] == 6.561
    assert [row["weight"] for row in found.rows("traded_rates")] == [18, 33.75, 63, 27]
    small = next(row for row in found.rows("deals") if row["row"] == 7)
    assert (small["file"], small["desk"]) == ("tbill_trades.csv", "small desk")
    assert small["dropped"]["step"] == "size"


def test_an_override_says_so_beside_what_the_rules_gave(cli, explained, ledger, always_long):
    who = ("--reason", "A bad print", "--by", "operator", "--approver", "reviewer")
    where = ("--ledger", ledger, "--date", DAY, "--key", "14D")
    assert cli("override", "tbcurve", *where, "--value", "6.6", *who).code == 0
    found = explained("tbcurve", DAY, "14D", "--ledger", ledger)
    assert (found["value"], found["method"]) == (6.6, "override")
    assert "override" in found["given"]
    assert found["record"][-1].endswith("by operator, approved by reviewer: A bad print")
    assert found.levels("rates", "fallback")["traded"]["workings"][-1] == "traded_rate = 6.561049"
    answer, _, summary = cli("explain", "tbcurve", *where).out.partition(
        "What the rules alone gave"
    )
    assert "rate 6.6000, method override" in answer
    assert "traded_rate 6.561049, from traded_rates" in summary


def test_another_version_than_the_published_one_is_refused(cli, ledger):
    outcome = cli("explain", "tbcurve@v9", "--ledger", ledger, "--date", DAY, "--key", "14D")
    assert outcome.code == 2
    assert "published under v1" in outcome.err
