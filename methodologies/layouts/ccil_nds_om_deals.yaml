says: CCIL's list of NDS-OM deals, with bills and bonds in one file
headers: [Trade Time, ISIN, Security Description, Face Value, Trade Price, YTM/Yield]
date_order: dmy
splits_rows: true  # a row that one table takes is not reported as left out of the other
tables:
  tbill_trades:
    leave_out:
      state loans, STRIPS, special securities and cash management bills: &others
        from: Security Description
        matches: '\b(SDL|SGS|STRIPS?|UDAY|SPL|SPECIAL|CMB)\b|^GS ?\d\d[a-z]{3}\d{4} ?[CP]$'
        expected: true  # a note; any other row that no table takes is a warning
      not Treasury bills: {from: Security Description, unless: 'DTB|T-?BILL'}
    columns:
      trade_date:    [Trade Date, Trade]
      trade_time:    Trade Time
      maturity_date: {from: Security Description, pattern: '(\d\d\W?\d\d\W?\d{4})$'}
      amount_cr:     {from: Face Value, unit: rupees}
      price:         Trade Price
      yield:         YTM/Yield
  gsec_trades:
    says: A bond is named by its ISIN, since the description gives only the year of maturity
    leave_out:
      state loans, STRIPS, special securities and cash management bills: *others
      not central government bonds:
        from: Security Description
        unless: '^\d+\.\d+ ?%? (GOVT\.? ?STOCK|GS|GOI|GOI SGRB|SGRB),? \d{4}$|\b(FRB|IIGS|IIB)|FLOATING RATE'
    columns:
      trade_date: [Trade Date, Trade]
      trade_time: Trade Time
      security:   ISIN
      amount_cr:  {from: Face Value, unit: rupees}
      price:      Trade Price
      yield:      YTM/Yield
