"""The lock file, in which a methodologies folder keeps its seals."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, StringConstraints

from ratespec.syntax.fields import Date, FormatOne, Model, validated
from ratespec.syntax.tree import read_tree

LOCK_FILE = "ratespec.lock"
_Hash = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
_Label = Annotated[str, StringConstraints(pattern=r"^\w+@[\w.-]+$")]


class Seal(Model):
    """What may not change once a version is approved."""

    logic_hash: _Hash = Field(description="Of the resolved spec.")
    effective_from: Date | None = Field(None, description="Its first day in force, once known.")


class LockFile(Model):
    """`ratespec.lock`, which `ratespec seal` writes."""

    format: FormatOne = Field(description="The version of this file's layout.")
    sealed: Annotated[dict[_Label, Seal], BeforeValidator(lambda given: given or {})] = Field(
        description="The seals, by `benchmark@version`."
    )
    reading_hashes: dict[_Label, _Hash] | None = Field(
        None, description="Of this folder's aliases and layouts, for each version that they reach."
    )

    def without(self, benchmarks: Collection[str]) -> LockFile:
        """The same, less the seals of some benchmarks."""
        kept = {k: seal for k, seal in self.sealed.items() if k.partition("@")[0] not in benchmarks}
        return self.model_copy(update={"sealed": kept})


def read_lock(folder: Path) -> LockFile:
    path = folder / LOCK_FILE
    if not path.exists():
        return LockFile.model_construct(format=1, sealed={})
    return validated(LockFile, read_tree(path))
