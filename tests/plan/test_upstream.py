"""Naming an upstream benchmark's version, and reading its lists and its fitted curve."""

import pytest

import ratespec
from workshop import march, write

BASE = """
format: 1
benchmark: base
version: v1
status: in_force
effective_from: 2025-01-01
calendar: mumbai
covers: deals
parameters: {margin: 0}
inputs:
  deals: {date_column: date, columns: {date: {type: date}, x: {type: number}}}
conventions:
  plain: {day_count: 30E/360, coupons_a_year: 2, compounding: 2, last_coupon: compound}
lists:
  terms: {rows: [{term: short, to: 1, years: 1}, {term: long, from: 2, years: 5}]}
  bonds: {range: {column: years, from: 1, to: 4, by: 1}}
tables:
  fitted:
    for_each: bonds
    steps:
      deal: {join: deals, take: x}
      fit:
        fit_curve: x + margin
        coupon: 6
        settlement: date
        maturity: add_months(date, 12 * years)
        convention: plain
        smoothing: 1
        min_knot_gap_years: 0
        min_inputs: 3
  rates:
    from: deals
    keys: []
    steps:
      rate: {derive: {rate: x + margin}}
      day: {join: fitted, take: {curve: only(curve)}}
outputs:
  rates: {columns: rate, value: rate}
"""
READER = """
format: 1
benchmark: reader
version: v1
status: in_force
effective_from: 2025-01-01
calendar: mumbai
covers: deals
inputs:
  deals: {date_column: date, columns: {date: {type: date}, x: {type: number}}}
tables:
  rates:
    for_each: base.terms
    keys: term
    steps:
      base: {join: base.rates, take: {base_rate: rate, curve: curve}}
      rate: {derive: {rate: base_rate + years, par: "round(par_yield(curve, 2), 2)"}}
  placed: {from: deals, steps: {term: {bucket: floor(x), into: base.terms}}}
outputs:
  rates: {columns: [term, rate, par], value: rate}
"""
LATER = "format: 1\nversion: v2\nextends: {}@v1\n{}\n"
IN_FORCE = "status: in_force\neffective_from: 2025-03-04\n"
LONGER = "changes: [{replace: lists.terms.long.years, with: 7}]"


@pytest.fixture
def data(tmp_path):
    return write(tmp_path / "data", {"deals.csv": march("date,x @3,6 @4,7")})


@pytest.fixture
def ours(tmp_path):
    def make(base="parameters: {margin: 1}", reader="upstream: {base: v2}"):
        files = {"base/v1.yaml": BASE, "base/v2.yaml": LATER.format("base", base)}
        files |= {"reader/v1.yaml": READER, "reader/v2.yaml": LATER.format("reader", reader)}
        return ratespec.Workspace(write(tmp_path / "ours", files))

    return make


def column(result, name="rate"):
    return [row[name] for row in result.table().rows()]


def test_lists_and_the_fitted_curve_are_read(ours, data):
    result = ours().run("reader", data, tables=["rates", "placed"])
    assert (column(result), column(result, "par")) == ([7, 11, 8, 12], [6, 6, 7, 7])
    assert [row["term"] for row in result.table("placed").rows()] == ["long", "long"]


def test_a_list_is_that_of_the_version_in_force_on_each_day(ours, data):
    assert column(ours(base=IN_FORCE + LONGER).run("reader", data)) == [7, 11, 8, 14]


def test_a_spec_or_a_pin_names_the_version(ours, data):
    ws = ours()
    assert column(ws.run("reader@v2", data)) == [8, 12, 9, 13]
    pinned = ws.run("reader", data, pin="base@v2")
    assert column(pinned) == [8, 12, 9, 13]
    assert "base is pinned to base@v2" in pinned.notes
    assert column(ws.run("reader@v2", data, pin=["base@v1"])) == [7, 11, 8, 12]
    assert ws.explain("reader", data, date="2025-03-04", key="long", pin="base@v2").value == 13


def test_each_version_has_its_own_upstream_on_its_own_days(ours, data):
    ws = ours(reader=IN_FORCE + "upstream: {base: v2}")
    assert column(ws.run("reader", data)) == [7, 11, 9, 13]


def test_diff_and_compare_show_a_named_version(ours, data):
    ws = ours()
    (change,) = ws.diff("reader@v1", "reader@v2").to_dict()["changes"][:1]
    assert (change["path"], change["new"], change["logic"]) == ("upstream.base", "v2", True)
    compared = ws.compare("reader@v1", "reader@v2", data)
    assert compared.changed == 4
    assert "is read in version" in compared.text()
    assert ws.compare("reader@v1", "reader@v2", data, pin="base@v2").changed == 0


def test_diff_says_that_a_list_reaches_its_readers(ours):
    assert "reader.rates" in ours(base=LONGER).diff("base@v1", "base@v2").text()


