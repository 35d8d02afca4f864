"""What a case gave, as named parts, and the text file that holds them."""

import re
from typing import NamedTuple

_HEADING = re.compile(r"^@@@ (.+) \[(\w+)\]\n", re.MULTILINE)


class Part(NamedTuple):
    """`form` is `text` (for people), `csv`, `json`, `yaml`, `exact` or `absent`."""

    form: str
    text: str


ABSENT = Part("absent", "")


def part(form, text):
    """A part whose text ends its last line, and says so if the original did not."""
    return Part(form, text if text.endswith("\n") or not text else f"{text}\n\\ no newline\n")


def write_transcript(path, parts):
    path.parent.mkdir(parents=True, exist_ok=True)
    text = "".join(f"@@@ {name} [{form}]\n{text}" for name, (form, text) in parts.items())
    path.write_bytes(text.encode())


def read_transcript(path):
    _, *pieces = _HEADING.split(path.read_bytes().decode())
    triples = zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True)
    return {name: Part(form, text) for name, form, text in triples}


def changed_parts(old, new):
    """The parts that turn `old` into `new`."""
    return {name: new.get(name, ABSENT) for name in old | new if old.get(name) != new.get(name)}


def with_changes(old, changes):
    return {name: found for name, found in (old | changes).items() if found != ABSENT}
