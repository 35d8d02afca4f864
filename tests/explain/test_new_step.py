"""A step explains itself: `explain` knows no kind of step, and a new one needs no hooks."""

import ast
import csv
from pathlib import Path

import pytest

import ratespec.explain
import ratespec.reports.explain
from ratespec.steps.base import Op
from ratespec.steps.kinds import KINDS
from ratespec.steps.scope import Step
from ratespec.syntax.fields import Name
from ratespec.tables.types import NUMBER

SPEC = """\
format: 1
benchmark: doubled
version: v1
title: A test of a new step
inputs:
  loans:
    date_column: date
    columns:
      date: {type: date}
      rate: {type: number}
covers: [loans]
calendar: mumbai
tables:
  deals:
    from: loans
    steps:
      twice: {double_positive: rate}
  rates:
    from: deals
    keys: []
    steps:
      day: {group: [], compute: {mean_rate: mean(doubled)}}
  again:
    from: rates
    keys: []
    steps:
      twice: {double_positive: mean_rate}
outputs:
  again: {value: doubled, columns: [doubled]}
"""


class DoubleStep(Step):
    verb = "double_positive"
    double_positive: Name

    def bind(self, scope):
        scope.add(Double([], scope.known([self.double_positive])), {"doubled": NUMBER})

    def sentence(self):
        return f"Double `{self.double_positive}` where it is positive."


class Double(Op):
    def apply(self, frame, env):
        (name,) = self.reads
        return frame.with_columns({"doubled": 2 * frame[name]}).where(frame[name] > 0)


@pytest.fixture
def doubled(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, DoubleStep.verb, DoubleStep)
    (tmp_path / "v1.yaml").write_text(SPEC)
    (tmp_path / "loans.csv").write_text("date,rate\n2019-02-01,3\n2019-02-01,-1\n2019-02-01,4\n")
    return tmp_path / "v1.yaml", "--data", tmp_path, "--date", "2019-02-01"


def test_a_step_with_no_hooks_is_explained(cli, doubled):
    outcome = cli("explain", *doubled)
    assert outcome.code == 0, outcome.err
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert "twice Double mean_rate where it is positive. Here doubled 14" in lines
    assert "twice Double rate where it is positive." in lines
    assert "4 4 8" in lines
    assert "row 3 was dropped by twice: did not pass, with rate -1" in lines


def test_a_step_with_no_hooks_leaves_a_trail(cli, doubled, tmp_path):
    assert cli("run", *doubled, "--trail", tmp_path / "trail.csv").code == 0
    rows = csv.DictReader((tmp_path / "trail.csv").read_text().splitlines())
    assert [(row["step"], row["row"], row["reason"]) for row in rows] == [
        ("twice", "3", "did not pass, with rate -1")
    ]


def test_explain_imports_no_kind_of_step():
    kinds = {kind.__module__ for kind in (*KINDS.values(), *Op.__subclasses__())}
    kinds.add("ratespec.steps.kinds")
    assert {"ratespec.steps.filter", "ratespec.steps.waterfall"} <= kinds
    files = [*Path(ratespec.explain.__file__).parent.glob("*.py")]
    for path in [*files, Path(ratespec.reports.explain.__file__)]:
        imported = set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                imported |= {node.module, *(f"{node.module}.{name.name}" for name in node.names)}
            elif isinstance(node, ast.Import):
                imported |= {name.name for name in node.names}
        assert not imported & kinds, path.name
