import math
import random
from fractions import Fraction

import numpy as np
import pytest

from ratespec.tables.exact_product import exact_product
from ratespec.tables.money import excel_format, grouped, rupees_text
from ratespec.tables.numbers import MOST_EXACT_UNITS, exact_sums, number_text, round_half_away


def rounded(exact):
    return math.copysign(math.floor(abs(exact) * 100 + Fraction(1, 2)), exact) / 100


def test_a_product_equals_the_one_in_fractions_near_a_tie_and_far_from_one():
    draw = random.Random(1)
    rupees = [draw.randrange(10 ** draw.randint(1, 13)) for _ in range(4000)]
    faces = [Fraction(draw.choice([r, -r, r - r % 10000 + 5000]), 10**7) for r in rupees]
    prices = [Fraction(draw.randint(1, 1_500_000), 10**4) for _ in faces]
    factors = [np.array(list(map(float, column))) for column in (faces, prices)]
    expected = [rounded(face * price * 10**5) for face, price in zip(faces, prices, strict=True)]
    assert exact_product(2, *factors, np.array(1e5)).tolist() == expected
    # Doubles alone get some of these wrong.
    assert round_half_away(factors[0] * factors[1] * 1e5, 2).tolist() != expected


def test_an_empty_factor_gives_an_empty_product():
    found = exact_product(2, np.array([np.nan, -0.001, 1.005]), np.array(1.0))
    assert list(map(str, found)) == ["nan", "0.0", "1.01"]


@pytest.mark.parametrize("count", [2, 7, 500])
def test_totals_and_differences_of_amounts_are_exact_up_to_the_limit(count):
    draw, most = np.random.default_rng(count), int(MOST_EXACT_UNITS) // count
    paise = draw.integers(most // 2, most, (300, count))
    sums = exact_sums(paise.ravel() / 100, np.arange(300).repeat(count), 300)
    totals, exact = round_half_away(sums, 2), paise.sum(axis=1)
    assert (totals == exact / 100).all()
    assert (round_half_away(np.diff(totals), 2) == np.diff(exact) / 100).all()
    assert [Fraction(number_text(x, 2)) * 100 for x in totals.tolist()] == exact.tolist()


def test_rupees_are_written_in_lakhs_and_crores():
    numbers = ["999.00", "-1000", "123456.78", "-10000000000000.01", ""]
    texts = ["999.00", "-1,000", "1,23,456.78", "-1,00,00,00,00,00,000.01", ""]
    assert list(map(grouped, numbers)) == texts
    assert rupees_text(12_345_678_901) == "₹1,234.57 crore"
    assert rupees_text(-250_000) == "-₹2.50 lakh"
    assert rupees_text(99_999.5, signed=True) == "+₹99,999.50"
    assert [excel_format(x, 2) for x in (5, -123456.7)] == ["0.00", r"#\,##\,##0.00"]
