"""The inferred T-bill and CD curves. Their new rules are worked by hand in their examples."""

import datetime as dt
from statistics import mean

import pytest

import ratespec
from small_market import DAYS, write_deals

SEVEN = {"14D": 14, "1M": 30, "2M": 60, "3M": 90, "6M": 180, "9M": 270, "12M": 364}


@pytest.fixture
def market(tmp_path):
    """Synthetic. Every bill trades on the first day, some on the next two, and none on the last."""
    traded = [SEVEN.values(), (60, 270), (90, 270)]
    bills = [
        (day, days, 30, round(6 + days / 900 + day * days / 2000, 4), 3)
        for day, tenors in enumerate(traded)
        for days in tenors
    ]
    write_deals(tmp_path / "tbill_trades.csv", [*bills, (3, 90, 1, 6, 1)])
    write_deals(
        tmp_path / "cd_trades.csv", [(0, 30, 30, 7, 3), (0, 180, 30, 7.4, 3), (3, 30, 1, 7, 1)]
    )
    return tmp_path


def values(result):
    return {(r["date"], r["tenor"]): (r["rate"], r["method"]) for r in result.table().rows()}


def test_the_seven_tenors_are_computed_as_before_and_the_rest_never_repeat(market):
    old, new = (values(ratespec.run(f"tbcurve@{v}", market)) for v in ("v1", "fbil2026"))
    assert {method for _, method in old.values()} == {"traded", "adjacent_move", "repeat"}
    assert {key: new[key] for key in old} == old
    assert {new[key][1] for key in new.keys() - old.keys()} == {"interpolated", "extrapolated"}


def test_studies_know_its_levels(market):
    rows = ratespec.Workspace().study("levels", "tbcurve@fbil2026", market, key="4M").table().rows()
    assert [(r["level"], r["days"]) for r in rows if r["period"] == "all" and r["days"]] == [
        ("interpolated", 4)
    ]


@pytest.mark.parametrize("spec", ["cdcurve@v1", "cdcurve@v2"])
def test_fourteen_tenors_upstream_leave_the_cd_curve_as_it_was(market, spec):
    workspace = ratespec.Workspace()
    pinned = values(workspace.run(spec, market, pin="tbcurve@fbil2026"))
    assert any(method.startswith("tbill_") for _, method in pinned.values())
    assert pinned == values(workspace.run(spec, market))


def test_an_override_of_one_of_the_seven_moves_the_tenors_beside_it(market):
    ledger, day = ratespec.Workspace().ledger(market / "rates.ledger"), DAYS[0]
    ledger.publish("tbcurve@fbil2026", market, date=day, accept=["out-of-force"])
    for key, value in (("6M", 6.4), ("5M", 6.35)):
        ledger.override(
            "tbcurve", date=day, key=key, value=value, reason="Quotes", approver="second"
        )
    shown = values(ledger.show("tbcurve", date=day))
    assert [shown[day, tenor] for tenor in ("3M", "4M", "5M")] == [
        (6.1, "traded"),
        (6.2, "interpolated"),
        (6.35, "override"),
    ]


def misses(result):
    return [abs(row["diff_bp"]) for row in result.table().rows() if row["diff_bp"] is not None]


def some_lines(path, folder, keep):
    header, *lines = path.read_text().splitlines()
    (folder / path.name).write_text("\n".join([header, *filter(keep, lines)]))
    return folder / path.name


def test_real_cd_rates_of_july_2026(real, tmp_path):
    official = real / "published" / "fbil_cdcurve.csv"
    opening = some_lines(official, tmp_path, lambda line: line < "2026-07-04")
    deals = real / "market" / "cd_trades.csv"  # the T-bill curve is never reached
    data = ratespec.Data(inputs={"cd_trades": deals, "published_cdcurve": opening})
    days = {"start": dt.date(2026, 7, 6), "end": dt.date(2026, 7, 31)}
    found = misses(
        ratespec.Workspace().reconcile("cdcurve@fbil2026", data, against=official, **days)
    )
    assert len(found) == 140
    assert mean(found) <= 1.5


def test_real_fourteen_tenors_from_the_seven(real, tmp_path):
    official = real / "published" / "fbil_tbcurve_14_tenors.csv"
    seven = some_lines(official, tmp_path, lambda line: line.split(",")[1] in SEVEN)
    data = ratespec.Data(inputs={"published_tbcurve": seven})
    found = misses(
        ratespec.Workspace().reconcile(
            "tbcurve@fbil2026", data, against=official, table="from_seven", end="2022-06-29"
        )
    )
    assert len(found) == 8 * 14
    assert max(found) < 1  # the seven are rounded, as well as the value compared
