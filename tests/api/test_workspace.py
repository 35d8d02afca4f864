import doctest
import json
import pickle
import re
import shutil
from pathlib import Path

import pytest

import ratespec
from ratespec.api import data, ledger, shortcuts, workspace
from ratespec.cli.main import build_app
from ratespec.ledger.acceptance import Accept
from ratespec.measures.subject import ROLES
from ratespec.shipped import SHIPPED

DAY = "2018-06-20"
CALLS = {
    "run": (("tbcurve", "market"), {"date": DAY}),
    "explain": (("tbcurve", "market"), {"date": DAY, "key": "3M"}),
    "check": (("tbcurve", "market"), {}),
    "compare": (("tbcurve", "tbcurve", "market"), {"date": DAY}),
    "study": ((), {}),
    "list": ((), {}),
    "validate": (("tbcurve",), {}),
    "plan": (("tbcurve",), {}),
    "doc": (("tbcurve",), {}),
    "diff": (("cdcurve@v1", "cdcurve@v2"), {}),
    "new": (("tbcurve",), {}),
}


def test_every_command_is_a_method():
    commands = {command.name for command in build_app([]).registered_commands} - {"demo", "serve"}
    assert commands <= {*vars(ratespec.Workspace), *vars(ratespec.Ledger)}


@pytest.mark.parametrize("module", [workspace, ledger, data, shortcuts])
def test_the_examples_in_the_docstrings_hold(ws, module, tmp_path, monkeypatch):
    # A copy outside git, or `history` would walk all of this project's commits.
    copy = shutil.copytree(SHIPPED, tmp_path / "shipped")
    monkeypatch.setattr("ratespec.spec.library.SHIPPED", copy)
    names = {"ws": ws, "Workspace": ratespec.Workspace}
    failed, tried = doctest.testmod(module, extraglobs=names)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("name", CALLS)
def test_every_result_has_the_common_members(ws, name):
    arguments, keywords = CALLS[name]
    result = getattr(ws, name)(*arguments, **keywords)
    assert (result.ok, type(result.warnings), type(result.notes)) == (True, list, list)
    assert result.write("out.json") == [Path("out.json")]
    written = json.loads(Path("out.json").read_text(encoding="utf-8"))
    record = json.loads(json.dumps(result.to_dict()))
    assert written == (record["rows"] if isinstance(written, list) else record)
    assert result._repr_html_().startswith('<div class="ratespec">')


def test_results_are_what_the_commands_print(ws, cli):
    printed = cli("diff", "gsec@v1", "gsec@v2", "--format=json").out
    assert ws.diff("gsec@v1", "gsec@v2").to_dict() == json.loads(printed)
    printed = cli("compare", "cdcurve@v1", "cdcurve@v2", "--data=market", "--format=csv").rows()
    rows = ws.compare("cdcurve@v1", "cdcurve@v2", "market").table().rows()
    assert [list(row) for row in rows] == [list(row) for row in printed]
    assert [row["diff_bp"] for row in rows] == [
        float(r["diff_bp"]) if r["diff_bp"] else None for r in printed
    ]


def test_a_notebook_shows_tables_and_charts_and_text_stays_text(ws):
    result = ws.run("tbcurve", "market")
    assert {"<table", "<svg"} <= set(re.findall(r"<\w+", result._repr_html_()))
    Path("a.yaml").write_text("format: 1\nversion: a\nextends: tbcurve@v1\nsays: <b>bold</b>\n")
    assert "&lt;b&gt;bold" in ws.diff("tbcurve@v1", "a.yaml")._repr_html_()
    assert "<td>14D</td>" in result.table()._repr_html_()


