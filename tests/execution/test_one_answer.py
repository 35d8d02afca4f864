"""No shipped benchmark depends on row order, thread count or how its dates are split into runs."""

from random import Random

import pytest

from ratespec.execution.run import Request
from ratespec.execution.runner import Runner
from ratespec.inputs.dataset import Dataset
from ratespec.plan.schedule import Planner
from ratespec.spec.library import Library
from ratespec.tables.cells import day_date
from workshop import day_by_day


def shuffled(folder, copy):
    for path in folder.glob("*.csv"):
        header, *rows = path.read_text(encoding="utf-8").splitlines()
        Random(0).shuffle(rows)
        (copy / path.name).write_text("\n".join([header, *rows]), encoding="utf-8")
    return copy


@pytest.mark.parametrize(
    ("spec", "case"),
    [
        ("cdcurve@v1", "thin-money-market"),
        ("cdcurve", "version-switch"),
        ("gsec@v3", "gsec-proxy"),
        ("corpmatrix", "corporate-matrix"),
    ],
)
def test_one_answer(cases, tmp_path, spec, case):
    planner = Planner(Library())
    schedule = planner.schedule(spec)
    outputs = planner.plan(schedule.versions[-1]).outputs
    names = [name for name, output in outputs.items() if output.clock == "date"]
    runner = Runner(planner, Dataset(cases / case, threads=1))
    whole = runner.run(schedule, Request(names, use_sql=True))
    days = [day_date(day) for segment in whole.segments for day in segment.days]

    other = Runner(planner, Dataset(shuffled(cases / case, tmp_path), threads=4))
    ways = [
        other.run(schedule, Request(names, use_sql=True)).tables,
        day_by_day(runner, schedule, names, days, (1, 9)),
    ]

    assert any(row[outputs[names[0]].value] for row in whole.table().rows())
    for tables in ways:
        for name in names:
            assert tables[name].rows() == whole.table(name).rows(), name
