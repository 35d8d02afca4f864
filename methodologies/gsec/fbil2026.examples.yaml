format: 1
superseded:
  proxy_yields: There are no monthly nodal points; see a_proxy_for_each_long_bucket.
  nodal_quotes_pass_the_filter: There are no monthly nodal points.
  new_bond_when_the_nodal_point_is_silent: A new bond is an input as soon as it is liquid, like any other.
  dispensation_needs_the_nodal_input: There are no monthly nodal points.
  odd_lots_and_small_bills: Bills come from the T-bill curve, and a bond's yield is an average.

examples:
  liquid_bonds_a_quarter_year_apart:
    says: >-
      Synthetic. A27 has under a year to run, and A29 only 14 deals. B31 is two months from the busier A31.
      C31 is seven months from it, so 2031 has two inputs. Of the T-bill rates, 1M is not an input.
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        A27,7,2027-05-15
        A29,7,2029-06-15
        A31,7,2031-02-15
        B31,7,2031-04-15
        C31,7,2031-09-15
        A36,7,2036-06-15
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2026-06-01,A27,500,50,5.90
        2026-06-01,A29,500,14,6.20
        2026-06-01,A31,500,50,6.50
        2026-06-01,B31,600,40,6.55
        2026-06-01,C31,75,15,6.60
        2026-06-01,A36,900,90,6.90
      published_tbcurve: |
        date,tenor,rate
        2026-06-01,7D,5.00
        2026-06-01,1M,5.10
        2026-06-01,3M,5.20
        2026-06-01,6M,5.50
        2026-06-01,12M,5.80
    expect:
      inputs: |
        date,security,yield
        2026-06-01,T-bill 7D,5.00
        2026-06-01,T-bill 3M,5.20
        2026-06-01,T-bill 6M,5.50
        2026-06-01,T-bill 12M,5.80
        2026-06-01,A31,6.50
        2026-06-01,C31,6.60
        2026-06-01,A36,6.90
    complete: true

  the_curve_passes_through_the_bills:
    says: Synthetic. The zero rates at 3, 6 and 12 months are the T-bill rates as they stand.
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        A29,7,2029-06-15
        A31,7,2031-02-15
        A36,7,2036-06-15
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2026-06-01,A29,500,50,6.20
        2026-06-01,A31,500,50,6.50
        2026-06-01,A36,900,90,6.90
      published_tbcurve: |
        date,tenor,rate
        2026-06-01,7D,5.00
        2026-06-01,3M,5.20
        2026-06-01,6M,5.50
        2026-06-01,12M,5.80
    expect:
      curve: |
        date,tenor_years,zero_rate
        2026-06-01,0.25,5.2000
        2026-06-01,0.5,5.5000
        2026-06-01,1,5.8000

  a_proxy_for_each_long_bucket:
    says: >-
      Synthetic. A46 and A50 are too thinly traded to be liquid, but each is the busiest of its bucket, and A76 is
      the longest bond. On the 2nd A46 moves by the mean of A36's 2 bp and A50's 4 bp, and A76 as A50 does.
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        A36,7,2036-06-15
        A46,7,2046-06-15
        A47,7,2047-06-15
        A50,7,2050-06-15
        A76,7,2076-06-15
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2026-06-01,A36,900,90,6.90
        2026-06-01,A46,20,4,7.20
        2026-06-01,A47,15,3,7.25
        2026-06-01,A50,15,3,7.30
        2026-06-01,A76,15,3,7.50
        2026-06-02,A36,900,90,6.92
        2026-06-02,A50,15,3,7.34
    expect:
      inputs: |
        date,security,yield,source
        2026-06-02,A46,7.2300,proxy
        2026-06-02,A50,7.3400,traded
        2026-06-02,A76,7.5400,proxy

  average_yields:
    says: >-
      Synthetic. A29 has three deals in the last hour, which average (6.20 × 20 + 6.23 × 10) ÷ 30. A31 has two,
      so its whole day counts. A36's nine deals at 6.90 and one at 7.40 have a mean of 6.95 and an SD of 0.158,
      so 7.40 is dropped.
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        A29,7,2029-06-15
        A31,7,2031-02-15
        A36,7,2036-06-15
      gsec_trades: |
        trade_date,trade_time,security,amount_cr,trades,yield
        2026-06-01,10:00,A29,100,1,6.10
        2026-06-01,16:10,A29,20,2,6.20
        2026-06-01,16:50,A29,10,1,6.23
        2026-06-01,10:00,A31,30,1,6.40
        2026-06-01,16:10,A31,20,2,6.50
        2026-06-01,11:00,A36,90,9,6.90
        2026-06-01,15:00,A36,10,1,7.40
    expect:
      prices: |
        date,security,yield,method
        2026-06-01,A29,6.2100,traded
        2026-06-01,A31,6.4400,traded
        2026-06-01,A36,6.9000,traded

  a_bond_near_maturity_moves_no_other:
    says: >-
      Synthetic, on a curve that is flat at 7%. A26 trades at 7.50 six weeks before it matures. That gives B26
      neither a floor on Monday nor a factor on Tuesday.
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        A26,7,2026-07-15
        B26,7,2026-12-15
        A29,7,2029-06-15
        A31,7,2031-06-15
        A33,7,2033-06-15
        A36,7,2036-06-15
      published_gsec_inputs: |
        date,security,yield
        2026-06-01,A29,7
        2026-06-01,A31,7
        2026-06-01,A33,7
        2026-06-01,A36,7
        2026-06-02,A29,7
        2026-06-02,A31,7
        2026-06-02,A33,7
        2026-06-02,A36,7
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2026-06-01,A26,50,5,7.50
    expect:
      prices: |
        date,security,yield,method
        2026-06-01,B26,7.0000,model
        2026-06-02,B26,7.0000,model

  strips_from_a_published_curve:
    says: >-
      Synthetic. Settlement is on 2 June. The first STRIP has one year to run: 100 ÷ 1.03². The second has 1.125
      years, halfway to 6.20: 100 ÷ 1.0305 to the power 2.25. The third lies beyond the curve.
    inputs:
      gsec_strips: |
        isin,maturity_date
        STRIP1,2027-06-02
        STRIP2,2027-07-17
        STRIP3,2030-06-02
      published_gsec_curve: |
        date,tenor_years,zero_rate,par_yield_annualised
        2026-06-01,0.75,5.90,5.98
        2026-06-01,1,6.00,6.09
        2026-06-01,1.25,6.20,6.28
    expect:
      strips: |
        date,isin,price,method
        2026-06-01,STRIP1,94.26,zero_curve
        2026-06-01,STRIP2,93.46,zero_curve
        2026-06-01,STRIP3,,unavailable
