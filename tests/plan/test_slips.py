"""What `validate` warns of: specs that run, but can hardly be meant."""

import pytest

import ratespec
from workshop import march, write

SPEC = """
format: 1
benchmark: toy
version: v1
status: in_force
effective_from: 2025-01-01
calendar: mumbai
covers: deals
parameters:
  margin: {value: 5, unit: bp}
  limit: {value: 0.2, unit: percent}
  least: 1
  use_mean: false
inputs:
  deals:
    date_column: date
    columns:
      date: {type: date}
      days: {type: integer}
      rate: {type: number, unit: percent}
      spread: {type: number, unit: bp}
lists:
  terms:
    rows:
      - {term: short, to: 30, target: 14}
      - {term: middle, from: 31, to: 90, target: 60}
      - {term: long, from: 91, target: 180}
tables:
  kept:
    from: deals
    steps:
      term: {bucket: days, into: terms}
      near: {keep: days >= least and abs(days - target) < 99 and spread / 100 <= limit}
  rates:
    for_each: terms
    keys: term
    steps:
      deals: {join: kept, match: term, take: {traded: mean(rate), gap: max(spread), n: count()}}
      settle:
        waterfall: rate
        levels:
          traded: {value: traded + margin / 100, when: n >= 1}
          pooled: {value: mean(traded), when: use_mean}
          repeat: {value: previous(rate)}
outputs:
  rates: {columns: [term, rate, method], value: rate, unit: percent}
"""


@pytest.fixture
def revised(tmp_path):
    def make(text):
        child = f"format: 1\nversion: v2\nextends: toy@v1\n{text}"
        return ratespec.Workspace(
            write(tmp_path / "ours", {"toy/v1.yaml": SPEC, "toy/v2.yaml": child})
        )

    return make


def level(body, where="after: rates.settle.traded", name="new"):
    return f"changes: [{{{where}, add: {{{name}: {{{body}}}}}}}]"


def value(formula):
    return level(f'value: "{formula}", when: n > 0')


def step(body):
    return f"changes: [{{after: kept.near, add: {{new: {{{body}}}}}}}]"


SLIPS = [
    ("lists: {term: {rows: [{term: a}]}}", "nothing uses the list 'term'|Did you mean 'terms'?"),
    ("tables: {spare: {from: deals}}", "nothing uses the table 'spare'"),
    ("routines: {spare: {steps: {a: {keep: days > 1}}}}", "nothing uses the routine 'spare'"),
    (
        "changes: [{replace: lists.terms.long, with: {from: 91, targt: 180}}]",
        "has 'targt' but no 'target'|Did you mean 'target'?",
    ),
    (
        "changes: [{replace: lists.terms.long, with: {from: 91, aim: 180}}]",
        "this row has no 'target', which a rule needs",
    ),
    (
        "lists: {terms: {rows: [{term: long, from: 95, target: 180}]}}",
        "replaces all 3 rows of the list 'terms', leaving it just 1|replace: lists.terms.long",
    ),
    (
        "lists: {sizes: {rows: [{size: small, to: 5}, {from: 6}]}}\n"
        + step("bucket: days, into: sizes"),
        "this bucket has no 'size'",
    ),
    (value("traded + gap"), "traded is in percent, but gap is in basis points|Divide"),
    (value("traded + 2 * margin"), "2 * margin is in basis points"),
    (value("previous(rate) + 10bp"), "previous(rate) is in percent, but 10bp is in basis points"),
    (value("median(traded) - gap * n"), "gap * n is in basis"),
    (value("traded + gap * 100"), "basis points times 100"),
    (value("traded + gap / 10000"), "percent divided by 100"),
    (value("coalesce(traded, gap)"), "gap is in basis points"),
    (value("traded + gap / 1000"), "gap / 1000 is in percent divided by 10"),
    (value("traded + gap + margin / 100"), "gap is in basis points"),
    (step("derive: {over_bp: rate - limit}"), "the name 'over_bp' is in basis points"),
    (step("derive: {growth: 1 + rate * days / 365}"), "is still in percent"),
    (
        "conventions: {c: {day_count: ACT/365, coupons_a_year: 1, compounding: 1, "
        "last_coupon: simple}}\n"
        + step('derive: {p: "bond_price(rate / 100, 6, date, date + 400, c)"}'),
        "takes its yield in percent",
    ),
    (
        "lists: {extras: {rows: [{term: short, x: 1}, {term: Long, x: 2}]}}\n"
        + step("join: extras, match: term, take: x"),
        "'Long' matches no row|Did you mean 'long'?",
    ),
    (value("gap"), "the level 'traded' is in percent, but the level 'new' is in basis points"),
    (step("keep: spread <= limit"), "limit is in percent, but spread is in basis points"),
    (step("keep: days < 10bp"), "days has no known unit"),
    ("parameters: {extra_bp: 3}\n" + step("keep: rate > extra_bp"), "extra_bp is in basis points"),
    ("parameters: {extra: 3bp}\n" + step("keep: rate > extra"), "extra is in basis points"),
    ("changes: [{replace: rates.settle.floor, with: margin}]", "the floor is in basis points"),
    ("outputs: {rates: {unit: bp}}", "'rate' is in percent, but the output's unit is in basis"),
    (level("value: 6, when: 1 = 2"), "'new' can never give a value: its 'when' is never true"),
    (level("value: 6, when: n > 5 and n < 3"), "its 'when' is never true"),
    (level("value: 6, when: n between 3 and least"), "its 'when' is never true"),
    (level("value: 6, when: n > least and not n > least"), "its 'when' is never true"),
    (level("value: 6, at_most_days: 0"), "it may on no day"),
    (level("value: traded + null"), "it is always empty"),
    (level("value: traded + margin / 100, when: n >= 3"), "'traded' always gives one first"),
    (step("keep: days > 5 and days <= 5"), "never true, so it drops every row"),
    (step("keep: days > 5 or true"), "always true, so it drops no row"),
    (step("require: 2 > 1, message: m"), "never objects"),
    (step("join: terms, where: target < 1 and target > 2"), "no row matches"),
]


