import pytest

from row_by_row import SmallMarket


class Gsecs(SmallMarket):
    """Bonds are named by a letter and their maturity year: A2020 matures on 15 June 2020."""

    def bond(self, name, **terms):
        if all(row["security"] != name for row in self.tables["gsec_securities"]):
            terms = {"coupon": 7, "maturity_date": f"{name[1:]}-06-15"} | terms
            self.add("gsec_securities", security=name, **terms)

    def trade(self, date, name, rate, trades=10, amount=100, **more):
        self.bond(name)
        self.add(
            "gsec_trades",
            trade_date=date,
            security=name,
            yield_=rate,
            trades=trades,
            amount_cr=amount,
            **more,
        )

    def trades(self, date, **rates):
        for name, rate in rates.items():
            self.trade(date, name, rate)

    def quote(self, date, name, bid, offer, side=10, times=("12:00", "14:00", "16:00"), **more):
        self.bond(name)
        for time in times:
            amounts = {"bid_amount_cr": side, "offer_amount_cr": side} | more
            self.add(
                "gsec_quotes",
                date=date,
                time=time,
                security=name,
                bid_yield=bid,
                offer_yield=offer,
                **amounts,
            )

    def nodal(self, names, *months):
        """The committee's points, with a filter of 3 deals and 15 crore."""
        for month in months or ["2016-06"]:
            self.add("gsec_filter", month=f"{month}-01", min_trades=3, min_amount_cr=15)
            for name in names.split():
                self.bond(name)
                self.add("gsec_nodal_points", month=f"{month}-01", security=name)

    def bill(self, date, maturity, rate, **more):
        row = {"trade_date": date, "maturity_date": maturity, "amount_cr": 50} | more
        self.add("tbill_trades", yield_=rate, **row)

    def of(self, table, date, *columns, version="v2", **parameters):
        return self.lookup(f"gsec@{version}", table, date, "security", *columns, **parameters)


@pytest.fixture
def market(tmp_path):
    return Gsecs(tmp_path)
