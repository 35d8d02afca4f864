says: Corporate bond deals reported to NSE
headers: [Date, Seller Deal Type, Buyer Deal Type, ISIN, Price, Deal size, Yield]
date_order: dmy
exchange: NSE
tables:
  bond_trades:
    leave_out:
      cancelled or rejected: {from: Settlement status, matches: CANCEL|REJECT}
      no yield reported:     {from: Yield, unless: '[1-9#]', kept_as: {yield: ''}}
    columns:
      trade_date:      Date
      settlement_date: Settlement Date
      isin:            ISIN
      amount_cr:       {from: Deal size, unit: rupees}
      price:           Price
      yield:           Yield
      inter_scheme:
        from: [Seller Deal Type, Buyer Deal Type]
        pattern: '\bIST\b|INTER.?SCHEME'
        gives: yes
