import itertools
import json

import pytest

from ratespec.errors import RatespecError
from ratespec.plan.schedule import Planner
from ratespec.spec.change import with_changes
from ratespec.spec.diff import diff_specs
from ratespec.spec.library import Library

V1, PART = "repo/v1.yaml", "parts/shared.yaml"
SIZE = "      size: {keep: amount >= min_amount, says: Small deals do not count, clause: Rule 2}\n"
DATED = "      dated: {keep: days > 0}\n"
REPEAT = "          repeat: {value: previous(rate)}\n"
LOWEST = "          lowest: {value: floor}\n"
SHORT, LONG = "      - {term: short, from: 1, to: 30}\n", "      - {term: long, from: 31}\n"
RATES = "  rates: {columns: [term, rate, method], value: rate, unit: percent}\n"
VOLUMES = "  volumes: {columns: [amount], value: amount}\n"
LEVELS = "tables.rates.steps.fallback.levels"


def sides(desk, *edits):
    old = Library().load("repo@v1")
    for edit in edits:
        desk.edit(*edit)
    return old, Library().load("repo@v1")


@pytest.mark.parametrize(
    "edit",
    [
        (V1, "tables:", "# A comment\n\ntables:"),
        (V1, "amount >= min_amount", "(amount>=min_amount)"),
        (V1, "value: 1.5", "value: 1.50"),
        (V1, "{bucket: days, into: terms}", "{into: terms, bucket: days, unmatched: drop}"),
        (V1, "Small deals do not", "Small   deals do not"),
        (PART, "{term: long, from: 31}", "{from: 31, term: long}"),
    ],
)
def test_layout_is_no_change(desk, edit):
    assert diff_specs(*sides(desk, edit)) == []


def test_moving_text_into_a_part_is_no_change(desk):
    floor = "parameters:\n  floor: {value: 1.5, assumption: The source sets no floor.}\n"
    desk.write("parts/floor.yaml", floor)
    edits = (V1, floor, ""), (V1, "shared.yaml]", "shared.yaml, parts/floor.yaml]")
    assert diff_specs(*sides(desk, *edits)) == []


RULES = [
    ((PART, "value: 5,", "value: 10,"), "parameters.min_amount", "changed"),
    ((PART, "min: 0", "min: 1"), "parameters.min_amount", "changed"),
    ((V1, "days > 0", "days > 1"), "tables.deals.steps.dated", "changed"),
    (
        (V1, "keep: days > 0", "require: days > 0, message: Bad"),
        "tables.deals.steps.dated",
        "changed",
    ),
    ((V1, DATED, ""), "tables.deals.steps.dated", "removed"),
    ((V1, "dated:", "running:"), "tables.deals.steps.running", "renamed"),
    ((V1, SIZE, "      paid: {keep: rate > 0}\n" + SIZE), "tables.deals.steps.paid", "added"),
    ((V1, SIZE + DATED, DATED + SIZE), "tables.deals.steps", "reordered"),
    ((V1, REPEAT + LOWEST, LOWEST + REPEAT), LEVELS, "reordered"),
    ((V1, "{value: floor}", "{value: floor + 1}"), f"{LEVELS}.lowest", "changed"),
    ((V1, "round: 4", "round: 2"), "tables.rates.steps.fallback", "changed"),
    ((V1, "from: loans\n    keys", "from: deals\n    keys"), "tables.volumes", "changed"),
    ((V1, "tables:\n", "tables:\n  spare: {from: loans}\n"), "tables.spare", "added"),
    ((V1, RATES + VOLUMES, VOLUMES + RATES), "outputs", "reordered"),
    ((V1, "calendar: town", "calendar: city"), "calendar", "changed"),
    ((PART, "from: 31}", "from: 31, to: 365}"), "lists.terms.long.to", "changed"),
    ((PART, LONG, LONG + "      - {term: none, to: 0}\n"), "lists.terms.none", "added"),
    ((PART, SHORT + LONG, LONG + SHORT), "lists.terms", "reordered"),
    (
        (PART, "rate: {type: number}", "rate: {type: number, max: 9}"),
        "inputs.loans.columns.rate",
        "changed",
    ),
]


@pytest.mark.parametrize(("edit", "path", "kind"), RULES)
def test_one_edit_is_one_change_that_can_be_made_and_undone(desk, edit, path, kind):
    old, new = sides(desk, edit)

    (change,) = diff_specs(old, new)

    assert (change.path, change.kind, change.logic) == (path, kind, True)
    assert with_changes(old, new, [change]).logic_hash == new.logic_hash != old.logic_hash
    assert with_changes(new, old, diff_specs(new, old)).logic_hash == old.logic_hash


def test_any_subset_of_changes_is_the_spec_with_just_those_edits(desk):
    edits = [
        (V1, REPEAT + LOWEST, LOWEST + REPEAT),
        (V1, "{value: floor}", "{value: floor + 1}"),
        (V1, "round: 4", "round: 2"),
        (V1, "      size:", "      paid: {keep: rate > 0}\n      size:"),
        (V1, "dated:", "running:"),
    ]
    paths = [LEVELS, f"{LEVELS}.lowest", "tables.rates.steps.fallback"]
    paths += ["tables.deals.steps.paid", "tables.deals.steps.running"]
    original = (desk.specs / V1).read_text()
    old, new = sides(desk, *edits)
    changes = {change.path: change for change in diff_specs(old, new)}
    assert set(changes) == set(paths)

    for chosen in itertools.product([False, True], repeat=len(edits)):
        desk.write(V1, original)
        _, by_hand = sides(desk, *itertools.compress(edits, chosen))
        applied = with_changes(old, new, [changes[p] for p in itertools.compress(paths, chosen)])
        assert applied.logic_hash == by_hand.logic_hash


