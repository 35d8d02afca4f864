from decimal import Decimal

import numpy as np
import pytest

from ratespec.compare.comparison import compare
from ratespec.compare.scenario import open_scenarios
from ratespec.execution.runner import Runner
from ratespec.reports.compare import part_name

LEVEL = "quoted: {value: mean_quote + markup}"
REPEAT = (LEVEL, LEVEL + "\n          repeat: {value: previous(rate)}")
BIGGER = ("min_size: 1", "min_size: 5")
MARKUP = ("markup: 0", "markup: 0.01")


def shares(comparison):
    return {
        part_name(part): [None if np.isnan(share) else share for share in part.share]
        for part in comparison.attribution.parts
    }


def assert_parts_sum_exactly(comparison):
    gaps, parts = comparison.gaps, comparison.attribution.parts
    assert gaps.moved.any()
    for row in gaps.on_both.nonzero()[0]:
        assert sum(Decimal(str(p.share[row])) for p in parts) == Decimal(str(gaps.gap[row]))
    net = sum(part.step.only_new.astype(int) - part.step.only_old for part in parts)
    assert (net == gaps.only_new.astype(int) - gaps.only_old).all()


def test_a_value_that_vanishes_on_the_way_is_put_to_the_change_that_restores_it(toy):
    toy.revise(BIGGER, MARKUP, REPEAT)
    comparison = toy.compare()
    assert comparison.gaps.gap.tolist() == [11, 1, 1, -9]
    assert shares(comparison) == {
        "min_size from 1 to 5": [10, 0, 0, 0],
        "markup from 0 to 0.01": [1, 1, 1, 0],
        "add level repeat of rates": [0, 0, 0, -9],
    }
    assert_parts_sum_exactly(comparison)


def test_a_value_that_ends_unavailable_has_no_shares_but_names_its_cause(toy):
    toy.revise(BIGGER, MARKUP)
    comparison = toy.compare()
    assert list(shares(comparison).values()) == [[10, 0, 0, None], [1, 1, 1, None]]
    assert [part.step.only_old.sum() for part in comparison.attribution.parts] == [1, 0]


def test_changes_that_only_compile_together_are_one_part(toy):
    toy.revise(("mean_quote", "average_quote"), ("mean(quote)", "max(quote)"), MARKUP)
    assert shares(toy.compare()) == {
        "markup from 0 to 0.01": [1, 1, 1, 1],
        "change step average of means (+2 more)": [10, 0, 0, 0],
    }


def test_a_long_chain_of_changes_is_one_part_and_takes_in_no_other(toy):
    def version(name, column, *edits):
        relay = f"      relay: {{derive: {{{column}2: {column} * 1}}}}\n      fallback:"
        renamed = [("mean_quote +", f"{column}2 +"), ("mean_quote", column)]
        toy.revise(*renamed, ("      fallback:", relay), *edits, version=name)

    version("v2", "first")
    version("v3", "second", MARKUP, ("round: 4", "round: 3"))
    assert [len(part.changes) for part in toy.compare("toy@v2", "toy@v3").attribution.parts] == [
        1,
        1,
        4,
    ]


def test_a_change_that_stops_the_run_alone_waits_for_the_one_that_it_needs(toy):
    # Without the new filter, two quotes match `short` on the 6th.
    toy.revise(
        ("{group: name, compute: {mean_quote: mean(quote)}}", "{derive: {mean_quote: quote}}"),
        ("{join: means,", "{join: means, where: mean_quote > 6.05,"),
    )
    assert shares(toy.compare()) == {
        "change step quoted of rates": [0, 0, 0, 0],
        "change step average of means": [10, 0, 0, 0],
    }


def test_no_run_is_made_for_a_change_that_cannot_reach_the_table(toy, monkeypatch):
    unread = (
        "      fallback:",
        "      aside: {derive: {doubled: mean_quote * 2}}\n      fallback:",
    )
    toy.revise(("spare: 0", "spare: 1"), unread, MARKUP)
    comparison = toy.compare()
    monkeypatch.setattr(Runner, "run", lambda *_: pytest.fail("a run was made"))
    assert shares(comparison) == {"markup from 0 to 0.01": [1, 1, 1, 1]}
    assert [change.path for change in comparison.attribution.out_of_reach] == [
        "parameters.spare",
        "tables.rates.steps.aside",
    ]


def test_an_unpinned_side_brings_its_changes_in_on_their_date(toy):
    toy.revise(BIGGER, MARKUP, REPEAT, starts="2026-07-07")
    assert shares(toy.compare("toy@v1", "toy")) == {
        "min_size from 1 to 5": [0, 0, 0, 0],
        "markup from 0 to 0.01": [0, 0, 1, 0],
        "add level repeat of rates": [0, 0, 0, -10],
    }


def test_one_setting_on_two_versions_is_one_change(toy):
    toy.revise(REPEAT, starts="2026-07-07")
    assert shares(toy.compare("toy", "toy", markup="0.01", min_size="5")) == {
        "min_size from 1 to 5": [10, 0, 0, -10],
        "markup from 0 to 0.01": [1, 1, 1, 1],
    }


def test_both_sides_of_a_bucket_boundary_move_together(cases):
    settings = {"tenors.14D.to": "20", "tenors.1M.from": "21", "min_trades": "4"}
    sides = open_scenarios("tbcurve", "tbcurve", cases / "thin-money-market", settings=settings)
    comparison = compare(*sides)
    assert [len(part.changes) for part in comparison.attribution.parts] == [1, 2]
    assert_parts_sum_exactly(comparison)


def test_the_cd_revision_splits_into_its_rules(cases):
    comparison = compare(*open_scenarios("cdcurve@v1", "cdcurve@v2", cases / "thin-money-market"))
    parts = {part_name(part): part for part in comparison.attribution.parts}
    for name, helpers in {
        "add step issuer of deals": ["parameters.eligible_issuers"],
        "add step restate of deals": ["inputs.mibor", "tables.deals.steps.mibor"],
        "reorder the fallbacks of rates": [],
    }.items():
        assert parts[name].step.changed.any()
        assert [change.path for change in parts[name].supporting] == helpers
    assert_parts_sum_exactly(comparison)


def test_a_removal_goes_with_the_part_that_freed_it_though_earlier_days_still_use_it(toy):
    toy.revise(("markup: 0, ", ""), (" + markup", " + 0.02"), starts="2026-07-07")
    (part,) = toy.compare("toy@v1", "toy").attribution.parts
    assert [change.path for change in part.supporting] == ["parameters.markup"]


def test_new_rows_and_a_level_that_only_they_use_are_one_change(toy):
    toy.revise(
        ("{name: long}]", "{name: long}, {name: far}]"),
        (LEVEL, LEVEL + "\n          fixed: {value: 8}"),
    )
    (part,) = toy.compare().attribution.parts
    assert {change.path.split(".")[0] for change in part.changes} == {"lists", "tables"}
    assert part.step.new[part.step.only_new].tolist() == [8, 8]
