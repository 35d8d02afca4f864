says: The day's traded corporate bonds from NSE's site. The date is only in the file's name
headers: [ISIN, Descriptor, Weighted Average Price, Weighted Average Yield (YTM), Value, No. of Trades]
date_order: dmy
exchange: NSE
tables:
  bond_trades:
    leave_out:
      no yield reported: {from: Weighted Average Yield (YTM), unless: '[1-9#]', kept_as: {yield: ''}}
    columns:
      trade_date: $date
      isin:       ISIN
      amount_cr:  {from: Value, unit: lakh}
      trades:     No. of Trades
      price:      Weighted Average Price
      yield:      Weighted Average Yield (YTM)
