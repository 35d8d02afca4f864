"""Statistics of samples. A figure that the sample is too small or too flat to give is NaN."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import stats

from ratespec.measures.tabulate import Row, mean
from ratespec.tables.frame import gather
from ratespec.tables.grouping import match_rows
from ratespec.tables.numbers import settle
from ratespec.tables.types import Array

_CONFIDENCE = 0.95
_LEAST_PAIRS = 3  # any two points lie on a line
MOST_SERIES = 16
Matrix = dict[str, dict[str, float]]  # by row, then column


@dataclass(frozen=True)
class Sample:
    n: int
    mean: float
    sd: float  # with n - 1

    @classmethod
    def of(cls, values: Array) -> Sample:
        sd = float(np.std(values, ddof=1)) if _varies(values) else 0.0
        return cls(len(values), mean(values), sd if len(values) > 1 else math.nan)

    @property
    def standard_error(self) -> float:
        return self.sd / math.sqrt(self.n) if self.n else math.nan

    def limits(self) -> Row:
        """95% confidence limits of the mean and of the SD."""
        df = self.n - 1
        reach = stats.t.interval(_CONFIDENCE, df)[1] * self.standard_error
        low, high = stats.chi2.interval(_CONFIDENCE, df)
        return {
            "mean_low": self.mean - reach,
            "mean_high": self.mean + reach,
            "sd_low": self.sd * math.sqrt(df / high),
            "sd_high": self.sd * math.sqrt(df / low),
        }


def two_sample_tests(first: Sample, second: Sample) -> Row:
    """Equal means, by the pooled and Satterthwaite t-tests; equal variances, by the folded F."""
    summaries = (first.mean, first.sd, first.n, second.mean, second.sd, second.n)
    wider, narrower = sorted((first, second), key=lambda sample: -sample.sd)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        pooled = stats.ttest_ind_from_stats(*summaries, equal_var=True)
        unequal = stats.ttest_ind_from_stats(*summaries, equal_var=False)
        shares = np.array([first.standard_error, second.standard_error]) ** 2
        df = shares.sum() ** 2 / (shares**2 / [first.n - 1, second.n - 1]).sum()
        ratio = np.divide(wider.sd, narrower.sd) ** 2
        beyond = stats.f.sf(ratio, wider.n - 1, narrower.n - 1)
    return {
        "pooled_t": float(pooled.statistic),
        "pooled_df": first.n + second.n - 2,
        "pooled_p": float(pooled.pvalue),
        "satterthwaite_t": float(unequal.statistic),
        "satterthwaite_df": float(df),
        "satterthwaite_p": float(unequal.pvalue),
        "folded_f": float(ratio),
        "folded_f_p": float(np.minimum(2 * beyond, 1)),
    }


def paired_test(gaps: Array) -> Row:
    """The t-test of whether the mean gap is zero."""
    found = stats.ttest_1samp(gaps, 0) if _varies(gaps) else (math.nan, math.nan)
    return {"paired_t": float(found[0]), "paired_p": float(found[1])}


def describe(values: Array) -> Row:
    """Descriptive statistics. Skewness and excess kurtosis are corrected as in spreadsheets."""
    sample, varies = Sample.of(values), _varies(values)
    return {
        "n": sample.n,
        "mean": sample.mean,
        "standard_error": sample.standard_error,
        "median": float(np.median(values)),
        "sd": sample.sd,
        "variance": sample.sd**2,
        "kurtosis": stats.kurtosis(values, bias=False) if varies and sample.n > 3 else math.nan,
        "skewness": stats.skew(values, bias=False) if varies and sample.n > 2 else math.nan,
        "range": float(np.ptp(values)),
        "min": float(values.min()),
        "max": float(values.max()),
    }


def correlation(x: Array, y: Array) -> float:
    """Pearson's correlation, over the places where both values are known."""
    both = ~np.isnan(x + y)
    x, y = x[both], y[both]
    return float(stats.pearsonr(x, y).statistic) if _can_relate(x, y) else math.nan


def correlation_matrix(series: Mapping[str, tuple[Array, Array]], across: list[str]) -> Matrix:
    """Correlate each series, given as dates and values, with those named in `across`.

    It is empty if there are too many series for anyone to read.
    """
    if len(series) > MOST_SERIES:
        return {}
    days = np.unique(np.concatenate([dates for dates, _ in series.values()]))
    daily = {
        name: gather(values, match_rows([days], [dates], len(days), len(dates)).first())
        for name, (dates, values) in series.items()
    }
    return {name: {x: correlation(daily[x], y) for x in across} for name, y in daily.items()}


def regression(x: Array, y: Array) -> Row:
    """Ordinary least squares of `y = alpha + beta * x`; each t-test is against zero."""
    fit = stats.linregress(x, y) if _can_relate(x, y) else None
    figures: Row = {}
    for name, estimate, error in (
        ("alpha", "intercept", "intercept_stderr"),
        ("beta", "slope", "stderr"),
    ):
        value, se = (float(getattr(fit, field, math.nan)) for field in (estimate, error))
        t = value / se if se else math.nan
        p = float(2 * stats.t.sf(abs(t), len(x) - 2))
        figures |= {name: value, f"{name}_se": se, f"{name}_t": t, f"{name}_p": p}
    return figures | {"r_squared": float(fit.rvalue**2) if fit else math.nan}


def _varies(values: Array) -> bool:
    return len(np.unique(settle(values))) > 1


def _can_relate(x: Array, y: Array) -> bool:
    return len(x) >= _LEAST_PAIRS and _varies(x) and _varies(y)
