import pytest

from ratespec.spec.library import Library
from ratespec.syntax.tree import read_tree

# (10 x 6 + 30 x 7) / 40 = 6.75; the deal of 4 is too small, and `long` falls to the floor.
EXAMPLES = """\
format: 1
examples:
  average:
    inputs:
      loans: |
        date,days,amount,rate
        2025-03-03,7,10,6
        2025-03-03,7,30,7
        2025-03-03,7,4,9
    expect:
      rates: |
        date,term,rate,method
        2025-03-03,short,6.7500,traded
"""
FILE = "repo/v1.examples.yaml"
EXPECT = EXAMPLES[EXAMPLES.index("      rates:") :]


@pytest.fixture
def desk(desk):
    desk.write(FILE, EXAMPLES)
    return desk


@pytest.mark.parametrize("benchmark", Library().benchmarks())
def test_every_shipped_version_has_examples_of_its_own_that_pass(cli, benchmark):
    done = cli("test", benchmark)
    assert done.code == 0, done.out
    for version in Library().versions(benchmark):
        patches = read_tree(version.path).get("patches", [])
        names = [patches] if isinstance(patches, str) else patches
        own = [version.path, *(version.path.parents[1] / name for name in names)]
        assert any(file.with_suffix(".examples.yaml").exists() for file in own)


@pytest.mark.parametrize(
    "expect",
    [
        EXPECT,
        "      rates: [{term: short, rate: 6.75}, {term: long, method: lowest}]\n",
        "      deals: [{amount: 30}, {amount: 10}]\n    complete: true\n",
        "      rates: [{term: short, rate: 6.8}]\n    decimals: 1\n",
        "      deals: []\n    complete: true\n    set: {min_amount: 31}\n",
    ],
)
def test_examples_that_hold(desk, cli, expect):
    desk.edit(FILE, EXPECT, expect)
    done = cli("test", "repo")
    assert (done.code, "1 passed" in done.out) == (0, True), done.out
    assert ("what-if: min_amount=31" in done.out) == ("set:" in expect)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("6.7500", "6.7501", "term short, method traded), rate is 6.75, not 6.7501"),
        ("6.7500", "6.8", "v1.examples.yaml:13: in rates (date 2025-03-03"),
        ("6.7500", "6.75000000001", "rate is 6.75, not 6.75000000001"),
        ("6.7500", "", "rate is 6.75, not empty"),
        ("traded", "repeat", "method is traded, not repeat"),
        ("2025-03-03,short", "2025-03-04,short", "rates has no row with date 2025-03-04"),
        ("rate,method", "rate,methd", "Did you mean 'method'?"),
        ("      rates:", "      rate:", "has no table 'rate'"),
        ("      loans:", "      loan:", "no table 'loan' is read"),
        ("7,30,7", "7,lots,7", "v1.examples.yaml:8: loans"),
        ("    expect:", "    set: {flor: 1}\n    expect:", "Did you mean 'floor'?"),
        ("    expect:", "    complete: true\n    expect:", "1 more than the rows expected"),
        (EXPECT, "      deals: [{amount: 30}, {amount: 30}]\n", "amount is 10, not 30"),
        (EXPECT, "      rates: []\n", "expects no value"),
        (EXPECT, "      rates: [{term: short}]\n", "expects no value"),
    ],
)
def test_examples_that_fail(desk, cli, old, new, said):
    desk.edit(FILE, old, new)
    done = cli("test", "repo")
    assert (done.code, said in done.out) == (1, True), done.out
    assert "ratespec-" not in done.out  # the scratch folder


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("    expect:\n" + EXPECT, "", "'expect' is missing"),
        ("    expect:\n" + EXPECT, "    expect: {}\n", "at least 1"),
        ("7,30,7", "7,30", "line 3 has 3 cells, for 4 columns"),
        ("examples:", "superseded: {gone: Old}\nexamples:", "no example 'gone' is inherited"),
    ],
)
def test_a_malformed_file_is_bad_input(desk, cli, old, new, said):
    desk.edit(FILE, old, new)
    done = cli("test", "repo")
    assert (done.code, said in done.err) == (2, True), done.err


def test_no_examples_is_a_failure(desk, cli):
    done = cli("test", "margin")
    assert (done.code, "No example ran" in done.out) == (1, True)


def test_a_child_is_held_to_its_parents_examples_until_it_says_otherwise(desk, cli):
    desk.child("parameters: {floor: 2}\n")
    assert "passed:     average (from v1)" in cli("test", "repo@v2").out

    desk.child("parameters: {min_amount: 20}\n")
    done = cli("test", "repo@v2")
    assert (done.code, "rate is 7, not 6.7500" in done.out) == (1, True)

    desk.write("repo/v2.examples.yaml", "format: 1\nsuperseded: {average: Larger deals only}\n")
    done = cli("test", "repo@v2")
    assert (done.code, "Larger deals only" in done.out) == (1, True)  # nothing is left to run

    desk.edit(FILE, "6.7500", "7", into="repo/v2.examples.yaml")
    assert cli("test", "repo").code == 0
