format: 1
examples:
  the_window_widens:
    says: >-
      Synthetic, with 2 deals needed. On the 3rd the first hour is enough: (300 * 6.2 + 200 * 6.3) / 500.
      On the 4th it has the amount but one deal that counts: (600 * 6.2 + 200 * 6.4) / 800 by 10:30.
      On the 5th the amount is reached at 11:00: (100 * 6 + 100 * 6.1 + 300 * 6.5) / 500.
      On the 6th it is reached too late, so the rate repeats, for two days at most.
    set: {min_deals: 2}
    inputs:
      call_deals: |
        date,time,rate,amount_cr
        2025-03-03,08:59,7.00,100
        2025-03-03,09:00,6.20,300
        2025-03-03,10:00,6.30,200
        2025-03-03,10:01,7.00,100
        2025-03-04,09:15,6.20,600
        2025-03-04,09:20,7.00,4
        2025-03-04,10:20,6.40,200
        2025-03-04,10:45,7.00,100
        2025-03-05,09:30,6.00,100
        2025-03-05,10:15,6.10,100
        2025-03-05,11:00,6.50,300
        2025-03-06,09:30,6.00,100
        2025-03-06,11:01,6.10,900
        2025-03-10,09:30,6.00,100
    expect:
      rates: |
        date,rate,method,closes
        2025-03-03,6.24,traded,10:00
        2025-03-04,6.25,traded,10:30
        2025-03-05,6.32,traded,11:00
        2025-03-06,6.32,repeat,
        2025-03-07,6.32,repeat,
        2025-03-10,,unavailable,

  an_outlier:
    says: >-
      Synthetic. Ten deals are at 6.00 and one at 7.10, so the mean is 6.10 and the SD is the square
      root of 0.11, or 0.3317. The odd deal is 3.02 SDs from the mean, and is dropped.
    inputs:
      call_deals: |
        date,time,rate,amount_cr
        2025-03-03,09:01,6.00,50
        2025-03-03,09:02,6.00,50
        2025-03-03,09:03,6.00,50
        2025-03-03,09:04,6.00,50
        2025-03-03,09:05,6.00,50
        2025-03-03,09:06,6.00,50
        2025-03-03,09:07,6.00,50
        2025-03-03,09:08,6.00,50
        2025-03-03,09:09,6.00,50
        2025-03-03,09:10,6.00,50
        2025-03-03,09:11,7.10,50
    expect:
      rates: [{date: 2025-03-03, rate: 6.00, closes: 10:00}]
