import datetime as dt

import pytest

import ratespec
from ratespec.demo import write_market

DAY = "2019-01-02"


@pytest.fixture(scope="module")
def explain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("market")
    write_market(folder, start=dt.date(2019, 1, 1), days=2, seed=1, benchmarks=["corpmatrix"])
    prices = ratespec.run("gsec", folder, start=DAY).table().rows()
    traded = next(row for row in prices if row["method"] == "traded")["security"]
    lots = [f"{traded},HTM,5,100", f"{traded},HTM,7,99", "SYN000000002,AFS,1,100", "X,AFS,1,100"]
    (folder / "holdings.csv").write_text(
        "\n".join(["security,category,face_value_cr,book_price", *lots])
    )
    workspace = ratespec.Workspace()
    return lambda key, **options: workspace.explain("book", folder, date=DAY, key=key, **options)


def test_a_holding_leads_to_its_lots_and_to_the_deals(explain):
    summary = explain("HTM", table="positions").text()
    assert len(summary.splitlines()) <= 30
    assert "2 rows of holdings.csv" in summary and "gsec prices GS" in summary
    assert "gsec_trades.csv" in explain("HTM", table="positions", full=True).text()


def test_a_corporate_bond_leads_to_the_cells_on_each_side_of_its_tenor(explain):
    upstream = explain("SYN000000002").to_dict()["upstream"]
    cells = [each["key"] for each in upstream if each["table"] == "spreads"]
    assert cells == [{"segment": "psu", "rating": "AAA", "tenor_years": n} for n in (1, 2)]
    assert any(each["benchmark"] == "gsec" and each["parts"] for each in upstream)


def test_a_total_lists_what_it_adds_and_what_it_lacks(explain):
    whole = explain("all")
    rows = whole.to_dict()["breakdown"]
    assert [row["category"] for row in rows] == ["AFS", "HTM", "AFS"]
    assert rows[0]["security"] == "X" and rows[0]["market_value"] is None
    assert sum(row["market_value"] for row in rows[1:]) == whole.value
    assert "adds up 1 row of positions, and leaves out 1" in explain("AFS").text()
