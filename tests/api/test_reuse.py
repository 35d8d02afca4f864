"""A workspace that reuses its last dataset gives just what a fresh one gives. Data is synthetic."""

import gc
import os
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import ratespec
from ratespec.api import reuse
from ratespec.execution import cache, execute
from ratespec.files import _READ
from ratespec.inputs import dataset
from ratespec.plan import kept_plans
from workshop import write

HEAD = "format: 1\nversion: v1\nstatus: in_force\neffective_from: 2024-01-01\ncalendar: own\n"
FILES = {
    "ours/calendars/own.yaml": """
first_year: 2024
last_year: 2024
weekend: [saturday, sunday]
holidays: [2024-01-26]
""",
    "ours/layouts/desk.yaml": """
headers: [Day, Paper, Bid, Ask]
tables:
  deals:
    columns: {date: Day, name: Paper, rate: Bid}
""",
    "ours/base/v1.yaml": HEAD
    + """benchmark: base
covers: fixings
inputs:
  fixings: {date_column: date, columns: {date: {type: date}, rate: {type: number}}}
lists:
  terms: {rows: [{term: short, extra: 0.25}]}
tables:
  rates:
    from: fixings
    keys: []
    steps: {level: {derive: {level: rate + 1}}}
outputs:
  rates: {value: level, columns: [level]}
""",
    "ours/top/v1.yaml": HEAD
    + """benchmark: top
covers: deals
parameters:
  least: {value: 1, says: The lowest rate}
  weight: {value: 0.5}
inputs:
  deals:
    date_column: date
    columns:
      date: {type: date}
      settles: {type: date, default: next_business_day(date)}
      name: {type: text}
      rate: {type: number, max: 50, aliases: [ytm]}
tables:
  kept:
    from: deals
    steps:
      floor: {keep: rate >= least}
      usual: {require: rate < 8, otherwise: warn, message: "{rate} is high"}
  means:
    from: kept
    steps:
      mean: {group: name, compute: {mean: mean(rate + (settles - date))}}
  rates:
    from: means
    keys: name
    steps:
      base: {join: base.rates, take: {level: level}}
      term: {join: base.terms, take: {extra: only(extra)}}
      kind: {derive: {kind: "if(mean > 0, 'quoted', 'none')"}}
      blend:
        waterfall: rate
        levels:
          own: {value: "weight * mean + previous(rate) / 2 + extra", when: "name <> 'Bolt'"}
          first: {value: weight * mean + level + extra}
outputs:
  rates: {value: rate, columns: [name, rate, kind]}
""",
    "data/fixings.csv": "date,rate\n2024-01-02,5\n2024-01-03,6\n2024-01-04,7\n2024-01-05,4\n",
    "data/deals/own.csv": "date,name,ytm,ytc\n2024-01-02,Acme,6,3\n2024-01-02,ACME,9,4\n"
    "2024-01-03,Acme,2,5\n2024-01-05,Acme,5,6\n",
    "data/deals/desk.csv": "Day,Paper,Bid,Ask\n2024-01-04,Bolt,4,5\n2024-01-04,Bolt,3,7\n"
    "2024-01-04,Bolt,99,99\n",
}
# Each swaps two texts in a file, and keeps the file's time stamp. Most keep its size too.
EDITS = {
    "data": ("data/deals/own.csv", "Acme,2", "Acme,3"),
    "upstream data": ("data/fixings.csv", "02,5", "02,8"),
    "spelling": ("data/deals/own.csv", "ACME", "ACNE"),
    "layout": ("ours/layouts/desk.yaml", "rate: Bid", "rate: Ask"),
    "calendar": ("ours/calendars/own.yaml", "01-26", "01-03"),
    "alias": ("ours/top/v1.yaml", "[ytm]", "[ytc]"),
    "upstream rule": ("ours/base/v1.yaml", "rate + 1", "rate + 2"),
    "upstream list": ("ours/base/v1.yaml", "0.25", "0.75"),
    "parameter": ("ours/top/v1.yaml", "value: 1,", "value: 4,"),
    "last parameter": ("ours/top/v1.yaml", "0.5", "0.7"),
    "message": ("ours/top/v1.yaml", "is high", "is huge"),
}
NEW_FILES = {
    "data/holidays.csv": "date\n2024-01-08\n",
    "data/deals/late.csv": "date,name,rate\n2024-01-05,Core,7\n",
    "data/publishd_base.csv": "date,level\n2024-01-02,9\n",  # misnamed, which gives a warning
}


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, FILES))
    return ratespec.Workspace("ours")


@pytest.fixture
def work(monkeypatch):
    """The tables that are read, and those that are computed."""
    done, read, compute = [], dataset.read_table, execute._Execution.compute

    def reading(connection, relation, name, *others, **options):
        done.append(name)
        return read(connection, relation, name, *others, **options)

    def computing(self, stage):
        done.append(f"{self.job.plan.spec.benchmark}.{stage.tables[0].name}")
        compute(self, stage)

    monkeypatch.setattr(dataset, "read_table", reading)
    monkeypatch.setattr(execute._Execution, "compute", computing)
    return done


def edit(name):
    if name in NEW_FILES:
        Path(name).unlink() if Path(name).exists() else Path(name).write_text(NEW_FILES[name])
        return
    file, one, other = EDITS[name]
    text, status = Path(file).read_text(), os.stat(file)
    Path(file).write_text(text.replace(one, other) if one in text else text.replace(other, one))
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))


