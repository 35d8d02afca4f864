"""Other processes give the same ranking, without the client's files."""

import shutil
import socket
import sys

import pytest

from ratespec.shipped import SHIPPED
from ratespec.sweep import run
from ratespec.sweep.workers import batches

GRID = ["--vary=min_trades=2,0,5", "--vary=tenors.9M.from=201,255", "--measure=volatility"]


@pytest.fixture
def sweep(cli, cases, tmp_path, monkeypatch):
    """A sweep whose data, specs and calendar are deleted once they are packed for the workers."""
    own = tmp_path / "own"
    pack = run.pack

    def pack_and_delete(*parts):
        packed = pack(*parts)
        shutil.rmtree(own)
        return packed

    def start(*more):
        data = shutil.copytree(cases / "version-switch", own / "data", dirs_exist_ok=True)
        (data / "holidays.csv").write_text("date\n2018-06-27\n")
        (data / "published_cdcurve.csv").write_text("date,tenor,rate\n2018-06-26,3M,7.1\n")
        specs = shutil.copytree(SHIPPED, own / "specs", dirs_exist_ok=True)
        (specs / "calendars" / "mumbai.yaml").rename(specs / "calendars" / "own.yaml")
        for path in specs.glob("*/*.yaml"):
            text = path.read_text(encoding="utf-8")
            path.write_text(text.replace("calendar: mumbai", "calendar: own"), encoding="utf-8")
        arguments = ("--data", data, "--methodologies", specs, "--format=csv", *GRID, *more)
        return cli("sweep", "cdcurve", *arguments)

    monkeypatch.setattr(run, "pack", pack_and_delete)
    start.own = own
    return start


def same_as_one_process(sweep, *more):
    alone = sweep("--jobs=1")
    assert [row["rank"] for row in alone.rows()] == ["1", "2", "3", "4", "", ""], alone.err
    shared = sweep(*more)
    assert not sweep.own.exists()
    assert (shared.code, shared.out) == (0, alone.out)


def test_local_processes(sweep):
    same_as_one_process(sweep, "--jobs=2")


def test_other_processes_are_anchored_too(sweep, tmp_path):
    official = tmp_path / "official.csv"
    days = ["2018-06-25", "2018-06-28", "2018-06-29", "2018-07-02", "2018-07-03"]
    official.write_text("date,tenor,rate\n" + "".join(f"{day},12M,9\n" for day in days))
    against = ("--measure=published", "--against", official)
    alone, shared = (sweep(jobs, "--anchored", *against) for jobs in ("--jobs=1", "--jobs=2"))
    assert alone.out == shared.out != sweep("--jobs=1", *against).out


def test_a_dask_cluster(sweep, monkeypatch):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    quiet = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, **settings, **quiet
    ) as cluster:
        same_as_one_process(sweep, "--scheduler", cluster.scheduler_address)
        cluster.scale(0)
        cluster.sync(cluster._correct_state)
        monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "1s")
        assert "has no workers" in sweep("--scheduler", cluster.scheduler_address).err


@pytest.fixture
def closed_address():
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))  # held, and never listening
        yield f"tcp://127.0.0.1:{own.getsockname()[1]}"


def test_an_unreachable_scheduler(sweep, closed_address, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "300ms")
    outcome = sweep("--scheduler", closed_address)
    assert outcome.code == 2
    assert "no Dask scheduler answers" in outcome.err


def test_without_the_extra(sweep, closed_address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = sweep("--scheduler", closed_address)
    assert outcome.code == 2
    assert "pip install '.[dask]'" in outcome.err


@pytest.mark.parametrize(("count", "sizes"), [(1, [1]), (5, [2, 3]), (60, [15] * 4)])
def test_batches_are_even_and_keep_the_order(count, sizes):
    made = batches(list(range(count)), workers=2)
    assert list(map(len, made)) == sizes
    assert [variant for batch in made for variant in batch] == list(range(count))
