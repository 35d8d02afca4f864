"""Adding a year to a calendar. The years lie far beyond the shipped one, and are made up."""

import datetime as dt

import pytest

from ledger.desk import FLAT, write_deals
from ratespec.errors import RatespecError
from ratespec.plan.dependency_diff import diff_calendars
from ratespec.spec.library import Library
from workshop import write

HOLIDAY, DAY = dt.date(2060, 1, 26), dt.date(2060, 1, 27)
TOWN = "first_year: 2017\nlast_year: 2018\nweekend: [sunday]\nholidays: [2018-01-26]\n"


def calendars(folder, **files):
    return write(folder, {f"calendars/{name}.yaml": text for name, text in files.items()})


@pytest.mark.parametrize("way", ["table", "file"])
def test_each_remedy_makes_the_year_known_and_keeps_the_others(cli, do, tmp_path, way):
    data = write_deals(tmp_path / "data", {DAY: FLAT})
    given = ["tbcurve", "--data", data]
    publish = ("--date", DAY, "--accept", "future")
    for said in (do("publish", *given, *publish, code=2).err, cli("run", *given).err):
        assert "holidays table" in said and "'extends: mumbai'" in said
    if way == "table":
        (data / "holidays.csv").write_text(f"date\n{HOLIDAY}\n")
    else:
        own = calendars(tmp_path / "own", mumbai=f"extends: mumbai\nholidays: [{HOLIDAY}]\n")
        given += ["--methodologies", own]
    assert cli("run", *given, "--strict").code == 0
    do("publish", *given, *publish)
    do("replay")
    write_deals(data, {dt.date(2018, 1, n): FLAT for n in (25, 29)})
    ran = cli("run", *given, "--format", "csv", "--strict")
    assert (ran.code, {row["date"] for row in ran.rows()}) == (0, {"2018-01-25", "2018-01-29"})


@pytest.mark.parametrize(
    ("date", "holidays", "end"),
    [
        ("2018-10-31", "", None),  # 61 days before the end
        ("2018-11-01", "", "2018-12-31"),
        ("2018-11-01", "2019-01-26", None),
        ("2018-11-01", "2020-01-26", "2018-12-31"),
        ("2020-11-02", "2020-01-26", "2020-12-31"),
    ],
)
def test_a_note_comes_sixty_days_before_the_end(cli, tmp_path, date, holidays, end):
    data = write_deals(tmp_path / "data", {dt.date.fromisoformat(date): FLAT})
    (data / "holidays.csv").write_text(f"date\n{holidays}\n")
    own = calendars(tmp_path / "own", mumbai=TOWN)
    ran = cli("run", "tbcurve", "--data", data, "--methodologies", own, "--strict")
    assert ran.code == 0
    assert ("calendar ends" in ran.err) == bool(end)
    assert not end or f"note: the mumbai calendar ends on {end}. Add the year's" in ran.err


@pytest.mark.parametrize(
    ("more", "years"),
    [
        ("holidays: [2019-01-26]", "2017 to 2019"),
        ("holidays: [2020-01-26]", "2017 to 2018, 2020"),
        ("last_year: 2019\nholidays: [2019-01-26, 2020-01-01]", "2017 to 2019"),
        ("first_year: 2020\nlast_year: 2020\nholidays: [2020-01-26]", "2017 to 2018, 2020"),
    ],
)
def test_an_extension_shows_as_added_holidays_and_years(tmp_path, more, years):
    base = calendars(tmp_path / "base", town=TOWN)
    own = calendars(tmp_path / "own", town=f"extends: town\n{more}\n")
    old, new = (Library.of(folders).calendar("town") for folders in ([base], [own, base]))
    added, covered = diff_calendars(old, new)
    assert (added.kind, added.logic, covered.new) == ("added", True, years)


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"town": "extends: twon\nholidays: []", "two": TOWN}, "no other calendar 'twon'"),
        ({"town": "extends: b\nholidays: []", "b": "extends: town\nholidays: []"}, "no other"),
        ({"town": "holidays: [2019-01-26]"}, "'first_year' is missing.*extends"),
    ],
)
def test_mistakes_in_a_calendar_file(tmp_path, files, said):
    with pytest.raises(RatespecError, match=rf"\.yaml.*{said}"):
        Library.of([calendars(tmp_path, **files)]).calendar("town")