@pytest.mark.parametrize(
    ("pin", "cause"),
    [
        ("base", "names no version"),
        ("base@v3", "has no version 'v3'"),
        ("tbcurve@v1", "tbcurve is not upstream of reader"),
        ("reader@v2", "reader is not upstream of reader"),
        (["base@v1", "base@v2"], "is pinned too"),
    ],
)
def test_a_pin_that_would_do_nothing_is_refused(ours, data, pin, cause):
    with pytest.raises(ratespec.RatespecError, match=cause):
        ours().run("reader", data, pin=pin)


@pytest.mark.parametrize(
    ("named", "cause"), [("base: v3", "has no version 'v3'"), ("bse: v2", "no rule reads 'bse'")]
)
def test_a_wrong_name_is_reported_where_it_is_written(ours, named, cause):
    (problem,) = ours(reader=f"upstream: {{{named}}}").validate("reader@v2").problems
    assert "v2.yaml:4:" in problem
    assert cause in problem


def test_a_ledger_keeps_the_lists_and_curves_that_a_day_read(ours, data, tmp_path):
    ws = ours(base=IN_FORCE + LONGER)
    ledger = ws.ledger(tmp_path / "ledger.db")
    for benchmark in ("base", "reader"):
        ledger.publish(benchmark, data, start="2025-03-03", end="2025-03-04")
    shown = ledger.show("reader", start="2025-03-03", end="2025-03-04")
    assert (column(shown), column(shown, "par")) == ([7, 11, 8, 14], [6, 6, 7, 7])
    alone = ratespec.Workspace().ledger(tmp_path / "ledger.db")
    assert alone.verify().ok
    assert alone.replay().ok


def test_publishing_on_another_version_than_the_one_named_is_a_finding(ours, data, tmp_path):
    ledger = ours(reader=IN_FORCE + "upstream: {base: v2}").ledger(tmp_path / "ledger.db")
    ledger.publish("base", data, start="2025-03-03", end="2025-03-04")
    with pytest.raises(
        ratespec.PublishRefusedError, match="reads base@v2, but 2025-03-04 has base@v1"
    ):
        ledger.publish("reader", data, start="2025-03-03", end="2025-03-04")


def test_a_parameter_that_only_an_output_names_reaches_that_output(ours, tmp_path):
    rounded = "parameters: {places: 2}\noutputs: {rates: {decimals: places}}"
    ws = ours(base=rounded)
    v3 = "format: 1\nversion: v3\nextends: base@v2\nparameters: {places: 1}"
    write(tmp_path / "ours", {"base/v3.yaml": v3})
    assert "`base.rates`" in ws.diff("base@v2", "base@v3").text()


def test_a_change_that_reaches_a_reader_only_through_a_curve_gets_the_credit(ours, data, tmp_path):
    changes = """changes:
    - {replace: fitted.fit.fit_curve, with: x + margin + 1}
    - {replace: rates.rate.derive, with: {rate: x + margin + 2}}"""
    ws = ours(base=changes)
    write(tmp_path / "ours", {"reader/v1.yaml": READER.replace("value: rate}", "value: par}")})
    said = ws.compare("base@v1", "base@v2", data, table="reader.rates").text()
    assert "(change step fit of fitted)" in " ".join(said.split())


def copier(name, source, version="v1", start="2025-01-01", more=""):
    """A benchmark with no inputs, which adds 1 to the rates of another."""
    return f"""
    format: 1
    benchmark: {name}
    version: {version}
    status: in_force
    effective_from: {start}
    calendar: mumbai
    covers: {source.partition(".")[0]}
    tables:
      rates: {{from: {source}, keys: [], steps: {{add: {{derive: {{rate: rate + 1}}}}}}}}
    outputs:
      rates: {{columns: rate, value: rate}}
    {more}
    """


def test_an_upstream_benchmark_with_no_inputs_of_its_own_is_computed(ours, data, tmp_path):
    files = {"mid/v1.yaml": copier("mid", "base.rates"), "top/v1.yaml": copier("top", "mid.rates")}
    write(tmp_path / "ours", files)
    ws = ours()
    assert column(ws.run("top", data)) == [8, 9]
    ledger = ws.ledger(tmp_path / "ledger.db")
    for benchmark in ("base", "mid", "top"):
        ledger.publish(benchmark, data, start="2025-03-03", end="2025-03-04")
    assert ledger.replay().ok
    for given, rate in (("base", 7), ("mid", 6)):
        alone = write(tmp_path / given, {f"published_{given}.csv": march("date,rate @3,5")})
        result = ws.run("top", alone)
        assert (column(result), result.warnings) == ([rate], [])


def test_each_version_may_read_a_table_that_only_its_own_upstream_has(ours, data, tmp_path):
    files = {
        "top/v1.yaml": copier("top", "base.rates", more="upstream: {base: v1}"),
        "top/v2.yaml": copier("top", "base.tenfold", "v2", "2025-03-04", "upstream: {base: v2}"),
    }
    write(tmp_path / "ours", files)
    ws = ours(
        base="tables: {tenfold: {from: deals, keys: [], steps: {a: {derive: {rate: x * 10}}}}}\n"
        "outputs: {tenfold: {columns: rate, value: rate}}\n"
        "changes: [remove: outputs.rates]"
    )
    result = ws.run("top", data)
    assert (column(result), result.warnings) == ([7, 71], [])
