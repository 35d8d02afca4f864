says: Corporate bond deals as the JSON of BSE's site
headers: [ISIN, Trade_Price, Trade_Yield, Trade_Value, Trade_Time, RFQReported]
date_order: dmy
exchange: BSE
tables:
  bond_trades:
    leave_out:
      cancelled or rejected:    {from: OrderStatus, matches: CANCEL|REJECT}
      no yield reported:        {from: Trade_Yield, unless: '[1-9#]', kept_as: {yield: ''}}
      a yield to a call or put: {from: Yield_Type, matches: 'YT[CP]'}
    columns:
      trade_date:      Trade_Time
      settlement_date: Settlement_Date
      isin:            ISIN
      amount_cr:       {from: Trade_Value, unit: lakh}
      price:           Trade_Price
      yield:           Trade_Yield
      inter_scheme:    {from: DealType, pattern: '\bIST\b|INTER.?SCHEME', gives: yes}
      otc:             {from: RFQReported, pattern: '\bRFQ\b', gives: no}
