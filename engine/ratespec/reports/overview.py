"""Plain data from a run or a comparison, from which the workbench draws its own charts."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ratespec.tables.cells import show

if TYPE_CHECKING:
    from ratespec.compare.comparison import Comparison
    from ratespec.execution.run import Run


def output_layouts(run: Run) -> dict[str, dict[str, Any]]:
    """For each published table of a run, which of its columns plays which role."""
    return {
        name: {
            "says": str(output.model.says),
            "clock": output.clock,
            "keys": list(map(str, output.keys)),
            "value": str(output.value),
            "unit": output.model.unit,
            "method": output.method,
            "across": output.model.grid and str(output.model.grid.across),
        }
        for name in run.tables
        if (output := run.output(name))
    }


def gap_overview(comparison: Comparison) -> dict[str, Any]:
    """The gaps in a sentence and day by day. It makes no further run."""
    from ratespec.measures.summaries import split, summarise
    from ratespec.reports.gap_blocks import effect_text

    gaps = comparison.gaps
    days = [(cells[0], summarise(group)) for cells, group in split(gaps, [gaps.output.clock])]
    return {
        "finding": effect_text(gaps, summarise(gaps)),
        "unit": gaps.unit,
        "days": [{"date": show(day), "mean": s.mean, "worst": s.worst} for day, s in days],
    }


def gaps_by_change(comparison: Comparison) -> dict[str, Any]:
    """What each change adds to the gaps, in the order in which they are made."""
    from ratespec.measures.summaries import summarise
    from ratespec.reports.compare import downstream_sentence, part_name, share_gaps

    parts = comparison.attribution.parts if comparison.attribution else []
    shares = [(part, summarise(share_gaps(part, comparison.gaps))) for part in parts]
    rows = [
        {"change": part_name(part), "changed": int(part.step.changed.sum())}
        | {"mean": share.mean, "worst": share.worst}
        for part, share in shares
    ]
    return {"parts": rows, "downstream": downstream_sentence(comparison.downstream)}
