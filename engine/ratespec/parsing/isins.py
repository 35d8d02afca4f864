"""ISINs, in any case and spacing."""

from __future__ import annotations

import re

# A cell that starts with four letters is a name, like "IndusInd 2031".
_ISIN = re.compile(r"(?![A-Z]{4})[A-Z]{2}[A-Z0-9]{9}[0-9]")


def standard_isin(text: str) -> str:
    """The ISIN that `text` spells, in capitals and without spaces. Other text stays as it is."""
    code = text.replace(" ", "").upper()
    if code == text or not (text.isascii() and _ISIN.fullmatch(code)):
        return text
    return code if code.startswith("IN") or _check_digit_holds(code) else text


def is_isin(text: str) -> bool:
    """Whether a text has an ISIN's form, in any case and spacing."""
    return bool(_ISIN.fullmatch(text.replace(" ", "").upper()))


def _check_digit_holds(code: str) -> bool:
    digits = [int(digit) for digit in "".join(str(int(letter, 36)) for letter in code)]
    doubled = sum(sum(divmod(2 * digit, 10)) for digit in digits[-2::-2])
    return (doubled + sum(digits[::-2])) % 10 == 0
