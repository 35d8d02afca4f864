"""Where the shipped methodologies are: inside the wheel, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
SHIPPED = _PACKAGE / "methodologies"
if not SHIPPED.is_dir():
    SHIPPED = _PACKAGE.parents[1] / "methodologies"
