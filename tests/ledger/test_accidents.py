"""Killed publishers, full disks and races, with real processes. Each day is whole or absent."""

import multiprocessing
import random
import shutil
import signal

import pytest

from ledger.desk import BILLS, FLAT, FRI, MON, THU, WED, write_deals
from ratespec.ledger.store import reading
from ratespec.ledger.verify import verify

pytest.importorskip("resource", reason="these accidents are staged with POSIX signals and limits")
from ledger import publisher_process

PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["ratespec.cli.main", "ratespec.api", "ratespec.ledger.publish"])


class Publisher:
    def __init__(self, ledger, folder, start, end, **accident):
        arguments = ["tbcurve", "--ledger", ledger, "--data", folder, "--from", start, "--to", end]
        self.report, sender = PROCESSES.Pipe(duplex=False)
        self.process = PROCESSES.Process(
            target=publisher_process.run, args=(sender, arguments), kwargs=accident, daemon=True
        )
        self.process.start()

    def ending(self):
        self.process.join(120)
        if self.process.exitcode == 0:
            return self.report.recv()
        return self.process.exitcode, ""


def days(ledger):
    verify(ledger)
    with reading(ledger) as opened:
        return [record.date for record in opened.records("benchmark = 'tbcurve' ORDER BY number")]


@pytest.fixture
def week(tmp_path):
    """With enough small deals that storing them makes the ledger grow by several pages."""
    folder, draw = write_deals(tmp_path / "week", BILLS | {FRI: FLAT}), random.Random(1)
    with (folder / "tbill_trades.csv").open("a") as file:
        for _ in range(1500):
            file.write(f"{THU},{THU},2018-09-10,{1 + draw.random()},{6 + draw.random()},1\n")
    return folder


def test_a_publisher_killed_at_random_points(do, filled, week, rate):
    size, draw = filled.stat().st_size, random.Random(7)
    between_writes = [{"killed_at": n} for n in draw.sample(range(1, 13), 2)]
    # Under the ledger's size the journal or an old page is being written; over it, a new page.
    limits = [draw.randrange(1, size), *(size + draw.randrange(16_000) for _ in range(2))]
    within_writes = [{"size_limit": limit, "dies_at_limit": True} for limit in limits]
    torn, whole = 0, filled.read_bytes()
    for accident in between_writes + within_writes:
        code, _ = Publisher(filled, week, THU, FRI, **accident).ending()
        assert -code in (signal.SIGKILL, signal.SIGXFSZ)
        torn += filled.read_bytes() != whole
        assert days(filled)[-1] == WED
    assert torn >= 2  # the file itself was left half written, and was put right
    do("publish", "tbcurve", "--data", week, "--from", THU, "--to", FRI)
    assert rate("tbcurve", THU, "3M") == ("6.0500", "adjacent_move")


def test_a_first_publisher_that_is_killed_leaves_no_ledger(do, ledger, week):
    assert Publisher(ledger, week, MON, WED, killed_at=12).ending()[0] == -signal.SIGKILL
    assert not ledger.exists()
    do("publish", "tbcurve", "--data", week, "--date", MON)
    assert days(ledger) == [MON]


def test_a_full_disk(ledger, three_days, week):
    code, said = Publisher(ledger, week, MON, THU, size_limit=30_000).ending()
    assert code == 2 and "nothing was stored" in said
    assert [path.name for path in ledger.parent.iterdir()] == ["week"]
    shutil.copy(three_days, ledger)
    for limit in (2000, ledger.stat().st_size + 5000):
        code, said = Publisher(ledger, week, THU, FRI, size_limit=limit).ending()
        assert code == 2 and "nothing was stored" in said
        assert days(ledger)[-1] == WED
    assert Publisher(ledger, week, THU, FRI).ending()[0] == 0
    assert days(ledger)[-1] == FRI


def race(ledger, folders, start, end):
    barrier = PROCESSES.Barrier(len(folders))
    publishers = [Publisher(ledger, folder, start, end, barrier=barrier) for folder in folders]
    return sorted(publisher.ending() for publisher in publishers)


def test_two_publishers_who_start_one_ledger(ledger, week):
    (code, one), (other_code, other) = race(ledger, [week, week], MON, WED)
    assert (code, other_code) == (0, 0)
    assert ["already published" in said for said in (one, other)].count(True) == 1
    assert len(days(ledger)) == 3
    assert {path.name for path in ledger.parent.iterdir()} == {"week", ledger.name}


def test_two_publishers_with_different_inputs(filled, week, tmp_path):
    other = write_deals(tmp_path / "other", {THU: {"14D": 6.07}})
    (won, _), (lost, said) = race(filled, [week, other], THU, THU)
    assert (won, lost) == (0, 2) and "different inputs" in said
    assert days(filled)[-2:] == [WED, THU]
