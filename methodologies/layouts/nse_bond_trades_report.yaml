says: NSE's daily report of corporate bond trades (cbm_trd), one row for each bond
headers: [Trade Date, ISIN, Total Trade Value, Weighted Average Price, Weighted Average Yield (YTM)]
date_order: dmy
exchange: NSE
tables:
  bond_trades:
    warning: each row sums a bond's day and gives no number of deals, so it counts as one deal.
    leave_out:
      no yield reported: {from: Weighted Average Yield (YTM), unless: '[1-9#]', kept_as: {yield: ''}}
    columns:
      trade_date: Trade Date
      isin:       ISIN
      amount_cr:  {from: Total Trade Value, unit: lakh}
      price:      Weighted Average Price
      yield:      Weighted Average Yield (YTM)