def test_changes_that_need_each_other_do_not_compile_apart(desk):
    old, new = sides(desk, (PART, "to: 30", "to: 40"), (PART, "from: 31", "from: 41"))
    changes, planner = diff_specs(old, new), Planner(Library())

    assert [(c.old, c.new) for c in changes] == [(30, 40), (31, 41)]
    planner.plan(with_changes(old, new, changes))
    for change in changes:
        with pytest.raises(RatespecError):
            planner.plan(with_changes(old, new, [change]))


def test_all_changes_between_shipped_versions_give_the_new_hashes():
    library = Library()
    specs = [library.load(v.path) for b in library.benchmarks() for v in library.versions(b)]
    for old, new in [*itertools.pairwise(specs), *itertools.pairwise(reversed(specs))]:
        changes = diff_specs(old, new)
        applied = with_changes(old, new, changes)
        assert (applied.logic_hash, applied.wording_hash) == (new.logic_hash, new.wording_hash)
        assert with_changes(old, new, [c for c in changes if c.logic]).logic_hash == new.logic_hash


def test_the_last_digit_shows_and_true_is_not_one(desk):
    (change,) = diff_specs(*sides(desk, (V1, "value: 1.5", "value: 1.500000000001")))
    assert "from `1.5` to `1.500000000001`" in change.sentence

    desk.edit(V1, "1.500000000001", "1")
    (change,) = diff_specs(*sides(desk, (V1, "value: 1,", "value: true,")))
    assert "from `1` to `true`" in change.sentence


def test_wording_is_not_logic(desk):
    (change,) = diff_specs(*sides(desk, (V1, "Small deals", "Odd lots")))
    assert (change.path, change.logic) == ("tables.deals.steps.size.says", False)
    assert (change.old, change.new) == ("Small deals do not count", "Odd lots do not count")


@pytest.mark.parametrize(
    ("old", "new", "logic"),
    [
        ("2025-01-01", "2025-02-01", True),
        ("in_force", "draft", True),
        ("in_force", "retired", False),
        ("2024-12-02", "2024-12-03", False),
    ],
)
def test_a_versions_dates_are_logic_when_they_change_what_is_in_force(desk, old, new, logic):
    (change,) = diff_specs(*sides(desk, (V1, old, new)))
    assert (change.old, change.new, change.logic, change.aspect) == (old, new, logic, "dates")


def changes_of(cli, *arguments):
    done = cli("diff", *arguments, "--format", "json")
    assert done.code == 0, done.err
    return json.loads(done.out)["changes"]


def test_json_gives_the_change_its_clause_and_what_it_reaches(desk, cli):
    desk.child("parameters: {min_amount: 10}\neffective_from: 2025-06-02\n")

    assert [change for change in changes_of(cli, "repo@v1", "repo@v2") if change["logic"]] == [
        {
            "path": "parameters.min_amount",
            "kind": "changed",
            "old": 5,
            "new": 10,
            "logic": True,
            "sentence": "The parameter `min_amount` (The smallest deal) changes from `5` to `10`.",
            "clause": "Rule 2",
            "reaches": ["repo.rates", "margin.rates"],
        }
    ]
    assert json.loads(cli("diff", "repo", "repo@v1", "--format", "json").out) == {"changes": []}


@pytest.mark.parametrize(
    ("edit", "reaches"),
    [
        (("sum(amount)", "max(amount)"), ["repo.volumes"]),
        (("into: terms}", "into: terms, unmatched: keep}"), ["repo.rates", "margin.rates"]),
        (("value: 1.5", "value: 2"), ["repo.rates", "margin.rates"]),
        (("tables:\n", "tables:\n  spare: {from: loans}\n"), []),
    ],
)
def test_a_change_reaches_only_what_reads_it(desk, cli, edit, reaches):
    copy = desk.edit(V1, *edit, into="copy.yaml")
    assert [change["reaches"] for change in changes_of(cli, "repo@v1", copy)] == [reaches]


def test_a_side_that_does_not_compile_is_still_compared(desk, cli):
    done = cli("diff", "repo@v1", desk.edit(V1, "days > 0", "dayz > 0", into="copy.yaml"))
    assert done.code == 0
    assert "`dayz > 0`" in done.out
    assert "does not validate (unknown" in done.err


@pytest.mark.parametrize("form", ["table", "json", "markdown", "html"])
def test_a_what_if_is_marked_in_every_format(desk, cli, form):
    done = cli("diff", "repo@v1", "repo@v1", "--set", "floor=2", "--format", form)
    assert ("what_if" if form == "json" else "What-if") in done.out
    assert "what-if: floor=2" in done.err


def test_out_writes_by_its_ending_and_text_stays_text(desk, cli):
    copy = desk.edit(V1, "Small deals", "<script>x</script>", into="copy.yaml")

    assert cli("diff", "repo@v1", copy, "--out", "d.html").code == 0
    assert "&lt;script&gt;x" in (desk.root / "d.html").read_text()
    assert "<script>x" not in (desk.root / "d.html").read_text()
    refused = cli("diff", "repo@v1", copy, "--out", "d.pdf")
    assert (refused.code, (desk.root / "d.pdf").exists()) == (2, False)
