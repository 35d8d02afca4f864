format: 1
examples:
  proxy_yields:
    says: >-
      Synthetic. On the 9th the 2017 bond's neighbours rise 2 and 4 bp, so it is 7.10 + 0.03. On the
      10th the 2018 bond's rise 6 bp (from that proxy) and 2 bp, so it is 7.24 + 0.04.
    clause: Proxy yield, a to d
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
        2015-06-10,7.00% 2018,7.2800,proxy

  illiquidity_between_tenors:
    says: >-
      The source's illustration: with 8 bp in 2016, 2 bp in 2018 and no trade in 2017, that tenor
      takes 5 bp. Tenors beyond the last that traded take its factor.
    clause: Illiquidity factor
    assumption: The source gives the factors; the bonds and Monday's deals that produce them are synthetic.
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        7.00% 2016,7,2016-06-09
        7.00% 2017,7,2017-06-09
        7.00% 2018,7,2018-06-09
        7.00% 2019,7,2019-06-09
        7.00% 2020,7,2020-06-09
        7.00% 2021,7,2021-06-09
        7.00% 2022,7,2022-06-09
        7.00% 2023,7,2023-06-09
        7.00% 2024,7,2024-06-09
      published_gsec_inputs: |  # a curve that is flat at 7%
        date,security,yield
        2015-06-08,7.00% 2021,7
        2015-06-08,7.00% 2022,7
        2015-06-08,7.00% 2023,7
        2015-06-08,7.00% 2024,7
        2015-06-09,7.00% 2021,7
        2015-06-09,7.00% 2022,7
        2015-06-09,7.00% 2023,7
        2015-06-09,7.00% 2024,7
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2015-06-08,7.00% 2016,50,5,7.08
        2015-06-08,7.00% 2018,50,5,7.02
    expect:
      prices: |
        date,security,model_yield,illiquidity_bp,yield,method
        2015-06-09,7.00% 2016,7.0000,8,7.0800,model
        2015-06-09,7.00% 2017,7.0000,5,7.0500,model
        2015-06-09,7.00% 2018,7.0000,2,7.0200,model
        2015-06-09,7.00% 2020,7.0000,2,7.0200,model
