"""Numbers and their units, as cells and headers write them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from fractions import Fraction

from ratespec.errors import Argument
from ratespec.parsing.cells import Ambiguous, InUnit, Percent, RawCell, Unreadable, folded

_NUMBER = re.compile(
    r"(?P<open>\()?(?P<sign>[-+−])? ?(?:(?:₹|\?|rs\.?|inr) ?)?(?P<late_sign>[-−])?"
    r"(?P<digits>[.,]?\d(?:[\d.,'’ ]{0,80}\d)?\.?)(?:e(?P<exponent>[-+]?\d{1,30}))?"
    r" ?(?P<unit>[a-z%₹][a-z. ]{0,15})?(?:/-)?(?P<close>\))?",
    re.ASCII,
)
_PLAIN = re.compile(r"-?\d{1,15}(\.\d+)?", re.ASCII)
_MARKS = {".": "point", ",": "comma"}
_NOT_A_NUMBER = ("is not a number", "Write it like 6.52 or 5,00,000.50.")

# Each unit's kind and its size in the smallest unit of that kind.
UNITS: dict[str, tuple[str, int]] = {
    "rupees": ("money", 1),
    "thousand": ("money", 10**3),
    "lakh": ("money", 10**5),
    "million": ("money", 10**6),
    "crore": ("money", 10**7),
    "billion": ("money", 10**9),
    "bp": ("rate", 1),
    "percent": ("rate", 100),
    "months": ("term", 1),
    "years": ("term", 12),
    "days": ("days", 1),
    "price": ("price", 1),
}
_WORDS = {
    "rupees": "rs inr rupee rupees ₹",
    "thousand": "thousand thousands 000 000s",
    "lakh": "lakh lakhs lac lacs",
    "million": "million millions mn mio",
    "crore": "cr crs crore crores",
    "billion": "billion billions bn",
    "bp": "bp bps",
    "percent": "% percent percentage pct",
    "months": "months",
    "years": "years yrs",
}
UNIT_WORDS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_SHORT = {"y": "years", "yr": "years", "year": "years", "m": "months", "month": "months"}
_AFTER_A_NUMBER = UNIT_WORDS | _SHORT | dict.fromkeys(("d", "day", "days"), "days")


def _digits_pattern(group: str, mark: str) -> re.Pattern[str]:
    """Digits grouped in threes, in India's twos and a three, or not at all."""
    between = f"[{group}'’ ]"
    grouped = rf"[1-9]\d{{0,2}}(?:{between}\d\d\d?)*{between}\d\d\d"
    return re.compile(rf"({grouped}|\d*)(?:[{mark}](\d*))?", re.ASCII)


_DIGITS = {".": _digits_pattern(",", "."), ",": _digits_pattern(".", ",")}


