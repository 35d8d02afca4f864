"""`--table BENCHMARK.TABLE`, `--column`, and the gain or loss on a book, worked by hand."""

import json
import re
from collections import Counter
from decimal import Decimal
from zipfile import ZipFile

import pytest

from ratespec import Data, RatespecError, Workspace
from ratespec.execution.runner import Runner

HEAD = "format: 1\nversion: v1\nstatus: in_force\neffective_from: 2026-01-01\ncalendar: mumbai\n"
# Under toy@v1, short and long are priced at 69.5 and 65 on the 6th, and 68.5 and 64.5 on the 7th.
MARKS = """\
benchmark: marks
covers: quotes
parameters: {par: 100, slope: 5, extra: 0}
inputs:
  quotes: {date_column: date, columns: {date: {type: date}, name: {type: text}}}
tables:
  prices:
    from: toy.rates
    keys: name
    steps:
      marked: {derive: {price: "round(par - slope * rate, 4)"}}
  counts:
    from: quotes
    keys: name
    steps:
      counted: {group: name, compute: {deals: count() + extra}}
outputs:
  prices: {columns: [name, rate, price], value: rate, unit: percent}
  counts: {columns: [name, deals], value: deals}
"""
FUND = """\
benchmark: fund
covers: lots
inputs:
  lots:
    date_column: date
    columns: {date: {type: date}, lot: {type: text}, name: {type: text}, desk: {type: text},
      face: {type: number}}
tables:
  valued:
    from: lots
    keys: lot
    steps:
      priced: {join: marks.prices, match: name, take: price}
      value: {derive: {worth: "round(face * price / 100, 2)", whole: "'all'"}}
  whole:
    from: valued
    steps:
      add: {group: whole, compute: {worth: "round(sum(worth), 2)"}}
      name: {derive: {desk: whole}}
  sums:
    from: valued
    keys: desk
    steps:
      add: {group: desk, compute: {worth: "round(sum(worth), 2)"}}
      total: {union: whole}
outputs:
  sums:
    {columns: [desk, worth], value: worth, unit: rupees, total_row: {desk: all}, breakdown: valued}
  valued: {columns: [lot, desk, price, worth], value: price, money: [worth]}
"""
LOTS = ["S1,short,AFS,100000000", "L1,long,HTM,20000000"]
BIGGER = ("min_size: 1", "min_size: 5")  # short rises 0.1 on the 6th; long is lost on the 7th
MARKUP = ("markup: 0", "markup: 0.01")
LEVEL = "quoted: {value: mean_quote + markup}"
REPEAT = (LEVEL, LEVEL + "\n          repeat: {value: previous(rate)}")


def flat(text):
    return " ".join(text.split())


def hold(toy, *lots):
    rows = [f"2026-07-0{day},{lot}" for day in (6, 7) for lot in lots]
    (toy.data / "lots.csv").write_text("\n".join(["date,lot,name,desk,face", *rows, ""]))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def compare(toy):
    for name, text in (("marks", MARKS), ("fund", FUND)):
        (toy.specs / name).mkdir()
        (toy.specs / name / "v1.yaml").write_text(HEAD + text)
    hold(toy, *LOTS)

    def compare(old="toy@v1", new="toy@v2", data=toy.data, **arguments):
        return Workspace(toy.specs).compare(old, new, data, **arguments)

    return compare


def gains(day):
    return {
        line["category"]: (line["gain"], line["parts"])
        for line in [*day["categories"], day["total"]]
    }


def test_a_table_two_benchmarks_downstream(cli, toy, compare):
    what_if = ["--set", "markup=0.01", "--date", "2026-07-07", "--format", "csv"]
    done = cli("compare", "toy", "toy", *toy.options, "--table", "fund.sums", *what_if)
    assert done.out.splitlines() == [
        "date,desk,old,new,diff_bp,old_method,new_method,diff",
        "2026-07-07,AFS,68500000.00,68450000.00,,,,-50000.00",
        "2026-07-07,HTM,12900000.00,12890000.00,,,,-10000.00",
        "2026-07-07,all,81400000.00,81340000.00,,,,-60000.00",
    ]
    assert "what-if: markup=0.01" in done.err


