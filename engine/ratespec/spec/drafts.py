"""Whether a version's file that has a mistake in it can be passed over as a draft."""

from __future__ import annotations

import re
from pathlib import Path

from ratespec.errors import Problem, RatespecError
from ratespec.files import shown_path
from ratespec.syntax.tree import parse_tree, read_source

_COMMENT = re.compile(r"(^|\s)#.*", re.MULTILINE)
_STATUS = re.compile(r"""\bstatus["']?\s*:(.*)""")


def is_plainly_draft(path: Path) -> bool:
    """In any doubt it is not: to pass over the version in force would give wrong values."""
    try:
        source = read_source(path)
    except RatespecError:
        return False
    try:
        return bool(parse_tree(source, path.name).get("status", "draft") == "draft")
    except RatespecError:
        return _lines_say_draft(_COMMENT.sub("", source))


def might_be_in_force(path: Path) -> Problem:
    benchmark = path.parent.name
    return Problem(
        f"this file might be the version of {benchmark} in force, so none can be chosen",
        shown_path(path),
        "Correct it, give it 'status: draft', or move it out of the folder. "
        f"A version that is named, as in {benchmark}@VERSION, runs without it.",
    )


def _lines_say_draft(source: str) -> bool:
    """For text that is not valid YAML."""
    if statuses := _STATUS.findall(source):
        return all(status.strip().strip("\"'") == "draft" for status in statuses)
    return "version:" in source and not re.search("status|effective_from", source)
