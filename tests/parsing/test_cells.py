import datetime as dt
import math
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ratespec.parsing.cells import Percent, Unreadable
from ratespec.parsing.dates import DateReader, read_time
from ratespec.parsing.headers import read_header
from ratespec.parsing.numbers import decimal_mark_in, read_number
from ratespec.parsing.ratings import lowest, read_agency, read_ratings
from ratespec.parsing.words import read_boolean, read_choice, read_tenor


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-04-03", "2024/4/3", "20240403", "03/04/24", "3-4-2024", "03.04.2024", "03042024"),
        *("03-Apr-24", "03APR2024", "3rd April, 2024", "Apr 3, 2024", "Wednesday, 3 April 2024"),
        *("2024-04-03 00:00:00", "03/04/2024 4:30 PM", "2024-04-02T18:30:00.000Z", "3 Apr '24"),
        *("45385", 45385.75, 20240403.0, 1712102400000.0, dt.datetime(2024, 4, 3, 9)),
    ],
)
def test_dates(cell):
    assert DateReader().date(cell) == dt.date(2024, 4, 3)


@pytest.mark.parametrize(
    "cell",
    ["31/02/2024", "2024-13-01", "03/04", "Apr-24", "6.52", "0003-04-24", "2024-04-03 x", 5.0],
)
def test_not_dates(cell):
    with pytest.raises(Unreadable):
        DateReader().date(cell)


def test_date_orders_centuries_and_months():
    assert DateReader("mdy").date("03/04/24") == dt.date(2024, 3, 4)
    assert DateReader("ymd").date("03/04/24") == dt.date(2003, 4, 24)
    assert [DateReader().date(f"15-Apr-{year}").year for year in (76, 98)] == [2076, 1998]
    months = {DateReader().month(cell) for cell in ("Sep-26", "2026-09", "09/2026", "1 Sept 2026")}
    assert months == {dt.date(2026, 9, 1)}


@pytest.mark.parametrize("cell", ["26-Jun", "26-June", "1 Sept", "12 July"])
def test_a_day_with_no_year_is_no_month(cell):
    with pytest.raises(Unreadable):
        DateReader().month(cell)


@pytest.mark.parametrize(
    "cell",
    ["16:30", "4:30 PM", "4.30pm", "163000", "16:30:00.000", "11:00Z", "25-08-2026 16:30", 0.6875],
)
def test_times(cell):
    assert read_time(cell) == dt.time(16, 30)


def test_noon_and_midnight():
    assert (read_time("12:05 AM"), read_time("12 PM")) == (dt.time(0, 5), dt.time(12))


@pytest.mark.parametrize(
    ("cell", "mark", "given", "wanted", "value"),
    [
        ("5,00,00,000", None, "rupees", "crore", 5),
        ("₹ 50,00,000.00", None, "rupees", "crore", 0.5),
        ("Rs. 5,00,000/-", None, "rupees", "crore", 0.05),
        ("₹ 12.34", None, "lakh", "crore", 0.1234),
        ("500 lakh", None, "crore", "crore", 5),
        ("5 Cr.", None, "rupees", "crore", 5),
        ("1.250,5", None, None, None, 1250.5),
        ("1,250", ".", None, None, 1250),
        ("1,250", ",", None, None, 1.25),
        ("6.52 %", None, None, "percent", 6.52),
        (Percent(0.0652), ",", None, "percent", 6.52),
        ("0.25%", None, "bp", "bp", 25),
        ("(12.5)", None, None, "bp", -12.5),
        ("−12.5", None, None, "bp", -12.5),
        ("5E+07", None, "rupees", "crore", 5),
        ("6 Months", None, None, "years", 0.5),
        ("T+1", None, None, "days", 1),
    ],
)
def test_numbers(cell, mark, given, wanted, value):
    assert read_number(cell, mark, given, wanted) == value


@pytest.mark.parametrize(
    "cell", ["1,250", "5,0,0", "6.5.2", "inf", "1e999", "$5", "5%", "(5", "5 6"]
)
def test_not_amounts(cell):
    with pytest.raises(Unreadable):
        read_number(cell, None, "crore", "crore")


def test_other_numbers_show_the_decimal_mark():
    assert decimal_mark_in(["1,250", "6.07"]) == "."
    assert decimal_mark_in(["1.250", "6,07"]) == ","
    assert decimal_mark_in(["1,250", "7", 6.5]) is None


