format: 1
examples:
  lots_and_totals:
    says: >-
      Synthetic. Two HTM lots of 5 crore, bought at 99 and 100, cost 9.95 crore and are worth 10 crore at
      101.25, so they gain 17.5 lakh. Settlement is 90 days after a coupon, which accrues 8 x 90 / 360 = 2 per
      100. The bill stays at cost. The last holding is in no list, so it is counted as unpriced.
    inputs:
      holdings: |
        security,category,face_value_cr,book_price,kind
        8.00% GS 2030,HTM,5,99,
        8.00% GS 2030,HTM,5,100,
        8.00% GS 2030,AFS,2,102,
        182-day bill,AFS,1,97,tbill
        7.00% GS 2099,AFS,3,100,
      gsec_securities: |
        security,coupon,maturity_date
        8.00% GS 2030,8,2030-04-16
      published_gsec: |
        date,security,price,yield
        2025-01-15,8.00% GS 2030,101.25,7.7008
    expect:
      positions: |
        security,category,price,method,market_value,accrued_interest,gain
        182-day bill,AFS,97,carrying_cost,9700000,,0
        7.00% GS 2099,AFS,,unavailable,,,
        8.00% GS 2030,AFS,101.25,gsec,20250000,400000,-150000
        8.00% GS 2030,HTM,101.25,gsec,101250000,2000000,1750000
      totals: |
        category,market_value,gain,unpriced
        AFS,29950000,-150000,1
        HTM,101250000,1750000,0
        all,131200000,1600000,1
    complete: true

  special_security:
    says: >-
      Synthetic. The par yield is 6.75%, and 25 bp more is 7%. That is the coupon, and settlement is on a
      coupon date, so the price is 100. With two coupons left, the modified duration is
      (0.5 x 3.5 / 1.035 + 103.5 / 1.035 / 1.035) / 100 / 1.035 = 0.9498.
    inputs:
      holdings: |
        security,category,face_value_cr,book_price
        7.00% Oil 2026,HTM,10,100
      gsec_securities: |
        security,coupon,maturity_date,kind
        7.00% Oil 2026,7,2026-01-16,special
      published_gsec_curve: |
        date,tenor_years,par_yield,par_yield_annualised
        2025-01-15,1,6.75,6.8639
        2025-01-15,2,6.75,6.8639
    expect:
      positions: |
        security,price,yield,method,accrued_interest,modified_duration
        7.00% Oil 2026,100,7,par_plus_spread,0,0.9498

  corporate_bonds:
    says: >-
      Synthetic. Each bond pays 108 a year after settlement, so its price is 108 / (1 + yield). The par yield is
      7%. AAA's 40 bp is raised to 50. A bond rated AAA and AA takes AA's 100 bp. BB is two notches below BBB-,
      so it takes 300 + 2 x 50 bp. An unrated bond takes a quarter more than its issuer's AA, or than BBB-.
      A bond that traded 5 crore at 99.5 nine days ago is worth no more.
    inputs:
      holdings: |
        isin,category,face_value_cr,book_price
        TOP,AFS,1,100
        SPLIT,AFS,1,100
        JUNK,AFS,1,100
        SISTER,AFS,1,100
        UNRATED,AFS,1,100
        TRADED,AFS,1,100
      bond_securities: |
        isin,issuer,segment,coupon,maturity_date
        TOP,A,psu,8,2026-01-16
        TRADED,A,psu,8,2026-01-16
        SPLIT,B,psu,8,2026-01-16
        SISTER,B,psu,8,2026-01-16
        JUNK,C,psu,8,2026-01-16
        UNRATED,D,psu,8,2026-01-16
      bond_ratings: |
        isin,agency,rating,rated_on
        TOP,CRISIL,AAA,2024-12-01
        TRADED,CRISIL,AAA,2024-12-01
        SPLIT,CRISIL,AAA,2024-12-01
        SPLIT,ICRA,AA,2024-11-01
        JUNK,CRISIL,BB,2024-12-01
      published_gsec_curve: |
        date,tenor_years,par_yield_annualised
        2025-01-15,1,7
        2025-01-15,2,7
      published_corpmatrix_spreads: |
        date,segment,rating,tenor_years,spread_bp
        2025-01-15,psu,AAA,2,40
        2025-01-15,psu,AA,2,100
        2025-01-15,psu,BBB,2,250
        2025-01-15,psu,BBB-,2,300
      published_corpmatrix_traded_bonds: |
        date,isin,amount_cr,yield,price
        2025-01-06,TRADED,5,8.3,99.5
        2025-01-10,TRADED,4,9,98.9
    expect:
      positions: |
        security,yield,price,method
        TOP,7.5,100.4651,matrix
        SPLIT,8,100,matrix
        JUNK,11,97.2973,matrix
        SISTER,8.25,99.7691,unrated
        UNRATED,10.75,97.5169,unrated
        TRADED,8.5427,99.5,traded_cap
    complete: true

  own_price:
    says: Synthetic. No rule prices a state loan, so 2 crore of it at the holder's own 98.5 is worth 1.97 crore.
    inputs:
      holdings: |
        security,category,face_value_cr,book_price,kind
        7.20% State 2031,HTM,2,100,state_loan
      own_prices: |
        security,price
        7.20% State 2031,98.5
      published_gsec: |
        date,security,price,yield
        2025-01-15,8.00% GS 2030,101.25,7.7008
    expect:
      positions: |
        security,method,market_value,gain
        7.20% State 2031,own_price,19700000,-300000
