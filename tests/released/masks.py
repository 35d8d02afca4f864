"""Takes out of the output whatever varies from one run, or one machine, to the next."""

import re
from decimal import ROUND_HALF_UP, Decimal

_PROGRESS = re.compile(r"^(?!note:|warning:|error:).+: [\d,]+ of [\d,]+\n", re.MULTILINE)
_LIBRARIES = re.compile(r"^note: published with .*\n", re.MULTILINE)
_CHECKOUT = re.compile(r"^note: (?=.*<shipped>).*\bgit\b.*\n", re.MULTILINE)
_VERSION = re.compile(r"(?<=ratespec )\d+\.\d+[\w.+]*")
_CLOCK = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(?=\+00:00|Z| UTC)")
_HEAD = re.compile(r"(?<=head )[0-9a-f]{64}")
_UNROUNDED = re.compile(r"(?<![\w.])-?\d+(\.\d{7,}(e-\d+)?|(\.\d+)?e-\d+)(?!\w)")


def masked(text, places, clock=False):
    """`places` gives a name for each folder. `clock` is for a ledger that was written just now."""
    for folder, name in places.items():
        text = text.replace(str(folder), name)
    if clock:
        text = _HEAD.sub("<hash>", _CLOCK.sub("<now>", text))
    return _UNROUNDED.sub(_six_decimals, _VERSION.sub("<version>", text))


def steady_errors(text):
    """Standard error without progress, library versions, the argument parser's own words, or
    whether the shipped specs lie in a git checkout."""
    if "Usage:" in text:
        return "<usage error>\n"
    return _CHECKOUT.sub("", _LIBRARIES.sub("", _PROGRESS.sub("", text)))


def _six_decimals(match):
    # Noise goes first, or it would decide which way an exact half is rounded.
    number = round(Decimal(match[0]), 10).quantize(Decimal("1e-6"), ROUND_HALF_UP)
    digits = f"{number + 0:f}".rstrip("0")
    return digits + "0" * digits.endswith(".")
