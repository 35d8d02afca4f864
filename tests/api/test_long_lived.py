"""A process that runs benchmarks for weeks must not grow."""

import gc

from ratespec.execution import cache
from ratespec.tables import texts


def texts_held():
    gc.collect()
    texts.TextScope()  # a new scope forgets the texts of those that have died
    return len(texts._TEXTS)


def test_fitted_curves_go_with_their_result(ws, cases, monkeypatch):
    monkeypatch.setattr(cache, "CALLS_KEPT", 0)  # so that the cache is full after one call

    def fit(smoothing):
        data, day = cases / "gsec-proxy", "2016-02-02"
        return ws.run("gsec@v1", data, end=day, table="fit", parameters={"smoothing": smoothing})

    fit(1)
    before = texts_held()
    table = fit(2).table()
    rows = table.rows()
    fit(3)
    assert texts_held() > before
    assert table.rows() == rows  # a table outlives its result
    del table
    assert texts_held() == before
