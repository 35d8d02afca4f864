from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

REAL = Path(__file__).resolve().parents[2] / "shared" / "real"


@pytest.fixture(scope="session")
def real():
    """The folder of real market data, which its publishers do not let us ship."""
    if not REAL.is_dir():
        pytest.skip("real market data is restricted and is not at ../shared/real")
    return REAL
