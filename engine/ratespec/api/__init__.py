"""The Python API, which the command line calls too.

Each method imports its own part of the engine, so that a short run loads no more than it needs.
"""

from ratespec.api.data import Data, Reading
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
from ratespec.api.workspace import Workspace
from ratespec.tables.table import Table

__all__ = [
    "BaseResult",
    "CheckResult",
    "CompareResult",
    "Data",
    "DiffResult",
    "ExamplesResult",
    "ExplainResult",
    "HistoryResult",
    "Ledger",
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
    "Workspace",
    "check_output",
    "run",
    "validate",
]
