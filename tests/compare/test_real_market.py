import datetime as dt
import re

import numpy as np
import pytest

from ratespec import Workspace
from ratespec.compare.comparison import compare
from ratespec.compare.scenario import open_scenarios
from ratespec.reports.compare import part_name


def finding(cli, real, spec, file, *arguments):
    against = real / "published" / file
    done = cli("reconcile", spec, "--data", real / "market", "--against", against, *arguments)
    assert done.code == 0
    return " ".join(done.out.split("Values matched")[0].split())


def test_the_cd_curve_misses_most_in_its_fallbacks_and_at_nine_months(cli, real):
    text = finding(cli, real, "cdcurve", "fbil_cdcurve.csv")
    assert re.search(r"25 fallback values [^,]*, most at 12M \(.*? 17 values\) and 14D \(", text)
    median = re.search(r"115 traded values miss by a median of (\S+) bp, most at 9M \(", text)
    assert float(median[1]) == pytest.approx(0.9, abs=0.05)


def test_the_three_month_bill(cli, real):
    text = finding(cli, real, "tbcurve", "fbil_tbcurve_3m.csv")
    median = re.search(r"of 173 matched values .*? The median miss is (\S+) bp", text)
    assert float(median[1]) == pytest.approx(1.0, abs=0.05)


def test_a_file_of_par_yields_finds_the_curve(cli, real):
    text = finding(cli, real, "gsec", "fbil_gsec_par.csv", "--to", "2025-10-07")
    assert "par_yield_annualised in the table curve" in text


@pytest.mark.parametrize(
    ("old", "new", "end", "expected"),
    [
        ("cdcurve@v1", "cdcurve@v2", None, ["step issuer", "reorder the fallbacks"]),
        ("gsec@v2", "gsec@v3", dt.date(2025, 10, 20), ["of observations"]),
    ],
)
def test_a_revision_splits_into_parts_that_add_up(real, old, new, end, expected):
    comparison = compare(*open_scenarios(old, new, real / "market"), end=end)
    moving = [part for part in comparison.attribution.parts if part.step.moved.any()]
    assert len(moving) > 1
    assert all(any(words in part_name(part) for part in moving) for words in expected)
    total = np.sum([part.share for part in comparison.attribution.parts], axis=0)
    assert np.array_equal(total.round(8), comparison.gaps.gap, equal_nan=True)


def test_the_cd_curves_rules_are_found_unprompted(cli, real):
    text = finding(cli, real, "cdcurve@v2", "fbil_cdcurve.csv")
    assert "the official 14D fallback moves with 1M" in text
    assert "the official 9M is seldom the traded rate" in text
    assert "the official 9M rate moves with 6M" in text
    assert not re.search(r"official (1M|2M|3M|6M)", text)


def test_an_anchored_sweep_finds_where_the_six_month_bucket_ends(real):
    edge = {"tenors.6M.to": [200, 215, 225, 240, 260], "tenors.9M.from": "tenors.6M.to+1"}
    against = real / "published/fbil_cdcurve.csv"
    result = Workspace().sweep(
        "cdcurve@v2", real / "market", vary=edge, against=against, anchored=True, key="6M", jobs=1
    )
    gaps = {int(row["tenors.6M.to"]): row["mean_abs_gap_bp"] for row in result.table().rows()}
    assert max(gaps[225], gaps[240], gaps[260]) < 0.6 < 1 < min(gaps[200], gaps[215])
