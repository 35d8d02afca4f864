format: 1
examples:
  proxy_yields:
    says: >-
      Synthetic, on the deals of v1's example. The 2017 bond did not trade on the 9th, so on the 10th
      the 2018 bond passes over it to the 2016 bond (1 bp) and the 2019 bond (2 bp): 7.24 + 0.015.
    clause: Proxy yield (January 2016), a to d
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        7.00% 2016,7,2016-06-09
        7.00% 2017,7,2017-06-09
        7.00% 2018,7,2018-06-09
        7.00% 2019,7,2019-06-09
        7.00% 2020,7,2020-06-09
      gsec_nodal_points: |
        month,security
        2015-06-01,7.00% 2016
        2015-06-01,7.00% 2017
        2015-06-01,7.00% 2018
        2015-06-01,7.00% 2019
        2015-06-01,7.00% 2020
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2015-06-08,7.00% 2016,50,5,7.00
        2015-06-08,7.00% 2017,50,5,7.10
        2015-06-08,7.00% 2018,50,5,7.20
        2015-06-08,7.00% 2019,50,5,7.30
        2015-06-08,7.00% 2020,50,5,7.40
        2015-06-09,7.00% 2016,50,5,7.02
        2015-06-09,7.00% 2018,50,5,7.24
        2015-06-09,7.00% 2019,50,5,7.34
        2015-06-09,7.00% 2020,50,5,7.44
        2015-06-10,7.00% 2016,50,5,7.03
        2015-06-10,7.00% 2017,50,5,7.19
        2015-06-10,7.00% 2019,50,5,7.36
        2015-06-10,7.00% 2020,50,5,7.45
    expect:
      inputs: |
        date,security,yield,source
        2015-06-09,7.00% 2017,7.1300,proxy
        2015-06-10,7.00% 2018,7.2550,proxy
