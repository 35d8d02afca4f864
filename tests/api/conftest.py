import shutil

import pytest

import ratespec


@pytest.fixture
def ws(cases, tmp_path, monkeypatch):
    """A workspace, in a working folder whose `market` holds synthetic T-bill and CD deals."""
    shutil.copytree(cases / "version-switch", tmp_path / "market")
    shutil.rmtree(tmp_path / "market/expected")
    monkeypatch.chdir(tmp_path)
    return ratespec.Workspace()