@pytest.mark.parametrize(
    ("keywords", "kind", "in_python", "flags", "on_the_command_line"),
    [
        ({"parameters": {"x": 1}}, "UsageError", "parameters['x']:", ["--set=x=1"], "--set x:"),
        (
            {"inputs": {"x": "x.csv"}},
            "UsageError",
            "inputs['x']:",
            ["--input=x=x.csv"],
            "--input x:",
        ),
        ({"decimal": ";"}, "UsageError", "decimal:", ["--decimal=;"], "--decimal:"),
        (
            {"date_order": "mdy", "inputs": {"tbill_trades": "bad.csv"}},
            "InputError",
            "date_order='dmy'",
            ["--date-order=mdy", "--input=tbill_trades=bad.csv"],
            "--date-order dmy",
        ),
    ],
)
def test_errors_name_arguments_and_the_command_line_names_flags(
    ws, cli, keywords, kind, in_python, flags, on_the_command_line
):
    Path("bad.csv").write_text(
        "trade_date,maturity_date,amount_cr,yield\n20/06/2018,2018-09-20,5,6\n"
    )
    with pytest.raises(getattr(ratespec, kind)) as caught:
        ws.run("tbcurve", "market", **keywords)
    assert in_python in str(caught.value)
    assert "--" not in str(caught.value)
    assert on_the_command_line in cli("run", "tbcurve", "--data=market", *flags).err


def test_each_kind_of_mistake_has_its_class_and_its_fields(ws):
    head = "format: 1\nversion: a\nextends: tbcurve@v1\nchanges:\n  - replace: deals.size\n"
    Path("a.yaml").write_text(head + "    with: {keep: amont > 5}\n")
    with pytest.raises(ratespec.SpecError) as caught:
        ws.run("a.yaml", "market")
    assert (caught.value.where.line, "amount_cr" in caught.value.remedy) == (6, True)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)

    Path("a.yaml").write_text(head + "    with: {keep: 1 / (amount_cr - amount_cr) > 5}\n")
    with pytest.raises(ratespec.CalculationError):
        ws.run("a.yaml", "market")
    with pytest.raises(ratespec.UsageError) as caught:
        ws.run("tbcurve", "market", start="July")
    assert caught.value.argument == "start"
    with pytest.raises(ratespec.OutputError, match="reads it"):
        ws.run("tbcurve", "market", date=DAY).write("market/tbill_trades.csv")
    with pytest.raises(TypeError, match="date_oder"):
        ws.run("tbcurve", "market", date_oder="dmy")


def test_a_trail_can_be_kept_or_written(ws):
    result = ws.run("tbcurve", "market", date=DAY, trail="trail.csv")
    assert len(Path("trail.csv").read_text().splitlines()) == len(result.trail) + 1


def test_the_ledger_holds_its_own_checks(ws, cases):
    deals, day = cases / "weighted-average-rate", "2017-09-18"
    stored = ws.ledger("rates.ledger")
    with pytest.raises(ratespec.PublishRefusedError) as caught:
        stored.publish("tbcurve", deals, date=day)
    assert caught.value.findings == ("unavailable",)
    stored.publish("tbcurve", deals, date=day, accept=caught.value.findings, by="first")

    judgement = {"date": day, "key": "14D", "value": 6.4, "reason": "Quotes", "by": "first"}
    for approver in (None, " ", "First"):
        with pytest.raises(ratespec.UsageError) as caught:
            stored.override("tbcurve", **judgement, approver=approver, accept=["moves"])
        assert caught.value.argument == "approver"
    done = stored.override("tbcurve", **judgement, approver="second", accept=["moves"])
    assert stored.explain("tbcurve", date=day, key="14D").value == 6.4
    assert (stored.verify(done.head).ok, stored.replay().ok) == (True, True)
    assert not stored.verify("0" * 64).ok


def test_help_is_plain_and_names_every_choice(cli, monkeypatch):
    monkeypatch.setenv("TERMINAL_WIDTH", "400")
    pages = {name: cli(*name.split(), "--help").out for name in ("", "publish", "study", "run")}
    assert not any("<bool>" in page for page in pages.values())
    assert "For methodology owners" in pages[""]
    assert [choice for choice in Accept if choice not in pages["publish"]] == []
    assert [role for role in ROLES if role not in pages["study"]] == []
