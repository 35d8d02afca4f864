format: 1
examples:
  any_trade_sets_a_factor:
    says: >-
      Synthetic. One small deal on Monday fails the filter, yet its 12 bp over the model yield is
      the bond's factor from Tuesday. In v2 the factor would be zero.
    clause: Illiquidity factor (December 2015)
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        7.00% 2016,7,2016-06-09
        7.00% 2017,7,2017-06-09
        7.00% 2018,7,2018-06-09
        7.00% 2019,7,2019-06-09
        7.00% 2020,7,2020-06-09
      published_gsec_inputs: |  # a curve that is flat at 7%
        date,security,yield
        2015-06-08,7.00% 2016,7
        2015-06-08,7.00% 2017,7
        2015-06-08,7.00% 2018,7
        2015-06-08,7.00% 2019,7
        2015-06-09,7.00% 2016,7
        2015-06-09,7.00% 2017,7
        2015-06-09,7.00% 2018,7
        2015-06-09,7.00% 2019,7
      gsec_trades: |
        trade_date,security,amount_cr,yield
        2015-06-08,7.00% 2020,5,7.12
    expect:
      prices: |
        date,security,model_yield,illiquidity_bp,yield,method
        2015-06-08,7.00% 2020,7.0000,0,7.0000,model
        2015-06-09,7.00% 2020,7.0000,12,7.1200,model
