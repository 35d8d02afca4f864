"""Where the shipped methodologies are: inside the wheel, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
SHIPPED = _PACKAGE / "methodologies"
if not SHIPPED.is_dir():
    SHIPPED = _PACKAGE.parents[1] / "methodologies"

# The layouts of the first release, whose lock files and ledgers do not record them.
FIRST_LAYOUTS = _PACKAGE / "ledger" / "format_1_layouts"
