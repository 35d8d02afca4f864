"""India's fixed-income benchmarks as versioned YAML specs, and the engine that runs them.

Only the names in `__all__` are public.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ratespec.api import run, validate
    from ratespec.errors import RatespecError
    from ratespec.running.result import Result
    from ratespec.tables.table import Table

__all__ = ["RatespecError", "Result", "Table", "run", "validate"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a command imports only what it needs.
    if name not in __all__:
        raise AttributeError(f"module 'ratespec' has no attribute '{name}'")
    return getattr(importlib.import_module("ratespec.api"), name)
