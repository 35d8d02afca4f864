format: 1
examples:
  median_by_volume:
    says: Half the volume is reached only at the higher rate
    inputs:
      loans: |
        date,time,lender,rate,volume
        2019-02-01,10:00,bank,6.30,10
        2019-02-01,11:00,bank,6.40,30
    expect:
      rates:
        - {date: 2019-02-01, rate: 6.40, method: traded}
    complete: true
