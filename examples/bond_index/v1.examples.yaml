format: 1
examples:
  a_coupon_on_a_saturday:
    says: >-
      Synthetic. A accrues 0.02 a day and B 0.01. On the 12th the basket is worth 103.54 + 2 * 95.57
      = 294.68, and on the 13th 103.66 + 2 * 95.58 = 294.82. The 14th is a holiday, and A pays 3.6 on
      Saturday the 15th. On the 17th the bonds are worth 100.04 + 2 * 95.72 = 291.48, so the index is
      1000 * (291.48 + 3.6) / 294.68. On the 18th it grows by 292.52 / 291.48, to 1004.9302.
    inputs:
      basket: |
        security,coupon,maturity_date,amount_cr
        A,7.2,2030-03-15,100
        B,3.6,2028-01-15,200
      basket_prices: |
        date,security,price
        2025-03-12,A,100.00
        2025-03-12,B,95.00
        2025-03-13,A,100.10
        2025-03-13,B,95.00
        2025-03-17,A,100.00
        2025-03-17,B,95.10
        2025-03-18,A,100.20
        2025-03-18,B,95.50
    expect:
      index: |
        date,index
        2025-03-12,1000.00
        2025-03-13,1000.48
        2025-03-17,1001.36
        2025-03-18,1004.93

  duration_at_par:
    says: >-
      Synthetic. A 10% bond at par with a year to run has a modified duration of
      (0.5 * 5 / 1.05 + 105 / 1.05 / 1.05) / 100 / 1.05 = 0.93.
    inputs:
      basket: [{security: A, coupon: 10, maturity_date: 2026-03-12, amount_cr: 100}]
      basket_prices: [{date: 2025-03-12, security: A, price: 100}]
    expect:
      index: [{date: 2025-03-12, index: 1000, duration: 0.93}]
