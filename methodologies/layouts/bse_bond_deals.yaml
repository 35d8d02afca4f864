says: Corporate bond deals reported to BSE
headers: [ISIN, Issuer Name, Deal Date, Settlement Type, Trade Amount, Trade Price, Traded Yield]
date_order: dmy
exchange: BSE
tables:
  bond_trades:
    leave_out:
      no yield reported: {from: Traded Yield, unless: '[1-9#]', kept_as: {yield: ''}}
    columns:
      trade_date:      Deal Date
      isin:            ISIN
      amount_cr:       {from: Trade Amount, unit: lakh}
      price:           Trade Price
      yield:           Traded Yield
      settlement_days: Settlement Type
      inter_scheme:    {from: Order Type, pattern: '\bIST\b|INTER.?SCHEME', gives: yes}
      otc:             {from: Order Type, pattern: '\bRFQ\b', gives: no}
