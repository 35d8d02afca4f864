"""Store today's output for the cases in tests/released/differences.yaml: `make differences`.

Name some cases to refresh only those.
"""

from __future__ import annotations

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT / "engine"), str(ROOT / "tests")]

from released.catalogue import CASES, recording_path, stored_folder  # noqa: E402
from released.differences import PINNED, listed_kinds, objection, pinned_path  # noqa: E402
from released.play import play  # noqa: E402
from released.transcript import changed_parts, read_transcript, write_transcript  # noqa: E402


def refresh(names: list[str]) -> list[str]:
    """Gives the reasons why any case was not stored."""
    kinds = listed_kinds()
    listed = {case for _, case in kinds}
    problems = [f"{name} is not in differences.yaml" for name in names if name not in listed]
    for path in set(PINNED.glob("*/*.txt")) - {pinned_path(*key) for key in kinds}:
        path.unlink()
        print(f"removed {path.relative_to(ROOT)}")
    for (release, case), kind in kinds.items():
        if names and case not in names:
            continue
        released = read_transcript(recording_path(release, case))
        found = play(CASES[case], stored_folder(release))
        if problem := objection(case, released, found, kind):
            problems.append(problem)
        else:
            write_transcript(pinned_path(release, case), changed_parts(released, found))
            print(f"wrote {pinned_path(release, case).relative_to(ROOT)}")
    return problems


if __name__ == "__main__":
    sys.exit("\n\n".join(refresh(sys.argv[1:])) or None)
