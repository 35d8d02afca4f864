format: 1
examples:
  thin_days:
    says: >-
      Synthetic, with 7 banks needed. On the 3rd the five largest have 50 of 70, and the middle half
      of the volume is at 2.4. On the 4th bank A's two deposits count together, so the five largest
      have 60 of 80, exactly on the limit: (80 * 2.7 + 70 * 2.4) / 150 = 2.56. On the 5th there are
      too few banks: (20 * 2.06 + 80 * 2.56) / 100 = 2.46. On the 6th there are no deposits,
      so on the 7th the previous rate has no weight.
    set: {min_banks: 7}
    inputs:
      bank_deposits: |
        date,bank,rate,volume
        2025-03-03,A,2.0,10
        2025-03-03,B,2.4,10
        2025-03-03,C,2.4,10
        2025-03-03,D,2.4,10
        2025-03-03,E,2.4,10
        2025-03-03,F,2.4,10
        2025-03-03,G,2.5,10
        2025-03-04,A,2.6,10
        2025-03-04,A,2.7,10
        2025-03-04,B,2.7,10
        2025-03-04,C,2.7,10
        2025-03-04,D,2.7,10
        2025-03-04,E,2.7,10
        2025-03-04,F,2.7,10
        2025-03-04,G,2.7,10
        2025-03-05,A,2.06,20
        2025-03-07,A,2.5,20
    decimals: 3
    expect:
      rates: |
        date,rate,method,banks,largest_share
        2025-03-03,2.400,standard,7,71.429
        2025-03-04,2.560,contingency,7,75
        2025-03-05,2.460,contingency,1,100
        2025-03-06,2.460,repeat,,
        2025-03-07,2.500,contingency,1,100

  too_few_banks:
    says: >-
      Synthetic, with 3 banks needed and the largest one counted. On the 4th it has only half the
      volume, but there are two banks: (20 * 2.9 + 30 * 2.4) / 50 = 2.6.
    set: {min_banks: 3, largest_banks: 1}
    inputs:
      bank_deposits: |
        date,bank,rate,volume
        2025-03-03,A,2.4,10
        2025-03-03,B,2.4,10
        2025-03-03,C,2.4,10
        2025-03-04,A,2.9,10
        2025-03-04,B,2.9,10
    expect:
      rates: [{date: 2025-03-04, rate: 2.600, method: contingency, largest_share: 50}]
