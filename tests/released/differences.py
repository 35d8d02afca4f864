"""The differences from a release that are allowed, and the verdict on a case."""

import yaml

from released.catalogue import HERE, recorded_cases, releases
from released.comparer import changed_statuses, more_than_wording, readable_diff
from released.transcript import changed_parts, read_transcript, with_changes

KINDS = ("reworded", "corrected", "added")
PINNED = HERE / "differences"
_LIST = "tests/released/differences.yaml"


def listed_kinds(text=None):
    """The kind for each (release, case) that is listed. Any other outranks a rewording."""
    text = (HERE / "differences.yaml").read_text(encoding="utf-8") if text is None else text
    kinds = {}
    for release, entries in (yaml.load(text, yaml.BaseLoader) or {}).items():
        if release not in releases():
            raise ValueError(f"{_LIST}: {release} is not a recorded release")
        for entry in entries:
            is_whole = set(entry) == {"cases", "kind", "reason"} and all(entry.values())
            if not (is_whole and entry["kind"] in KINDS and isinstance(entry["cases"], list)):
                needs = "a list of cases, a kind (reworded, corrected or added) and a reason"
                raise ValueError(f"{_LIST}: an entry needs {needs}: {entry}")
            for case in entry["cases"]:
                if case not in recorded_cases(release):
                    raise ValueError(f"{_LIST}: {release} has no case {case}")
                if kinds.get((release, case), "reworded") == "reworded":
                    kinds[release, case] = entry["kind"]
    return kinds


def pinned_path(release, case):
    return PINNED / release / f"{case}.txt"


def pinned_parts(release, case):
    """The parts that are now expected in place of the release's, if any are stored."""
    path = pinned_path(release, case)
    return read_transcript(path) if path.exists() else None


def objection(case, released, found, kind):
    """Why an entry of this kind cannot stand for what was found; empty if it can."""
    if not changed_parts(released, found):
        return f"{case} no longer differs. Take it out of {_LIST}, and run `make differences`."
    if case.startswith("stored-") and (problems := changed_statuses(released, found)):
        advice = "What a release stored must still open, so no entry allows this. Fix the code."
    elif kind == "reworded" and (problems := more_than_wording(released, found)):
        advice = "That is more than wording. Fix the code or, if the release was wrong, say so"
        advice += f" in {_LIST} with the kind `corrected`."
    else:
        return ""
    return "\n".join([f"{case}:", *problems, readable_diff(released, found), "", advice])


def verdict(case, released, found, kind=None, pinned=None):
    """What is wrong and what to do about it; empty if the case passes."""
    if kind is None:
        diff = readable_diff(released, found)
        return diff and (
            f"{case} differs from the release:\n{diff}\n\nIf that is not meant, fix the code. "
            f"If it is, list the case in {_LIST} as `reworded` or `corrected`, with the reason, "
            "and run `make differences`."
        )
    if problem := objection(case, released, found, kind):
        return problem
    diff = readable_diff(with_changes(released, pinned or {}), found)
    return diff and (
        f"{case} is listed as {kind}, but this is not the output stored for it:\n{diff}\n\n"
        f"If it is meant, see that {_LIST} gives the reason, and run `make differences`."
    )