def test_a_total_row_is_in_no_average_beside_the_rows_that_it_sums(toy, compare):
    toy.revise(MARKUP)
    result = compare(table="fund.sums")  # each day, AFS loses 50,000 and HTM 10,000
    assert "-₹30,000.00 on average, ₹36,055.51 RMS, and -₹60,000.00 at worst" in result.finding
    assert "all 2 2 -60,000.00 60,000.00 -60,000.00" in flat(result.text())


def test_a_column_has_its_own_unit_and_is_split_among_the_changes(toy, compare):
    toy.revise(BIGGER, MARKUP)
    rate, price = (compare(table="marks.prices", column=name) for name in (None, "price"))
    assert [row["diff_bp"] for row in rate.table().rows()] == [11, 1, 1, None]
    assert {row["diff_bp"] for row in price.table().rows()} == {None}
    assert "-0.55 at worst (short on 2026-07-06)" in price.finding
    assert "2026-07-06 short -0.5500 -0.5000 -0.0500" in flat(
        price.text("markdown").replace("|", "")
    )
    assert " bp" not in price.text() and "_bp" not in price.text()
    own = compare("marks", "marks", column="price", parameters={"par": 101})
    assert [row["new"] - row["old"] for row in own.table().rows()] == [1, 1, 1, 1]


def test_a_git_revision_and_a_pin_in_the_chain(toy, compare):
    (toy.specs / "marks/steep.yaml").write_text(
        "format: 1\nbenchmark: marks\nversion: steep\nstatus: draft\nextends: marks@v1\n"
        "parameters: {slope: 10}\n"
    )
    toy.commit()
    edit(toy.specs / "toy/v1.yaml", *MARKUP)
    found = compare("HEAD:toy", "toy", table="fund@v1.valued", pin="marks@steep", end="2026-07-06")
    assert [(row["old"], row["new"]) for row in found.table().rows()] == [(30, 29.9), (39, 38.9)]
    assert compare("HEAD:toy", "toy", pin="marks@steep").impact[0]["days"][0]["gain"] == -120_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"table": "marks.counts"}, "cannot reach marks.counts, which does not read it"),
        ({"table": "fnd.sums"}, "Did you mean 'fund'?"),
        ({"table": "fund.sum"}, "Did you mean 'sums'?"),
        ({"table": "fund.valued", "column": "desk"}, "Choose from: price, worth."),
        ({"table": "fund.sums", "limit_bp": 1}, "worth in 'sums' is not measured in basis points"),
        ({"table": "marks.prices", "column": "price", "limit_bp": 1}, "not measured in basis"),
        ({"table": "fund.sums", "new": "marks"}, "are different benchmarks"),
        ({"table": "fund.sums", "pin": "toy@v1"}, "toy is not upstream"),
        ({"inputs": {"lot": __file__}}, "no table 'lot' is read"),
    ],
)
def test_mistakes(compare, arguments, message):
    with pytest.raises(RatespecError) as caught:
        compare(**{"new": "toy@v1"} | arguments)
    assert message in str(caught.value)


def test_changes_that_cannot_reach_the_table(compare):
    found = compare("marks", "marks", table="fund.sums", parameters={"extra": 1})
    assert "The changes cannot reach `fund.sums`" in found.finding


def test_the_gain_on_the_last_and_the_worst_day(toy, compare):
    toy.revise(BIGGER, MARKUP, REPEAT)
    result = compare()
    (impact,) = json.loads(json.dumps(result.to_dict()))["impact"]
    assert (impact["last_day"]["date"], impact["worst_day"]["date"]) == ("2026-07-07", "2026-07-06")
    assert gains(impact["worst_day"]) == {
        "AFS": (-550_000, [-500_000, -50_000, 0]),
        "HTM": (-10_000, [0, -10_000, 0]),
        "all": (-560_000, [-500_000, -60_000, 0]),
    }
    # L1 loses its price with the first part and regains it with the third, 0.45 higher.
    assert gains(impact["last_day"])["all"] == (40_000, [0, -50_000, 90_000])
    assert [(h["name"], h["gain"]) for h in impact["last_day"]["movers"]] == [
        ("L1", 90_000),
        ("S1", -50_000),
    ]
    assert result.finding.startswith(
        "On the last day, 2026-07-07, `fund` gains ₹40,000.00 (AFS -₹50,000.00; HTM +₹90,000.00). "
        "On the worst day, 2026-07-06, it loses ₹5.60 lakh"
    )


