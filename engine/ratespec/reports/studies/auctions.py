"""The report of a benchmark against the yields at auction."""

from __future__ import annotations

from ratespec.measures.auctions import DAYS
from ratespec.measures.subject import Subject
from ratespec.measures.tabulate import Row, having, label
from ratespec.render.document import LineChart, Section, Series, TableBlock
from ratespec.reports.studies.blocks import Description, correlation_blocks
from ratespec.studies.auctions import AuctionFindings
from ratespec.tables.cells import show
from ratespec.tables.numbers import rounded_text

_TESTS = {
    "Equal means": ("pooled_", "satterthwaite_"),
    "Equal variances, and no mean gap": ("folded_", "paired_"),
}


def describe(found: AuctionFindings, subject: Subject) -> Description:
    table, keys, place = found.table, subject.output.keys, [*found.by, "values"]
    tests = [
        TableBlock(table.select([*place, *(n for n in table.columns if n.startswith(own))]), title)
        for title, own in _TESTS.items()
    ]
    closeness = table.select([*place, "n", "rmse_bp", "bias_bp", "correlation"])
    lines = [
        Series(f"{label(group, keys)} less {show(group[DAYS])}-day", dates, gaps)
        for group, dates, gaps in found.gaps
    ]
    chart = LineChart("Benchmark less auction yield", lines, "Gap (bp)", zero_line=True)
    descriptive = [
        TableBlock(found.tables["descriptive"], in_terminal=False),
        TableBlock(found.tables["limits"], "95% confidence limits", in_terminal=False),
    ]
    return Description(
        " ".join(_sentence(row, keys) for row in having(table, "values", "all").rows()),
        [
            Section("Closeness", [TableBlock(closeness), chart]),
            Section("Tests", tests),
            Section("Descriptive statistics", descriptive),
            Section("Correlations", correlation_blocks(found.correlations)),
        ],
        f"Each auction in `{found.source}` is set against the same day's value of the bucket that "
        "holds its days. Its yield is (100 / price - 1) × 365 / days × 100, or the yield given "
        "where there is no price. A gap is the benchmark less the auction. The two-sample tests "
        "treat the two series as unrelated, so they seldom find a difference; the paired t-test "
        "asks whether the mean gap is zero, and is far stricter.",
    )


def _sentence(row: Row, keys: list[str]) -> str:
    tests = {"the pooled t-test": row["pooled_p"], "the paired t-test": row["paired_p"]}
    chances = [f"{rounded_text(p, 4)} in {name}" for name, p in tests.items() if p is not None]
    with_p = f", with p of {' and '.join(chances)}" if chances else ""
    return (
        f"{label(row, keys)} against {show(row[DAYS])}-day auctions (n = {int(row['n']):,}): an "
        f"RMSE of {rounded_text(row['rmse_bp'], 2)} bp and a mean gap of "
        f"{rounded_text(row['bias_bp'], 2, signed=True)} bp{with_p}."
    )