@pytest.mark.parametrize(
    ("cell", "rating"),
    {
        "CRISIL AAA/Stable": "AAA",
        "CRISIL - AAA(SO)": "AAA(SO)",
        "[ICRA]AA+(Stable)": "AA+",
        "CARE AAA; Stable": "AAA",
        "IND A1+": "A1+",
        "BWR AA+(CE)": "AA+(CE)",
        "CRISIL AAA/Stable ();CARE AAA/Stable ()": "AAA",
        "CRISIL AA-/Watch Negative": "AA-",
        "CARE AA- Stable": "AA-",
        "CARE AA - Stable": "AA",
        "crisilaa minus": "AA-",
        "Provisional [ICRA] A (CE)": "A(CE)",
        "CRISIL PP-MLD AA+r/Stable": "AA+",
        "CRISIL AAA, ICRA AA+, CARE AA": "AA",
        "CARE AA+(CE); CARE A": "A(CE)",
        "CRISIL A1+ / CRISIL AA": "AA",
        "CARE D": "D",
        "CRISIL AAA (Withdrawn)": "WD",
        "Unrated": "NR",
    }.items(),
)
def test_ratings(cell, rating):
    assert str(lowest(read_ratings(cell))) == rating


def test_a_short_term_column_prefers_the_short_term_rating():
    assert str(lowest(read_ratings("CRISIL AA/A1+; ICRA A1"), "short")) == "A1"


def test_agencies():
    for cell in ("CRISIL AAA; IND AA", "AAA (CRISIL), AA (India Ratings)"):
        assert [(r.agency, r.symbol) for r in read_ratings(cell)] == [
            ("CRISIL", "AAA"),
            ("IND", "AA"),
        ]
    assert [read_agency(name) for name in ("Crisil Ratings Ltd.", "Other")] == ["CRISIL", "Other"]


@pytest.mark.parametrize("cell", ["AAAA", "AAA+", "A5", "CRISIL", "good", "AA++"])
def test_not_ratings(cell):
    with pytest.raises(Unreadable):
        read_ratings(cell)


def test_words():
    tenors = [read_tenor(cell) for cell in ("14 Days", "2W", "3 Months", "3m", "1 Year")]
    assert tenors == ["14D", "14D", "3M", "3M", "12M"]
    assert [read_boolean(cell) for cell in ("Y", "no", "TRUE", 0.0)] == [True, False, True, False]
    assert read_choice("NDS-OM", ["nds_om", "reported"], {}) == "nds_om"
    assert read_choice("aa-", ["AA", "AA-"], {}) == "AA-"


FRAGMENTS = [
    *"0123456789,.-/:+() eTZ%₹²٣\0",
    "2024",
    "99999",
    "Apr",
    "PM",
    "AA",
    "CRISIL",
    "SO",
    "cr",
]
CELLS = st.one_of(
    st.text(st.characters(exclude_categories=["Cs"]), max_size=20),  # the default is slow to set up
    st.lists(st.sampled_from(FRAGMENTS), max_size=14).map("".join),
    st.floats(),
    st.floats().map(Percent),
    st.datetimes(),
    st.times(),
)


@pytest.mark.parametrize(
    "parse",
    [
        *(DateReader().date, DateReader("ymd").month, read_time, read_ratings, read_agency),
        *(read_tenor, read_boolean, read_header),
    ],
)
@given(cell=CELLS)
def test_any_cell_is_read_or_refused(parse, cell):
    with suppress(Unreadable):
        assert parse(cell) is not None


@given(CELLS, st.sampled_from([None, ".", ","]))
def test_any_number_is_finite_or_refused(cell, mark):
    with suppress(Unreadable):
        assert math.isfinite(read_number(cell, mark, "lakh", "crore"))


@given(
    st.dates(dt.date(1990, 1, 1), dt.date(2089, 12, 31)),
    st.sampled_from(["%d/%m/%y", "%d-%b-%y", "%Y%m%d", "%d%m%Y", "%B %d, %Y", "%a %d.%m.%Y"]),
)
def test_written_dates_come_back(day, spelling):
    assert DateReader().date(day.strftime(spelling)) == day


@given(st.integers(1, 10**13))
def test_rupees_give_the_same_double_as_crore(paise):
    crore = float(Decimal(paise).scaleb(-9))
    assert read_number(f"₹{Decimal(paise).scaleb(-2):,}", ".", "rupees", "crore") == crore
