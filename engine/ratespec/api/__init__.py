"""The Python API, which the command line calls too.

Each method imports its own part of the engine, so that a short run loads no more than it needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ratespec.api.data import Data, Reading
    from ratespec.api.draft import Draft, DraftCheck
    from ratespec.api.ledger import Ledger
    from ratespec.api.results import (
        BaseResult,
        CheckResult,
        CompareResult,
        DiffResult,
        ExamplesResult,
        ExplainResult,
        HistoryResult,
        NewResult,
        PublishResult,
        ReconcileResult,
        ReplayResult,
        Result,
        SealResult,
        TableResult,
        ValidateResult,
        VerifyResult,
        check_output,
    )
    from ratespec.api.shortcuts import run, validate
    from ratespec.api.uploads import MOST_UPLOAD_BYTES, data_files, store_upload, switch_left_out
    from ratespec.api.workspace import Workspace
    from ratespec.review.editable import own_folders
    from ratespec.review.form import FormValue
    from ratespec.review.version_files import VersionFile
    from ratespec.sweep.measure import Measure
    from ratespec.tables.cells import show
    from ratespec.tables.money import CRORE
    from ratespec.tables.table import Table

__all__ = [
    "CRORE",
    "MOST_UPLOAD_BYTES",
    "BaseResult",
    "CheckResult",
    "CompareResult",
    "Data",
    "DiffResult",
    "Draft",
    "DraftCheck",
    "ExamplesResult",
    "ExplainResult",
    "FormValue",
    "HistoryResult",
    "Ledger",
    "Measure",
    "NewResult",
    "PublishResult",
    "Reading",
    "ReconcileResult",
    "ReplayResult",
    "Result",
    "SealResult",
    "Table",
    "TableResult",
    "ValidateResult",
    "VerifyResult",
    "VersionFile",
    "Workspace",
    "check_output",
    "data_files",
    "own_folders",
    "run",
    "show",
    "store_upload",
    "switch_left_out",
    "validate",
]

# The files that define those names, the lightest first.
_HOMES = (
    "sweep.measure",
    "api.results",
    "api.workspace",
    "api.shortcuts",
    "api.uploads",
    "api.draft",
    "review.editable",
    "review.version_files",
    "tables.cells",
    "tables.money",
)


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line can list its choices without loading numpy.
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := importlib.import_module(f"ratespec.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module 'ratespec.api' has no attribute '{name}'")
