"""Leave-one-out error of the G-sec curve for several smoothings.

    python benchmarks/smoothing.py DATA_FOLDER

Each traded input, but for a day's shortest and longest, is left out in turn and priced on the curve
through the others. Proxies stay in the fit but are not scored, since they are not observations.
"""

import sys
from pathlib import Path

import numpy as np
from fit_inputs import inputs_by_day

from ratespec.finance.bonds import Convention, bond_yield
from ratespec.finance.fitting import CurveInputs
from ratespec.finance.spline import fit_spline
from ratespec.spec.library import Library
from ratespec.tables.cells import encode

SMOOTHINGS = (0.001, 0.003, 0.01, 0.015, 0.02, 0.03, 0.1, 0.3)


def errors_bp(inputs: list[dict], convention: Convention, **settings: float) -> list[float]:
    names = ("yield", "input_coupon", "settles", "matures")
    yields, *terms = (np.array([encode(row[name]) for row in inputs], float) for name in names)
    errors = []
    for place, row in enumerate(inputs[1:-1], 1):
        if row["source"] == "traded":
            others = np.where(np.arange(len(inputs)) == place, np.nan, yields)
            curve = fit_spline(CurveInputs(others, *terms, convention), **settings).curve
            own = (*(term[place] for term in terms), convention)
            errors.append(100 * (bond_yield(curve.clean_price(*own), *own)[0] - row["yield"]))
    return errors


def main(folder: Path) -> None:
    spec = Library().load("gsec@v2").spec
    written = spec.conventions["valuation"]
    convention = Convention(*(getattr(written, name) for name in Convention.__match_args__))
    gap = spec.parameters["min_knot_gap_years"].value
    print("| Smoothing | Inputs scored | Mean error, bp | RMS, bp |\n|---|---|---|---|")
    for smoothing in SMOOTHINGS:
        days = inputs_by_day(folder, smoothing=smoothing)
        settings = {"smoothing": smoothing, "min_knot_gap_years": gap}
        errors = np.concatenate([errors_bp(day, convention, **settings) for day in days])
        figures = f"{np.abs(errors).mean():.2f} | {np.sqrt(np.mean(errors**2)):.2f}"
        print(f"| {smoothing} | {len(errors):,} | {figures} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
