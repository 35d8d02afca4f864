"""The methods that ratespec gives by itself, which no level may be named after."""

from __future__ import annotations

UNAVAILABLE, PUBLISHED, OVERRIDE = "unavailable", "published", "override"
RESERVED_METHODS = (OVERRIDE, PUBLISHED, UNAVAILABLE)
