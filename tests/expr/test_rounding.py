"""Rounding at every allowed count of decimals, against exact decimal arithmetic."""

import json
from decimal import ROUND_HALF_UP, Decimal
from random import Random

import numpy as np
import pytest

from ratespec.tables.database import Database
from ratespec.tables.frame import Frame
from ratespec.tables.numbers import DECIMALS, number_text, round_half_away, round_sql
from ratespec.tables.types import NUMBER, WHOLE
from workshop import every_way, march, toy_spec, write

EVERY_COUNT = pytest.mark.parametrize("decimals", range(DECIMALS + 1))


def exactly(value, decimals):
    return value.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)


def near_ties(random, decimals, count=1500):
    """Halves, their nearest neighbours and other numbers, of up to 15 digits."""
    for _ in range(count):
        extra = random.randint(1, max(6, DECIMALS - decimals))
        kept = random.randrange(10 ** random.randint(0, 15 - extra))
        half = 5 * 10 ** (extra - 1)
        tail = random.choice([half, half - 1, half + 1, 0, random.randrange(2 * half)])
        yield random.choice([1, -1]) * Decimal(kept * 10**extra + tail).scaleb(-decimals - extra)


@pytest.fixture(scope="module")
def both_forms():
    database = Database(1)

    def rounded(values, decimals):
        schema = {"place": WHOLE, "x": NUMBER}
        frame = Frame({"place": np.arange(len(values)) + 0.0, "x": np.array(values)}, len(values))
        rows = database.send("rows", frame, schema)
        query = f"(SELECT {round_sql('x', decimals)} AS x FROM {rows} ORDER BY place)"
        in_numpy = round_half_away(frame["x"], decimals).tolist()
        assert database.fetch(query, {"x": NUMBER})["x"].tolist() == in_numpy
        return in_numpy

    return rounded


@EVERY_COUNT
def test_written_numbers_round_and_print_as_decimals_do(both_forms, decimals):
    numbers = list(near_ties(Random(decimals), decimals))
    expected = [exactly(number, decimals) + 0 for number in numbers]
    found = both_forms(list(map(float, numbers)), decimals)
    assert found == list(map(float, expected))
    assert [number_text(value, decimals) for value in found] == [f"{e:f}" for e in expected]
    assert both_forms(found, decimals) == found


@EVERY_COUNT
def test_a_computed_half_is_a_half(both_forms, decimals):
    random = Random(decimals)
    pairs = [
        [Decimal(random.randrange(10 ** (decimals + 3))).scaleb(-decimals) for _ in range(2)]
        for _ in range(1000)
    ]
    found = both_forms([(float(a) + float(b)) / 2 for a, b in pairs], decimals)
    assert found == [float(exactly((a + b) / 2, decimals)) for a, b in pairs]


@pytest.mark.parametrize("decimals", range(5))
def test_up_to_four_decimals_a_half_is_judged_to_ten(both_forms, decimals):
    """Published rates rest on this: it is the tolerance that comparisons have."""
    unit = 10.0**-decimals
    found = both_forms([6 + unit / 2 - 4e-11, 6 + unit / 2 - 6e-11], decimals)
    assert found == [6 + unit, 6]


def test_a_number_with_no_digits_to_spare_is_left_alone(both_forms):
    values = [400000.1, 1000000.1, 123456789012.25, 2.0**53 - 1, 1e300]
    with np.errstate(over="ignore"):
        assert both_forms(values, 10) == values
    assert number_text(1000000.1, 10) == "1000000.1000000000"


def test_a_waterfall_rounds_alike(tmp_path):
    step = "{waterfall: v, round: 8, levels: {own: {value: x}}}"
    spec = toy_spec(f"t: {{from: deals, steps: {{s: {step}}}}}")
    deals = "date,x @3,1.00000000496 @3,1.000000005"
    assert every_way(tmp_path, spec, columns="v", deals=deals) == "1 1.00000001"


def test_an_unrounded_half_is_written_away_from_zero(cli, tmp_path):
    files = {
        "toy.yaml": toy_spec("t: {from: deals}"),
        "deals.csv": march("date,x @3,0.00048828125"),  # 2 ** -11, so a tie in binary too
    }
    command = ("run", write(tmp_path, files) / "toy.yaml", "--data", tmp_path, "--table", "t")
    assert cli(*command, "--format", "csv").rows()[0]["x"] == "0.0004882813"
    assert json.loads(cli(*command, "--format", "json").out)[0]["x"] == 0.0004882813
