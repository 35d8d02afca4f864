"""Seeded synthetic markets for the shipped benchmarks. No value here was ever traded or polled.

`write_market` writes a data folder. No short span suits all four benchmarks, since their
versions took effect years apart, so `PERIODS` names one span for each market, each for a folder
of its own. Between them they run the whole chain with versions that were in force:

    for name, period in PERIODS.items():
        period.write(out / name)

A benchmark's upstream inputs are always written with its own, so `corpmatrix` brings the G-sec
and T-bill tables. Spans of over 120 days also hold a week without T-bill deals, once a year. It
leaves a few values unavailable, which is the only way to the CD curve's last levels.
"""

from ratespec.demo.markets import BENCHMARKS, PERIODS, Period, write_market

__all__ = ["BENCHMARKS", "PERIODS", "Period", "write_market"]