@pytest.mark.parametrize(("text", "words"), SLIPS)
def test_a_slip_is_reported_where_it_is_written(revised, text, words):
    found = revised(text).validate("toy@v2", strict=True)
    assert not found.problems
    (slip,) = found.slips
    assert "v2.yaml:" in slip.splitlines()[0] or "outputs" in text
    assert all(part in slip for part in words.split("|")), slip
    assert not found.ok


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (level("value: 0"), "the level 'pooled' can never give a value: 'new' always gives one"),
        (level('value: "coalesce(traded, 6)"'), "the level 'pooled' can never give a value"),
        ("changes: [{remove: rates.settle.pooled}]", "- remove: parameters.use_mean"),
    ],
)
def test_a_slip_that_shows_in_an_inherited_line(revised, text, words):
    (slip,) = revised(text).validate("toy@v2").slips
    assert words in slip


@pytest.mark.parametrize(
    "text",
    [
        "says: Nothing changes",
        value("traded + (gap + margin) / 100"),
        value("traded + gap * 0.01 + 10bp / 100"),
        value("(traded * 100 + margin) / 100"),
        value("traded + (gap * n / 100 + margin) / 100"),
        value("traded * n / 36500 + traded"),
        level("value: 6, at_most_days: 2"),
        level("value: 6, when: use_mean and n > 0"),
        level("value: 6, when: n > 5 and n < 9 or n < 1"),
        level("value: traded + margin / 100, when: n >= 0"),
        step("keep: spread <= 10bp"),
        step("derive: {a: 1 + rate * days / 36500, b: 1 + rate / 200, c: 1 + rate / 365 / 100}"),
        "lists: {extras: {rows: [{term: short, x: 1}, {term: long}, {term: other, x: 1}]}}\n"
        "changes: [{after: kept.near, add: {a: {join: extras, match: term, take: {y: x}}, "
        "b: {keep: y is null}}}]",
        "changes: [{remove: lists.terms.long}]",
        "changes: [{replace: lists.terms.rows, with: [{term: all, from: 1, target: 1}]}]",
    ],
)
def test_what_is_meant_passes(revised, text):
    found = revised(text).validate("toy@v2")
    assert (found.problems, found.slips) == ([], [])


def test_a_sealed_version_is_only_warned_of_and_its_drafts_are_not_blamed(revised, tmp_path, cli):
    ws = revised("status: approved\ntables: {spare: {from: deals}}")
    where = ("--methodologies", tmp_path / "ours")
    assert "nothing uses the table 'spare'" in ws.seal().warnings[0]
    sealed = cli("validate", "toy@v2", "--strict", *where)
    assert sealed.code == 0
    assert "warning: " in sealed.out
    assert "toy@v2: ok, with 1 warning" in sealed.out
    write(tmp_path, {"ours/toy/v3.yaml": "format: 1\nversion: v3\nextends: toy@v2"})
    assert cli("validate", "toy@v3", "--strict", *where).out == "toy@v3: ok\n"
    write(tmp_path, {"ours/toy/v3.yaml": f"format: 1\nversion: v3\nextends: toy@v2\n{SLIPS[0][0]}"})
    assert cli("validate", "toy@v3", *where).code == 0
    strict = cli("validate", "toy@v3", "--strict", *where)
    assert (strict.code, strict.out.splitlines()[-1]) == (1, "toy@v3: 1 likely slip")


@pytest.fixture
def data(tmp_path):
    return write(tmp_path / "data", {"deals.csv": march("date,days,rate,spread @3,14,6,15")})


def test_a_run_of_a_draft_mentions_its_slips(revised, data):
    notes = revised(value("traded + gap")).run("toy@v2", data).notes
    assert any("gap is in basis points" in note for note in notes)


