format: 1
examples:
  weighted_average_rate:
    says: Five deals give the 14-day rate; the paper and FBIL's note both work this example
    assumption: The sources give residual days; the dates are ours.
    inputs:
      cd_trades: |
        trade_date,maturity_date,amount_cr,yield
        2017-09-18,2017-09-20,10,6.6089
        2017-09-18,2017-09-20,10,6.6089
        2017-09-18,2017-09-24,50,6.6015
        2017-09-18,2017-09-26,70,6.5520
        2017-09-18,2017-10-03,5,6.4997
    expect:
      rates:
        - {date: 2017-09-18, tenor: 14D, rate: 6.5610, method: traded}

  spread_over_bills:
    says: >-
      Synthetic. The traded spreads are 20 and 30 bp. The next day adds the last one to the T-bill
      rate, 6.15 + 0.30; the day after adds their mean, 6.22 + 0.25.
    clause: Section 6(3) and (5)
    inputs:
      cd_trades: |
        trade_date,maturity_date,amount_cr,trades,yield
        2017-09-18,2017-12-17,75,3,6.20
        2017-09-19,2017-12-18,75,3,6.40
        2017-09-21,2017-12-20,25,1,6.90
      published_tbcurve: |
        date,tenor,rate
        2017-09-18,3M,6.00
        2017-09-19,3M,6.10
        2017-09-20,3M,6.15
        2017-09-21,3M,6.22
    expect:
      rates: |
        date,tenor,rate,method
        2017-09-20,3M,6.4500,tbill_previous_spread
        2017-09-21,3M,6.4700,tbill_average_spread
