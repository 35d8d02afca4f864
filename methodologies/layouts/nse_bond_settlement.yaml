says: NSE's deal-level file of corporate bond trades and their settlement
headers: [Seller Deal Type, Buyer Deal Type, ISIN, Price, Yield, Trade Value, Trade Date & Time]
date_order: dmy
exchange: NSE
tables:
  bond_trades:
    leave_out:
      cancelled or rejected:    {from: Settlement status, matches: CANCEL|REJECT}
      no yield reported:        {from: Yield, unless: '[1-9#]', kept_as: {yield: ''}}
      a yield to a call or put: {from: Yield Type, matches: 'YT[CP]'}
    columns:
      trade_date:      Trade Date & Time
      settlement_date: Settlement Date
      isin:            ISIN
      amount_cr:       {from: Trade Value, unit: lakh}
      price:           Price
      yield:           Yield
      inter_scheme:
        from: [Seller Deal Type, Buyer Deal Type]
        pattern: '\bIST\b|INTER.?SCHEME'
        gives: yes
      otc: {from: Reported trade/Trade executed on RFQ platform, pattern: '\bRFQ\b', gives: no}
