"""The folder that `new` and `seal` write to."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from ratespec.spec.library import FOLDERS_VARIABLE, USUAL_FOLDER


def named_folders(given: Sequence[Path]) -> list[Path]:
    """The user's own folders, in the order in which they are searched."""
    return [*given, *map(Path, filter(None, os.getenv(FOLDERS_VARIABLE, "").split(os.pathsep)))]


def own_folder(given: Sequence[Path]) -> Path:
    return next(iter(named_folders(given)), USUAL_FOLDER)
