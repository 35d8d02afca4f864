format: 1
examples:
  weighted_average_rate:
    says: Five deals give the 14-day rate, weighted by amount, distance and volume
    clause: Tables 6 and 7
    assumption: The paper gives residual days; the dates are ours.
    inputs: &five_deals
      tbill_trades: |
        trade_date,settlement_date,maturity_date,amount_cr,yield
        2017-09-18,2017-09-19,2017-09-21,10,6.6089
        2017-09-18,2017-09-19,2017-09-21,10,6.6089
        2017-09-18,2017-09-19,2017-09-25,50,6.6015
        2017-09-18,2017-09-19,2017-09-27,70,6.5520
        2017-09-18,2017-09-19,2017-10-04,5,6.4997
    expect:
      rates:
        - {date: 2017-09-18, tenor: 14D, rate: 6.5610, method: traded}

  weighted_by_amount:
    says: The same deals, weighted by amount alone
    clause: Table 7
    set: {weighting: WAR1}
    inputs: *five_deals
    expect:
      rates:
        - {date: 2017-09-18, tenor: 14D, rate: 6.5751, method: traded}

  weighted_by_amount_and_distance:
    says: The same deals, weighted by amount and distance
    clause: Table 7
    assumption: This is what the paper's equation gives. The 6.5792 that it prints is amount times volume.
    set: {weighting: WAR2}
    inputs: *five_deals
    expect:
      rates:
        - {date: 2017-09-18, tenor: 14D, rate: 6.5578, method: traded}