def decimal_mark_in(cells: Iterable[RawCell]) -> str | None:
    """The decimal mark that most unambiguous cells use; None when every cell is ambiguous."""
    votes = dict.fromkeys(_MARKS, 0)
    for cell in (given.cell if isinstance(given, InUnit) else given for given in cells):
        if isinstance(cell, str) and (number := _NUMBER.fullmatch(folded(cell))):
            fits = [
                mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(number["digits"])
            ]
            if len(fits) == 1:
                votes[fits[0]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def read_number(
    cell: RawCell, mark: str | None = None, from_unit: str | None = None, to_unit: str | None = None
) -> float:
    """The cell's value in `to_unit`. A unit in the cell outranks `from_unit`, the header's."""
    if isinstance(cell, InUnit):
        return read_number(cell.cell, mark, cell.unit, to_unit)
    if isinstance(cell, Percent):
        cell, mark = str(cell), "."
    elif isinstance(cell, int | float):
        cell, mark = repr(cell), "."
    elif not isinstance(cell, str):
        remedy = "Format the cell as a number and type it again."
        raise Unreadable("is a date or a time, not a number", remedy)
    if mark != "," and from_unit in (None, to_unit) and _PLAIN.fullmatch(cell):
        return float(cell)
    if to_unit == "days" and (lag := re.fullmatch(r"t ?\+? ?([0-9])", folded(cell))):
        return float(lag[1])
    number = _NUMBER.fullmatch(folded(cell))
    if not number or bool(number["open"]) != bool(number["close"]):
        raise Unreadable(*_NOT_A_NUMBER)
    signs = [sign for sign in number.group("open", "sign", "late_sign") if sign]
    unit = unit_after_number(number["unit"]) if number["unit"] else from_unit
    if len(signs) > 1 or (number["unit"] and unit is None):
        raise Unreadable(*_NOT_A_NUMBER)
    scale = conversion_factor(from_unit if unit == "rupees" and from_unit else unit, to_unit)
    if scale is None:
        raise Unreadable(f"is in {unit}, but this column holds {to_unit or 'plain numbers'}")
    # Exact until the last step, so 12.34 lakh is the same double as 0.1234 crore.
    exponent = max(-999, min(int(number["exponent"] or 0), 999))  # a larger one would take hours
    exact = Fraction(f"{_ungrouped(number['digits'], mark)}e{exponent}") * scale
    try:
        value = float(exact)
    except OverflowError:
        raise Unreadable("is too large") from None
    return math.copysign(value, -1) if signs and signs != ["+"] and value else value


def _ungrouped(digits: str, mark: str | None) -> str:
    """The digits without their grouping, and with a point for the decimal mark."""
    fits = {key: found for key, pattern in _DIGITS.items() if (found := pattern.fullmatch(digits))}
    if not fits:
        raise Unreadable(*_NOT_A_NUMBER)
    if mark is None and len(fits) == 2 and "," in digits:
        remedy = (
            f"Pass {Argument('decimal', '.')} if the comma groups digits, "
            f"or {Argument('decimal', ',')} if it marks decimals."
        )
        raise Ambiguous("can be read in two ways, and no other number here shows which", remedy)
    mark = mark or next(iter(fits))
    if mark not in fits:
        other = next(iter(fits))
        remedy = (
            f"Correct the cell, or pass {Argument('decimal', other)} if every number is written so."
        )
        raise Ambiguous(f"is not a number when the decimal mark is a {_MARKS[mark]}", remedy)
    whole, decimals = fits[mark].groups()
    return f"{re.sub('[^0-9]', '', whole) or 0}.{decimals or 0}"


def words_in(text: str) -> list[str]:
    """The words, numbers and unit signs of lower-case text."""
    for phrase, word in (("per cent", "%"), ("basis points", "bp"), ("(?)", " rs "), ("p.a", "")):
        text = text.replace(phrase, word)  # a Windows code page saves ₹ as ?
    return re.findall(r"[^\W_]+|[%₹$€£]", text)


def unit_among(words: list[str]) -> str | None:
    """The unit that words name: "Rs in lakh" is lakh. Rival units give an unknown one."""
    units = list(dict.fromkeys(UNIT_WORDS[word] for word in words if word in UNIT_WORDS))
    return " ".join([unit for unit in units if unit != "rupees"] or units) or None


def unit_after_number(text: str) -> str | None:
    return _AFTER_A_NUMBER.get("".join(words_in(text)))


def is_money(unit: str | None) -> bool:
    return unit in UNITS and UNITS[unit][0] == "money"


def conversion_factor(from_unit: str | None, to_unit: str | None) -> Fraction | None:
    """The multiplier from one unit to another; None when they cannot be converted."""
    if from_unit is None or from_unit == to_unit:
        return Fraction(1)
    if to_unit in (None, "price"):  # a price is in rupees per 100 rupees
        return Fraction(1) if from_unit in ("rupees", "percent") else None
    if from_unit not in UNITS or to_unit not in UNITS or UNITS[from_unit][0] != UNITS[to_unit][0]:
        return None
    return Fraction(UNITS[from_unit][1], UNITS[to_unit][1])
