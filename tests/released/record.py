"""Writes a release's recording. tools/record_release.py runs this with that release's code."""

import json
import shutil
import sys
from pathlib import Path

from released.catalogue import CASES, HERE, STORING, recording_path, stored_folder
from released.interface import interface
from released.play import case_folder, play, play_here
from released.product import CHECKOUT
from released.transcript import write_transcript


def record(release, names):
    stored = stored_folder(release)
    if not stored.exists():  # made only once, since a ledger holds the time of day
        with case_folder(STORING) as folder:
            if problem := _surprise("stored", STORING, play_here(STORING)):
                sys.exit(problem)
            shutil.copytree(folder / "stored", stored)
    with case_folder():
        text = json.dumps(interface(), indent=1) + "\n"
    (HERE / release / "interface.json").write_text(text, encoding="utf-8")
    problems = []
    for name in names or CASES:
        parts = play(CASES[name], stored)
        if problem := _surprise(name, CASES[name], parts):
            problems.append(problem)
        else:
            write_transcript(recording_path(release, name), parts)
    print(f"recorded {len(names or CASES) - len(problems)} cases of {release}")
    sys.exit("\n".join(problems) or None)


def _surprise(name, steps, parts):
    """A mistyped case would otherwise be recorded as a refusal, and test nothing."""
    for number, step in enumerate(steps, 1):
        status = parts.get(f"{number} status")
        if status and int(status.text) != step.get("exits", 0):
            said = [found.text for key, found in parts.items() if key.startswith(f"{number} std")]
            return f"{name}: step {number} exits with {status.text}{''.join(said)}"
    return ""


if __name__ == "__main__":
    checkout, release, *names = sys.argv[1:]
    if Path(checkout).resolve() != CHECKOUT:
        sys.exit(f"ratespec was imported from {CHECKOUT}, which is not the release")
    record(release, names)
