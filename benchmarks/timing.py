"""Time and peak memory of whole processes."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

RATESPEC = (sys.executable, "-m", "ratespec")


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float


@dataclass(frozen=True)
class Ratio:
    work: str
    ours: str
    beside: str
    figure: str
    target: str
    met: bool


def process(*command: object) -> Cost:
    start = time.perf_counter()
    child = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"failed with {child.returncode}: {' '.join(map(str, command))}")
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Cost(time.perf_counter() - start, kilobytes / 1024)


def in_turn(rounds: int, *commands: tuple[object, ...]) -> list[Cost]:
    """Each command's quickest run. They take turns, so that a busy spell falls on all alike."""
    costs = [[process(*command) for command in commands] for _ in range(rounds)]
    return [min(runs, key=lambda cost: cost.seconds) for runs in zip(*costs, strict=True)]
