# For bills and CDs, which pay no coupon.

routines:
  yield_and_days:
    says: A deal's residual days, and its yield where only a price is reported
    steps:
      days:
        derive: {residual_days: maturity_date - settlement_date}
        says: Residual days run from settlement
      yield:
        derive:
          yield: coalesce(yield, if(residual_days > 0, round((100 / price - 1) * 36500 / residual_days, 4)))
        says: A reported yield is used as it is; otherwise it follows from the price
