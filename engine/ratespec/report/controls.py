"""Text from users' files must not steer a terminal."""

from __future__ import annotations

import re

# Control codes but the line feed, and the marks that reverse the direction of writing.
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)