def fresh():
    return ratespec.Workspace("ours", reuse=False)


def run(ws, **options):
    return ws.run("top", "data", **options)


def seen(result):
    read = {path for path in result._context[_READ] if path.suffix == ".csv"}
    trail = getattr(result, "trail", None)
    return (
        result.text(),
        result.to_dict(),
        result.warnings,
        result.notes,
        trail and trail.rows(),
        read,
    )


OTHER_CALLS = [
    lambda ws: run(ws, trail=True, start="2024-01-04"),
    lambda ws: run(ws, parameters={"weight": 0.1}, end="2024-01-04"),
    lambda ws: ws.run("base", "data"),
    lambda ws: ws.check("base", "data"),
    lambda ws: ws.explain("top", "data", date="2024-01-05", key="Acme"),
]


def test_random_edits_give_what_a_fresh_workspace_gives(kept):
    chance, names = random.Random(1), [*EDITS, *NEW_FILES]
    chance.shuffle(names)
    others = iter(chance.sample(OTHER_CALLS, len(OTHER_CALLS)))
    earlier = run(kept)
    before = first = seen(earlier)
    for name in names:
        edit(name)
        if name in names[::3]:
            call = next(others)
            assert seen(call(kept)) == seen(call(fresh())), name
        now = seen(run(kept))
        assert now == seen(run(fresh())), name
        assert now != before, f"{name} changes nothing, so it tests nothing"
        before = now
    gc.collect()
    assert seen(earlier) == first


def test_only_what_an_edit_reaches_is_done_again(kept, work):
    def after(name):
        edit(name)
        work.clear()
        run(kept)
        return work

    run(kept)
    assert after("last parameter") == ["top.rates"]
    assert after("upstream rule") == ["base.rates", "top.rates"]
    assert after("message") == ["top.kept"]
    assert "deals" in after("data")
    draft = Path("ours/top/v1.yaml").read_text().replace("v1", "trial").replace("lowest", "least")
    Path("ours/top/trial.yaml").write_text(draft.replace("in_force", "draft"))
    work.clear()
    assert kept.run("top@trial", "data").table().rows()[0]["version"] == "trial"
    assert work == []


def test_a_second_compare_runs_only_its_new_side(kept, work):
    def compare(ws, weight):
        return ws.compare("top", "top", "data", parameters={"weight": weight})

    compare(kept, 0.1)
    work.clear()
    second = compare(kept, 0.2)
    assert work == ["top.rates"]
    assert second.table().rows() == compare(fresh(), 0.2).table().rows()


def test_a_plan_is_compiled_once_and_outlives_the_texts_of_its_first_run(kept, monkeypatch):
    compiled, compile_spec = [], kept_plans.compile_spec
    monkeypatch.setattr(cache, "CALLS_KEPT", -1)  # so that no table holds a text
    monkeypatch.setattr(
        kept_plans, "compile_spec", lambda *given: compiled.append(1) or compile_spec(*given)
    )
    first = run(kept).table().rows()
    gc.collect()
    assert run(kept).table().rows() == first
    assert len(compiled) == 2  # base and top


def test_a_call_says_nothing_of_tables_that_only_an_earlier_one_read(kept):
    Path("data/published_tap.csv").write_text("date,name,rate\n")
    assert any("published_top" in warning for warning in run(kept).warnings)
    for call in OTHER_CALLS[2:4]:
        assert seen(call(kept)) == seen(call(fresh()))


def test_a_cancelled_call_keeps_only_whole_tables(kept, work):
    stops = [2]

    def progress(_, done, __):
        if done in stops:
            stops.clear()
            raise TimeoutError("cancelled") from None

    ws = ratespec.Workspace("ours", progress=progress)
    with pytest.raises(Exception, match="cancelled"):
        run(ws)
    work.clear()
    result = run(ws)
    assert work == ["top.rates"]
    assert seen(result) == seen(run(fresh()))


def test_a_file_that_changes_during_a_call_is_not_kept(kept, monkeypatch):
    read = dataset.read_table

    def edit_first(*arguments, **options):
        monkeypatch.setattr(dataset, "read_table", read)
        edit("data")
        return read(*arguments, **options)

    monkeypatch.setattr(dataset, "read_table", edit_first)
    run(kept)
    edit("data")  # back to what was hashed
    assert seen(run(kept)) == seen(run(fresh()))


def test_threads_may_share_a_workspace(kept):
    def outcome(ws, least):
        return seen(run(ws, parameters={"least": least}))

    values = [1, 5] * 3
    expected = {least: outcome(fresh(), least) for least in set(values)}
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda least: outcome(kept, least), values))
    assert found == [expected[least] for least in values]


def test_a_call_within_a_call_gets_a_dataset_of_its_own(kept, work):
    inner = []

    def progress(*_):
        if not inner:
            inner.append(None)
            run(ws)

    ws = ratespec.Workspace("ours", progress=progress)
    run(ws)
    assert work.count("deals") == 2


def test_copies_of_an_edited_input_do_not_pile_up(kept, work, monkeypatch):
    monkeypatch.setattr(reuse, "MOST_COPIES", 3)
    run(kept)
    edit("alias")
    run(kept)
    work.clear()
    run(kept)
    assert "fixings" in work  # the whole dataset was let go
