format: 1
examples:
  polled_matrix:
    says: >-
      Synthetic. The 1-year polls have a median of 7.05 and an SD of 0.393, so 8.00 is dropped and
      7.04 is left. The half-year is 50 bp less, the 2-year is halfway to 7.40, and A+ is AA- plus 100 bp.
    clause: Fortnightly 5(d), 5(e) and 7
    inputs:
      bond_polls: |
        date,submitter,segment,rating,tenor_years,yield
        2019-01-15,a,psu,AAA,1,7.00
        2019-01-15,b,psu,AAA,1,7.02
        2019-01-15,c,psu,AAA,1,7.04
        2019-01-15,d,psu,AAA,1,7.06
        2019-01-15,e,psu,AAA,1,7.08
        2019-01-15,f,psu,AAA,1,8.00
        2019-01-15,a,psu,AAA,3,7.40
        2019-01-15,a,psu,AA-,3,8.50
      bond_fixed_spreads: |
        effective_from,rating,spread_bp
        2019-01-01,A+,100
    expect:
      polled:
        - {segment: psu, rating: AAA, tenor_years: 1, yield: 7.04, polls: 6, polls_dropped: 1}
      yields: |
        segment,rating,tenor_years,yield,method
        psu,AAA,0.5,6.54,extrapolated
        psu,AAA,1,7.04,polled
        psu,AAA,2,7.22,interpolated
        psu,A+,3,9.50,fixed_spread

  traded_yields_replace_cells:
    says: >-
      Synthetic. Against cells of 7.00, a gap of 15 bp counts; 20 bp counts only with three deals and
      ₹50 crore; and 25 bp never does.
    clause: Fortnightly 6A and 6B
    inputs:
      bond_polls: |
        date,submitter,segment,rating,tenor_years,yield
        2019-01-15,a,psu,AAA,1,7.00
        2019-01-15,a,psu,AAA,3,7.00
        2019-01-15,a,psu,AAA,5,7.00
      bond_issuers: |
        effective_from,role,issuer,rating
        2019-01-01,representative,Issuer One,AAA
      bond_securities: |
        isin,issuer,segment,maturity_date
        BOND1,Issuer One,psu,2020-01-15
        BOND2,Issuer One,psu,2021-01-15
        BOND3,Issuer One,psu,2022-01-15
        BOND4,Issuer One,psu,2023-01-15
      bond_ratings: |
        isin,agency,rating,rated_on
        BOND1,CRISIL,AAA,2018-12-03
        BOND2,CRISIL,AAA,2018-12-03
        BOND3,CRISIL,AAA,2018-12-03
        BOND4,CRISIL,AAA,2018-12-03
      bond_trades: |
        trade_date,isin,amount_cr,trades,yield
        2019-01-15,BOND1,5,1,7.15
        2019-01-15,BOND2,50,3,7.20
        2019-01-15,BOND3,50,2,7.20
        2019-01-15,BOND4,500,9,7.25
    expect:
      yields: |
        segment,rating,tenor_years,yield,method
        psu,AAA,1,7.15,traded
        psu,AAA,2,7.20,traded
        psu,AAA,3,7.00,polled
        psu,AAA,4,7.00,interpolated
