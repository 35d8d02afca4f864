import pytest

from ratespec.errors import RatespecError
from ratespec.parsing.keys import find_row
from ratespec.tables.table import table_from_columns
from ratespec.tables.types import NUMBER, TEXT

KEYS = {"segment": TEXT, "rating": TEXT, "tenor_years": NUMBER}
CELLS = table_from_columns(
    KEYS, {"segment": ["psu"] * 3, "rating": ["AAA", "AAA", "AA+"], "tenor_years": [0.5, 5, 5]}
)


@pytest.mark.parametrize(
    "given",
    [
        ["psu,AAA,5"],
        ["psu/aaa/5.0"],
        ["psu:AAA:5"],
        ["5 AAA psu"],
        ["PSU AAA 5Y"],
        ["psu, CRISIL AAA, 5 years"],
        ["tenor_years=60 months", "psu AAA"],
        ["psu", "AAA", "5"],
        ["rating=AAA", "tenor_years=5,segment=psu"],
    ],
)
def test_ways_to_write_a_key(given):
    assert find_row(CELLS, list(KEYS), given, "yields") == 1


def test_tenors_may_be_spelled_as_in_files():
    tenors = table_from_columns({"tenor": TEXT}, {"tenor": ["14D", "3M", "12M"]})
    keys = ("2 weeks", "3 months", "1 Year")
    assert [find_row(tenors, ["tenor"], [key], "x") for key in keys] == [0, 1, 2]


def test_a_value_may_hold_separators_and_differ_only_by_case():
    names = table_from_columns({"security": TEXT}, {"security": ["7.5% GS 06/2026", "ab", "AB"]})
    found = [find_row(names, ["security"], [key], "x") for key in ("7.5% GS 06/2026", "ab", "AB")]
    assert found == [0, 1, 2]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("psu,AAA", "fits 2 rows"),
        ("psu,AA+,6", "the nearest are: psu,AA\\+,5"),
        ("psu AAA 5M", "there is no row"),
        ("rating=psu", "there is no row"),
    ],
)
def test_a_key_that_names_no_single_row(given, words):
    with pytest.raises(RatespecError, match=words):
        find_row(CELLS, list(KEYS), [given], "yields")
