# The bonds outstanding each day, and what traded in them.

parameters:
  mandatory_tenors:
    value: [1, 2, 3, 4, 5, 6, 7, 10]
    says: The tenors that the curve always needs
    clause: A(a)

conventions:
  valuation:
    day_count: 30E/360
    coupons_a_year: 2
    compounding: 2
    last_coupon: compound
    says: As on FBIL's valuation sheets
  nds_om:
    day_count: 30E/360
    coupons_a_year: 2
    compounding: 2
    last_coupon: simple
    says: As NDS-OM reports a deal's yield; it differs only when one coupon is left

routines:
  bond_terms:
    says: What follows from a bond's terms on a day
    steps:
      terms:
        derive:
          settlement_date: next_business_day(date)
          maturity_year: year(maturity_date)
          tenor_years: maturity_year - year(date)
          mandatory: tenor_years in mandatory_tenors
          plain: kind = 'fixed'
          outstanding: maturity_date > settlement_date and coalesce(issue_date <= date, true)
        says: A bond's tenor is its maturity year less the valuation year; it settles the next business day

tables:
  bonds:
    says: Every bond that is outstanding
    for_each: gsec_securities
    steps:
      terms:       {use: bond_terms}
      outstanding: {keep: outstanding, says: The bond is issued and matures after settlement}

  deals:
    says: Deals in outstanding bonds
    from: gsec_trades
    steps:
      known:
        join: gsec_securities
        match: security
        take: [coupon, maturity_date, issue_date, kind]
        unmatched: warn
        message: "{security} is not in gsec_securities, so this deal is left out"
      terms: {use: bond_terms}
      outstanding:
        keep: outstanding
        message: "{security} is not yet issued, or matures by settlement, so this deal is left out"
      yield:
        derive:
          yield: coalesce(yield, round(bond_yield(price, coupon, settlement_date, maturity_date, nds_om), 4))
        says: A reported yield is used as it is; otherwise it follows from the price

  activity:
    says: Each bond's trading on the day, on all venues and on NDS-OM alone
    from: deals
    keys: security
    steps:
      latest:
        derive:
          on_screen: venue = 'nds_om'
          is_last: coalesce(trade_time = max(trade_time), true)
          is_last_on_screen: on_screen and coalesce(trade_time = max(if(on_screen, trade_time)), true)
        per: security
      totals:
        group: security
        compute:
          trades: sum(trades)
          amount_cr: sum(amount_cr)
          last_yield: round(mean(if(is_last, yield), amount_cr), 4)
          last_price: round(mean(if(is_last, price), amount_cr), 4)
          screen_trades: sum(if(on_screen, trades))
          screen_amount_cr: sum(if(on_screen, amount_cr))
          screen_yield: round(mean(if(is_last_on_screen, yield), amount_cr), 4)
          screen_price: round(mean(if(is_last_on_screen, price), amount_cr), 4)
        says: The traded yield is the day's last
        assumption: Deals at the last time, with any that have no time, give their amount-weighted mean.
