import csv
import gc
import io
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from random_expressions import seeds
from ratespec.execution.execute import ENGINE_FAULT
from shared_plans import share_plans

gc.set_threshold(200_000)  # as the command does: most of what a short run makes lives to its end
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=len(seeds(100))
)
settings.load_profile("seeded")

REAL = Path(__file__).resolve().parents[2] / "shared" / "real"
# These folders test specs, releases and how long texts are kept, so they share no plans.
COMPILED_ANEW = ("api", "released", "spec", "tables")


def pytest_configure(config):
    """A query that falls back to numpy fails its test, in this process or in one that it starts."""
    rule = f"error:{ENGINE_FAULT}"
    config.addinivalue_line("filterwarnings", rule)
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, [os.environ.get("PYTHONWARNINGS"), rule]))


@pytest.fixture(scope="module", autouse=True)
def shared_plans(request):
    with pytest.MonkeyPatch.context() as monkeypatch:
        if request.path.parent.name not in COMPILED_ANEW:
            share_plans(monkeypatch)
        yield


@pytest.fixture(scope="session")
def real():
    """The folder of real market data, which its publishers do not let us ship."""
    if not REAL.is_dir():
        pytest.skip("real market data is restricted and is not at ../shared/real")
    return REAL


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    def rows(self):
        """Standard output read as CSV."""
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def cli(capsys):
    """Run a ratespec command in this process. A traceback fails the test."""
    from ratespec.cli.main import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Outcome(ending.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def cases():
    return Path(__file__).parent / "cases"
