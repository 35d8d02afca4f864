format: 1
superseded:
  illiquidity_between_tenors: It has fewer than the six inputs that a Svensson curve needs.
  dispensation_needs_the_nodal_input: It has fewer than six inputs too.
examples:
  a_known_curve:
    says: >-
      Synthetic. The yields are those of the Svensson curve with betas 7, -1, -1 and 2, and decay
      times of 1.5 and 10 years. The zero rates expected are its formula's, compounded twice a year.
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        7.00% 2026,7,2026-03-04
        7.00% 2027,7,2027-03-04
        7.00% 2028,7,2028-03-04
        7.00% 2030,7,2030-03-04
        7.00% 2032,7,2032-03-04
        7.00% 2035,7,2035-03-04
        7.00% 2040,7,2040-03-04
        7.00% 2045,7,2045-03-04
        7.00% 2055,7,2055-03-04
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2025-03-03,7.00% 2026,500,50,6.2412
        2025-03-03,7.00% 2027,500,50,6.4274
        2025-03-03,7.00% 2028,500,50,6.6054
        2025-03-03,7.00% 2030,500,50,6.8899
        2025-03-03,7.00% 2032,500,50,7.0829
        2025-03-03,7.00% 2035,500,50,7.2576
        2025-03-03,7.00% 2040,500,50,7.3911
        2025-03-03,7.00% 2045,500,50,7.4388
        2025-03-03,7.00% 2055,500,50,7.4544
    decimals: 3
    expect:
      curve: |
        date,tenor_years,zero_rate
        2025-03-03,1.5,6.338
        2025-03-03,4,6.792
        2025-03-03,12,7.448
        2025-03-03,25,7.591
