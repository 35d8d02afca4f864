"""Natural cubic splines in the square root of tenor, given by their values at the knots.

Rates change far faster over the first months than over later years. On this scale one
smoothing suits both, and a steep start is close to a straight line.
"""

from __future__ import annotations

import numpy as np

from ratespec.finance.arrays import Floats, Integers


def cubic_pieces(knots: Floats, values: Floats) -> Floats:
    """Coefficients indexed by power, piece and spline; `values` has one column per spline.

    Each piece is a polynomial in the distance from its left knot, as `locate` gives it.
    """
    widths = np.diff(np.sqrt(knots))
    width = widths[:, None]
    slopes = np.diff(values, axis=0) / width
    bends = np.zeros(values.shape)
    if len(knots) > 2:
        inner = widths[1:-1]
        joins = np.diag(2 * (widths[:-1] + widths[1:])) + np.diag(inner, 1) + np.diag(inner, -1)
        bends[1:-1] = np.linalg.solve(joins, 6 * np.diff(slopes, axis=0))
    left, right = bends[:-1], bends[1:]
    return np.array(
        [values[:-1], slopes - width * (2 * left + right) / 6, left / 2, (right - left) / width / 6]
    )


def locate(knots: Floats, points: Floats) -> tuple[Integers, Floats]:
    """Each point's piece and distance into it. Points beyond the knots move to the nearer end."""
    inside = np.minimum(np.maximum(points, knots[0]), knots[-1])
    piece = knots[1:-1].searchsorted(inside, side="right")
    return piece, np.sqrt(inside) - np.sqrt(knots)[piece]
