says: CCIL's F-TRAC deals in certificates of deposit
headers: [ISIN, ISIN Description, Deal Date, Maturity Date, Sett Date, Trade Amount, Traded Yield]
date_order: dmy
tables:
  cd_trades:
    leave_out:
      # The eighth and ninth characters of an ISIN give the kind of security.
      commercial paper and bonds: {from: ISIN, matches: '^INE.{4}(14|07|08)'}
    columns:
      trade_date:      Deal Date
      trade_time:      Deal Time
      settlement_date: Sett Date
      maturity_date:   Maturity Date
      amount_cr:       {from: Trade Amount, unit: rupees}
      price:           Traded Price
      yield:           Traded Yield
