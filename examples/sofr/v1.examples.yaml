format: 1
examples:
  a_weekend:
    says: >-
      Synthetic. 3.6% earns 0.0001 a night and 7.2% earns 0.0002. Friday's rate runs for three nights,
      so Monday's index is 1.0001 * 1.0002 * 1.0006 = 1.000900200012.
    inputs:
      sofr_rates: |
        date,rate
        2024-01-02,3.6
        2024-01-03,7.2
        2024-01-04,0
        2024-01-05,7.2
        2024-01-08,5
    expect:
      index:
        - {date: 2024-01-02, index: 1.00000000}
        - {date: 2024-01-03, index: 1.00010000}
        - {date: 2024-01-04, index: 1.00030002}
        - {date: 2024-01-08, index: 1.00090020}
