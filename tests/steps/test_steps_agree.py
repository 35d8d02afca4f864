"""Random tables of random steps: one answer, however it is computed."""

import datetime as dt
import json
from random import Random

import pytest

from random_expressions import KINDS, expression, seeds
from ratespec.errors import RatespecError
from ratespec.execution.run import Request
from ratespec.execution.runner import Runner
from ratespec.explain.trail import trail_table
from ratespec.inputs.dataset import Dataset
from ratespec.plan.schedule import Planner, Schedule
from ratespec.spec.library import Library
from ratespec.spec.load import load_text
from workshop import day_by_day, lines, outcome, toy_spec, write

DAYS = [dt.date(2025, 3, 27), dt.date(2025, 3, 28), dt.date(2025, 4, 2), dt.date(2025, 4, 3)]
INPUTS = """
ranks:
  columns: {k: {type: text}, since: {type: date}, rank: {type: number}}
"""
LISTS = """
lists:
  bands: {rows: [{band: low, to: 2}, {band: mid, from: 3, to: 6}, {band: high, from: 7}]}
"""
OTHER = {
    "in_sql": {"from": "deals", "steps": {"g": {"group": "k", "compute": {"x": "median(x)"}}}},
    "in_numpy": {"from": "in_sql", "steps": {"s": {"derive": {"x": "power(x, 1)"}}}},
}
WINDOWS = [
    "today",
    "today",
    "previous",
    {"last": 2},
    {"since": "date - 6", "including_today": True},
]


def write_data(folder, order):
    random = Random(0)
    deals = [
        f"{random.choice(DAYS)},{random.choice(['a', 'b', 'c', 'o`k', ''])},"
        f"{random.choice(['6.1', '6.2', '6.0001', '6.0002', '0.1', '2', '9', ''])},"
        f"{random.choice(['1', '2', '5', '5', '0.3', '0', ''])}".replace("`", "'")
        for _ in range(60)
    ]
    ranks = ["a,2025-01-01,1", "a,2025-03-28,2", "b,2025-04-01,3"]
    files = {"deals.csv": ("date,k,x,w", deals), "ranks.csv": ("k,since,rank", ranks)}
    return write(
        folder,
        {n: "\n".join([head, *order.sample(rows, len(rows))]) for n, (head, rows) in files.items()},
    )


def random_step(random, columns, name):
    """One step. `columns` is changed to hold what the step leaves."""

    def value(kind, groups=True):
        return expression(random, kind, columns, random.choice([1, 1, 2]), groups=groups)

    per = random.choice([[], ["k"], ["k"], ["x"]])
    kind = random.choice(KINDS)
    match random.choice(["derive"] * 3 + ["join"] * 3 + list(range(9))):
        case "derive":
            step = {"derive": {name: value(kind)}, "per": per}
            columns[kind].append(name)
        case "join":
            other = random.choice(["deals", *OTHER])
            take = random.choice(["x", "x * 2", "mean(x)", "count()", "max(x) / sum(x)"])
            step = {"join": other, "match": per, "take": {name: take}}
            step |= {"dates": random.choice(WINDOWS), "many": random.random() < 0.2}
            step |= {"unmatched": random.choice(["keep", "keep", "drop", "warn"])}
            step |= {"where": "x > 2"} if random.random() < 0.3 else {}
            columns["number"].append(name)
        case 0:
            step = {"keep": f"coalesce({value('boolean')}, false) or w > 1", "per": per}
        case 1:
            step = {"require": f"{value('boolean')} or w < 6", "message": "no", "per": per}
        case 2:
            compute = {name: f"max({value(kind)})", "w": f"mean({value('number')})"}
            step = {"group": ["k", "x"], "compute": compute}
            columns.update(start_columns())
            columns[kind].append(name)
        case 3:
            step = {"drop_outliers": value("number", False), "per": per, "beyond_sd": 1}
            step |= random.choice([{}, {"centre": "median"}, {"weight": "w", "min_count": 4}])
        case 4:
            way = random.choice(["highest", "lowest"])
            step = {"pick": [{way: value(kind, False)}], "per": per, "ties": "keep"}
            if kind != "number":
                step |= {"top": 3, "pick": [*step["pick"], {"highest": "x"}]}
        case 5:
            step = {"union": random.choice(["deals", *OTHER])}
        case 6 if "band" not in columns["text"]:
            step = {"bucket": value("number", False), "into": "bands", "allow_gaps": True}
            step |= {"unmatched": random.choice(["drop", "keep"])}
            columns["text"].append("band")
        case 7:
            step = {"join": "ranks", "match": "k", "dates": {"as_of": "since"}}
            step |= {"take": {name: "rank"}}
            columns["number"].append(name)
        case _:
            step = {"keep": random.choice(["w <> 0", "x > 1", "k is not null"])}
    return step


