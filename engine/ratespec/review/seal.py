"""Adding seals. A logic hash is never replaced, and a reading hash only when that is asked for."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ratespec.errors import Problem, RatespecError, UsageError
from ratespec.files import write_text
from ratespec.plan.schedule import Planner
from ratespec.plan.seals import lost_versions, reading_in
from ratespec.plan.slips import own_slips
from ratespec.review.run_example import run_examples
from ratespec.review.validate import problems_with
from ratespec.spec.canonical import content_hash
from ratespec.spec.library import Library, Version
from ratespec.spec.load import LoadedSpec
from ratespec.spec.lock import LOCK_FILE, LockFile, Seal, read_lock

_HEAD = """\
# Written by `ratespec seal`. `ratespec validate` fails when a version here has been edited.
# Keep this file under version control, and review any change to it as a change of methodology.
format: 1
sealed:
"""


@dataclass
class Sealing:
    """What sealing a folder did. With any `problems`, nothing was written."""

    added: dict[str, Seal] = field(default_factory=dict)
    readings: dict[str, str] = field(default_factory=dict)  # the reading hashes that are new
    kept: list[str] = field(default_factory=list)
    drafts: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    slips: list[Problem] = field(default_factory=list)  # in the versions just sealed


def seal_folder(folder: Path, others: Sequence[Path], *, renew_reading: bool = False) -> Sealing:
    """Seal the folder's approved versions, and its aliases and layouts, if all of them validate."""
    remedy = "Name the folder that holds BENCHMARK/VERSION.yaml: ratespec seal DIR"
    if not folder.is_dir():
        raise UsageError("is not a folder of methodologies", str(folder), remedy)
    done = _seal(folder, Library([folder, *others]), renew_reading)
    if done == Sealing():
        raise UsageError("holds no version of any benchmark", str(folder), remedy)
    return done


def _seal(folder: Path, library: Library, renew_reading: bool) -> Sealing:
    lock, home = read_lock(folder), folder.resolve()
    held, done = dict(lock.reading_hashes or {}), Sealing()
    versions = []
    for version in _versions(library, lock.sealed):
        label, is_own = version.header.label, version.path.parents[1] == home
        if version.header.status == "draft" and label not in lock.sealed:
            done.drafts += [label] if is_own else []
            continue
        versions += [version] if is_own else []
        try:
            reading = reading_in(home, library.load(version.path).checked(), library)
        except RatespecError as error:
            done.problems += error.problems
            continue
        is_open = (is_own or reading) if label not in held else renew_reading
        if is_open and held.get(label) != content_hash(reading):
            done.readings[label] = content_hash(reading)

    # The versions are checked against the lock file as it will be.
    reading_hashes = held | done.readings
    library.locks[home] = lock.model_copy(update={"reading_hashes": reading_hashes})
    done.problems += lost_versions(library)
    planner = Planner(library)
    for version in versions:
        if found := problems_with(version.path, planner):
            done.problems += found
            continue
        loaded, label = library.load(version.path), version.header.label
        # Having validated, it can differ from its seal only by a first day that was unknown.
        seal = Seal(logic_hash=loaded.logic_hash, effective_from=version.header.effective_from)
        if seal != lock.sealed.get(label):
            done.added[label] = seal
        if label not in lock.sealed:
            done.problems += _failed_examples(loaded, planner)
            done.slips += own_slips(loaded, planner)
    if done.problems:
        del library.locks[home]
        return Sealing(problems=list(dict.fromkeys(done.problems)))
    done.kept = [label for label in lock.sealed if label not in done.added]
    library.locks[home] = lock = lock.model_copy(
        update={"sealed": lock.sealed | done.added, "reading_hashes": reading_hashes}
    )
    if done.added or done.readings:
        write_text(folder / LOCK_FILE, _lock_text(lock), is_update=True)
    return done


def _versions(library: Library, sealed: Container[str]) -> Iterator[Version]:
    """Every version, but for drafts that cannot be read and were never sealed."""
    for name in library.benchmarks():
        readable = sorted(library.readable(name), key=lambda v: v.header.is_inferred)
        unread = set(library.version_files(name)) - {version.path for version in readable}
        is_needed = any(f"{name}@{path.stem}" in sealed for path in unread)
        yield from library.versions(name) if is_needed else readable


def _failed_examples(loaded: LoadedSpec, planner: Planner) -> list[Problem]:
    label = loaded.spec.label
    try:
        tested = run_examples(loaded, planner)
    except RatespecError as error:
        return list(error.problems)
    return [
        Problem(
            f"{label} fails the example '{found.name}': {problems[0].cause}",
            problems[0].where,
            f"Correct the rule or the example. For the details: ratespec test {label}",
        )
        for found, problems in tested.examples
        if problems
    ]


def _lock_text(lock: LockFile) -> str:
    lines = []
    for label, seal in sorted(lock.sealed.items()):
        lines += [f"  {label}:", f'    logic_hash: "{seal.logic_hash}"']
        if seal.effective_from:
            lines.append(f"    effective_from: {seal.effective_from}")
    if lock.reading_hashes:
        lines += ["# The header aliases and layouts in this folder, by version.", "reading_hashes:"]
        lines += [f'  {label}: "{found}"' for label, found in sorted(lock.reading_hashes.items())]
    return _HEAD + "".join(f"{line}\n" for line in lines)