def test_with_no_loss_the_worst_day_is_the_largest_gain(toy, compare):
    toy.revise(BIGGER, REPEAT)
    edit(toy.data / "quotes.csv", "long,1,7.1", "long,5,7.1")
    (impact,) = compare("toy@v2", "toy@v1").impact
    assert gains(impact["worst_day"])["all"][0] == 500_000
    assert "day of the largest move, 2026-07-06, it gains" in impact["finding"]


def test_a_holding_without_a_price_is_named_and_is_no_loss(toy, compare, tmp_path):
    toy.revise(BIGGER, MARKUP)
    hold(toy, *LOTS, "X1,unquoted,AFS,50000000")
    result = compare()
    total = result.impact[0]["last_day"]["total"]
    assert (total["old"], total["new"]) == (81_400_000, 68_450_000)
    assert (total["gain"], total["one_sided"], total["unpriced"]) == (-50_000, -12_900_000, 2)
    assert result.impact[0]["worst_day"]["date"] == "2026-07-06"
    said = [
        "Not counted on 2026-07-07: -₹1.29 crore from 1 holding that only one side prices (L1).",
        "Neither side prices 1 holding (X1).",
    ]
    result.write(tmp_path / "out.xlsx")
    with ZipFile(tmp_path / "out.xlsx") as workbook:
        summary = " ".join(workbook.read(name).decode() for name in workbook.namelist())
    for text in (flat(result.text()), summary):
        assert all(sentence in text for sentence in said)
    assert "only one side prices 1 holding (L1)" not in result.finding
    assert "These gaps include the holdings" in compare(table="fund.sums").finding


def test_a_total_that_stands_in_for_a_lost_price_is_no_gain(toy, compare):
    toy.revise(BIGGER)
    edit(toy.specs / "fund/v1.yaml", "sum(worth)", "sum(coalesce(worth, face))")
    total = compare().impact[0]["last_day"]["total"]
    assert (total["gain"], total["one_sided"]) == (0, 20_000_000 - 12_900_000)


def test_a_total_row_whose_key_is_a_number_is_counted_once(toy, compare):
    toy.revise(MARKUP)
    spec = toy.specs / "fund/v1.yaml"
    edit(spec, "desk: {type: text}", "desk: {type: integer}")
    edit(spec, "\"'all'\"", "0")
    edit(spec, "desk: all", "desk: 0")
    hold(toy, "S1,short,1,100000000", "L1,long,2,20000000")
    assert "loses ₹60,000.00 (1 -₹50,000.00; 2 -₹10,000.00)" in compare().finding
    total = Workspace(toy.specs).explain("fund", toy.data, date="2026-07-07", key="0")
    assert [row["lot"] for row in total.to_dict()["breakdown"]] == ["S1", "L1"]


def test_a_mistyped_total_row_is_not_added_to_the_rows_that_it_sums(toy, compare):
    toy.revise(MARKUP)
    edit(toy.specs / "fund/v1.yaml", "desk: all", "desk: All")
    assert "no row of 'sums' has the keys of its 'total_row'" in compare().impact[0]["why_not"]


def test_ten_lakh_crore_is_exact_to_the_paisa(toy, compare):
    toy.revise(BIGGER, MARKUP, REPEAT)
    faces = {"short": Decimal("9000000000007"), "long": Decimal("5000000000013")}
    hold(toy, *(f"{name},{name},AFS,{face}" for name, face in faces.items()))

    def worth(*prices):
        each = (face * Decimal(p) / 100 for face, p in zip(faces.values(), prices, strict=True))
        return sum(value.quantize(Decimal("0.01"), "ROUND_HALF_UP") for value in each)

    steps = [worth("69.5", "65"), worth("69", "65"), worth("68.95", "64.95")]
    result = compare(table="fund.sums")
    total = result.impact[0]["worst_day"]["total"]
    assert [Decimal(str(part)) for part in total["parts"]] == [
        steps[1] - steps[0],
        steps[2] - steps[1],
        0,
    ]
    assert Decimal(str(total["gain"])) == steps[2] - steps[0] == Decimal("-52000000000.05")
    assert "all 95,05,00,00,00,013.32 94,53,00,00,00,013.27 -52,00,00,00,000.05" in flat(
        result.text()
    )
    assert not re.search(r"\.\d{3}", result.text("markdown"))


