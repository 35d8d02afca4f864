"""Where a reconciliation's misses cluster."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ratespec.analysis.compare.gaps import Gaps
from ratespec.analysis.compare.summaries import split, summarise
from ratespec.analysis.compare.words import amount, joined
from ratespec.report.cells import counted
from ratespec.tables.cells import encode

_FEWEST = 3  # values that make a cluster, unless no group has as many
_NAMED = 2


@dataclass(frozen=True)
class Kind:
    """The values of the waterfall's first level, or those of all the others."""

    name: str
    gaps: Gaps


def kinds(gaps: Gaps) -> list[Kind]:
    """Fallbacks are pooled, since any one of them gives too few values to judge a key by."""
    method = gaps.output.method
    levels = gaps.output.schema[method].labels if method else ()
    if not levels:
        return [Kind("", gaps)]
    is_first = gaps.new_method == encode(levels[0])
    both = [Kind(levels[0], gaps.where(is_first)), Kind("fallback", gaps.where(~is_first))]
    return [kind for kind in both if len(kind.gaps)]


def cluster_sentences(gaps: Gaps, allowance: float) -> list[str]:
    """For each kind of value, the worse first: its median miss, and the keys that miss most."""
    if np.isnan(gaps.gap).all():
        return []
    found = [(kind, summarise(kind.gaps)) for kind in kinds(gaps)]
    has_several_keys = len(split(gaps, gaps.output.keys)) > 1
    usual, sentences = max(allowance, summarise(gaps).median_size or 0), []
    for kind, summary in sorted(found, key=lambda pair: -(pair[1].median_size or 0)):
        keys = _worst_keys(kind.gaps, usual) if has_several_keys else []
        worst = joined(keys) if keys else ""
        if len(found) > 1:
            sentences.append(
                f"The {counted(summary.compared, f'{kind.name} value')} "
                f"miss{'es' * (summary.compared == 1)} by a median of "
                f"{amount(summary.median_size, gaps.unit)}{f', most at {worst}' * bool(worst)}."
            )
        elif worst:
            sentences.append(f"The median miss is largest at {worst}.")
    return sentences


def _worst_keys(gaps: Gaps, usual: float) -> list[str]:
    """Keys that miss by more than is usual, and by over half as much as the worst."""
    groups = {part.label(0): summarise(part) for _, part in split(gaps, gaps.output.keys)}
    sizeable = {key: s for key, s in groups.items() if s.compared >= _FEWEST} or groups
    sizes = {key: summary.median_size or 0 for key, summary in sizeable.items()}
    floor = max(usual, max(sizes.values()) / 2)
    return [
        f"{key} ({amount(sizes[key], gaps.unit)} over {counted(groups[key].compared, 'value')})"
        for key in sorted(sizes, key=lambda key: -sizes[key])[:_NAMED]
        if sizes[key] > floor
    ]
