"""Follows a commit's symbolic links within the commit, since Windows lets few users make one."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator, Mapping, Sequence

_MOST_LINKS = 40  # a longer chain is a loop


def files_behind(
    link: str, targets: Mapping[str, str], paths: Sequence[str], within: tuple[str, ...] = ()
) -> Iterator[tuple[str, str]]:
    """Each path that a link adds, and the path that holds its content.

    `targets` has the text of every link, and `paths` every file and link. A link that leads out
    of the commit is given as its own content.
    """
    target = _followed(link, targets)
    if target is None:
        yield link, link
    elif target and link not in within and not link.startswith(f"{target}/"):
        for path in paths:
            if f"{path}/".startswith(f"{target}/"):
                found = [(path, path)]
                if path in targets:
                    found = list(files_behind(path, targets, paths, (*within, link)))
                yield from ((link + name[len(target) :], held) for name, held in found)


def _followed(path: str, targets: Mapping[str, str]) -> str | None:
    """The path with no link left in it; None if it leaves the commit or loops."""
    done: list[str] = []
    left, links = path.split("/"), 0
    while left:
        part = left.pop(0)
        if part == "..":
            if not done:
                return None
            done.pop()
        elif (target := targets.get("/".join([*done, part]))) is not None:
            links += 1
            if posixpath.isabs(target) or links > _MOST_LINKS:
                return None
            left[:0] = target.split("/")
        elif part not in ("", "."):
            done.append(part)
    return "/".join(done)
