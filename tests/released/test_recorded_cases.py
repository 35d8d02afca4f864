"""Today's code gives what each release gave, and opens what it stored."""

import pytest

from released.catalogue import CASES, recorded_cases, recording_path, releases, stored_folder
from released.differences import PINNED, listed_kinds, pinned_parts, pinned_path, verdict
from released.play import play
from released.transcript import read_transcript

RECORDED = [(release, case) for release in releases() for case in recorded_cases(release)]


@pytest.mark.parametrize(("release", "case"), RECORDED)
def test_case_agrees_with_the_release(release, case):
    released = read_transcript(recording_path(release, case))
    found = play(CASES[case], stored_folder(release))
    kind = listed_kinds().get((release, case))
    if problem := verdict(case, released, found, kind, pinned_parts(release, case)):
        pytest.fail(problem, pytrace=False)


def test_every_case_is_recorded():
    unrecorded = set(CASES) - {case for _, case in RECORDED}
    assert not unrecorded, "Record them: python tools/record_release.py REVISION CASE..."


def test_no_output_is_stored_for_a_case_that_is_not_listed():
    unlisted = set(PINNED.glob("*/*.txt")) - {pinned_path(*key) for key in listed_kinds()}
    assert not unlisted, "Run `make differences`, which removes them."
