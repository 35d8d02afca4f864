format: 1
examples:
  nodal_quotes_pass_the_filter:
    says: >-
      Synthetic. The 2029 nodal point is bid for only ₹5 crore, but its six orders for ₹90 crore pass the filter.
      So its input is their mid of 7.30, not a proxy of 7.10.
    clause: A(b)(vii) and (ix)
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        7.00% 2029,7,2029-06-09
      gsec_nodal_points: |
        month,security
        2015-06-01,7.00% 2029
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2015-06-08,7.00% 2029,50,5,7.10
        2015-06-09,7.00% 2029,5,1,7.20
      gsec_quotes: |  # the last quote has one side, and does not count
        date,time,security,bid_yield,offer_yield,bid_amount_cr,offer_amount_cr
        2015-06-09,12:00,7.00% 2029,7.32,7.28,5,25
        2015-06-09,14:00,7.00% 2029,7.32,7.28,5,25
        2015-06-09,16:00,7.00% 2029,7.32,7.28,5,25
        2015-06-09,16:00,7.00% 2029,7.50,,100,
    expect:
      inputs: |
        date,security,yield,source
        2015-06-09,7.00% 2029,7.3000,mot

  new_bond_when_the_nodal_point_is_silent:
    says: >-
      Synthetic. The nodal point of 2025 does not trade, so the bond issued this month is the input,
      though an older bond has more deals.
    clause: A(b)(xii)(b)
    inputs:
      gsec_securities: |
        security,coupon,maturity_date,issue_date
        7.00% 2025,7,2025-06-09,
        7.50% 2025,7.5,2025-09-11,
        6.80% 2025,6.8,2025-05-11,2015-06-08
      gsec_nodal_points: |
        month,security
        2015-06-01,7.00% 2025
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield
        2015-06-08,6.80% 2025,2000,150,6.80
        2015-06-08,7.50% 2025,2500,200,6.95
    expect:
      inputs: |
        date,security,yield,method
        2015-06-08,6.80% 2025,6.8000,new_bond
    complete: true

  odd_lots_and_small_bills:
    says: >-
      Synthetic. The bond's last deal is for ₹20,000, so the one before it gives the yield. Of the bill's deals,
      one is small, one is a client's and one is after the close, which leaves 5.20.
    inputs:
      gsec_securities: |
        security,coupon,maturity_date
        7.00% 2025,7,2025-06-09
      gsec_trades: |
        trade_date,trade_time,security,amount_cr,trades,yield
        2015-06-08,16:40,7.00% 2025,75,3,6.78
        2015-06-08,16:58,7.00% 2025,0.002,1,6.60
      tbill_trades: |
        trade_date,trade_time,maturity_date,amount_cr,yield,constituent
        2015-06-08,15:00,2015-06-18,500,5.20,false
        2015-06-08,16:00,2015-06-18,0.01,3.00,false
        2015-06-08,16:30,2015-06-18,50,5.00,true
        2015-06-08,17:10,2015-06-18,50,5.10,false
    expect:
      inputs: |
        date,security,yield
        2015-06-08,T-bill 2015-06-18,5.2000
        2015-06-08,7.00% 2025,6.7800

  bonds_without_a_fixed_coupon:
    says: >-
      Synthetic. An indexed bond's real yield may be below zero. Such a bond, or a floater, has a price
      only if it traded at one.
    inputs:
      gsec_securities: |
        security,coupon,maturity_date,kind
        IIB 2023,1.44,2023-06-05,inflation
        FRB 2020,7.8,2020-12-21,floating
        FRB 2024,7.8,2024-11-07,floating
      gsec_trades: |
        trade_date,security,amount_cr,trades,yield,price
        2015-06-08,IIB 2023,50,5,-0.25,
        2015-06-08,FRB 2020,50,5,7.20,
        2015-06-08,FRB 2024,50,5,7.30,103.6
    expect:
      prices: |
        date,security,yield,price
        2015-06-08,IIB 2023,-0.2500,
        2015-06-08,FRB 2020,7.2000,
        2015-06-08,FRB 2024,7.3000,103.6000
