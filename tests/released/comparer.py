"""Compares two transcripts: exactly, or allowing text for people to differ."""

import csv
import difflib
import io
import json

import yaml

from released.transcript import ABSENT, changed_parts

_LINES_SHOWN = 40


def readable_diff(expected, found):
    """A unified diff of each part that differs; empty if none does."""
    shown = []
    for name, new in changed_parts(expected, found).items():
        old = expected.get(name, ABSENT)
        lines = list(difflib.unified_diff(old.text.split("\n"), new.text.split("\n"), n=1))[2:]
        shown += [f"--- step {name}: expected [{old.form}], found [{new.form}]"]
        shown += [line.rstrip("\n") for line in lines[:_LINES_SHOWN]]
        if len(lines) > _LINES_SHOWN:
            shown.append(f"... and {len(lines) - _LINES_SHOWN} more lines")
    return "\n".join(shown)


def more_than_wording(released, found):
    """Each way in which `found` would break a program that was written against `released`."""
    problems = []
    for name, new in changed_parts(released, found).items():
        old = released.get(name)
        if old is None:
            if " deleted " in name:
                problems.append(f"step {name}, which the release kept")
        elif old.form == "text":
            is_whole_file = " file " in name and " sheet " not in name
            if new == ABSENT and is_whole_file:
                problems.append(f"step {name} is no longer written")
        elif new.form != old.form:
            problems.append(f"step {name} was {old.form}, and is {new.form}")
        else:
            problems += [f"step {name}: {lost}" for lost in _losses(old.form, old.text, new.text)]
    return problems


def changed_statuses(released, found):
    changed = changed_parts(released, found)
    return [f"step {name} has changed" for name in changed if name.split()[1] == "status"]


def _losses(form, old, new):
    if form == "exact":
        return [f"{old.strip()!r} became {new.strip()!r}"]
    read = {"csv": _columns, "json": json.loads, "yaml": yaml.safe_load}[form]
    try:
        return list(_missing(read(old), read(new), ""))[:5]
    except (ValueError, yaml.YAMLError) as error:
        return [f"it cannot be read as {form}: {error}"]


def _columns(text):
    header, *rows = csv.reader(io.StringIO(text))
    if any(len(row) != len(header) for row in rows):
        raise ValueError("a row does not fit the header")
    return {name: [row[place] for row in rows] for place, name in enumerate(header)}


def _missing(old, new, where):
    """What `old` holds and `new` does not. Keys may be added; rows may not."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from _missing(value, new[key], f"{where}/{key}")
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{where or '/'} had {len(old)} rows, and has {len(new)}"
        else:
            for place, pair in enumerate(zip(old, new, strict=True), 1):
                yield from _missing(*pair, f"{where}/{place}")
    elif old != new or isinstance(old, bool) != isinstance(new, bool):
        yield f"{where} was {old!r}, and is {new!r}"
