format: 1
examples:
  dispensation_needs_the_nodal_input:
    says: >-
      Synthetic, on a curve that is flat at 7%. In 2020 the nodal point and another bond trade, so that day the
      tenor's factor is the other's 10 bp. In 2021 two bonds trade but neither is nodal, so there is none.
    clause: Special dispensations
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        7.00% 2016,7,2016-06-09
        7.00% 2017,7,2017-06-09
        7.00% 2018,7,2018-06-09
        7.00% 2019,7,2019-06-09
        7.00% 2020,7,2020-06-09
        8.00% 2020,8,2020-06-09
        7.00% 2021,7,2021-06-09
        8.00% 2021,8,2021-06-09
      gsec_nodal_points: |
        month,security
        2015-06-01,7.00% 2020
      published_gsec_inputs: |
        date,security,yield
        2015-06-08,7.00% 2016,7
        2015-06-08,7.00% 2017,7
        2015-06-08,7.00% 2018,7
        2015-06-08,7.00% 2019,7
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2015-06-08,7.00% 2020,50,5,7.00
        2015-06-08,8.00% 2020,50,5,7.10
        2015-06-08,7.00% 2021,50,5,7.00
        2015-06-08,8.00% 2021,50,5,7.10
    expect:
      prices: |
        date,security,illiquidity_bp
        2015-06-08,8.00% 2020,10
        2015-06-08,8.00% 2021,0
