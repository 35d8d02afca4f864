"""Credit ratings as India's agencies write them."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ratespec.parsing.cells import RawCell, Unreadable, cell_text, folded

_LONG = [
    "AAA",
    *(grade + sign for grade in ("AA", "A", "BBB", "BB", "B", "C") for sign in ("+", "", "-")),
]
_SHORT = [f"A{grade}{sign}" for grade in "1234" for sign in ("+", "")]
_BEST_FIRST = ["WD", "NR", *_LONG, *_SHORT, "D"]  # any rating outranks having none
_AGENCIES = {
    "CRISIL": "crisil",
    "ICRA": "icra",
    "CARE": "care ?edge|care",
    "IND": "india ratings?(?: (?:and|&) research)?|ind-ra|ind|fitch",
    "BWR": "brickworks?|bwr",
    "ACUITE": "acuit[eé]|smera",
    "IVR": "infomerics|ivr",
}
_AGENCY = "|".join(f"(?P<{name}>{spellings})" for name, spellings in _AGENCIES.items())
_COMMENT = (
    r"(?:rating |credit ?)?watch(?: with)?|stable|positive|negative|developing|implications?|"
    r"outlook|reaffirmed|assigned|upgraded|downgraded|provisional|pp[- ]?mld|rw[dnpe]|hyb|"
    r"issuer not co-?operating|inc|ratings?|limited|ltd|pvt|and|by|on|under|r"
)
_TOKEN = re.compile(
    rf"(?:{_AGENCY})(?=[^a-z]|$|a{{1,3}}\b|a[1-4]|b{{1,3}}\b)"
    rf"|(?:{_COMMENT})\b"
    r"|(?P<suffix>so|ce)\b"
    r"|(?P<unrated>unrated|not rated|nr)\b|(?P<withdrawn>withdrawn|suspended|wd)\b"
    # "AA- Stable" has a minus; in "AA - Stable" and "AAA-Stable" the dash only separates.
    r"|(?P<symbol>a-?[1-4](?: ?\+)?|aaa|(?:aa?|b{1,3}|c)(?: ?\+|-| -(?! ?[a-z]))?|d)"
    r"(?:(?<=[-+])|r?(?![a-z0-9+]))"
    r"|[ ,;:/|&.*()\[\]-]"
)
_NOT_A_RATING = ("is not a credit rating", "Write it like AAA, CRISIL AA+/Stable or A1+.")


@dataclass(frozen=True)
class Rating:
    symbol: str
    suffix: str = ""
    agency: str = ""

    def __str__(self) -> str:
        return f"{self.symbol}({self.suffix})" if self.suffix else self.symbol


def read_ratings(cell: RawCell) -> list[Rating]:
    """Every rating in a cell, each with its agency where one is named."""
    text = re.sub("[−–]", "-", folded(cell))
    text = re.sub(r" ?\bplus\b", "+", re.sub(r" ?\bminus\b", "-", text))
    ratings: list[Rating] = []
    agencies: list[str] = []
    agency_follows, position, last = False, 0, ""
    while position < len(text):
        if not (token := _TOKEN.match(text, position)):
            raise Unreadable(*_NOT_A_RATING)
        position, kind = token.end(), token.lastgroup
        if kind in _AGENCIES:
            agency_follows |= bool(ratings) and not agencies  # as in "AAA (CRISIL)"
            agencies.append(kind)
            if agency_follows:
                ratings[-1] = replace(ratings[-1], agency=kind)
        elif kind == "suffix" and ratings:
            ratings[-1] = replace(ratings[-1], suffix=token[0].upper())
        elif kind == "withdrawn" and last in ("symbol", "suffix"):
            ratings[-1] = Rating("WD", agency=ratings[-1].agency)
        elif kind:
            symbol = {"unrated": "NR", "withdrawn": "WD"}.get(kind) or _symbol(token["symbol"])
            ratings.append(Rating(symbol, agency="" if agency_follows else "".join(agencies[-1:])))
        last = kind or ("" if token[0] in ";|" else last)
    if not ratings:
        raise Unreadable(*_NOT_A_RATING)
    return ratings


def lowest(ratings: list[Rating], term: str = "long") -> Rating:
    """The lowest rating on the scale for `term`, or of all if none is on that scale.

    It keeps a suffix, such as SO, that any of those ratings has.
    """
    scale = [*(_SHORT if term == "short" else _LONG), "D"]
    on_scale = [rating for rating in ratings if rating.symbol in scale] or ratings
    worst = max(on_scale, key=lambda rating: _BEST_FIRST.index(rating.symbol))
    return replace(worst, suffix=worst.suffix or max(rating.suffix for rating in on_scale))


def read_agency(cell: RawCell) -> str:
    """The standard name of an Indian rating agency. Any other name stays as it is."""
    known = re.fullmatch(rf"\[?(?:{_AGENCY})\]?(\.? (ratings?|limited|ltd|pvt))*\.?", folded(cell))
    found = [name for name in _AGENCIES if known and known[name]]
    return found[0] if found else cell_text(cell)


def _symbol(written: str | None) -> str:
    symbol = re.sub(r" |-(?=\d)", "", written or "").upper()
    if symbol not in _BEST_FIRST:
        raise Unreadable(*_NOT_A_RATING)
    return symbol
