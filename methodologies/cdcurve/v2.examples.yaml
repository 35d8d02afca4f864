format: 1
superseded:
  spread_over_bills: The previous day's spread now applies whatever that day's method, and the average spread is gone.

examples:
  settled_next_day:
    says: A T+1 price is discounted at MIBOR, and its 17 days from the trade date put it in the 1M bucket
    clause: Annexure 1
    assumption: The note works one deal; it is given three times here, so that it makes a traded rate.
    inputs:
      cd_trades: |
        trade_date,settlement_date,maturity_date,amount_cr,price
        2017-10-16,2017-10-17,2017-11-02,5,99.7232
        2017-10-16,2017-10-17,2017-11-02,10,99.7232
        2017-10-16,2017-10-17,2017-11-02,25,99.7232
      mibor: |
        date,rate
        2017-10-16,6.05
    expect:
      rates: |
        date,tenor,rate,method
        2017-10-16,1M,6.3158,traded

  fallback_table:
    says: Two days on which tenors without deals take each of the first three fallbacks
    clause: Paragraph 11
    assumption: The note gives the traded rates; each stands here as three deals on its benchmark day.
    inputs:
      cd_trades: |
        trade_date,maturity_date,amount_cr,yield
        2017-09-19,2017-10-03,5,6.0672
        2017-09-19,2017-10-03,10,6.0672
        2017-09-19,2017-10-03,25,6.0672
        2017-09-19,2017-12-18,5,6.0861
        2017-09-19,2017-12-18,10,6.0861
        2017-09-19,2017-12-18,25,6.0861
        2017-09-19,2018-06-16,5,6.2193
        2017-09-19,2018-06-16,10,6.2193
        2017-09-19,2018-06-16,25,6.2193
        2017-09-20,2017-10-04,5,6.0614
        2017-09-20,2017-10-04,10,6.0614
        2017-09-20,2017-10-04,25,6.0614
        2017-09-20,2017-10-20,5,7.0535
        2017-09-20,2017-10-20,10,7.0535
        2017-09-20,2017-10-20,25,7.0535
        2017-09-20,2017-11-19,5,6.0821
        2017-09-20,2017-11-19,10,6.0821
        2017-09-20,2017-11-19,25,6.0821
        2017-09-20,2017-12-19,5,6.0815
        2017-09-20,2017-12-19,10,6.0815
        2017-09-20,2017-12-19,25,6.0815
        2017-09-20,2018-03-19,5,6.2032
        2017-09-20,2018-03-19,10,6.2032
        2017-09-20,2018-03-19,25,6.2032
        2017-09-20,2018-06-17,5,6.1911
        2017-09-20,2018-06-17,10,6.1911
        2017-09-20,2018-06-17,25,6.1911
      published_cdcurve: |
        date,tenor,rate
        2017-09-18,14D,6.0730
        2017-09-18,1M,6.0535
        2017-09-18,2M,6.0821
        2017-09-18,3M,6.0907
        2017-09-18,6M,6.2032
        2017-09-18,9M,6.2475
      published_tbcurve: |
        date,tenor,rate
        2017-09-18,14D,6.0497
        2017-09-18,1M,6.0070
        2017-09-18,2M,6.0807
        2017-09-18,3M,6.1053
        2017-09-18,6M,6.2011
        2017-09-18,9M,6.2387
        2017-09-18,12M,6.2410
        2017-09-19,14D,6.0110
        2017-09-19,1M,6.0581
        2017-09-19,2M,6.0610
        2017-09-19,3M,6.0984
        2017-09-19,6M,6.1842
        2017-09-19,9M,6.2300
        2017-09-19,12M,6.2300
        2017-09-20,14D,6.0730
        2017-09-20,1M,6.0535
        2017-09-20,2M,6.0821
        2017-09-20,3M,6.0907
        2017-09-20,6M,6.1932
        2017-09-20,9M,6.2175
        2017-09-20,12M,6.2374
    expect:
      rates: |
        date,tenor,rate,method
        2017-09-19,14D,6.0672,traded
        2017-09-19,1M,6.1046,tbill_previous_spread
        2017-09-19,2M,6.0624,tbill_previous_spread
        2017-09-19,3M,6.0861,traded
        2017-09-19,6M,6.1868,adjacent_move
        2017-09-19,9M,6.2193,traded
        2017-09-19,12M,6.2193,tbill_nearest_spread
        2017-09-20,14D,6.0614,traded
        2017-09-20,1M,7.0535,traded
        2017-09-20,2M,6.0821,traded
        2017-09-20,3M,6.0815,traded
        2017-09-20,6M,6.2032,traded
        2017-09-20,9M,6.1911,traded
        2017-09-20,12M,6.2267,tbill_previous_spread
