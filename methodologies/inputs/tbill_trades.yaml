inputs:
  tbill_trades:
    says: Secondary-market deals in Treasury bills
    date_column: trade_date
    columns:
      trade_date:      {type: date}
      settlement_date: {type: date, default: next_business_day(trade_date)}
      maturity_date:   {type: date}
      amount_cr:       {type: number, unit: crore, above: 0, says: Face value of all the row's deals}
      yield:           {type: number, unit: percent, optional: true, min: 0.5, max: 50}
      price:           {type: number, unit: price, optional: true, min: 50, max: 100}
      trades:          {type: integer, default: 1, min: 1, says: How many equal deals the row stands for}
      constituent:     {type: boolean, optional: true, if_empty: false, says: A deal done for a client}
      trade_time:      {type: time, optional: true}
    needs_one_of: [yield, price]
    checks:
      settles_after_trade:
        require: settlement_date >= trade_date
        column: settlement_date
        message: "{settlement_date} is before the trade date, {trade_date}. Correct one of them."
      matures_after_settlement:
        require: maturity_date >= settlement_date
        column: maturity_date
        message: "{maturity_date} is before settlement, on {settlement_date}. Correct the date or remove the row."
