import shutil
from decimal import Decimal

import pytest

from ratespec import Data, UsageError, Workspace
from ratespec.compare.comparison import compare
from ratespec.compare.scenario import open_scenarios
from ratespec.render.document import CalendarChart, HeatMap, LineChart
from ratespec.render.document_files import write_document
from ratespec.reports.compare import comparison_document
from ratespec.shipped import SHIPPED


def flat(text):
    return " ".join(text.split())


def test_csv_has_the_fixed_columns_and_a_what_if_is_marked(cli, toy):
    done = cli("compare", "toy", "toy", *toy.options, "--set", "min_size=5", "--format", "csv")
    assert done.code == 0
    assert done.out.splitlines() == [
        "date,name,old,new,diff_bp,old_method,new_method",
        "2026-07-06,short,6.1000,6.2000,10.00,quoted,quoted",
        "2026-07-06,long,7.0000,7.0000,0.00,quoted,quoted",
        "2026-07-07,short,6.3000,6.3000,0.00,quoted,quoted",
        "2026-07-07,long,7.1000,,,quoted,unavailable",
    ]
    assert "what-if: min_size=5" in done.err


def test_the_report_leads_with_the_finding(cli, toy):
    text = flat(cli("compare", "toy", "toy", *toy.options, "--set", "min_size=5").out)
    assert "What-if, not the approved methodology: min_size=5 2 of 4 values change" in text
    assert "+10.00 bp at worst (short on 2026-07-06)" in text
    assert "1 value that only the old side has" in text


@pytest.mark.parametrize(
    ("date", "limit", "code"), [("06", "10", 0), ("06", "9.99", 1), ("07", "1000", 1)]
)
def test_the_limit(cli, toy, date, limit, code):
    what_if = ["--set", "min_size=5", "--date", f"2026-07-{date}", "--format", "csv"]
    done = cli("compare", "toy", "toy", *toy.options, *what_if, "--limit-bp", limit)
    assert (done.code, "Beyond the limit" in done.err) == (code, bool(code))


def test_the_same_spec_twice(cli, toy):
    done = cli("compare", "toy", toy.specs / "toy/v1.yaml", *toy.options, "--limit-bp", "0")
    assert done.code == 0
    assert "No value changes among the 4 values. Every gap is within" in flat(done.out)


@pytest.mark.parametrize(
    ("edit", "arguments", "message"),
    [
        (("spare", "spare"), ["--table", "means"], "publishes no table 'means'"),
        (("spare", "spare"), ["--limit-bp", "nan"], "a limit is a number from 0 up"),
        (("spare", "spare"), ["--set", "min_sise=2"], "Did you mean 'min_size'?"),
        (("unit: percent", "unit: bp"), [], "rate (percent) by date, name on the old side"),
        (("size >= min_size", "size >= least"), [], "unknown column or parameter 'least'"),
    ],
)
def test_mistakes(cli, toy, edit, arguments, message):
    toy.revise(edit)
    done = cli("compare", "toy@v1", "toy@v2", *toy.options, *arguments)
    assert done.code == 2
    assert message in done.err


def test_a_limit_that_could_never_trip_is_refused(cli, toy):
    toy.revise((", unit: percent", ""))
    done = cli("compare", "toy@v2", "toy@v2", *toy.options, "--limit-bp", "1")
    assert (done.code, "not measured in basis points" in done.err) == (2, True)


def test_a_git_revision_of_an_unpinned_benchmark_keeps_its_timeline(cli, toy):
    toy.revise(("markup: 0", "markup: 0.01"), starts="2026-07-07")
    toy.commit()
    toy.revise(("markup: 0", "markup: 0.03"), starts="2026-07-07")
    rows = cli("compare", "HEAD:toy", "toy", *toy.options, "--format", "csv").rows()
    assert [row["diff_bp"] for row in rows] == ["0.00", "0.00", "2.00", "2.00"]


