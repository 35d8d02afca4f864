"""The matrix committee's proposals, on a few synthetic deals worked by hand.

Every AA- poll is 8.00, so a bond's spread is its yield less 8. The study is made on 30 April 2025.
"""

import pytest

import ratespec
from workshop import write

# ISIN: issuer, segment, rating, and its deals as (day, crore, yield).
BONDS = {
    "OFTEN": ("Often", "psu", "AAA", [("04-01", 10, 7), ("04-02", 10, 7), ("04-30", 10, 7)]),
    "LARGE": ("Large", "psu", "AAA", [("04-03", 500, 7)]),
    "SMALL": ("Small", "psu", "AAA", [("04-03", 50, 7), ("03-27", 50, 7), ("03-28", 50, 7)]),
    "BACKED": ("Backed", "psu", "AAA(SO)", [("04-01", 900, 7), ("04-02", 900, 7)]),
    "CUT": ("Cut", "nbfc", "AAA", [("04-01", 90, 7), ("04-02", 90, 7), ("04-29", 20, 7.6)]),
    "NBFC": ("N", "nbfc", "A+", [("01-30", 5, 12), ("02-03", 5, 9), ("03-03", 5, 9.2)]),
    "NBFC2": ("N", "nbfc", "A+", [("04-03", 5, 11)]),
    "CORP": ("C", "corporate", "A+", [("04-03", 5, 9.5)]),
}


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    tables = {
        "bond_securities": ["isin,issuer,segment,maturity_date"],
        "bond_ratings": ["isin,agency,rating,rated_on", "CUT,CRISIL,AA+,2025-04-15"],
        "bond_trades": ["trade_date,isin,amount_cr,yield"],
        "bond_polls": ["date,submitter,segment,rating,tenor_years,yield"],
        "bond_issuers": [
            "effective_from,role,issuer,rating",
            "2025-01-01,representative,Large,AAA",
        ],
        "bond_fixed_spreads": ["effective_from,rating,spread_bp", "2025-01-01,A,130"],
    }
    for isin, (issuer, segment, rating, deals) in BONDS.items():
        tables["bond_securities"].append(f"{isin},{issuer},{segment},2028-03-01")
        tables["bond_ratings"].append(f"{isin},CRISIL,{rating},2025-01-01")
        tables["bond_trades"] += [f"2025-{day},{isin},{cr},{rate}" for day, cr, rate in deals]
    tables["bond_polls"] += [f"2025-01-30,S,{s},AA-,3,8" for s in ("psu", "nbfc", "corporate")]
    files = {f"{name}.csv": "\n".join(lines) for name, lines in tables.items()}
    return write(tmp_path_factory.mktemp("market"), files)


@pytest.fixture(scope="module")
def proposals(market):
    return ratespec.Workspace().study("committee", "corpmatrix", market)


def cells(table):
    return [" ".join(map(str, row.values())) for row in table.rows()]


def test_the_issuers_traded_on_most_days_of_the_month_are_proposed(proposals):
    # Small's March deals are too old, Backed is rated SO, and Cut now stands for its new rating.
    assert cells(proposals.table("bond_issuers")) == [
        "2025-05-02 representative Large AAA",
        "2025-05-02 representative Often AAA",
        "2025-05-02 representative Cut AA+",
    ]
    leading = proposals.table("issuer_evidence").rows()[:3]
    assert [(row["issuer"], row["proposed"], row["listed_now"]) for row in leading] == [
        ("Often", True, False),
        ("Large", True, True),
        ("Small", False, False),
    ]


def test_a_spread_is_the_segments_median_then_the_markets_then_the_one_in_force(proposals):
    # NBFCs: 100, 120 and 300, as January's deal is too old. With the corporate's 150: 135.
    rows = proposals.table("bond_fixed_spreads").rows()
    assert [(row["segment"], row["rating"], row["spread_bp"]) for row in rows] == [
        ("psu", "A+", 135),
        ("psu", "A", 130),
        ("nbfc", "A+", 120),
        ("nbfc", "A", 130),
        ("corporate", "A+", 135),
        ("corporate", "A", 130),
    ]
    warnings = "\n".join(proposals.warnings)
    assert "its 130 bp is below the 135 bp proposed for a higher rating" in warnings
    assert "so none is proposed" in warnings


def test_the_proposals_are_files_that_the_matrix_reads(proposals, market, tmp_path):
    proposals.write(tmp_path)
    (tmp_path / "later.csv").write_text("trade_date,isin,amount_cr,yield\n2025-05-02,OFTEN,10,7\n")
    inputs = {name: tmp_path / f"{name}.csv" for name in ("bond_issuers", "bond_fixed_spreads")}
    data = ratespec.Data(market, inputs=inputs | {"bond_trades": tmp_path / "later.csv"})
    rows = ratespec.Workspace().run("corpmatrix", data, start="2025-05-02").table().rows()
    yields = {(row["segment"], row["rating"], row["tenor_years"]): row["yield"] for row in rows}
    assert (yields["nbfc", "A+", 3], yields["psu", "A+", 3]) == (9.20, 9.35)
