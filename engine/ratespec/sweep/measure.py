"""The measures that can rank a sweep. The command line lists them, so this file loads nothing."""

from enum import StrEnum


class Measure(StrEnum):
    published = "published"
    auctions = "auctions"
    traded = "traded"
    volatility = "volatility"