def test_a_gap_that_comes_from_upstream_at_another_revision_is_put_down_to_it(cases, toy):
    folder = toy.specs
    for name in ("tbcurve", "cdcurve"):
        shutil.copytree(SHIPPED / name, folder / name)
    toy.commit()
    spec = folder / "tbcurve/v1.yaml"
    spec.write_text(spec.read_text().replace("value: traded_rate", "value: traded_rate * 1.01"))
    data = cases / "thin-money-market"
    comparison = compare(*open_scenarios("HEAD:cdcurve", "cdcurve", data, None, [folder]))
    (part,) = comparison.attribution.parts
    assert "the upstream benchmark `tbcurve@v1`" in part.changes[0].sentence
    assert part.step.moved.sum() == comparison.gaps.moved.sum() > 0


def test_a_tbill_edit_moves_the_cd_curve_as_separate_runs_do(cli, cases, tmp_path):
    data, what_if = cases / "thin-money-market", {"min_trades": "5"}
    effects = compare(*open_scenarios("tbcurve", "tbcurve", data, settings=what_if)).downstream
    by_name = {effect.benchmark: effect for effect in effects}
    given = tmp_path / "given.csv"
    cli("run", "tbcurve", "--data", data, "--set", "min_trades=5", "--out", given)
    before, after = (
        cli("run", "cdcurve", "--data", data, "--format", "csv", *more).rows()
        for more in ([], ["--input", f"published_tbcurve={given}"])
    )
    expected = [
        float(100 * (Decimal(new["rate"]) - Decimal(old["rate"])))
        for old, new in zip(before, after, strict=True)
        if old["rate"] and new["rate"]
    ]
    (gaps,) = by_name["cdcurve"].tables
    assert any(expected)
    assert gaps.gap[gaps.on_both].tolist() == expected
    assert by_name["gsec"].why_not.startswith("the data has no gsec_trades")


@pytest.mark.parametrize(
    ("sides", "case", "table", "settings", "kinds"),
    [
        (("gsec@v1", "gsec@v2"), "gsec-proxy", None, {}, {LineChart, CalendarChart}),
        (("gsec@v1", "gsec@v2"), "gsec-proxy", "curve", {}, {LineChart}),
        (("gsec@v1", "gsec@v2"), "gsec-proxy", "nodal_points", {}, set()),
        (("corpmatrix",) * 2, "corporate-matrix", None, {"half_year_less_bp": "30"}, {HeatMap}),
    ],
)
def test_pages_follow_each_outputs_declaration(
    cases, tmp_path, sides, case, table, settings, kinds
):
    document = comparison_document(
        compare(*open_scenarios(*sides, cases / case, settings=settings), table)
    )
    blocks = [block for section in document.sections for block in section.blocks]
    assert kinds <= set(map(type, blocks))
    curves = [b for b in blocks if isinstance(b, LineChart) and b.title.startswith("The curve")]
    assert len(curves) == bool(kinds)
    write_document(tmp_path / "page.html", document)
    assert "What changed" in (tmp_path / "page.html").read_text()


def test_a_folder_gets_the_rows_a_workbook_and_a_page(cli, toy, tmp_path):
    toy.revise(("min_size: 1, markup: 0", "min_size: 5, markup: 0.01"))
    assert cli("compare", "toy@v1", "toy@v2", *toy.options, "--out", tmp_path / "out").code == 0
    assert sorted(path.suffix for path in (tmp_path / "out").iterdir()) == [
        ".csv",
        ".html",
        ".xlsx",
    ]
    assert "The split depends on the order" in (tmp_path / "out/compare.html").read_text()


def test_a_limit_does_not_pass_for_want_of_values(cli, toy):
    toy.revise(("min_size: 1", "min_size: 9"))
    done = cli("compare", "toy@v2", "toy@v2", *toy.options, "--limit-bp", "1")
    assert (done.code, "there is no value to test" in done.err) == (2, True)


@pytest.mark.parametrize("wrap", [str, Data])
def test_data_in_the_place_of_the_second_spec(toy, wrap):
    with pytest.raises(UsageError, match="the second spec is missing"):
        Workspace(toy.specs).compare("toy", wrap(toy.data))
