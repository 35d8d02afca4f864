"""Specs past the limits are refused in words, in a process capped in memory and time."""

import json
import os
import subprocess
import sys

import pytest

from workshop import HEAD, toy_spec, write

pytest.importorskip("resource", reason="the caps need a Unix system")

CHILD = """
import json, resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (40, 40))
from ratespec.errors import RatespecError
from ratespec.plan.schedule import Planner
from ratespec.inputs.dataset import Dataset
from ratespec.execution.run import Request
from ratespec.execution.runner import Runner
from ratespec.spec.library import Library
for name in sys.argv[1:]:
    runner = Runner(Planner(Library()), Dataset(Path("data"), threads=1))
    try:
        found = runner.run(runner.planner.schedule(name + ".yaml"), Request(["t"])).table()
    except RatespecError as error:
        found = error
    print(json.dumps([name, str(found)[:5000]]), flush=True)
"""


def each(count, template, separator="\n"):
    return separator.join(
        template.replace("#+", str(n + 1)).replace("#", str(n)) for n in range(count)
    )


def deriving(formula, more=""):
    return toy_spec(f't: {{from: deals, steps: {{s: {{derive: {{y: "{formula}"}}}}}}}}', more=more)


def using(routines, last, tables="t: {from: deals, steps: {s: {use: r0}}}"):
    last = f"  r{last}: {{steps: {{s: {{keep: x > 0}}}}}}"
    return toy_spec(tables, more=f"routines:\n{routines}\n{last}")


def nested_case(depth):
    arms = " when 1 then 1 when 2 then 2 when 3 then 3 end"
    return "case " * depth + "x" + arms * depth


RANGES = "lists:\n" + each(3, "  l#: {range: {column: c#, from: 1, to: 10000, by: 1}}")
FAN_OUT = each(2, "j#: {join: l#, take: c#, many: true}", ", ")
ALIASES = "a0: &a0 [x, x]\n" + each(40, "a#+: &a#+ [*a#, *a#]")
WIDE = f"routines:\n  r: {{steps: {{s: {{derive: {{{each(900, 'c#: x', ', ')}}}}}}}}}"
CHAIN = each(140, "t#: {from: t#+, steps: {s: {keep: x > 0}}}")
CASES = {
    "size": (HEAD + "#" * 1_000_001, "is larger than 1,000,000 bytes"),
    "nesting": ("a: " + "[" * 400_000, "is nested over 30 deep"),
    "aliases": (ALIASES, "over 100,000 values once its aliases are expanded"),
    "keys": (each(40_000, "k#: 1"), "over 1,000 keys"),
    "expression_length": (deriving("x" + " + x" * 600), "longer than 2000 characters"),
    "brackets": (deriving("(" * 900 + "x" + ")" * 900), "nested over 40 deep"),
    "repeated_subject": (deriving(nested_case(18)), "the expression is too large"),
    "functions_written_out": (deriving("sd(" * 30 + "x" + ")" * 30), "the expression is too large"),
    "extends": ("extends: parents/p0.yaml", "'extends' goes over 30 deep"),
    "includes": ("include: parts/p0.yaml", "made of over 200 files"),
    "doubling_routines": (
        using(each(40, "  r#: {steps: {a: {use: r#+}, b: {use: r#+}}}"), 40),
        "over 300 steps",
    ),
    "chain_of_routines": (
        using(each(900, "  r#: {steps: {a: {use: r#+}}}"), 900),
        "over 300 steps",
    ),
    "wide_routine": (
        toy_spec(each(140, "t#: {from: deals, steps: {s: {use: r}}}"), more=WIDE),
        "over 100,000 terms",
    ),
    "tables": (toy_spec(each(200, "t#: {from: deals}")), "over 150 tables"),
    "chains_within_chains": (
        using(
            each(140, "  r#: {steps: {a: {use: q#}}}\n  q#: {steps: {a: {union: t#+}}}"),
            140,
            each(141, "t#: {from: deals, steps: {s: {use: r#}}}"),
        ),
        "lead from one to the next too many times",
    ),
    "range": (
        toy_spec("t: {from: deals}", more=RANGES.replace("10000", "1e15")),
        "at most 10,000 numbers",
    ),
    "grid": (
        toy_spec("t: {for_each: [l0, l1, l2]}", more=RANGES),
        "1,000,000,000,000 rows, over 50,000,000",
    ),
    "fan_out": (
        toy_spec(f"t: {{from: deals, steps: {{{FAN_OUT}}}}}", more=RANGES),
        "100,000,000 rows, over 50,000,000",
    ),
    "doubling_unions": (
        toy_spec(
            "t: {from: u40}\nu0: {from: l0}\n"
            + each(40, "u#+: {from: u#, steps: {s: {union: u#}}}"),
            more=RANGES,
        ),
        "over 50,000,000",
    ),
    # These are large but within the limits, so they must run.
    "long_chain": (toy_spec(f"t: {{from: t0}}\n{CHAIN}\nt140: {{from: deals}}"), "Table of 1 rows"),
    "many_steps": (
        toy_spec("t: {from: deals, steps: {s: {use: r}}}", more=WIDE),
        "Table of 1 rows",
    ),
    "many_divisions": (deriving("x" + " / x" * 38), "Table of 1 rows"),
    "long_list": (
        deriving("x in many", f"parameters: {{many: [{each(2000, '#.5', ', ')}]}}"),
        "Table of 1 rows",
    ),
}


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    files = {f"{name}.yaml": source for name, (source, _) in CASES.items()}
    files |= {f"parents/p{n}.yaml": f"extends: p{n + 1}.yaml" for n in range(40)}
    files |= {f"parts/p{n}.yaml": f"include: p{n + 1}.yaml" for n in range(210)}
    folder = write(
        tmp_path_factory.mktemp("limits"), files | {"data/deals.csv": "date,x\n2025-03-03,1"}
    )
    few_threads = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1"}
    child = subprocess.run(
        [sys.executable, "-c", CHILD, *CASES],
        cwd=folder,
        env=os.environ | few_threads,
        capture_output=True,
        text=True,
    )
    found = dict(map(json.loads, child.stdout.splitlines()))
    return {name: found.get(name, f"the process ended: {child.stderr[-2000:]}") for name in CASES}


def test_each_limit_is_named(said):
    assert {name: said[name] for name, (_, words) in CASES.items() if words not in said[name]} == {}
