format: 1
superseded:
  fallback_table: A tenor without deals now moves with the nearest traded one, before any spread over T-bills is tried.

examples:
  nearest_move:
    says: >-
      1M is up 4 bp, 3M down 2 and 6M up 10, from deals of 255 days. 14D takes the move of 1M and 2M
      the mean of both sides. 9M and 12M take that of 6M, since two deals of 256 days are too few.
    assumption: The deals and rates are made up.
    inputs:
      cd_trades: |
        trade_date,maturity_date,amount_cr,yield,trades
        2026-07-06,2026-08-05,75,6.24,3
        2026-07-06,2026-10-04,75,6.58,3
        2026-07-06,2027-03-18,75,7.00,3
        2026-07-06,2027-03-19,50,7.50,2
      published_cdcurve: &day_before |
        date,tenor,rate
        2026-07-03,14D,5.80
        2026-07-03,1M,6.20
        2026-07-03,2M,6.40
        2026-07-03,3M,6.60
        2026-07-03,6M,6.90
        2026-07-03,9M,7.05
        2026-07-03,12M,7.20
    expect:
      rates: |
        date,tenor,rate,method
        2026-07-06,14D,5.8400,adjacent_move
        2026-07-06,2M,6.4100,adjacent_move
        2026-07-06,6M,7.0000,traded
        2026-07-06,9M,7.1500,adjacent_move
        2026-07-06,12M,7.3000,adjacent_move

  nothing_traded:
    says: With no traded tenor, the later levels apply as before. 3M moves as the T-bill did, and 6M takes the spread of 3M
    assumption: The deals and rates are made up.
    inputs:
      cd_trades: |
        trade_date,maturity_date,amount_cr,yield
        2026-07-06,2026-08-05,25,6.24
      published_cdcurve: *day_before
      published_tbcurve: |
        date,tenor,rate
        2026-07-03,3M,5.30
        2026-07-06,3M,5.33
        2026-07-06,4M,5.40
        2026-07-06,6M,5.55
    expect:
      rates: |
        date,tenor,rate,method
        2026-07-06,3M,6.6300,tbill_previous_spread
        2026-07-06,6M,6.8500,tbill_nearest_spread
        2026-07-06,12M,7.2000,repeat
