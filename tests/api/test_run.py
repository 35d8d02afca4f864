import datetime as dt
import pickle
import sys

import pytest

import ratespec

DAY = dt.date(2018, 7, 2)


@pytest.fixture(scope="module")
def result(cases):
    return ratespec.run("cdcurve", cases / "version-switch", start="2018-07-02", end=DAY)


def test_the_public_names():
    assert {"RatespecError", "Result", "Table", "run", "validate"} < set(ratespec.__all__)
    assert all(getattr(ratespec, name).__doc__ for name in ratespec.__all__)


def test_rows_are_plain_values_and_match_the_command(result, cli, cases):
    table = result.table()
    printed = cli(
        "run", "cdcurve", "--data", cases / "version-switch", "--date", DAY, "--format", "csv"
    )
    assert (len(table), table.columns) == (7, ["date", "tenor", "rate", "method", "version"])
    assert table.rows() == [
        row | {"date": DAY, "rate": float(row["rate"])} for row in printed.rows()
    ]
    assert pickle.loads(pickle.dumps(table)).rows() == table.rows()


def test_arrow(result):
    arrow = result.table().to_arrow()
    assert list(map(str, arrow.schema.types)) == [
        "date32[day]",
        "string",
        "double",
        "string",
        "string",
    ]
    assert arrow.to_pylist() == result.table().rows()


def test_pandas(result):
    frame = result.table().to_pandas()
    assert frame["date"].dt.date.tolist() == [DAY] * 7
    assert frame["rate"].tolist() == [row["rate"] for row in result.table().rows()]


@pytest.mark.parametrize(("package", "method"), [("pyarrow", "to_arrow"), ("pandas", "to_pandas")])
def test_without_the_package_the_error_says_what_to_install(result, monkeypatch, package, method):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ratespec.RatespecError, match=f"pip install {package}"):
        getattr(result.table(), method)()


def test_a_what_if_from_one_file_with_its_empties_and_warnings(cases):
    found = ratespec.run(
        "tbcurve@v1",
        inputs={"tbill_trades": cases / "weighted-average-rate" / "tbill_trades.csv"},
        parameters={"weighting": "WAR1", "min_amount_cr": 2.5, "close_time": dt.time(16)},
    )
    assert found.what_if == {"weighting": "WAR1", "min_amount_cr": "2.5", "close_time": "16:00"}
    assert found.table().to_arrow()["rate"].to_pylist() == [6.5751, *[None] * 6]
    assert found.table().to_pandas()["rate"].isna().sum() == 6
    assert any("unavailable" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"start": "2/7/2018"}, "is not a date"),
        ({"tables": "rate"}, "Did you mean 'rates'"),
        ({"parameters": {"min_trades": "few"}}, "must be a number"),
        ({"methodologies": "nowhere"}, "nowhere: is not a folder"),
    ],
)
def test_mistakes_raise(cases, arguments, words):
    with pytest.raises(ratespec.RatespecError, match=words):
        ratespec.run("tbcurve", cases / "weighted-average-rate", **arguments)


def test_a_table_that_was_not_asked_for(result):
    with pytest.raises(ratespec.RatespecError, match=r"tables=\['deals'\]"):
        result.table("deals")


def test_validate():
    assert ratespec.validate("cdcurve") == []
    assert "Did you mean 'cdcurve'?" in ratespec.validate("cdcurv")[0]
