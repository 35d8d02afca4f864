format: 1
examples:
  fourteen_tenors:
    says: >-
      Seven traded rates give the other seven. 7D is 5.16 - 0.16 × 7 ÷ 16, and 4M is a third of the
      way from 3M to 6M. On the next day only 2M and 9M trade, up 3 and 9 bp. 6M is one step from 9M
      and two from 2M, so it takes 9 bp, although 4M and 5M are new neighbours.
    assumption: The deals are made up.
    inputs:
      tbill_trades: |
        trade_date,settlement_date,maturity_date,amount_cr,yield,trades
        2026-07-06,2026-07-07,2026-07-21,30,5.16,3
        2026-07-06,2026-07-07,2026-08-06,30,5.32,3
        2026-07-06,2026-07-07,2026-09-05,30,5.35,3
        2026-07-06,2026-07-07,2026-10-05,30,5.40,3
        2026-07-06,2026-07-07,2027-01-03,30,5.70,3
        2026-07-06,2026-07-07,2027-04-03,30,5.76,3
        2026-07-06,2026-07-07,2027-07-06,30,5.86,3
        2026-07-07,2026-07-08,2026-09-06,30,5.38,3
        2026-07-07,2026-07-08,2027-04-04,30,5.85,3
    expect:
      rates: |
        date,tenor,rate,method
        2026-07-06,7D,5.0900,extrapolated
        2026-07-06,14D,5.1600,traded
        2026-07-06,4M,5.5000,interpolated
        2026-07-06,5M,5.6000,interpolated
        2026-07-06,7M,5.7200,interpolated
        2026-07-06,8M,5.7400,interpolated
        2026-07-06,10M,5.7933,interpolated
        2026-07-06,11M,5.8267,interpolated
        2026-07-07,7D,5.1200,extrapolated
        2026-07-07,3M,5.4300,adjacent_move
        2026-07-07,4M,5.5500,interpolated
        2026-07-07,6M,5.7900,adjacent_move
        2026-07-07,12M,5.9500,adjacent_move

  seven_given:
    says: The seven are given as published values, but for 9M, so the tenors that need it are unavailable
    assumption: The rates are made up.
    inputs:
      published_tbcurve: |
        date,tenor,rate
        2026-07-06,14D,5.16
        2026-07-06,1M,5.32
        2026-07-06,2M,5.35
        2026-07-06,3M,5.40
        2026-07-06,6M,5.70
        2026-07-06,12M,5.86
    expect:
      from_seven: |
        date,tenor,rate,method
        2026-07-06,7D,5.0900,extrapolated
        2026-07-06,3M,5.4000,published
        2026-07-06,5M,5.6000,interpolated
        2026-07-06,8M,,unavailable
        2026-07-06,10M,,unavailable
