"""Every speed ratio, as a Markdown table. `python benchmarks/run.py one_day sweep` runs some."""

import compileall
import importlib
import sys
import tempfile
from pathlib import Path

import ratespec

# Those that measure memory come first, while this process is small.
NAMES = (
    "many_deals",
    "more_days",
    "book",
    "downloaded",
    "one_day",
    "gsec_day",
    "sweep",
    "second_compare",
    "workbench",
    "ledger",
)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(NAMES):
        raise SystemExit(f"unknown: {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
    compileall.compile_dir(Path(ratespec.__file__).parent, quiet=1)  # as pip does on install
    print("| Work | Ours | Beside | Ratio | Target | Met |\n|---|---|---|---|---|---|")
    for name in names or NAMES:
        with tempfile.TemporaryDirectory() as folder:
            for found in importlib.import_module(name).measure(Path(folder)):
                cells = (found.work, found.ours, found.beside, found.figure, found.target)
                print(f"| {' | '.join(cells)} | {'yes' if found.met else 'no'} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
