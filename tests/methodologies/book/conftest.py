import pytest

import ratespec
from row_by_row import SmallMarket

DAY = "2025-01-15"  # a Wednesday


class Book(SmallMarket):
    """A holder's synthetic files, valued on published values."""

    def hold(self, security, face=1, category="AFS", book_price=100, **more):
        row = {"security": security, "category": category, "face_value_cr": face}
        self.add("holdings", book_price=book_price, **row, **more)

    def gsec(self, security, price=100, rate=7, coupon=7, maturity="2030-01-16", **terms):
        self.add(
            "gsec_securities", security=security, coupon=coupon, maturity_date=maturity, **terms
        )
        if price:
            self.price(security, price, rate)

    def price(self, security, price, rate=7, date=DAY):
        self.add("published_gsec", date=date, security=security, price=price, yield_=rate)

    def bond(self, isin, maturity, rating="AAA", rated_on="2024-12-01", **terms):
        row = {"issuer": isin, "segment": "psu", "coupon": 8, "maturity_date": maturity} | terms
        self.add("bond_securities", isin=isin, **row)
        if rating:
            self.add("bond_ratings", isin=isin, agency="CRISIL", rating=rating, rated_on=rated_on)
        self.hold(isin)

    def curves(self, par, spreads):
        """Annualised par yields, and AAA spreads, by tenor."""
        for tenor, rate in par.items():
            self.add("published_gsec_curve", date=DAY, tenor_years=tenor, par_yield_annualised=rate)
        for tenor, spread in spreads.items():
            cell = {"segment": "psu", "rating": "AAA", "tenor_years": tenor}
            self.add("published_corpmatrix_spreads", date=DAY, spread_bp=spread, **cell)

    def value(self, **options):
        return ratespec.run("book", self.write(), tables=["totals", "positions"], **options)

    def positions(self, *columns, **parameters):
        return self.lookup("book", "positions", DAY, "security", *columns, **parameters)


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path)
