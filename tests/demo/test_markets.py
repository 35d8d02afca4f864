import csv
import datetime as dt
from collections import Counter

import pytest

from ratespec.demo import PERIODS, write_market
from ratespec.errors import RatespecError
from ratespec.execution.run import Request
from ratespec.execution.setup import open_runner


def run(spec, folder, *tables):
    runner = open_runner(spec, folder)
    return runner.run(runner.planner.schedule(spec), Request(tables))


def read(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def period(name, folder):
    chosen = PERIODS[name]
    write_market(folder, start=chosen.start, days=chosen.days, seed=1, benchmarks=chosen.benchmarks)
    return folder


def methods(result):
    return set(result.table().cells("method"))


def test_a_seed_gives_the_same_files_whichever_others_are_written(tmp_path):
    span = {"start": dt.date(2019, 1, 1), "days": 5}
    write_market(tmp_path / "all", seed=1, **span)
    some = write_market(tmp_path / "some", seed=1, benchmarks=["cdcurve"], **span)
    write_market(tmp_path / "other", seed=2, benchmarks=["cdcurve"], **span)
    assert {path.stem for path in some} == {"tbill_trades", "tbill_orders", "cd_trades", "mibor"}
    for path in some:
        assert path.read_bytes() == (tmp_path / "all" / path.name).read_bytes()
        assert path.read_bytes() != (tmp_path / "other" / path.name).read_bytes()


def test_days_are_mumbai_business_days(tmp_path):
    write_market(tmp_path, start=dt.date(2015, 12, 23), days=3, seed=1, benchmarks=["cdcurve"])
    dates = [row["date"] for row in read(tmp_path / "mibor.csv")]
    assert dates == ["2015-12-23", "2015-12-28", "2015-12-29"]


def test_scale_multiplies_the_deals(tmp_path):
    span = {"start": dt.date(2019, 1, 1), "days": 20, "seed": 1, "benchmarks": ["tbcurve"]}
    small, large = (write_market(tmp_path / str(n), scale=n, **span)[0] for n in (1, 10))
    assert 7 < len(read(large)) / len(read(small)) < 12


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"benchmarks": ["gsek"]}, "Did you mean 'gsec'"),
        ({"days": 0}, "0 days"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_written(tmp_path, wrong, words):
    with pytest.raises(RatespecError, match=words):
        write_market(tmp_path / "m", **{"start": dt.date(2019, 1, 1), "days": 5, "seed": 1} | wrong)
    assert not (tmp_path / "m").exists()


def test_the_money_market_period_runs_without_a_warning(tmp_path):
    result = run("cdcurve", period("money-market", tmp_path))
    assert result.warnings == []
    assert set(result.table().cells("version")) == {"v1", "v2"}
    assert methods(result.upstream["tbcurve"]) == {
        "traded",
        "order_book",
        "adjacent_move",
        "repeat",
    }


def test_a_long_span_reaches_every_level_of_the_cd_curve(tmp_path):
    write_market(tmp_path, start=dt.date(2018, 5, 2), days=130, seed=1, benchmarks=["cdcurve"])
    shared = {"traded", "tbill_previous_spread", "adjacent_move", "repeat"}
    assert methods(run("cdcurve@v1", tmp_path)) == shared | {"tbill_average_spread"}
    assert methods(run("cdcurve@v2", tmp_path)) == shared | {"tbill_nearest_spread"}


def test_the_government_period_shows_the_change_of_proxy_rule(tmp_path):
    folder = period("government-bonds", tmp_path)
    old, new = (run(f"gsec@{version}", folder, "prices", "inputs") for version in ("v1", "v2"))
    assert old.warnings == new.warnings == []
    assert methods(new) == {"traded", "mot", "proxy", "tenor_floor", "model"}
    assert "new_bond" in new.table("inputs").cells("method")
    before, after = (
        {(r["date"], r["security"]): r["yield"] for r in rows if r["source"] == "proxy"}
        for rows in (old.table("inputs").rows(), new.table("inputs").rows())
    )
    assert after.keys() - before.keys()
    assert any(before[key] != after[key] for key in before.keys() & after.keys())


def test_the_corporate_period_fills_every_spread_without_a_warning(tmp_path):
    result = run("corpmatrix", period("corporate-bonds", tmp_path), "spreads", "traded_bonds")
    assert result.warnings == []
    assert {"traded", "moved", "polled", "interpolated", "fixed_spread"} <= methods(result)
    bonds = [row for row in result.table("traded_bonds").rows() if row["recomputed_yield"]]
    gaps = sorted(abs(row["recomputed_yield"] - row["yield"]) for row in bonds)
    assert gaps[len(gaps) // 2] < 0.001


def test_the_government_market_keeps_its_size(tmp_path):
    write_market(
        tmp_path, start=dt.date(2015, 10, 1), days=2500, seed=1, benchmarks=["gsec"], scale=0.02
    )
    bonds = read(tmp_path / "gsec_securities.csv")
    sizes = Counter(
        year
        for year in range(2016, 2026)
        for bond in bonds
        if bond["issue_date"] <= f"{year}-07-01" < bond["maturity_date"]
    )
    assert len(sizes) == 10
    assert all(48 <= size <= 54 for size in sizes.values())
