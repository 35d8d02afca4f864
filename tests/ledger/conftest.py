import shutil

import pytest

from ledger.desk import BILLS, DEPOSITS, MON, WED, publish_days, write_deals
from ratespec.plan.schedule import Planner
from ratespec.spec.library import Library


@pytest.fixture(scope="session")
def planner():
    return Planner(Library())


@pytest.fixture(scope="session")
def data(tmp_path_factory):
    folder = write_deals(tmp_path_factory.mktemp("data"), BILLS)
    return write_deals(folder, DEPOSITS, "cd_trades")


@pytest.fixture(scope="session")
def three_days(tmp_path_factory, planner, data):
    path = tmp_path_factory.mktemp("ledger") / "three-days.db"
    for benchmark in ("tbcurve", "cdcurve"):
        publish_days(path, planner, benchmark, data, MON, WED)
    return path


@pytest.fixture
def ledger(tmp_path):
    return tmp_path / "ledger.db"


@pytest.fixture
def filled(ledger, three_days):
    """Both curves from Monday to Wednesday: records 1 to 3, and 4 to 6."""
    return shutil.copy(three_days, ledger)


@pytest.fixture
def do(cli, ledger):
    """Run a command on the test's ledger. One that is refused must leave the file as it was."""

    def run(*arguments, code=0):
        before = ledger.read_bytes() if ledger.exists() else None
        outcome = cli(*arguments, "--ledger", ledger)
        assert outcome.code == code, outcome.out + outcome.err
        if code:
            assert (ledger.read_bytes() if ledger.exists() else None) == before
        return outcome

    return run


@pytest.fixture
def rate(do):
    def shown(benchmark, date, tenor, *more):
        rows = do("show", benchmark, "--date", date, "--format", "csv", *more).rows()
        return next((row["rate"], row["method"]) for row in rows if row["tenor"] == tenor)

    return shown
