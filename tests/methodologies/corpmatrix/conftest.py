import datetime as dt

import pytest

from row_by_row import SmallMarket

POLLED = {"psu": (1, 3, 5, 7, 10, 15), "nbfc": (1, 3, 5, 10), "corporate": (1, 3, 5, 10)}


class Credit(SmallMarket):
    """Friday 1 February 2019 is a polling day. Issuer R represents AAA, and S is selected."""

    def poll(self, date, segment, rating, tenor, *rates):
        for place, rate in enumerate(rates):
            cell = {"segment": segment, "rating": rating, "tenor_years": tenor}
            self.add("bond_polls", date=date, submitter=f"S{place}", yield_=rate, **cell)

    def poll_all(self, date="2019-02-01", rate=8):
        for segment, tenors in POLLED.items():
            for rating in ("AAA", "AA+", "AA", "AA-"):
                for tenor in tenors:
                    self.poll(date, segment, rating, tenor, rate)

    def bond(self, isin, days, issuer="R", segment="psu", rating="AAA", **terms):
        maturity = dt.date(2019, 2, 1) + dt.timedelta(days)
        row = {"issuer": issuer, "segment": segment, "maturity_date": maturity} | terms
        self.add("bond_securities", isin=isin, **row)
        if rating:
            self.rate(isin, rating)

    def rate(self, isin, rating, rated_on="2019-01-01", agency="CRISIL"):
        self.add("bond_ratings", isin=isin, agency=agency, rating=rating, rated_on=rated_on)

    def deal(self, isin, rate, amount=10, date="2019-02-01", **more):
        self.add("bond_trades", trade_date=date, isin=isin, yield_=rate, amount_cr=amount, **more)

    def cells(self, *columns, date="2019-02-01", table="yields", **parameters):
        keys = "segment rating tenor_years"
        return self.lookup("corpmatrix", table, date, keys, *columns or ["yield"], **parameters)

    def bonds(self, *columns):
        return self.lookup("corpmatrix", "traded_bonds", "2019-02-01", "isin", *columns)


@pytest.fixture
def unpolled(tmp_path):
    market = Credit(tmp_path)
    listed = {"effective_from": "2019-01-01"}
    market.add("bond_issuers", role="representative", issuer="R", rating="AAA", **listed)
    market.add("bond_issuers", role="selected", issuer="S", **listed)
    return market


@pytest.fixture
def market(unpolled):
    """Every polled cell is at 8%."""
    unpolled.poll_all()
    return unpolled
