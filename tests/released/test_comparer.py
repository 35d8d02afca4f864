"""The comparison fails when it should."""

import json

import pytest

from released.catalogue import releases
from released.differences import listed_kinds, verdict
from released.masks import masked, steady_errors
from released.transcript import Part, changed_parts, read_transcript, write_transcript

RATES = "tenor,rate,method\n3M,6.1234,traded\n6M,6.2000,repeat\n"
ROW = {"tenor": "3M", "rate": 6.1234, "traded": True}
RELEASED = {
    "1 status": Part("exact", "0\n"),
    "1 stdout": Part("csv", RATES),
    "1 stderr": Part("text", "warning: 6M is repeated\n"),
    "1 file rates.json": Part("json", json.dumps([ROW]) + "\n"),
    "1 file rates.html": Part("text", "Rates\n"),
    "1 file rates.xlsx sheet rates": Part("csv", RATES),
    "1 file ratespec.lock": Part("yaml", "# Sealed.\nsealed: {a@v1: {logic_hash: abc}}\n"),
}


def changed(name, old, new):
    form, text = RELEASED[name]
    assert old in text
    return RELEASED | {name: Part(form, text.replace(old, new))}


def without(name):
    return {key: part for key, part in RELEASED.items() if key != name}


def listed(found, kind, case="run"):
    return verdict(case, RELEASED, found, kind, changed_parts(RELEASED, found))


BREAKS = {
    "digit": changed("1 stdout", "6.1234", "6.1235"),
    "decimals": changed("1 stdout", "6.2000", "6.2"),
    "column": changed("1 stdout", RATES, "tenor,rate\n3M,6.1234\n6M,6.2000\n"),
    "row dropped": changed("1 stdout", "6M,6.2000,repeat\n", ""),
    "row added": changed("1 stdout", "repeat\n", "repeat\n9M,6.3000,traded\n"),
    "words in the CSV": changed("1 stdout", "repeat\n", "repeat\nDone.\n"),
    "status": changed("1 status", "0", "1"),
    "JSON key": changed("1 file rates.json", '"rate"', '"value"'),
    "JSON type": changed("1 file rates.json", "true", "1"),
    "not JSON": changed("1 file rates.json", "]", ""),
    "cell": changed("1 file rates.xlsx sheet rates", "traded", "deal"),
    "seal": changed("1 file ratespec.lock", "abc", "abd"),
    "no sheet": without("1 file rates.xlsx sheet rates"),
    "no page": without("1 file rates.html"),
    "nothing printed": without("1 stdout"),
    "file deleted": RELEASED | {"1 deleted deals.csv": Part("exact", "")},
}
REWORDINGS = {
    "warning": changed("1 stderr", "is repeated", "repeats"),
    "no warning": without("1 stderr"),
    "new column": changed(
        "1 stdout", RATES, "tenor,rate,method,deals\n3M,6.1234,traded,5\n6M,6.2000,repeat,0\n"
    ),
    "new key": changed("1 file rates.json", "}", ', "deals": 5}'),
    "comment": changed("1 file ratespec.lock", "Sealed.", "Do not edit."),
    "new file": RELEASED | {"1 file notes.md": Part("text", "Notes\n")},
}


def test_the_same_output_passes():
    assert verdict("run", RELEASED, dict(RELEASED)) == ""


@pytest.mark.parametrize("change", BREAKS | REWORDINGS)
def test_any_difference_fails_until_it_is_listed(change):
    assert "differences.yaml" in verdict("run", RELEASED, (BREAKS | REWORDINGS)[change])


def test_a_failure_shows_the_lines_and_what_to_do():
    message = verdict("run", RELEASED, BREAKS["digit"])
    assert "\n-3M,6.1234,traded\n+3M,6.1235,traded\n" in message
    assert "make differences" in message


@pytest.mark.parametrize("change", BREAKS)
def test_a_break_passes_only_as_a_correction(change):
    assert "more than wording" in listed(BREAKS[change], "reworded")
    assert listed(BREAKS[change], "corrected") == ""


@pytest.mark.parametrize("change", REWORDINGS)
def test_words_and_additions_pass_as_a_rewording(change):
    assert listed(REWORDINGS[change], "reworded") == ""


@pytest.mark.parametrize("kind", ["reworded", "corrected"])
def test_a_listed_case_stays_pinned(kind):
    pinned = changed_parts(RELEASED, REWORDINGS["warning"])
    assert "not the output stored" in verdict("run", RELEASED, REWORDINGS["comment"], kind, pinned)
    assert "not the output stored" in verdict("run", RELEASED, REWORDINGS["comment"], kind, None)
    assert "no longer differs" in verdict("run", RELEASED, RELEASED, kind, pinned)


def test_nothing_excuses_a_stored_thing_that_no_longer_opens():
    assert "must still open" in listed(BREAKS["status"], "corrected", case="stored-replay")


@pytest.mark.parametrize(
    "entry",
    [
        "{cases: [seal], kind: reworded}",
        "{cases: [seal], kind: reworded, reason: ''}",
        "{cases: [seal], kind: improved, reason: Clearer}",
        "{cases: [no-such-case], kind: reworded, reason: Clearer}",
    ],
)
def test_an_entry_needs_a_case_a_kind_and_a_reason(entry):
    with pytest.raises(ValueError, match=r"differences\.yaml"):
        listed_kinds(f"{releases()[0]}: [{entry}]")


def test_a_correction_outranks_a_rewording():
    release = releases()[0]
    entries = [{"cases": ["seal"], "kind": k, "reason": "Why"} for k in ("corrected", "reworded")]
    assert listed_kinds(json.dumps({release: entries})) == {(release, "seal"): "corrected"}


def test_a_transcript_reads_back(tmp_path):
    write_transcript(tmp_path / "case.txt", RELEASED)
    assert read_transcript(tmp_path / "case.txt") == RELEASED


def test_masks_leave_results_alone():
    stored = f"6.1234 6.123456 2019-02-01T10:00:00+00:00 head {'a' * 64}"
    assert masked(stored, {}) == stored
    assert masked(stored, {}, clock=True) == "6.1234 6.123456 <now>+00:00 head <hash>"
    assert masked("6.12345649999999 6.1234565 -1e-13", {}) == "6.123457 6.123457 0.0"
    assert steady_errors("gsec@v2: 41 of 59\nwarning: rows: 1 of 2\n") == "warning: rows: 1 of 2\n"