def test_a_change_that_reaches_only_the_book_has_its_own_part(compare):
    changes = {"par": 101, "slope": 6, "extra": 1}
    (impact,) = compare("marks", "marks", table="counts", parameters=changes).impact
    assert gains(impact["last_day"])["all"][1] == [1_200_000, -6_300_000 - 1_420_000, 0]


def test_parts_between_which_the_book_cannot_run_are_shown_as_one(toy, compare):
    edit(toy.specs / "fund/v1.yaml", "round(face", "round(sqrt(70 - price) * 0 + face")
    (impact,) = compare("marks", "marks", parameters={"par": 101, "slope": 6}).impact
    assert impact["parts"] == ["1. par from 100 to 101 and 2. slope from 5 to 6"]
    assert gains(impact["last_day"])["all"] == (-6_520_000, [-6_520_000])


def test_a_change_of_the_book_itself(toy, compare):
    toy.commit()
    edit(toy.specs / "fund/v1.yaml", "face * price", "face * (price - 1)")
    assert gains(compare("HEAD:fund", "fund").impact[0]["last_day"])["HTM"] == (
        -200_000,
        [-200_000],
    )


def test_holdings_with_other_keys_on_the_old_side_are_not_lined_up(toy, compare):
    toy.commit()
    edit(toy.specs / "fund/v1.yaml", "keys: lot", "keys: name")
    edit(toy.specs / "fund/v1.yaml", "[lot, desk", "[name, desk")
    assert "'valued' by different columns" in compare("HEAD:fund", "fund").impact[0]["why_not"]


def test_each_benchmark_is_computed_once_for_each_part(toy, compare, monkeypatch):
    toy.revise(BIGGER, MARKUP)
    runs, run = Counter(), Runner._run

    def counting(self, schedule, *rest, **named):
        runs[schedule.benchmark] += 1
        return run(self, schedule, *rest, **named)

    monkeypatch.setattr(Runner, "_run", counting)
    for table in (None, "fund.sums"):
        runs.clear()
        compare(table=table).text()
        assert (runs["toy"], runs["fund"]) == (3, 3)  # old, new, and after the first part


def test_without_holdings_no_book_is_mentioned(toy, compare, tmp_path):
    toy.revise(MARKUP)
    lots = (toy.data / "lots.csv").rename(tmp_path / "mine.csv")
    result = compare()
    assert result.impact == [] and "fund" not in result.text()
    with pytest.raises(RatespecError, match="lots"):
        compare(table="fund.sums")
    assert "loses ₹60,000.00" in compare(data=Data(toy.data, inputs={"lots": lots})).finding


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("data/lots.csv", "20000000", "plenty"),
        ("specs/fund/v1.yaml", "face * price", "face * cost"),
    ],
)
def test_a_book_that_cannot_be_run_comes_first(toy, compare, tmp_path, file, old, new):
    toy.revise(MARKUP)
    edit(tmp_path / file, old, new)
    result = compare()
    assert result.finding.startswith("`fund` could not be valued, so the gain or loss")
    assert new.split()[-1] in result.impact[0]["why_not"]


def test_published_prices_that_hide_the_change_are_pointed_out(toy, compare):
    toy.revise(MARKUP)
    (toy.data / "published_marks.csv").write_text(
        "date,name,rate,price\n2026-07-07,short,6.3,68.5\n2026-07-07,long,7.1,64.5\n"
    )
    assert "understated: a published_ table gives marks.prices on 1 date" in compare().finding


def test_published_values_downstream_are_not_said_to_be_unchanged(toy, compare):
    toy.revise(MARKUP)
    rows = [f"{day},{name},6" for day in ("2026-07-06", "2026-07-07") for name in ("short", "long")]
    (toy.data / "published_marks.csv").write_text("\n".join(["date,name,rate", *rows]) + "\n")
    hidden = "a published_ table gives marks.prices on 2 dates, so no change can show there"
    result = compare()
    assert f"marks does not change ({hidden})" in result.finding
    assert flat(result.text()).lower().count(hidden) >= 2
