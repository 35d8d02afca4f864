says: NSE's wholesale debt market report (trd_sett), one row for each security and settlement day
headers: [Trade date, Sectype, Security, Issue Name, Settl Days, Trade Type, Traded Value, Weighted YTM]
date_order: dmy
splits_rows: true  # a row that one table takes is not reported as left out of the other
tables:
  tbill_trades:
    leave_out:
      an unknown type of security: {from: Sectype, unless: '^[A-Z]{2}$'}
      not Treasury bills: {from: Sectype, unless: ^TB$, expected: true}
      repos:              {from: Trade Type, unless: ^NR$}
      settled after T+1:  {from: Settl Days, unless: '^[01]$'}
    columns:
      trade_date:      Trade date
      settlement_date: {from: [Settl Days, Trade date], pattern: '^0 (.+)'}
      maturity_date:   {from: Issue Name, pattern: '^(\d\d?)(\d\d)(\d\d)$', gives: '{1}-{2}-{3}'}
      amount_cr:       {from: Traded Value, unit: crore}
      trades:          No.of Trades
      price:           Value Weighted Average Price/Rate
      yield:           Weighted YTM
  gsec_trades:
    says: >-
      The report has no ISIN, so CG2033 at 7.26% is named 07.26 GS 2033. CG2033A is 07.26 GS 2033A if
      gsec_securities lists it so, or if another bond would have the same name
    leave_out:
      an unknown type of security: {from: Sectype, unless: '^[A-Z]{2}$'}
      not central government bonds with a fixed coupon: {from: [Sectype, Security], unless: ^GS CG, expected: true}
      repos: {from: Trade Type, unless: ^NR$}
    columns:
      trade_date: Trade date
      security:  {from: [Issue Name, Security], pattern: '^([\d.]+) ?%? CG(\d{4})', gives: '{1:00.00} GS {2}'}
      amount_cr: {from: Traded Value, unit: crore}
      trades:    No.of Trades
      price:     Value Weighted Average Price/Rate
      yield:     Weighted YTM
      venue:     {gives: reported}
