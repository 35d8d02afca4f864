"""India's fixed-income benchmarks as versioned YAML specs, and the engine that runs them.

Start with `Workspace`. Only the names in `__all__` are public.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ratespec.api import (
        BaseResult,
        CheckResult,
        CompareResult,
        Data,
        DiffResult,
        ExamplesResult,
        ExplainResult,
        HistoryResult,
        Ledger,
        NewResult,
        PublishResult,
        ReconcileResult,
        ReplayResult,
        Result,
        SealResult,
        Table,
        TableResult,
        ValidateResult,
        VerifyResult,
        Workspace,
        run,
        validate,
    )
    from ratespec.errors import (
        CalculationError,
        InputError,
        LedgerDamagedError,
        LedgerError,
        OutputError,
        PublishRefusedError,
        RatespecError,
        SpecError,
        UsageError,
    )

__all__ = [
    "BaseResult",
    "CalculationError",
    "CheckResult",
    "CompareResult",
    "Data",
    "DiffResult",
    "ExamplesResult",
    "ExplainResult",
    "HistoryResult",
    "InputError",
    "Ledger",
    "LedgerDamagedError",
    "LedgerError",
    "NewResult",
    "OutputError",
    "PublishRefusedError",
    "PublishResult",
    "RatespecError",
    "ReconcileResult",
    "ReplayResult",
    "Result",
    "SealResult",
    "SpecError",
    "Table",
    "TableResult",
    "UsageError",
    "ValidateResult",
    "VerifyResult",
    "Workspace",
    "run",
    "validate",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use: the command line sets numpy's threads before numpy is imported.
    if name not in __all__:
        raise AttributeError(f"module 'ratespec' has no attribute '{name}'")
    home = "ratespec.errors" if name.endswith("Error") else "ratespec.api"
    return getattr(importlib.import_module(home), name)


def __dir__() -> list[str]:
    return list(__all__)
