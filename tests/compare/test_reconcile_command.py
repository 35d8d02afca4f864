import pytest


@pytest.fixture
def reconcile(cli, toy, tmp_path):
    def run(rows, *arguments, header="date,name,rate", spec="toy"):
        (tmp_path / "official.csv").write_text("\n".join([header, *rows]) + "\n")
        done = cli(
            "reconcile", spec, *toy.options, "--against", tmp_path / "official.csv", *arguments
        )
        done.text = " ".join(done.out.split())
        return done

    return run


def test_every_row_is_matched_or_has_a_reason(reconcile):
    rows = [
        "2026-07-03,short,6",
        "2026-07-06,short,6.08",
        "2026-07-06,middle,6.5",
        "2026-07-07,long,7.1",
    ]
    assert reconcile(rows, "--format", "csv", "--set", "min_size=5").out.splitlines() == [
        "date,name,official,computed,diff_bp,method,unmatched,version",
        '2026-07-03,short,6.00,,,,"official, outside the dates of the data",',
        "2026-07-06,short,6.08,6.2000,12.00,quoted,,v1+what-if",
        '2026-07-06,long,,7.0000,,quoted,"computed, but not in the file for that date",v1+what-if',
        '2026-07-06,middle,6.50,,,,"official, for a key that the run does not have",',
        '2026-07-07,short,,6.3000,,quoted,"computed, but not in the file for that date",v1+what-if',
        '2026-07-07,long,7.10,,,unavailable,"official, but unavailable in the run",v1+what-if',
    ]


@pytest.mark.parametrize(("markup", "agreeing", "code"), [("0.005", 1, 0), ("0.0051", 0, 1)])
def test_fewer_official_decimals_are_allowed_for(reconcile, markup, agreeing, code):
    done = reconcile(["2026-07-06,long,7"], "--set", f"markup={markup}", "--limit-bp", "0")
    assert f"{agreeing} of 1 matched value" in done.text
    assert "rounding alone can make a gap of 0.5 bp" in done.text
    assert done.code == code


def test_as_many_decimals_earn_no_allowance(reconcile):
    done = reconcile(["2026-07-06,long,7.0001"], "--limit-bp", "0")
    assert (done.code, "no allowance is made" in done.text) == (1, True)


def test_an_official_value_that_the_run_lacks_trips_the_limit(reconcile):
    rows = ["2026-07-06,long,7", "2026-07-07,long,7.1"]
    assert reconcile(rows, "--limit-bp", "1").code == 0
    assert reconcile(rows, "--limit-bp", "1", "--set", "min_size=5").code == 1
    assert reconcile(rows, "--limit-bp", "1", "--set", "min_size=5", "--to", "2026-07-06").code == 0


def test_values_that_the_run_was_given_are_no_evidence(reconcile, toy):
    given = "date,name,rate,method\n2026-07-06,short,6.5,quoted\n2026-07-06,long,7.5,quoted\n"
    (toy.data / "published_toy.csv").write_text(given)
    done = reconcile(["2026-07-06,short,6.5", "2026-07-07,short,6.2"])
    assert "0 of 1 matched value agree" in done.text
    assert "The median miss is 10.00 bp" in done.text
    assert "a published_ table gave them to the run: 2 values" in done.text
    done = reconcile(["2026-07-06,short,6.5"])
    assert (done.code, "takes those dates from a published_ table" in done.err) == (2, True)


def test_the_table_is_told_by_the_files_columns(reconcile, toy):
    outputs = "outputs:\n  rates: {columns: [name, rate, method], value: rate, unit: percent}\n"
    extra = "  {}: {{from: means, keys: name}}\n"
    published = "  {}: {{columns: [name, mean_quote], value: mean_quote, unit: percent}}\n"
    rows, header = ["2026-07-06,short,6.1"], "date,name,mean_quote"
    toy.revise((outputs, extra.format("raw") + outputs + published.format("raw")))
    assert "mean_quote in the table raw" in reconcile(rows, header=header, spec="toy@v2").text
    assert "fit no table of toy" in reconcile(rows, header="date,name,x", spec="toy@v2").err
    tables, both = ("".join(map(text.format, ("raw", "copy"))) for text in (extra, published))
    toy.revise((outputs, tables + outputs + both))
    assert "fit the tables raw and copy alike" in reconcile(rows, header=header, spec="toy@v2").err
    assert reconcile(rows, "--table", "copy", header=header, spec="toy@v2").code == 0


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("date,name,rate", ["2025-07-07,short,6"], "It covers 2025-07-07; the run has values for"),
        ("date,name,rate", [], "no rows"),
        ("date,name,level", ["2026-07-06,short,6"], "there is no column 'rate'"),
        ("date,name,rate", ["2026-07-06,short,6", "2026-07-06,short,7"], "row 3"),
        ("date,name,rate", ["2026-07-06,short,six"], "row 2"),
    ],
)
def test_mistakes_in_the_file(reconcile, header, rows, message):
    done = reconcile(rows, header=header)
    assert done.code == 2
    assert message in done.err


def test_the_finding_says_where_the_misses_cluster(cli, cases, tmp_path):
    data, official = cases / "thin-money-market", tmp_path / "official.csv"
    lines = ["date,tenor,rate"]
    for row in cli("run", "cdcurve", "--data", data, "--format", "csv").rows():
        off = {("3M", True): 0.04, ("12M", False): 0.3}.get(
            (row["tenor"], row["method"] == "traded"), 0
        )
        if row["rate"]:
            lines.append(f"{row['date']},{row['tenor']},{float(row['rate']) + off:.4f}")
    official.write_text("\n".join(lines))
    done = cli(
        "reconcile", "cdcurve", "--data", data, "--against", official, "--out", tmp_path / "out"
    )
    fallback, traded = (
        next(s for s in " ".join(done.out.split()).split(". ") if f"{kind} values" in s)
        for kind in ("fallback", "traded")
    )
    assert "most at 12M (30.00 bp over" in fallback
    assert "most at 3M (4.00 bp over" in traded