@pytest.mark.parametrize(
    ("text", "settings", "rate"),
    [
        ("parameters: {margin: 10bp}", {}, 6.1),
        ("parameters: {margin: 12.5 bps}", {}, 6.125),
        ("parameters: {limit: 14bp}", {}, None),
        ("parameters: {limit: 15bp}", {}, 6.05),
        ("says: As it was", {"margin": "20bp"}, 6.2),
        ("says: As it was", {"limit": "14bp"}, None),
        ("parameters: {margin: 10bp}", {"margin": 30}, 6.3),
    ],
)
def test_a_value_in_basis_points(revised, data, text, settings, rate):
    found = revised(text).run("toy@v2", data, parameters=settings).table().rows()[0]["rate"]
    assert found == pytest.approx(rate)


def test_basis_points_are_refused_where_the_unit_is_not_known(revised, data):
    ws = revised("parameters: {least: 10bp}")
    assert "'least' has no unit, so 10bp could mean two things" in ws.validate("toy@v2").problems[0]
    with pytest.raises(ratespec.UsageError, match="'least' must be a number"):
        ws.run("toy@v1", data, parameters={"least": "10bp"})


TIMES = "lists: {{hours: {{rows: [{{n: a, ends: {}}},\n  {{n: b, ends: {}}}]}}}}\n"
USE_TIMES = "tables: {t: {from: hours, steps: {a: {keep: ends > time '09:00'}}}}"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (TIMES.format("10:00", "10.30"), 5, "'10.30' is a number, but 'ends' is a time|a colon"),
        (TIMES.format("10.30", "11:00"), 4, "'10.30' is a number"),
        (TIMES.format("10.30", "11.00") + USE_TIMES, 4, "but a rule needs a time|a colon"),
        ("changes:\n- {replace: lists.terms.long.target, with: 1O}", 5, "'1O' is text"),
        ("parameters: {big: 5 crore}\n" + step("keep: days > big and days < big * 2"), 4, "'big'"),
        ("parameters: {d: 1/4/2025}\n" + step("keep: date > d"), 4, "like 2025-04-01"),
        ("parameters: {d: 12}\nchanges: [{replace: rates.settle.round, with: d}]", 4, "'d' is 12"),
        (step("derive: {z: if(days > 1, rate, spread)}"), 4, "comma cuts the value of 'z'|quotes"),
        (step("derive: {z: round(rate, 2), y: z}"), 4, "comma cuts the value of 'z'|quotes"),
        (step("pick: [highest: least(rate, 5)]"), 4, "comma cuts the value of 'highest'|quotes"),
        ("parameters: {least: 1,000}", 4, "Write the number without commas"),
        ("changes: [{replace: lists.terms.short.to, with: 40}]", 4, "overlap"),
        (
            "lists: {sizes: {rows: [{size: small, to: 5}, {from: 5, size: large}]}}\n"
            + step("bucket: days, into: sizes"),
            4,
            "overlap",
        ),
        ("changes: [{replace: lists.terms.middle.from, with: 310}]", 4, "ends before it starts"),
        ("changes: [{replace: lists.terms.middle, with: {form: 31, to: 90}}]", 4, "for 'form'"),
        (step("keep: days >= 1,000"), 4, "Write the number without commas"),
        ("parameters: {d: 0.25%}\n" + step("keep: (d + days) / 100 > 1"), 4, "needs a number"),
        ("parameters:\nleast: 5", 5, "'least' is not indented under 'parameters'"),
        (
            "changes:\n- after: kept.near\n  add:\n    w:\n      waterfall: z\n"
            "    levels:\n      a: {value: 1}",
            9,
            "'levels' is not indented under 'w'",
        ),
        ("changes: [{remove: terms.long}]", 4, "Did you mean 'lists.terms.long'?"),
        ("changes: [{remove: rates.repeat}]", 4, "Did you mean 'rates.settle.repeat'?"),
        ("upstream: tbcurve@v1", 4, "{tbcurve: v1}"),
        (step("waterfall: z, floor: 5, cap: 4, levels: {a: {value: days}}"), 4, "above the cap"),
        (level("valu: 1"), 4, "Did you mean 'value'?"),
        (step("keep: dys > 1 and dys < 9"), 4, "Did you mean 'days'?"),
        ("paramters: {k: 1}\n" + step("keep: days > k"), 4, "Did you mean 'parameters'?"),
        (
            "changes:\n- {after: kept.ner, add: {a: {derive: {z: 1}}}}\n"
            "- {after: kept.a, add: {b: {keep: z > 0}}}\n"
            "- {after: kept.near, add: {c: {keep: z > 0}}}",
            5,
            "Did you mean 'near'?",
        ),
    ],
)
def test_one_cause_gives_one_error_on_its_own_line(revised, text, line, words):
    (problem,) = revised(text).validate("toy@v2").problems
    assert f"v2.yaml:{line}:" in problem.splitlines()[0]
    assert all(part in problem for part in words.split("|")), problem


def test_what_a_revision_takes_from_inherited_rules_is_one_error(revised):
    (problem,) = revised("changes: [{remove: rates.deals}]").validate("toy@v2").problems
    assert "Also unknown: 'traded' at" in problem
    assert "check what v2.yaml changes" in problem
