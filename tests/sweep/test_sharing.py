"""Sharing tables between runs must never change a result."""

import pytest

from ratespec.execution.cache import TableCache
from ratespec.execution.run import Request
from ratespec.execution.setup import open_runner

VARIANTS = {
    ("tbcurve", "thin-money-market"): [
        {"max_repeat_days": "0"},
        {"weighting": "WAR1"},  # only a routine names it
        {"tenors.9M.from": "255"},
        {"tenors.3M.benchmark_days": "80"},
        {"max_order_spread_bp": "2"},
    ],
    # The second version's rules are the same in each, but its history is not.
    ("cdcurve", "version-switch"): [{"spreads_averaged": "1"}, {"eligible_issuers": "[other]"}],
    ("gsec@v2", "gsec-proxy"): [{"smoothing": "1"}, {"default_min_trades": "1000"}],
    ("corpmatrix", "corporate-matrix"): [{"half_year_less_bp": "10"}, {"near_gap_bp": "1"}],
}


def outcome(runner, spec, settings):
    schedule = runner.planner.schedule(spec).with_settings(settings)
    result = runner.run(schedule, Request())
    return [row | {"version": ""} for row in result.table().rows()], result.warnings, result.notes


@pytest.mark.parametrize(("spec", "case"), VARIANTS)
def test_shared_runs_equal_separate_ones(cases, spec, case):
    shared, separate = open_runner(spec, cases / case), open_runner(spec, cases / case)
    cache = shared.cache = TableCache(shared.dataset.database)
    written = outcome(shared, spec, {})
    for settings in VARIANTS[spec, case]:
        expected = outcome(separate, spec, settings)
        assert expected[0] != written[0], f"{settings} changes nothing, so it tests nothing"
        assert outcome(shared, spec, settings) == expected
    assert cache.hits


def test_only_the_tables_that_a_parameter_reaches_are_computed(cases):
    runner = open_runner("tbcurve", cases / "thin-money-market")
    cache = runner.cache = TableCache(runner.dataset.database)
    outcome(runner, "tbcurve", {})
    outcome(runner, "tbcurve", {"max_repeat_days": "1"})
    assert cache.hits == 4  # all but `rates`
    outcome(runner, "tbcurve", {"max_order_spread_bp": "5"})
    assert cache.hits == 6  # `deals` and `traded_rates`


def test_the_cache_stays_within_its_limit(cases):
    runner = open_runner("tbcurve", cases / "thin-money-market")
    database = runner.dataset.database

    def held():
        return database.connection.sql("FROM duckdb_tables()").shape[0]

    expected, before = outcome(runner, "tbcurve", {}), held()
    cache = runner.cache = TableCache(database, limit=1)
    assert outcome(runner, "tbcurve", {}) == outcome(runner, "tbcurve", {}) == expected
    assert (cache.size, held()) == (0, before)
