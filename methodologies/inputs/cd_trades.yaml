inputs:
  cd_trades:
    says: Secondary-market deals in certificates of deposit
    date_column: trade_date
    columns:
      trade_date:      {type: date}
      settlement_date: {type: date, default: trade_date}
      maturity_date:   {type: date}
      amount_cr:       {type: number, unit: crore, above: 0, says: Face value of all the row's deals}
      yield:           {type: number, unit: percent, optional: true, min: 0.5, max: 50}
      price:           {type: number, unit: price, optional: true, min: 50, max: 100}
      trades:          {type: integer, default: 1, min: 1, says: How many equal deals the row stands for}
      issuer_type:     {type: text, optional: true, one_of: [bank, financial_institution, small_finance_bank, other]}
      rating:          {type: text, optional: true, spelling: rating}
      inter_scheme:    {type: boolean, optional: true, if_empty: false, says: A transfer between one fund's schemes}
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
