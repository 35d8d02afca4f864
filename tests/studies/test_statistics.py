import math

import numpy as np
import pytest

from ratespec.studies.statistics import (
    Sample,
    correlation,
    describe,
    paired_test,
    regression,
    two_sample_tests,
)

# Annexure 2 of the T-bill paper: n, each side's mean and SD, then what it prints from them.
ANNEXURE_2 = {
    91: (314, 7.5653, 1.1460, 7.5646, 1.1472, 626, 0.01, 0.9937, 0.9853),
    182: (171, 7.4786, 1.0939, 7.4848, 1.0954, 340, -0.05, 0.9588, 0.9851),
    364: (173, 7.4511, 0.9910, 7.4537, 0.9896, 344, -0.02, 0.9806, 0.9854),
}
# And each side's standard error, and 95% limits of its mean and of its SD.
LIMITS = {
    91: [(0.0647, 7.4381, 7.6926, 1.0629, 1.2434), (0.0647, 7.4372, 7.6920, 1.0640, 1.2447)],
    182: [(0.0837, 7.3135, 7.6438, 0.9889, 1.2239), (0.0838, 7.3194, 7.6501, 0.9903, 1.2257)],
    364: [(0.0753, 7.3024, 7.5998, 0.8964, 1.1080), (0.0752, 7.3052, 7.6022, 0.8951, 1.1065)],
}


@pytest.mark.parametrize("days", ANNEXURE_2)
def test_the_papers_tests_follow_from_its_summary_figures(days):
    n, mean, sd, auction_mean, auction_sd, df, t, p, f_p = ANNEXURE_2[days]
    samples = Sample(n, mean, sd), Sample(n, auction_mean, auction_sd)
    found = two_sample_tests(*samples)
    # The summaries have 4 decimals, which leaves a p-value uncertain by up to 0.001.
    for method in ("pooled", "satterthwaite"):
        assert round(found[f"{method}_df"]) == df
        assert round(found[f"{method}_t"], 2) == t
        assert found[f"{method}_p"] == pytest.approx(p, abs=0.001)
    assert round(found["folded_f"], 2) == 1
    assert found["folded_f_p"] == pytest.approx(f_p, abs=0.001)
    for sample, printed in zip(samples, LIMITS[days], strict=True):
        ours = (sample.standard_error, *sample.limits().values())
        assert ours == pytest.approx(printed, abs=0.00015)


def test_unequal_samples_tell_the_two_t_tests_apart():
    found = two_sample_tests(Sample(3, 10, 1), Sample(5, 7, 2))
    assert found["pooled_t"] == pytest.approx(3 / math.sqrt(3 * (1 / 3 + 1 / 5)))
    assert found["satterthwaite_t"] == pytest.approx(3 / math.sqrt(17 / 15))
    assert found["satterthwaite_df"] == pytest.approx((17 / 15) ** 2 / (1 / 18 + 4 / 25))
    # F(4, 2) exceeds x with the chance 1 - (2x / (2x + 1))².
    assert (found["folded_f"], found["folded_f_p"]) == pytest.approx((4, 2 * 17 / 81))


def test_description_uses_the_corrected_moments():
    found = describe(np.array([1.0, 2, 3, 10]))
    assert (found["mean"], found["median"], found["range"]) == (4, 2.5, 9)
    assert found["variance"] == pytest.approx(50 / 3)
    assert found["skewness"] == pytest.approx(4 / 6 * 180 / (50 / 3) ** 1.5)
    assert found["kurtosis"] == pytest.approx(20 / 6 * 1394 / (50 / 3) ** 2 - 13.5)


def test_regression():
    found = regression(np.array([1.0, 2, 3, 4]), np.array([2.0, 3, 5, 6]))
    assert (found["alpha"], found["beta"], found["r_squared"]) == pytest.approx((0.5, 1.4, 0.98))
    assert (found["alpha_se"], found["beta_se"]) == pytest.approx((0.15**0.5, 0.02**0.5))
    assert found["beta_p"] == pytest.approx(1 - 0.98**0.5)  # so for two degrees of freedom


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("values", [[6.5], [6.1, 6.1, 6.1, 6.1]])
def test_small_and_flat_samples_give_no_figure(values):
    values = np.array(values)
    sample = Sample.of(values)
    sample.limits()
    assert math.isnan(two_sample_tests(sample, sample)["pooled_p"])
    assert math.isnan(two_sample_tests(sample, sample)["folded_f_p"])
    assert math.isnan(paired_test(values)["paired_p"])
    assert math.isnan(describe(values)["skewness"])
    assert math.isnan(correlation(values, values))
    assert math.isnan(regression(values, values)["beta"])
