import datetime as dt

import pytest

from ratespec.demo import write_market
from ratespec.execution.run import Request
from ratespec.execution.setup import open_runner
from ratespec.explain.answer import explain
from ratespec.explain.days import day_tracer
from ratespec.reports.explain import explanation_text
from ratespec.tables.cells import show
from workshop import write


def test_a_proxy_names_its_neighbours(explained, cases):
    # 2020 moved by 7.3744 - 7.3877 and 2023 by 7.4859 - 7.5043; their mean is -0.01585.
    found = explained("gsec", "2016-02-02", "GS2021", "--data", cases / "gsec-proxy")
    assert (found["value"], found["method"]) == (7.4232, "proxy")
    mean, below, above = found.levels("nodal_yields", "factor")["neighbours"]["workings"]
    assert mean.endswith("= -0.01585")
    assert below.startswith("at GS2020: traded_yield - previous_yield = 7.3744 - 7.3877 = -0.0133")
    assert above.startswith("at GS2023: traded_yield - previous_yield = 7.4859 - 7.5043 = -0.0184")
    assert any(line.startswith("model_yield = ") for line in found.lines("model_yields"))
    assert found.part("nodal_points")["date"] == "2016-02-01"


def test_a_traded_bond_shows_why_it_was_an_input(explained, cases):
    found = explained("gsec", "2016-02-02", "GS2020", "--data", cases / "gsec-proxy")
    assert found.levels("chosen", "claim")["nodal_point"]["outcome"] == "gave the value"
    assert "GS2020" in [row["security"] for row in found.rows("fitted")]
    assert [(row["row"], row["yield"]) for row in found.rows("deals")] == [(13, 7.3744)]


def test_the_floor_names_the_bond_that_set_it(explained, cases, tmp_path):
    securities = (cases / "gsec-proxy" / "gsec_securities.csv").read_text()
    (tmp_path / "all.csv").write_text(f"{securities}8% early 2020,8,2020-01-15\n")
    more = ("--data", cases / "gsec-proxy", "--input", f"gsec_securities={tmp_path / 'all.csv'}")
    found = explained("gsec", "2016-02-01", "8% early 2020", *more)
    assert (found["value"], found["method"]) == (7.3877, "tenor_floor")
    assert any(
        line.startswith("at GS2020: traded_yield = 7.3877") for line in found.lines("prices")
    )
    assert any(line.startswith("dropped: needs traded [false]") for line in found.lines("chosen"))
    assert found.levels("illiquidity", "factor")["tenor_average"]["outcome"] == "gave the value"


@pytest.fixture
def credit(tmp_path):
    polls = {1: [7.0] * 5 + [8.0], 3: [7.4, 7.5, 7.6]}
    files = {
        "bond_polls": "date,submitter,segment,rating,tenor_years,yield\n"
        + "".join(
            f"2019-02-01,S{number},psu,AAA,{tenor},{value}\n"
            for tenor, values in polls.items()
            for number, value in enumerate(values)
        ),
        "bond_securities": "isin,issuer,segment,maturity_date\n"
        "MOVER,Selected,psu,2021-02-01\nFAR,Leader,psu,2021-02-01\n",
        "bond_ratings": "isin,agency,rating,rated_on\n"
        "MOVER,A,AAA,2019-01-01\nFAR,A,AAA,2019-01-01\n",
        "bond_issuers": "effective_from,role,issuer,rating\n"
        "2019-01-01,selected,Selected,\n2019-01-01,representative,Leader,AAA\n",
        "bond_trades": "trade_date,isin,amount_cr,yield\n"
        "2019-02-01,MOVER,10,7.30\n2019-02-04,MOVER,10,7.34\n2019-02-04,FAR,10,7.59\n",
    }
    return write(tmp_path, {f"{name}.csv": text for name, text in files.items()})


def test_a_cell_is_traced_to_its_polling_day(explained, credit):
    found = explained("corpmatrix", "2019-02-04", "psu,AAA,2", "--data", credit)
    assert (found["value"], found["method"]) == (7.29, "moved")
    assert found.part("polls")["date"] == "2019-02-01"
    polls = found.rows("polls")
    assert len(polls) == 9
    assert [(row["submitter"], row["yield"]) for row in polls if row["dropped"]] == [("S5", 8)]
    line = found.levels("polled_matrix", "fill")["interpolated"]["workings"][-1]
    assert line == "along tenor_years: 7 + (7.5 - 7) * (2 - 1) / (3 - 1) = 7.25"
    assert found.levels("moves", "change")["traded"]["workings"][0].endswith("7.34 - 7.3 = 0.04")
    assert {row["isin"]: row["objection"] for row in found.rows("candidates")} == {
        "FAR": "too far from the cell",
        "MOVER": "not a representative issuer",
    }


@pytest.mark.parametrize("spec", ["gsec@v3", "corpmatrix"])
def test_every_table_and_method_is_explained_with_the_runs_own_value(tmp_path, spec):
    date = dt.date(2019, 1, 22)
    write_market(tmp_path, start=dt.date(2019, 1, 1), days=16, seed=1, benchmarks=["corpmatrix"])
    runner = open_runner(spec, tmp_path)
    schedule = runner.planner.schedule(spec)
    plan = runner.planner.plan(schedule.versions[-1])
    run = runner.run(schedule, Request(list(plan.outputs), date, date))
    trace_day = day_tracer(runner, schedule, run)
    checked = 0
    for name, output in plan.outputs.items():
        for row in {row.get("method"): row for row in run.table(name).rows()}.values():
            key = [show(row[column]) for column in output.keys]
            found = explain(*trace_day(date), date, name, key, trace_day)
            assert found.value == row[output.value]
            assert (found.tables[0].table, found.given) == (name, "")
            whole, short = explanation_text(found, full=True), explanation_text(found)
            assert max(map(len, whole.splitlines())) <= 110
            if name == plan.main or short != whole:
                assert len(short.splitlines()) <= 24
                assert max(map(len, short.splitlines())) <= 100
            checked += 1
    assert checked > len(plan.outputs)