def risky_step(random, columns, name):
    """A step that may fail in a few rows, or one that may spare those rows or that column."""
    number = random.choice(columns["number"])
    ratio = random.choice([f"{number} / w", f"1 / ({number} - 9)", f"mean({number}, w)"])
    ratio = random.choice([ratio, f"sum({ratio})", f"{number} / 2", f"sqrt({number} - 1)"])
    test = random.choice(["w <> 0", "x < 9", "x > 100", "k = 'a'", "sum(w) > 0", "1 > 2", "true"])
    guarded = random.choice([ratio, f"if({test}, {ratio})", f"coalesce({number}, {ratio})"])
    per = random.choice([[], ["k"], ["w"]])
    match random.randrange(7):
        case 0 | 1:
            columns["number"].append(name)
            return {"derive": {name: guarded}, "per": per}
        case 2:
            return {"keep": test, "per": per}
        case 3:
            sides = random.sample([test, f"{guarded} > 1"], 2)
            return {"keep": random.choice([" and ", " or "]).join(sides), "per": per}
        case 4:
            columns.update(start_columns())
            columns["number"].append(name)
            return {"group": ["k", "x"], "compute": {name: f"max({guarded})", "w": "min(w)"}}
        case 5:
            columns["number"].append(name)
            take = {name: random.choice(["x / w", "max(x / w)", "count()", "mean(x, w)"])}
            step = {"join": "deals", "match": random.choice([["k"], ["k", "x", "w"]]), "take": take}
            step |= {"where": random.choice(["w > 0", "w > 100", "x / w > 1", "true"])}
            return step | {"unmatched": random.choice(["keep", "drop"])}
    return {"join": "ranks", "match": "k", "where": "rank > 1", "unmatched": "drop"}


def start_columns():
    return {kind: [] for kind in KINDS} | {"number": ["x", "w"], "text": ["k"], "date": ["date"]}


def random_spec(seed, step=random_step):
    """`t` has the random steps, and `few` reads only some of its columns."""
    random, columns = Random(seed), start_columns()
    steps = {f"s{n}": step(random, columns, f"c{n}") for n in range(random.randint(1, 4))}
    total = {"group": "k", "compute": {"n": f"count({random.choice(columns['number'])})"}}
    tables = OTHER | {"t": {"from": "deals", "steps": steps}}
    tables["few"] = {"from": "t", "steps": {"total": total}}
    written = "\n".join(f"{name}: {json.dumps(rule)}" for name, rule in tables.items())
    return toy_spec(written, inputs=INPUTS, more=LISTS)


def open_runners(folder):
    planner = Planner(Library())
    return [
        Runner(
            planner, Dataset(write_data(folder / str(threads), Random(threads)), threads=threads)
        )
        for threads in (1, 4)
    ]


def answers(runners, spec, table):
    """The rows as computed in each way, or "fails"."""
    (runner, shuffled), schedule = runners, Schedule([load_text(spec, "toy.yaml")])
    runner.planner.plan(schedule.versions[0])
    found = {
        "numpy": outcome(runner, schedule, Request([table], use_sql=False)),
        "sql": outcome(runner, schedule, Request([table], use_sql=True)),
        "traced": outcome(runner, schedule, Request([table], trace=True, use_sql=True)),
        "shuffled, on more threads": outcome(shuffled, schedule, Request([table], use_sql=True)),
    }
    if isinstance(found["numpy"], str):
        assert found["sql"] == found["traced"] == found["numpy"], spec
    elif not isinstance(found["traced"], str):
        late = runner.run(schedule, Request([table], DAYS[2], trace=True, use_sql=True))
        trail = trail_table(found["traced"], runner.dataset).rows()
        expected = [line for line in trail if line["date"] >= DAYS[2]]
        assert trail_table(late, runner.dataset).rows() == expected, spec
    found = {way: "fails" if isinstance(r, str) else lines(r.table()) for way, r in found.items()}
    try:
        found["split"] = lines(day_by_day(runner, schedule, [table], DAYS, (1, 2))[table])
    except RatespecError:
        found["split"] = "fails"
    return found


@pytest.fixture(scope="module")
def runners(tmp_path_factory):
    return open_runners(tmp_path_factory.mktemp("random"))


@pytest.mark.parametrize("step", [random_step, risky_step])
def test_random_steps_agree(runners, step):
    outcomes = []
    for seed in [*seeds(20), 153]:
        for table in ("t", "few"):
            found = answers(runners, spec := random_spec(seed, step), table)
            assert found == dict.fromkeys(found, found["numpy"]), spec
            outcomes.append(found["numpy"])
    assert sum(rows not in ("", "fails") for rows in outcomes) > len(outcomes) / 4
    assert "fails" in outcomes
